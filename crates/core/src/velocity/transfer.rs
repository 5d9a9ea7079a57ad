//! Moves values between the transport grid and the collision grid.
//!
//! After L. Wu, J. M. Reese and Y. Zhang, J. Fluid Mech. 746 (2014). docs/method.md has the idea.

use nalgebra::{DMatrix, DVector};

use super::interpolant::{window, windowed_sinc};
use super::ordinates::{self, monomials, vandermonde, with_sums};
use super::{TransportGrid, coordinates};
use crate::math::polynomial::nearby_lagrange;

/// The degree of the highest moment.
const DEGREE: usize = 3;

/// Matrices with a row for each listed velocity, and a column for each point of the collision
/// grid on the listed axes.
#[derive(Clone, Debug)]
pub struct Transfer {
    /// The collision grid's interpolant I.
    pub interpolation: DMatrix<f64>,
    /// The projection R, transposed: I times the ratio of the weights, and changed to keep the
    /// moments.
    pub restriction: DMatrix<f64>,
    /// A local cubic, for the collision frequency, which is smooth but does not decay.
    pub cubic: DMatrix<f64>,
    /// The transpose of `interpolation`.
    transposed: DMatrix<f64>,
    /// The few columns and entries of each row of `cubic`.
    stencils: Vec<Vec<(usize, f64)>>,
    /// Whether the two grids are one.
    is_identity: bool,
}

impl Transfer {
    /// The matrices of a grid.
    pub fn new(grid: &TransportGrid) -> Self {
        let shape = &grid.collision.shape()[..grid.dimension];
        let columns: usize = shape.iter().product();
        if grid.listed == ordinates::even(0, columns) {
            let identity = DMatrix::identity(columns, columns);
            return Self {
                is_identity: true,
                ..Self::of(identity.clone(), identity.clone(), identity)
            };
        }
        let matrix = |along: fn(usize, f64) -> DVector<f64>| {
            let mut matrix = DMatrix::zeros(grid.listed.len(), columns);
            for (point, mut row) in grid.listed.iter().zip(matrix.row_iter_mut()) {
                let axes = shape.iter().zip(point.xi).map(|(&n, xi)| along(n, xi));
                let product = axes.reduce(|slow, fast| slow.kronecker(&fast));
                row.tr_copy_from(&product.expect("a list has an axis"));
            }
            matrix
        };
        let cubic = matrix(|points, xi| {
            let places: Vec<f64> = coordinates(points).collect();
            nearby_lagrange(&places, DEGREE + 1, xi).into()
        });
        let interpolation = matrix(interpolant);
        let cell = 2f64.powi(shape.len() as i32);
        let restriction = matrix(exact_for_cubics).map_with_location(|row, _, entry| {
            entry * grid.listed[row].weight * columns as f64 / cell
        });
        Self::of(interpolation, restriction, cubic)
    }

    fn of(interpolation: DMatrix<f64>, restriction: DMatrix<f64>, cubic: DMatrix<f64>) -> Self {
        let stencil = |row: usize| {
            let entries = (0..cubic.ncols()).map(|column| (column, cubic[(row, column)]));
            entries.filter(|entry| entry.1 != 0.0).collect()
        };
        Self {
            transposed: interpolation.transpose(),
            stencils: (0..cubic.nrows()).map(stencil).collect(),
            interpolation,
            restriction,
            cubic,
            is_identity: false,
        }
    }

    /// Some distributions on the collision grid.
    pub fn restrict(&self, grid: &TransportGrid, values: &[f64]) -> Vec<f64> {
        match self.is_identity {
            true => grid.unfold(values),
            false => grid.unfold(&multiply(grid, values, &self.restriction)),
        }
    }

    /// Sets the collision term and frequency of some distributions on the transport grid from the
    /// `coarse` deviation d_c, term Q_c and frequency ν_c. The part of the deviation d that the
    /// collision grid cannot hold only decays: Q = I Q_c − ν (d − I d_c). On entry `rate` holds d.
    pub fn prolong(
        &self,
        grid: &TransportGrid,
        coarse: [&[f64]; 3],
        rate: &mut [f64],
        frequency: &mut [f64],
    ) {
        let [held, term, nu] = coarse.map(|values| grid.fold(values));
        let mut both = [held, term].concat();
        if !self.is_identity {
            both = multiply(grid, &both, &self.transposed);
        }
        let (size, rows) = (grid.kept.len(), self.stencils.len());
        for (index, sums) in frequency.chunks_exact_mut(size).enumerate() {
            sums.fill(0.0);
            for &(column, weight) in &self.stencils[index % rows] {
                let terms = &nu[(index / rows * self.cubic.ncols() + column) * size..];
                sums.iter_mut()
                    .zip(terms)
                    .for_each(|(sum, term)| *sum += weight * term);
            }
        }
        let (held, term) = both.split_at(rate.len());
        for (point, (rate, frequency)) in rate.iter_mut().zip(frequency).enumerate() {
            *frequency = frequency.max(0.0);
            *rate = term[point] - *frequency * (*rate - held[point]);
        }
    }
}

/// Multiplies the rows of each of some distributions by a matrix. One product serves them all, since
/// reading the matrix of a plane costs as much as using it.
fn multiply(grid: &TransportGrid, values: &[f64], matrix: &DMatrix<f64>) -> Vec<f64> {
    let size = grid.kept.len();
    let count = values.len() / (size * matrix.nrows());
    // Exchanges the two slower axes of an array of rows.
    let exchange = |values: &[f64], [slow, fast]: [usize; 2]| {
        let mut exchanged = Vec::with_capacity(values.len());
        for index in (0..fast).flat_map(|j| (0..slow).map(move |i| i * fast + j)) {
            exchanged.extend_from_slice(&values[index * size..][..size]);
        }
        exchanged
    };
    let stacked = DMatrix::from_vec(
        count * size,
        matrix.nrows(),
        exchange(values, [count, matrix.nrows()]),
    );
    exchange((stacked * matrix).as_slice(), [matrix.ncols(), count])
}

/// The weights of an even axis's points at `xi`: a windowed sinc, which the ends cut short.
pub(super) fn interpolant(points: usize, xi: f64) -> DVector<f64> {
    DVector::from_iterator(
        points,
        coordinates(points).map(|p| windowed_sinc(points, p - xi)),
    )
}

/// [`interpolant`] with the least change that makes it exact for cubics. That extrapolates at the
/// ends, where it would turn the operator's ripples into fast molecules, so only R may use it.
fn exact_for_cubics(points: usize, xi: f64) -> DVector<f64> {
    let distances: Vec<[f64; 3]> = coordinates(points).map(|p| [p - xi, 0.0, 0.0]).collect();
    let sinc = interpolant(points, xi);
    let basis = vandermonde(&distances, &monomials(0..1, DEGREE));
    let mut missing = -basis.tr_mul(&sinc);
    missing[0] += 1.0;
    let nearness = DVector::from_fn(points, |p, _| window(distances[p][0]));
    sinc + with_sums(&nearness, &basis, &missing).expect("an axis has more than four points")
}

#[cfg(test)]
mod tests {
    use super::super::transport_grid::tests::{grids, random_shape};
    use super::*;
    use crate::math::{largest, seeded};

    #[test]
    fn restriction_keeps_the_moments_of_any_distribution() {
        let mut random = seeded(3);
        for grid in grids() {
            let mut values = grid.bell(&random_shape(&grid, &mut random)).values();
            values.iter_mut().for_each(|value| *value *= random());
            let coarse = Transfer::new(&grid).restrict(&grid, &values);
            let found = TransportGrid::single(grid.collision).moments(&coarse);
            assert!((found - grid.moments(&values)).amax() < 1e-13);
        }
    }

    #[test]
    fn a_smooth_distribution_passes_both_ways() {
        let mut random = seeded(4);
        for grid in grids() {
            let shape = random_shape(&grid, &mut random).with_density(1.0);
            let (transfer, fine) = (Transfer::new(&grid), grid.bell(&shape).values());
            let coarse = shape.sample(grid.collision);
            let differ = |a: &[f64], b: &[f64]| {
                largest(a.iter().zip(b).map(|(a, b)| (a - b).abs())) / largest(b.to_vec())
            };
            assert!(differ(&transfer.restrict(&grid, &fine), &coarse) < 1e-2);

            let (mut rate, mut frequency) = (fine.clone(), fine.clone());
            let ones = vec![1.0; coarse.len()];
            transfer.prolong(&grid, [&coarse, &coarse, &ones], &mut rate, &mut frequency);
            assert!(differ(&rate, &fine) < 1e-2);
            assert!(frequency.iter().all(|nu| (nu - 1.0).abs() < 1e-12));
        }
    }
}
