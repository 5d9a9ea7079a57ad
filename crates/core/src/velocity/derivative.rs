//! The derivative of a distribution along one direction of velocity space, as a body force needs it.

use nalgebra::{DMatrix, DMatrixViewMut};

use super::interpolant::window;
use super::{Transfer, TransportGrid, coordinate, ordinates};

/// `direction · ∇` in ξ, by the collision grid's interpolant. Detail too fine for that grid has no
/// derivative: a crowded list's own would be so large that no step or sweep could follow it.
#[derive(Clone, Debug)]
pub struct Derivative {
    /// Its part among the rows, by the row read and the row written; empty if it has none.
    pub listed: DMatrix<f64>,
    /// Its part within a row: for each point, as many of (point read, weight).
    pub kept: Vec<(usize, f64)>,
}

impl Derivative {
    /// One for each of `directions`, all of the same shape. They must have the grid's symmetry.
    pub fn new(grid: &TransportGrid, directions: &[[f64; 3]]) -> Vec<Self> {
        let axes = (0..3).filter(|&axis| directions.iter().any(|direction| direction[axis] != 0.0));
        let (listed, kept): (Vec<usize>, Vec<usize>) =
            axes.partition(|&axis| axis < grid.dimension);
        let rows = if listed.is_empty() {
            0
        } else {
            grid.listed.len()
        };
        let matrices: Vec<_> = listed.iter().map(|&axis| among_rows(grid, axis)).collect();
        let of_direction = |direction: &[f64; 3]| {
            let terms = listed.iter().zip(&matrices);
            let of_source = |&source: &usize| {
                let terms = |&axis: &usize| within_row(grid, source, axis, direction[axis]);
                kept.iter().flat_map(terms).collect::<Vec<_>>()
            };
            Self {
                listed: terms.fold(DMatrix::zeros(rows, rows), |sum, (&axis, matrix)| {
                    sum + matrix * direction[axis]
                }),
                kept: grid.sources.iter().flat_map(of_source).collect(),
            }
        };
        directions.iter().map(of_direction).collect()
    }

    /// Adds the derivative of one distribution to `sums`.
    pub fn add_to(&self, grid: &TransportGrid, values: &[f64], sums: &mut [f64]) {
        let (rows, size) = (grid.listed.len(), grid.kept.len());
        if !self.listed.is_empty() {
            let mut sums = DMatrixViewMut::from_slice(sums, size, rows);
            sums.gemm(1.0, &grid.columns(values), &self.listed, 1.0);
        }
        let terms = (self.kept.len() / size).max(1);
        for (sums, row) in sums.chunks_exact_mut(size).zip(values.chunks_exact(size)) {
            for (sum, terms) in sums.iter_mut().zip(self.kept.chunks_exact(terms)) {
                *sum += terms
                    .iter()
                    .map(|&(from, weight)| weight * row[from])
                    .sum::<f64>();
            }
        }
    }
}

/// The weight of one point of an even axis in the slope of the windowed sinc at another.
fn slope(points: usize, from: usize, to: usize) -> f64 {
    let distance = coordinate(points, to) - coordinate(points, from);
    match from.abs_diff(to) {
        0 => 0.0,
        gap => [1.0, -1.0][gap % 2] * window(distance) / distance,
    }
}

fn among_rows(grid: &TransportGrid, axis: usize) -> DMatrix<f64> {
    let even = |points| DMatrix::from_fn(points, points, |from, to| slope(points, from, to));
    if grid.listed == ordinates::even(0, grid.listed.len()) {
        return even(grid.listed.len());
    }
    let factors = (0..grid.dimension).map(|own| match grid.collision.shape()[own] {
        points if own == axis => even(points),
        points => DMatrix::identity(points, points),
    });
    let coarse = factors.reduce(|slow, fast| slow.kronecker(&fast));
    let transfer = Transfer::new(grid);
    transfer.restriction * coarse.expect("a list has an axis") * transfer.interpolation.transpose()
}

fn within_row(grid: &TransportGrid, source: usize, axis: usize, factor: f64) -> Vec<(usize, f64)> {
    let points = grid.collision.across;
    let (own, stride) = (
        grid.collision.indices(source)[axis],
        points.pow(2 - axis as u32),
    );
    let term = |from: usize| {
        let other = source - own * stride + from * stride;
        (grid.images[other], factor * slope(points, from, own))
    };
    (0..points).map(term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{largest, seeded};
    use crate::velocity::transport_grid::tests::{grids, random_shape};

    #[test]
    fn a_maxwellian_gets_its_exact_derivative() {
        let mut random = seeded(4);
        for grid in grids() {
            let is_free = [true, !grid.symmetry.mirror_y, !grid.symmetry.mirror_z];
            let direction = is_free.map(|is_free| f64::from(is_free) * (0.5 + random()));
            let mut shape = random_shape(&grid, &mut random);
            shape.beta = 14.0;
            let (values, mut found) = (grid.bell(&shape).values(), vec![0.0; grid.len()]);
            Derivative::new(&grid, &[direction])[0].add_to(&grid, &values, &mut found);
            let exact = (grid.velocities().zip(&values)).map(|(point, value)| {
                let along =
                    (0..3).map(|axis| direction[axis] * (point.xi[axis] - shape.mean[axis]));
                -2.0 * shape.beta * along.sum::<f64>() * value
            });
            let exact: Vec<f64> = exact.collect();
            let error = largest(found.iter().zip(&exact).map(|(a, b)| (a - b).abs()));
            // It passes through the transfers between the grids, whose own bound on 16 points is 1e-2.
            assert!(error < 5e-3 * largest(exact), "{error}");
        }
    }
}
