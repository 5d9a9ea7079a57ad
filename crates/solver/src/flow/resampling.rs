//! A state at other places, and on other grids.

use std::sync::Arc;

use boltzmix_core::ranks::{NodeValues, Ranks};
use boltzmix_core::space::Share;
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Maxwellian, Regrid};
use rayon::prelude::*;

use super::{Frame, Kept};
use crate::problem::Problem;

impl Frame {
    /// This state on the grids and the mesh of another problem with as many species, in that
    /// problem's own units, as a start for it on some `ranks`.
    pub fn resampled(&self, target: &Problem, ranks: &Ranks) -> Kept {
        let modes = |own: &Problem| own.modes().powers.exponents.clone();
        match &self.kept {
            Kept::Modes(state) if target.keeps_modes() && modes(target) == modes(&self.problem) => {
                Kept::Modes(Arc::new(state.resampled([&self.problem, target])))
            }
            _ => Kept::Values(self.resampled_at(target, &self.nodes_of(target, ranks))),
        }
    }

    /// The values of such a start, at any places.
    pub fn resampled_at(&self, target: &Problem, places: &[Vec<Share>]) -> Vec<f64> {
        let both = [&*self.problem, target];
        regridded(both, &self.around(places), places, |s| {
            (stretch(both, s), 1.0)
        })
    }

    /// Those at all nodes, but the same in SI units. The boxes must have one centre.
    pub fn carried_to(&self, target: &Problem, ranks: &Ranks) -> Vec<f64> {
        let (from, places) = (&*self.problem, self.nodes_of(target, ranks));
        regridded([from, target], &self.around(&places), &places, |s| {
            (
                target.numerics.half_width[s] / from.numerics.half_width[s],
                from.survey.densities[s] / target.survey.densities[s],
            )
        })
    }

    fn nodes_of(&self, target: &Problem, ranks: &Ranks) -> Vec<Vec<Share>> {
        let shares = |node: usize| self.problem.mesh.shares_at(&target.mesh, node);
        ranks.own_nodes(target.mesh.nodes()).map(shares).collect()
    }

    /// This state at some places, and its equilibria there. Equilibria and departures are interpolated apart,
    /// since in a dense gas a blend of equilibria is further from one than the gas is.
    pub fn blended(&self, places: &[Vec<Share>]) -> (Vec<f64>, Vec<Maxwellian>) {
        let (problem, state) = (&*self.problem, self.around(places));
        let (grid, layout) = (&problem.grid, problem.layout());
        let at_place = |shares: &Vec<Share>| {
            let (mut values, mut mean) = (
                vec![0.0; layout.values()],
                vec![Moments::zeros(); layout.species],
            );
            let add_equilibria = |values: &mut [f64], moments: &[Moments], weight: f64| {
                let local = problem.local_maxwellians(moments);
                (values.chunks_exact_mut(grid.len()).zip(&local))
                    .for_each(|(values, shape)| grid.equilibrium(shape).add_to(weight, values));
                local
            };
            for share in shares.iter().filter(|share| share.value != 0.0) {
                let stored = state.at(share.node);
                let moments = problem.with_reference(&Vec::from_iter(
                    stored.chunks_exact(grid.len()).map(|f| grid.moments(f)),
                ));
                (values.iter_mut().zip(stored))
                    .for_each(|(sum, value)| *sum += share.value * value);
                (mean.iter_mut().zip(&moments))
                    .for_each(|(sum, moments)| *sum += moments * share.value);
                add_equilibria(&mut values, &moments, -share.value);
            }
            let local = add_equilibria(&mut values, &mean, 1.0);
            (values, local)
        };
        let (values, local): (Vec<_>, Vec<_>) = places.par_iter().map(at_place).unzip();
        (values.concat(), local.concat())
    }
}

/// The ratio of one species' boxes in two problems, each in its own thermal speeds.
pub(super) fn stretch([from, target]: [&Problem; 2], species: usize) -> f64 {
    (target.reference[species].beta / from.reference[species].beta).sqrt()
}

/// A `state` of one problem at some places, on the grids of another. `scaling` gives each species' ratio of
/// the two boxes, and the factor on its density.
pub(super) fn regridded(
    [from, target]: [&Problem; 2],
    state: &NodeValues,
    places: &[Vec<Share>],
    scaling: impl Fn(usize) -> (f64, f64) + Sync,
) -> Vec<f64> {
    let regrid = |s: usize| {
        Regrid::new(
            &from.grid,
            &target.grid,
            scaling(s).0,
            from.survey.has_layer(),
        )
    };
    let regrids: Vec<Regrid> = (0..target.species()).map(regrid).collect();
    let [own, references] = [from, target].map(Problem::reference_values);
    let at_place = |shares: &Vec<Share>| {
        let parts = with_equilibria(from, &own, state, shares)
            .into_iter()
            .enumerate();
        parts.flat_map(|(s, (values, near))| {
            let values = regrids[s].apply(values, &near).into_iter();
            let factor = scaling(s).1;
            values
                .zip(&references[s])
                .map(move |(f, reference)| factor * f - reference)
        })
    };
    let mut values = vec![0.0; places.len() * target.layout().values()];
    let nodes = values.par_chunks_mut(target.layout().values()).zip(places);
    nodes.for_each(|(values, shares)| {
        (values.iter_mut().zip(at_place(shares))).for_each(|(value, new)| *value = new)
    });
    values
}

/// One species' scaled f at a place, from each species' reference Maxwellian and a stored state.
pub(super) fn whole(
    references: &[Vec<f64>],
    state: &NodeValues,
    species: usize,
    shares: &[Share],
) -> Vec<f64> {
    let mut values = references[species].clone();
    for share in shares {
        let stored = &state.at(share.node)[species * values.len()..];
        let terms = values.iter_mut().zip(stored);
        terms.for_each(|(sum, value)| *sum += share.value * value);
    }
    values
}

/// The same of each species, with its local Maxwellian.
pub(super) fn with_equilibria(
    problem: &Problem,
    references: &[Vec<f64>],
    state: &NodeValues,
    shares: &[Share],
) -> Vec<(Vec<f64>, Maxwellian)> {
    let all: Vec<Vec<f64>> = (0..problem.species())
        .map(|s| whole(references, state, s, shares))
        .collect();
    let moments: Vec<Moments> = all.iter().map(|f| problem.grid.moments(f)).collect();
    all.into_iter()
        .zip(problem.local_maxwellians(&moments))
        .collect()
}
