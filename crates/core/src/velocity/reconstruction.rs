//! A distribution at any velocity, from its values on the transport grid.
//!
//! No other grid comes in between, so a jump is as sharp as the solver has it. f can jump only from
//! one listed velocity to another: along ξ_x in a slab, and from direction to direction in a plane.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::DMatrixView;

use super::polar::ENVELOPE;
use super::{Interpolant, TransportGrid, coordinates, ordinates};
use crate::math::piecewise::{Cubic, Piecewise};
use crate::math::{largest, span, square};
use crate::space::{Point, dot, heading};

/// A jump runs along a plane if their angle is below this. Mesh files round their normals.
const PARALLEL: f64 = 1e-3;

/// The interpolation between the points of a grid, with the jumps of f at one place.
///
/// Its values are [unfolded](TransportGrid::unfold), and are wanted at every combination of some
/// ξ along each of three axes, the last fastest. With one axis they are a slab's rows, integrated.
pub struct Reconstruction {
    list: List,
    /// The squared length of each listed ξ.
    squares: Vec<f64>,
    /// The points along an axis that is not listed.
    across: usize,
}

enum List {
    /// A slab's. It is `smooth` if it is even, and no boundary or jump breaks it.
    Line { pieces: Piecewise, smooth: bool },
    /// A plane's.
    Polar {
        angles: Piecewise,
        speeds: Piecewise,
    },
}

/// How to evaluate at one place along one axis.
enum Stencil {
    /// The solver's own Fourier series.
    Series(Vec<f64>),
    Cubic(Cubic),
}

impl Reconstruction {
    /// f jumps between the molecules that arrive at a boundary with one of the `normals` and those
    /// that leave it, and wherever the stored values in `rough` do.
    pub fn new(grid: &TransportGrid, normals: &[Point], rough: Option<&[f64]>) -> Self {
        let split = |mut pieces: Piecewise, known: Vec<f64>| {
            let nodes = pieces.nodes();
            known.into_iter().for_each(|x| pieces.split_at(x));
            if let Some(values) = rough {
                let columns = DMatrixView::from_slice(values, values.len() / nodes, nodes);
                pieces.split_where_rough(columns);
            }
            pieces
        };
        let list = match &grid.polar {
            Some(polar) => {
                let tangents = |&[x, y]: &Point| [-FRAC_PI_2, FRAC_PI_2].map(|by| y.atan2(x) + by);
                let (angles, known) = (polar.angles(), normals.iter().flat_map(tangents));
                List::Polar {
                    angles: split(Piecewise::periodic(&angles, TAU), known.collect()),
                    speeds: Piecewise::new(polar.speeds.iter().map(|speed| speed.0).collect()),
                }
            }
            None => {
                let (places, rows) = (grid.listed.iter().map(|own| own.xi[0]), grid.listed.len());
                let is_even = grid.listed == ordinates::even(0, rows);
                // An uneven list is crowded about zero because f may jump there.
                let known = (!is_even || !normals.is_empty()).then_some(0.0);
                let pieces = split(Piecewise::new(places.collect()), Vec::from_iter(known));
                let smooth = pieces.jumps().next().is_none();
                List::Line { pieces, smooth }
            }
        };
        Self {
            list,
            squares: (grid.listed.iter().map(|own| square(own.xi))).collect(),
            across: grid.collision.across,
        }
    }

    /// If f jumps across the plane on which ξ is zero along `axis`, the least listed speed.
    pub fn clearance(&self, axis: usize) -> Option<f64> {
        let jumps = match &self.list {
            List::Line { pieces, .. } => axis == 0 && pieces.jumps().any(|xi| xi.abs() < 1e-12),
            List::Polar { angles, .. } => {
                axis < 2 && (angles.jumps()).any(|angle| heading(angle)[axis].abs() < PARALLEL)
            }
        };
        jumps.then(|| span(self.squares.iter().copied()).0.sqrt())
    }

    /// Interpolates `values`, with an error that is small against the largest of them.
    pub fn linear(&self, values: &[f64], axes: &[&[f64]]) -> Vec<f64> {
        let listed_squares: Vec<f64> = match self.list {
            List::Line { smooth: true, .. } => return self.sample(values, axes, true),
            List::Line { .. } => axes[0].iter().map(|x| x * x).collect(),
            List::Polar { .. } => in_plane(axes).map(|xi| dot(xi, xi)).collect(),
        };
        let scaled = |mut values: Vec<f64>, squares: &[f64], beta: f64| {
            let length = values.len() / squares.len();
            for (row, square) in values.chunks_mut(length).zip(squares) {
                let factor = (beta * square).exp();
                row.iter_mut().for_each(|value| *value *= factor);
            }
            values
        };
        let flattened = scaled(values.to_vec(), &self.squares, ENVELOPE);
        scaled(
            self.sample(&flattened, axes, true),
            &listed_squares,
            -ENVELOPE,
        )
    }

    /// Interpolates their logarithm, which is exact for a Maxwellian however far out in its tail.
    /// Below `noise` the logarithm turns into a straight line, so the values may have any sign.
    pub fn logarithmic(&self, values: &[f64], noise: f64, axes: &[&[f64]]) -> Vec<f64> {
        let logarithms: Vec<f64> = values.iter().map(|value| (value / noise).asinh()).collect();
        let samples = self.sample(&logarithms, axes, false).into_iter();
        // On any usable grid a Maxwellian's peak is less than e times its greatest sample.
        let most = largest(logarithms) + 1.0;
        samples
            .map(|value| noise * value.min(most).sinh())
            .collect()
    }

    /// Values that `decay` towards the edge of the box have a Fourier series on an even axis.
    fn sample(&self, values: &[f64], axes: &[&[f64]], decay: bool) -> Vec<f64> {
        let series = |points: usize, xi: f64| {
            let weight = |point: f64| Interpolant::Local.weight(points, xi - point);
            Stencil::Series(coordinates(points).map(weight).collect())
        };
        let even = Piecewise::new(coordinates(self.across).collect());
        let stencils = |axis: usize| -> Vec<Stencil> {
            let stencil = |&xi: &f64| match (&self.list, axis) {
                (List::Line { smooth: true, .. }, 0) if decay => series(self.squares.len(), xi),
                (List::Line { pieces, .. }, 0) => Stencil::Cubic(pieces.at(xi)),
                _ if decay => series(self.across, xi),
                _ => Stencil::Cubic(even.at(xi)),
            };
            axes[axis].iter().map(stencil).collect()
        };
        let List::Polar { angles, speeds } = &self.list else {
            let mut shape = [self.squares.len(), self.across, self.across][..axes.len()].to_vec();
            // The axes that shrink go first.
            let mut order: Vec<usize> = (0..axes.len()).collect();
            order.sort_by_key(|&axis| axes[axis].len());
            return order.into_iter().fold(values.to_vec(), |values, axis| {
                along(&values, &mut shape, axis, &stencils(axis))
            });
        };
        let rows = along(
            values,
            &mut [self.squares.len(), self.across],
            1,
            &stencils(2),
        );
        let (length, mut samples) = (axes[2].len(), Vec::new());
        for [x, y] in in_plane(axes) {
            let speed = (x * x + y * y).sqrt();
            let (around, outwards) = (angles.at(y.atan2(x)), speeds.at(speed));
            let row = |direction: usize, speed: usize| direction * speeds.nodes() + speed;
            // There is no gas beyond the unit circle.
            samples.extend((0..length).map(|z| match speed > 1.0 {
                true => 0.0,
                false => around.of(|own| outwards.of(|speed| rows[row(own, speed) * length + z])),
            }));
        }
        samples
    }
}

/// Every combination along the first two axes.
fn in_plane(axes: &[&[f64]]) -> impl Iterator<Item = Point> {
    (axes[0].iter()).flat_map(|&x| axes[1].iter().map(move |&y| [x, y]))
}

/// Resamples one axis of an array, whose `shape` changes with it.
fn along(values: &[f64], shape: &mut [usize], axis: usize, stencils: &[Stencil]) -> Vec<f64> {
    let (stride, mut samples) = (shape[axis + 1..].iter().product::<usize>(), Vec::new());
    for block in values.chunks(shape[axis] * stride) {
        for stencil in stencils {
            samples.extend((0..stride).map(|first| {
                match stencil {
                    Stencil::Cubic(cubic) => cubic.of(|node| block[first + node * stride]),
                    Stencil::Series(weights) => (weights.iter().enumerate())
                        .map(|(node, weight)| weight * block[first + node * stride])
                        .sum(),
                }
            }));
        }
    }
    shape[axis] = stencils.len();
    samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::velocity::{Grid, Maxwellian, Polar, Symmetry};

    #[test]
    fn two_maxwellians_keep_their_jump_at_a_slanting_wall_in_every_plane() {
        let polar = Polar::new(48, 16, 0.0, [0.0; 2]);
        let grid = TransportGrid::polar(Grid::cube(16), polar, Symmetry::default(), true);
        // The wall's tangent is not halfway between two directions.
        let normal = heading(0.7);
        let exact = |xi: [f64; 3]| {
            let (mean, beta) = match dot([xi[0], xi[1]], normal) > 0.0 {
                true => ([0.1, -0.05, 0.02], 18.0),
                false => ([0.0; 3], 14.0),
            };
            let shape = Maxwellian {
                density: 1.0,
                mean,
                beta,
            };
            (0..3)
                .map(|axis| shape.factor(axis, xi[axis]))
                .product::<f64>()
        };
        let values: Vec<f64> = grid.velocities().map(|point| exact(point.xi)).collect();
        let between = Reconstruction::new(&grid, &[normal], Some(&values));
        let (line, peak) = (
            Vec::from_iter(coordinates(40).map(|xi| 0.7 * xi)),
            largest(values.clone()),
        );
        for normal_axis in 0..3 {
            let mut axes = [&line[..]; 3];
            axes[normal_axis] = &[0.03];
            let linear = between.linear(&grid.unfold(&values), &axes);
            let logarithmic = between.logarithmic(&grid.unfold(&values), 1e-14, &axes);
            let places = in_plane(&axes).flat_map(|[x, y]| axes[2].iter().map(move |&z| [x, y, z]));
            for ((xi, linear), logarithmic) in places.zip(linear).zip(logarithmic) {
                // The shades of a colour bar are 0.4 % of the peak apart, or 5 % on six decades.
                assert!((linear - exact(xi)).abs() < 4e-3 * peak, "{xi:?}");
                assert!((logarithmic / exact(xi) - 1.0).abs() < 0.05, "{xi:?}");
            }
        }
    }
}
