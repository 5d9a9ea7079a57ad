//! Carries a distribution from one transport grid to another of the same dimension.

use nalgebra::DMatrix;

use super::moments;
use super::ordinates::Ordinate;
use super::transfer::interpolant;
use super::{Maxwellian, Polar, TransportGrid, coordinates};
use crate::math::add;
use crate::math::polynomial::nearby_lagrange;

/// The points of a polynomial along a list on which f jumps.
const STENCIL: usize = 4;

/// The interpolation between two grids.
pub struct Regrid<'a> {
    from: &'a TransportGrid,
    to: &'a TransportGrid,
    stretch: f64,
    /// For each new row, the old ones that it is made of, with their weights.
    along: Vec<Vec<(usize, f64)>>,
    /// By old and new point along y or z.
    across: Option<DMatrix<f64>>,
}

impl<'a> Regrid<'a> {
    /// To a box `stretch` times as wide. If a slab's f `jumps` at ξ_x = 0, each side is taken
    /// alone; if not, its old list must be an even one.
    pub fn new(from: &'a TransportGrid, to: &'a TransportGrid, stretch: f64, jumps: bool) -> Self {
        let places = |grid: &TransportGrid| grid.listed.iter().map(|point| point.xi[0]).collect();
        let (old, new): (Vec<f64>, Vec<f64>) = (places(from), places(to));
        let matrix = |count: usize, new: Vec<f64>, weights: &dyn Fn(f64) -> Vec<f64>| {
            let column = |xi: f64| match stretch * xi {
                xi @ -1.0..=1.0 => weights(xi),
                _ => vec![0.0; count],
            };
            DMatrix::from_iterator(count, new.len(), new.into_iter().flat_map(column)) * stretch
        };
        let smooth = |points: usize, xi: f64| interpolant(points, xi).as_slice().to_vec();
        let (negative, positive) = old.split_at(old.len() / 2);
        let along = |xi: f64| match jumps {
            false => smooth(old.len(), xi),
            true if xi < 0.0 => [
                nearby_lagrange(negative, STENCIL, xi),
                vec![0.0; positive.len()],
            ]
            .concat(),
            true => [
                vec![0.0; negative.len()],
                nearby_lagrange(positive, STENCIL, xi),
            ]
            .concat(),
        };
        let [points, wanted] = [from, to].map(|grid| grid.collision.across);
        let across = || {
            matrix(points, coordinates(wanted).collect(), &|xi| {
                smooth(points, xi)
            })
        };
        let around = |polar: &Polar| {
            let column =
                |point: &Ordinate| polar.weights([0, 1].map(|axis| stretch * point.xi[axis]));
            DMatrix::from_iterator(
                old.len(),
                to.listed.len(),
                to.listed.iter().flat_map(column),
            ) * stretch.powi(2)
        };
        let along = (from.polar.as_ref()).map_or_else(|| matrix(old.len(), new, &along), around);
        let terms = |column: &[f64]| {
            column
                .iter()
                .copied()
                .enumerate()
                .filter(|term| term.1 != 0.0)
                .collect()
        };
        Self {
            along: along
                .as_slice()
                .chunks_exact(old.len())
                .map(terms)
                .collect(),
            across: (points != wanted || stretch != 1.0).then(across),
            from,
            to,
            stretch,
        }
    }

    /// One distribution on the new grid, with the same thirteen moments. Only its deviation from
    /// `near` is interpolated, so an equilibrium stays one.
    pub fn apply(&self, mut values: Vec<f64>, near: &Maxwellian) -> Vec<f64> {
        let Self { from, to, .. } = *self;
        let wanted =
            moments::change_of_variable(1.0 / self.stretch, [0.0; 3]) * from.moments(&values);
        from.equilibrium(near).add_to(-1.0, &mut values);

        let (size, mut rows) = (
            from.kept.len(),
            vec![0.0; self.along.len() * from.kept.len()],
        );
        for (sums, terms) in rows.chunks_exact_mut(size).zip(&self.along) {
            (terms.iter()).for_each(|&(row, weight)| add(sums, weight, &values[row * size..]));
        }
        let mut planes = from.unfold(&rows);
        if let Some(across) = &self.across {
            planes = from.map_unlisted(&planes, &[across; 2][from.dimension - 1..]);
        }
        let mut values = to.fold(&planes);
        let near = Maxwellian {
            mean: near.mean.map(|mean| mean / self.stretch),
            beta: near.beta * self.stretch * self.stretch,
            ..*near
        };
        let near = to.symmetry.centre(near);
        to.equilibrium(&near).add_to(1.0, &mut values);
        to.set_moments(&near, &to.symmetry.project(wanted), &mut values);
        values
    }
}
