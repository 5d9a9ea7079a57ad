//! The scattering kernel of C. Cercignani and M. Lampis, Transport Theory Stat. Phys. 1 (1971), on a
//! transport grid.
//!
//! It is a product of one kernel for each axis of the wall. Each is integrated against the
//! interpolant of what arrives, so it may be far narrower than the grid's spacing.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::ordinates::{self, Ordinate};
use super::transfer::interpolant;
use super::{Maxwellian, Polar, TransportGrid, coordinates};
use crate::math::polynomial::nearby_lagrange;
use crate::math::quadrature::gauss_legendre;
use crate::math::{by_row, scaled_bessel_i0};
use crate::space::{Point, dot};

/// A kernel is integrated this many times its width to either side, which leaves e⁻²⁰ of it,
const REACH: f64 = 4.5;
/// by a Gauss rule of at least so many points.
const LEAST_POINTS: usize = 32;
/// An accommodation of zero is a kernel of no width. This stands in for it.
const LEAST_ACCOMMODATION: f64 = 1e-14;
/// The points of a polynomial along the normal.
const STENCIL: usize = 6;

/// What a wall returns of the molecules that arrive.
#[derive(Clone, Debug)]
pub struct WallKernel {
    /// The rows that arrive, and those that leave.
    rows: [Vec<usize>; 2],
    /// Like every matrix here, it has a row for each velocity that arrives and a column for each
    /// that leaves.
    listed: DMatrix<f64>,
    /// One for each axis that is not listed.
    unlisted: Vec<DMatrix<f64>>,
}

/// The kernel along one axis.
#[derive(Clone, Copy)]
struct Axis {
    is_normal: bool,
    /// The share of its velocity that a molecule keeps, apart from the random part.
    memory: f64,
    /// The wall's ξ along it, and its β.
    mean: f64,
    beta: f64,
}

/// The velocities that arrive or those that leave, in one factor of the kernel.
struct Side {
    /// What a value of one at each carries to or from the wall.
    weights: DVector<f64>,
    /// The wall's own equilibrium.
    equilibrium: DVector<f64>,
    /// By velocity, the quantities that the kernel accommodates exactly. The first is one.
    carried: DMatrix<f64>,
}

impl WallKernel {
    /// For a wall with this equilibrium, outward `normal`, α_n and α_t. `speeds` are those at which
    /// the rows approach it.
    pub fn new(
        grid: &TransportGrid,
        wall: &Maxwellian,
        (normal, speeds): (Point, &[f64]),
        [alpha_n, alpha_t]: [f64; 2],
    ) -> Self {
        let along = |mean: f64| Axis {
            is_normal: false,
            memory: 1.0 - alpha_t,
            mean,
            beta: wall.beta,
        };
        let tangent = [-normal[1], normal[0]];
        let axes = [
            Axis {
                is_normal: true,
                memory: (1.0 - alpha_n).sqrt(),
                ..along(0.0)
            },
            along(dot([wall.mean[0], wall.mean[1]], tangent)),
        ];
        let rows: [Vec<usize>; 2] = (0..speeds.len())
            .partition::<Vec<_>, _>(|&row| speeds[row] > 0.0)
            .into();
        let places = rows.each_ref().map(|rows| {
            let xi = |&row: &usize| [grid.listed[row].xi[0], grid.listed[row].xi[1]];
            let seen_from_wall = |xi: Point| [dot(xi, normal).abs(), dot(xi, tangent)];
            rows.iter()
                .map(xi)
                .map(seen_from_wall)
                .collect::<Vec<Point>>()
        });
        let listed = match &grid.polar {
            Some(polar) => in_plane(polar, normal, axes, &places[1]).select_rows(&rows[0]),
            None => {
                let [from, to] = places
                    .each_ref()
                    .map(|own| own.iter().map(|place| place[0]).collect::<Vec<_>>());
                axes[0].across(&from, &to)
            }
        };
        let (axes, equilibrium) = (
            &axes[..grid.dimension],
            grid.equilibrium(&wall.with_density(1.0)).listed,
        );
        let sides = [0, 1].map(|side| {
            let each = |value: &dyn Fn(usize) -> f64| {
                DVector::from_fn(rows[side].len(), |at, _| value(rows[side][at]))
            };
            let weights = each(&|row| speeds[row].abs() * grid.listed[row].weight);
            Side::new(axes, &places[side], weights, each(&|row| equilibrium[row]))
        });
        Self {
            listed: conserving(listed, axes, sides.each_ref()),
            unlisted: (grid.dimension..3)
                .map(|axis| unlisted(grid, wall, axis, along(wall.mean[axis])))
                .collect(),
            rows,
        }
    }

    /// Adds `share` of what the wall makes of one distribution's `exits` to its `entries`.
    pub fn scatter(&self, grid: &TransportGrid, share: f64, exits: &[f64], entries: &mut [f64]) {
        let ([arriving, leaving], size) = (&self.rows, grid.kept.len());
        let turned = grid.columns(exits).select_columns(arriving) * &self.listed;
        let unlisted: Vec<_> = self.unlisted.iter().collect();
        let values = grid.fold(&grid.map_unlisted(&grid.unfold(turned.as_slice()), &unlisted));
        for (row, values) in leaving.iter().zip(values.chunks_exact(size)) {
            let terms = entries[row * size..].iter_mut().zip(values);
            terms.for_each(|(entry, value)| *entry += share * value);
        }
    }
}

impl Axis {
    /// For each of the velocities `to`, the kernel's integral against the `count` weights of an
    /// interpolant.
    fn integrals(
        self,
        to: &[f64],
        count: usize,
        weights: impl Fn(f64) -> Vec<f64>,
    ) -> DMatrix<f64> {
        let alpha = (1.0 - self.memory.powi(2)).max(LEAST_ACCOMMODATION);
        let (beta, rule) = (
            self.beta / alpha,
            gauss_legendre(LEAST_POINTS.max(3 * count / 2), 0.0, 1.0),
        );
        let mut matrix = DMatrix::zeros(count, to.len());
        for (&xi, mut column) in to.iter().zip(matrix.column_iter_mut()) {
            let (own, lowest) = (xi - self.mean, if self.is_normal { 0.0 } else { -1.0 });
            let [low, high] = match self.memory {
                0.0 => [lowest, 1.0],
                memory => [-1.0, 1.0].map(|side| {
                    let end = own / memory + side * REACH / (memory.abs() * beta.sqrt());
                    (self.mean + end).clamp(lowest, 1.0)
                }),
            };
            for &(place, weight) in rule.iter().filter(|_| high > low) {
                let from = low + place * (high - low);
                let kept = self.memory * (from - self.mean);
                let factor = match self.is_normal {
                    true => 2.0 * beta * from * scaled_bessel_i0(2.0 * beta * own * kept),
                    false => (beta / PI).sqrt(),
                };
                let kernel = factor * (-beta * (own - kept).powi(2)).exp();
                column.axpy(
                    weight * (high - low) * kernel,
                    &DVector::from(weights(from)),
                    1.0,
                );
            }
        }
        matrix
    }

    /// Along the normal, between two lists of speeds. The first rises or falls.
    fn across(self, from: &[f64], to: &[f64]) -> DMatrix<f64> {
        let sign = (from[1] - from[0]).signum();
        let rising: Vec<f64> = from.iter().map(|speed| sign * speed).collect();
        self.integrals(to, from.len(), |xi| {
            nearby_lagrange(&rising, STENCIL.min(from.len()), sign * xi)
        })
    }

    /// The powers of the velocity that it accommodates exactly, and the share of each that is kept.
    fn powers(self) -> impl Iterator<Item = (i32, f64)> {
        (1 + i32::from(self.is_normal)..=2).map(move |power| (power, self.memory.powi(power)))
    }
}

impl Side {
    fn new(
        axes: &[Axis],
        places: &[Point],
        weights: DVector<f64>,
        equilibrium: DVector<f64>,
    ) -> Self {
        let mut carried = vec![DVector::repeat(places.len(), 1.0)];
        for (index, axis) in axes.iter().enumerate() {
            let own = |at: usize| axis.beta.sqrt() * (places[at][index] - axis.mean);
            carried.extend(
                axis.powers()
                    .map(|(power, _)| DVector::from_fn(places.len(), |at, _| own(at).powi(power))),
            );
        }
        Self {
            weights,
            equilibrium,
            carried: DMatrix::from_columns(&carried),
        }
    }
}

/// From every row of a polar list to some places along the normal and the tangent, by way of a grid
/// that is square to the wall.
fn in_plane(polar: &Polar, normal: Point, axes: [Axis; 2], to: &[Point]) -> DMatrix<f64> {
    let count = 3 * polar.speeds.len() / 2;
    let outwards = ordinates::crowded(2 * count).split_off(count);
    let across: Vec<f64> = outwards.iter().map(|point| point.xi[0]).collect();
    let along: Vec<f64> = coordinates(2 * count).collect();
    let [to_across, to_along] =
        [0, 1].map(|axis| to.iter().map(|place| place[axis]).collect::<Vec<_>>());
    let factors = [
        axes[0].across(&across, &to_across),
        axes[1].integrals(&to_along, along.len(), |xi| {
            nearby_lagrange(&along, STENCIL, xi)
        }),
    ];
    let square: Vec<Point> = (across.iter())
        .flat_map(|&a| along.iter().map(move |&b| [a, b]))
        .collect();
    let product = DMatrix::from_fn(square.len(), to.len(), |from, to| {
        factors[0][(from / along.len(), to)] * factors[1][(from % along.len(), to)]
    });
    polar.arriving_weights(normal, &square) * product
}

fn unlisted(grid: &TransportGrid, wall: &Maxwellian, index: usize, axis: Axis) -> DMatrix<f64> {
    let points = grid.collision.across;
    let list: Vec<Ordinate> = ordinates::even(index, points);
    let equilibrium = grid.along()(&list, index..index + 1, wall).into();
    let places: Vec<f64> = coordinates(points).collect();
    let matrix = axis.integrals(&places, points, |xi| interpolant(points, xi).data.into());
    let places: Vec<Point> = places.into_iter().map(|xi| [xi, 0.0]).collect();
    let side = Side::new(&[axis], &places, DVector::repeat(points, 1.0), equilibrium);
    conserving(matrix, &[axis], [&side; 2])
}

/// A kernel changed so that each molecule returns, with just the momentum and energy that its
/// `axes` give it, and so that the wall's equilibrium stays one.
fn conserving(mut kernel: DMatrix<f64>, axes: &[Axis], [from, to]: [&Side; 2]) -> DMatrix<f64> {
    let emitted = &to.equilibrium / to.weights.dot(&to.equilibrium);
    let (modes, measures) = (
        by_row(&emitted, &to.carried),
        by_row(&to.weights, &to.carried),
    );
    let gram = measures.tr_mul(&modes);
    let memories = axes.iter().flat_map(|axis| axis.powers()).map(|own| own.1);
    let memories: Vec<f64> = [1.0].into_iter().chain(memories).collect();
    let wanted = from.carried.map_with_location(|row, kind, own| {
        from.weights[row] * (memories[kind] * own + (1.0 - memories[kind]) * gram[(kind, 0)])
    });
    let missing = wanted - &kernel * measures;
    if let Some(coefficients) = gram.lu().solve(&missing.transpose()) {
        kernel += (modes * coefficients).transpose();
    }
    let arriving = &from.equilibrium / from.weights.dot(&from.equilibrium);
    let defect = emitted - kernel.tr_mul(&arriving);
    kernel + &from.weights * defect.transpose()
}
