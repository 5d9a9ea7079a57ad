//! What a steady region keeps in place of f, and how f is made of it again.

use std::collections::HashMap;
use std::sync::Arc;

use boltzmix_backend::{Device, Flight, Patched, Sources};
use boltzmix_core::ranks::{NodeValues, Ranks};
use boltzmix_core::space::Share;
use boltzmix_core::velocity::LANES;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::modes::{Local, Modes};
use super::resampling::{regridded, stretch};
use crate::problem::{Ends, Problem};

/// The state of a problem that [keeps modes](Problem::keeps_modes). Each rank has all of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModalState {
    /// Those of each distribution.
    pub(crate) modes: Modes,
    /// The f at each point of the boundaries, relative to the reference Maxwellians.
    pub(crate) outflow: Vec<f64>,
    /// See [`Sources::lagged`]; `None` until the first flight.
    pub(crate) lagged: Option<Vec<f64>>,
    /// See [`Sources::defect`].
    pub(crate) defect: Option<Arc<Patched>>,
}

impl ModalState {
    fn unflown(modes: Modes, outflow: Vec<f64>) -> Self {
        Self {
            modes,
            outflow,
            lagged: None,
            defect: None,
        }
    }

    /// The start of a problem.
    pub(crate) fn initial(problem: &Problem) -> Self {
        Self::unflown(Modes::initial(problem), problem.initial_at(&rim(problem)))
    }

    /// That of a stored f, from this rank's share of its `values`.
    pub(crate) fn of(problem: &Problem, values: &[f64], ranks: &Ranks) -> Self {
        let state = ranks.fetch(values, problem.mesh.nodes(), rim(problem));
        let outflow = Vec::from_iter(rim(problem).into_iter().map(|node| state.at(node)));
        Self::unflown(Modes::of(problem, values, ranks), outflow.concat())
    }

    /// This state of one problem as a start for another that has the same modes. Where their boundaries
    /// differ, the outflow is that of the second's own start.
    pub(crate) fn resampled(&self, [from, to]: [&Problem; 2]) -> Self {
        let points: HashMap<usize, usize> = rim(from).into_iter().zip(0..).collect();
        let on_rim = |node: usize| {
            let of_point = |share: Share| {
                let node = *points.get(&share.node)?;
                Some(Share { node, ..share })
            };
            let all = from.mesh.shares_at(&to.mesh, node).into_iter();
            let mut shares = Vec::from_iter(all.filter_map(of_point));
            let whole: f64 = shares.iter().map(|share| share.value).sum();
            shares.iter_mut().for_each(|share| share.value /= whole);
            (whole > 0.5).then_some(shares)
        };
        let found = Vec::from_iter(rim(to).into_iter().map(on_rim));
        let known = NodeValues::whole(self.outflow[..].into(), from.space().points.len());
        let places = Vec::from_iter(found.iter().flatten().cloned());
        let carried = regridded([from, to], &known, &places, |s| {
            (stretch([from, to], s), 1.0)
        });
        let (mut outflow, size) = (to.initial_at(&rim(to)), to.layout().values());
        let slots = (outflow.chunks_exact_mut(size).zip(&found)).filter(|own| own.1.is_some());
        (slots.zip(carried.chunks_exact(size))).for_each(|(slot, new)| slot.0.copy_from_slice(new));
        Self::unflown(self.modes.resampled([from, to]), outflow)
    }

    /// Whether it has the sizes of a problem's state.
    pub fn fits(&self, problem: &Problem) -> bool {
        if !problem.keeps_modes() {
            return false;
        }
        let (size, lagged) = (problem.layout().values(), problem.route().lagged_len());
        let fits_mesh = |defect: &Arc<Patched>| {
            let is_held = |&patch: &usize| (patch + 1) * size <= defect.values.len();
            defect.patches.len() == problem.mesh.elements() && defect.patches.iter().all(is_held)
        };
        self.modes.0.len() == Modes::len(problem)
            && self.outflow.len() == size * problem.space().points.len()
            && self.lagged.as_ref().is_none_or(|own| own.len() == lagged)
            && self.defect.as_ref().is_none_or(fits_mesh)
    }

    /// The equation of its next `flight`. The `ends` settle on its outflow.
    pub(crate) fn sources(
        &self,
        problem: &Problem,
        ends: &mut Ends,
        flight: &Flight,
        ranks: &Ranks,
    ) -> Sources {
        let (modal, layout, nodes) = (problem.modes(), problem.layout(), problem.mesh.nodes());
        let local = problem.local_everywhere(&self.modes.moments(&modal.powers));
        let size = 2 * modal.powers.exponents.len();
        let frequencies = ranks.flat_map(nodes, |node| {
            modal.frequencies(&local[layout.of_node(node)], 1.0)
        });
        let gains = ranks.flat_map(nodes.div_ceil(LANES), |batch| {
            let nodes = batch * LANES..nodes.min((batch + 1) * LANES);
            let (own, factors) = (layout.of_nodes(nodes.clone()), vec![1.0; nodes.len()]);
            let tables = |at: usize| {
                Local(&local[at], frequencies[at])
                    .tables(&modal.powers, &self.modes.0[at * size..][..size])
            };
            modal.gains(
                &local[own.clone()],
                &factors,
                &Vec::from_iter(own.flat_map(tables)).concat(),
            )
        });
        // These are the largest part, so they are made in place.
        let (own, each) = (
            &local[ranks.share_of(ranks.rank(), local.len())],
            problem.grid.listed.len() + problem.grid.kept.len(),
        );
        let mut equilibria = vec![0.0; own.len() * each];
        (equilibria.par_chunks_exact_mut(each).zip(own)).for_each(|(factors, shape)| {
            factors.copy_from_slice(&problem.grid.equilibrium(shape).joined())
        });
        problem.settle_walls(ends, &self.outflow);
        Sources {
            entries: ends.entries(&self.outflow),
            lagged: (self.lagged.clone()).unwrap_or_else(|| vec![0.0; flight.lagged_len()]),
            defect: self.defect.clone(),
            local,
            equilibria: ranks.gather(equilibria),
            frequencies,
            gains,
        }
    }

    /// The stored values of f at some `nodes`, by one flight on this rank's CPU. A flight moves the moments a
    /// little, so they are given back.
    pub(crate) fn at_nodes(&self, problem: &Problem, nodes: &[usize]) -> Vec<f64> {
        let (device, layout) = (Device::cpu(), problem.layout());
        let mut flight = Flight::new(&device, problem.route()).expect("only a GPU can fail");
        let sources = self.sources(problem, &mut problem.ends(0.0), &flight, &device.ranks);
        let places = Vec::from_iter(nodes.iter().map(|&node| vec![Share::whole(node)]));
        let mut values = (flight.sample(&sources, &places)).expect("only a GPU can fail");
        let moments = self.modes.moments(&problem.modes().powers);
        (values.par_chunks_exact_mut(problem.grid.len()).enumerate()).for_each(|(at, values)| {
            let (place, s) = layout.locate(at);
            let index = layout.index(nodes[place], s);
            let wanted = moments[index] - problem.reference[s].moments();
            (problem.grid).set_moments(&sources.local[index], &wanted, values);
        });
        values
    }
}

/// The node of each point of a problem's boundaries.
fn rim(problem: &Problem) -> Vec<usize> {
    (problem.space().points.iter().map(|point| point.node)).collect()
}
