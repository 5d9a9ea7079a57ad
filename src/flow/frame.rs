//! The whole distribution function at one time, on the host.

use std::sync::Arc;

use rayon::prelude::*;

use super::Flow;
use crate::problem::Problem;
use crate::velocity::moments;
use crate::velocity::{Grid, Interpolant, coordinate, coordinates};

/// A state with the problem that gives it meaning.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The problem.
    pub problem: Arc<Problem>,
    /// The time in seconds; `None` for a steady state.
    pub time: Option<f64>,
    /// The state as a backend stores it: scaled, and relative to the reference Maxwellians.
    pub values: Vec<f64>,
}

impl Frame {
    /// The moments.
    pub fn flow(&self) -> Flow {
        let mut flow = Flow::new(
            &self.problem,
            &moments::all_plane_sums(self.problem.grid, &self.values),
            self.time,
        );
        if self.problem.survey.ends.is_none() {
            flow.entropy = Some((0..self.problem.species()).map(|s| self.entropy(s)).sum());
        }
        flow
    }

    /// The stored values of one species at one node.
    pub fn stored(&self, node: usize, species: usize) -> &[f64] {
        let volume = self.problem.grid.volume();
        &self.values[(node * self.problem.species() + species) * volume..][..volume]
    }

    /// f in s³/m⁶ on one species' grid, at a fraction of the domain, from the DG polynomial.
    pub fn distribution(&self, species: usize, fraction: f64) -> Vec<f64> {
        self.in_si_units(species, self.interpolate(species, fraction))
    }

    /// Like [`Self::distribution`], at a node.
    pub fn at_node(&self, species: usize, node: usize) -> Vec<f64> {
        self.in_si_units(species, self.stored(node, species).to_vec())
    }

    /// The velocities in m/s along one axis of a species' grid.
    pub fn velocities(&self, species: usize, axis: usize) -> Vec<f64> {
        let numerics = &self.problem.numerics;
        coordinates(self.problem.grid.shape()[axis])
            .map(|xi| numerics.centre[axis] + numerics.half_width[species] * xi)
            .collect()
    }

    /// This state on the grids and the mesh of another problem with as many species, in that
    /// problem's own units, as a start for it.
    pub fn resampled(&self, target: &Problem) -> Vec<f64> {
        let (from, species) = (&*self.problem, target.species());
        let of_cell = |cell: usize| {
            let s = cell % species;
            let mut values = self.interpolate(s, target.mesh.inner_position(cell / species));
            from.reference[s].add_to(from.grid, 1.0, &mut values);
            let stretch = (target.reference[s].beta / from.reference[s].beta).sqrt();
            let mut values = regrid(values, from.grid, target.grid, stretch);
            // Taking the reference through the same steps cancels most of their error.
            let reference = regrid(
                from.reference[s].sample(from.grid),
                from.grid,
                target.grid,
                stretch,
            );
            let share = if from.reference[s].density > 0.0 {
                target.reference[s].density / from.reference[s].density
            } else {
                0.0
            };
            values
                .iter_mut()
                .zip(reference)
                .for_each(|(value, reference)| *value -= share * reference);
            if share == 0.0 {
                target.reference[s].add_to(target.grid, -1.0, &mut values);
            }
            values
        };
        (0..target.mesh.nodes() * species)
            .into_par_iter()
            .flat_map_iter(of_cell)
            .collect()
    }

    fn interpolate(&self, species: usize, fraction: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.problem.grid.volume()];
        for share in self.problem.mesh.shares(fraction) {
            values
                .iter_mut()
                .zip(self.stored(share.node, species))
                .for_each(|(sum, value)| *sum += share.value * value);
        }
        values
    }

    fn in_si_units(&self, species: usize, mut values: Vec<f64>) -> Vec<f64> {
        let Problem {
            survey,
            numerics,
            reference,
            grid,
            ..
        } = &*self.problem;
        reference[species].add_to(*grid, 1.0, &mut values);
        let unit = survey.densities[species] / numerics.half_width[species].powi(3);
        values.iter_mut().for_each(|value| *value *= unit);
        values
    }

    /// ∫ f ln f dv. The ripples of the spectral method take both signs, so they enter as
    /// f ln|f|, and cancel as they do in the moments.
    fn entropy(&self, species: usize) -> f64 {
        let cell = self.problem.grid.cell() * self.problem.numerics.half_width[species].powi(3);
        cell * self
            .at_node(species, 0)
            .into_iter()
            .filter(|&f| f != 0.0)
            .map(|f| f * f.abs().ln())
            .sum::<f64>()
    }
}

/// Interpolates to a grid on a box `stretch` times as wide, keeping the integral.
fn regrid(mut values: Vec<f64>, from: Grid, to: Grid, stretch: f64) -> Vec<f64> {
    if from == to && (stretch - 1.0).abs() < 1e-9 {
        return values;
    }
    // Each pass makes the slowest axis the fastest, so three restore the order.
    for (old, new) in from.shape().into_iter().zip(to.shape()) {
        let lines = values.len() / old;
        let mut next = vec![0.0; lines * new];
        for (point, row) in values.chunks_exact(lines).enumerate() {
            let weight = |xi: f64| {
                if xi.abs() > 1.0 {
                    0.0
                } else {
                    stretch * Interpolant::Local.weight(old, xi - coordinate(old, point))
                }
            };
            let weights: Vec<f64> = coordinates(new).map(|xi| weight(stretch * xi)).collect();
            for (line, value) in next.chunks_exact_mut(new).zip(row) {
                line.iter_mut()
                    .zip(&weights)
                    .for_each(|(sum, weight)| *sum += weight * value);
            }
        }
        values = next;
    }
    values
}
