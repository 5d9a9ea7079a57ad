//! A steady run of a region that stores no f. Its state is the modes and the outflow at the boundaries, and
//! a sweep makes f of them, a beam at a time.

mod history;
mod outflow;

mod sweep;

use std::collections::HashMap;
use std::sync::Arc;

use boltzmix_backend::{Device, Flight, Sources};

use boltzmix_core::math::largest;
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Share;
use boltzmix_core::velocity::Factors;
use boltzmix_core::velocity::moments::{COUNT, Moments};
use rayon::prelude::*;

use self::history::History;
use self::outflow::Digest;

use super::constraints::Constraint;
use super::correction::Correction;
use super::course::{Course, Fields};
use super::defect::Defect;
use super::equation::Counts;
use super::steady::{Progress, is_known};
use super::stepper::{Outcome, StepHistory};
use crate::error::Error;
use crate::flow::{Flow, Kept, ModalState, Quantity};
use crate::problem::{Ends, Problem};
use crate::trust::sizes;

/// The results that Anderson mixing keeps.
const DEPTH: usize = 8;

/// Such a run.
pub struct ModalSweeps {
    problem: Arc<Problem>,
    ranks: Ranks,
    /// The relative rounding error of the device.
    epsilon: f64,
    flight: Flight,
    ends: Ends,
    digest: Digest,
    /// The last good state, and the moments among its modes.
    state: Arc<ModalState>,
    moments: Vec<Moments>,
    correction: Correction,
    history: History,
    progress: Progress,
    counts: Counts,
    /// Those after the last sweep.
    loads: Vec<f64>,
}

impl ModalSweeps {
    /// From its own kind of state, or from a stored f.
    pub fn new(
        problem: Arc<Problem>,
        tolerance: f64,
        device: &Device,
        start: &Kept,
    ) -> Result<Self, Error> {
        let state = match start {
            Kept::Values(values) => Arc::new(ModalState::of(&problem, values, &device.ranks)),
            Kept::Modes(state) => Arc::clone(state),
        };
        let ends = problem.ends(0.0);
        Ok(Self {
            ranks: device.ranks.clone(),
            epsilon: device.epsilon(),
            flight: Flight::new(device, problem.route())?,
            digest: Digest::new(&problem, &ends),
            moments: state.modes.moments(&problem.modes().powers),
            correction: Correction::new(Constraint::of(&problem)),
            history: History::new(DEPTH),
            progress: Progress::new(&problem, tolerance),
            counts: Counts::default(),
            loads: Vec::new(),
            state,
            ends,
            problem,
        })
    }

    /// About the values that one holds on each rank: at its peak, and once it has arrived.
    pub fn size(problem: &Problem) -> [usize; 2] {
        let (layout, grid, degree) = (
            problem.layout(),
            &problem.grid,
            problem.numerics.degree.unwrap_or(0),
        );
        let distributions = layout.index(problem.mesh.nodes(), 0);
        // A table has some more entries than there are modes.
        let table =
            (degree + 1).pow(2) * (degree + 2) / if problem.symmetry.mirror_z { 4 } else { 2 };
        let on_rim = problem
            .mesh
            .plane()
            .map_or(0, |plane| plane.layout().rim().count() * plane.order());
        let at_rest = distributions * table + 2 * on_rim * layout.values();
        let of_sweep =
            grid.listed.len() + (DEPTH + 8) * table + (layout.species + 1) * COUNT * COUNT;
        [
            at_rest + distributions * of_sweep + 4 * on_rim * layout.values(),
            at_rest,
        ]
    }

    /// How far the loads have moved since the last call, or are from balancing, relative to their sizes. A thin
    /// wire's heat is lost in the fields at a wide wall, which gets it wrong until the reflections have settled.
    fn unrest_of_loads(&mut self) -> Result<f64, Error> {
        let flows = [self.flow(None)?];
        let (loads, sizes) = (
            sizes::nets(&flows[0]),
            sizes::of_fluxes(&self.problem, &flows),
        );
        let mut balances: HashMap<_, (f64, f64)> = HashMap::new();
        for ((name, load), size) in flows[0].net_names().into_iter().zip(&loads).zip(&sizes) {
            if matches!(
                (name.quantity, name.species),
                (Quantity::Particles, _) | (Quantity::Energy, None)
            ) {
                let (sum, most) = balances.entry((name.quantity, name.species)).or_default();
                (*sum, *most) = (*sum + load, most.max(*size));
            }
        }
        let changes =
            (loads.iter().zip(&self.loads).zip(sizes)).map(|((new, old), size)| (new - old, size));
        let unrest = largest(
            changes
                .chain(balances.into_values())
                .map(|(change, size)| change.abs() / size),
        );
        self.loads = loads;
        Ok(unrest)
    }

    /// The equation of the next flight.
    fn sources(&mut self) -> Sources {
        (self.state).sources(&self.problem, &mut self.ends, &self.flight, &self.ranks)
    }
}

impl Course for ModalSweeps {
    fn advance(&mut self) -> Result<Outcome, Error> {
        if is_known(&self.problem) {
            return Ok(Outcome::EXACT);
        }
        if self.progress.needs_linearisation(&self.problem) {
            self.correction.outdate();
        }
        let before = self.moments.clone();
        let Some(update) = self.iterate()? else {
            return Ok(Outcome::BlownUp);
        };
        let update = update.max(self.unrest_of_loads()?);
        let moments = [&before[..], &self.moments];
        Ok((self.progress).after(&self.problem, self.epsilon, moments, update))
    }

    fn moments(&self) -> &[Moments] {
        &self.moments
    }

    fn fields(&mut self, _: usize) -> Result<Fields, Error> {
        Ok(Kept::Modes(Arc::clone(&self.state)).into())
    }

    fn flow(&mut self, _: Option<f64>) -> Result<Flow, Error> {
        Ok(Flow::of_modes(&self.problem, &self.state, &mut self.ends))
    }

    fn needs_defect(&mut self) -> bool {
        let is_due = self.progress.needs_defect();
        if is_due {
            self.history.keep_newest(0);
        }
        is_due
    }

    /// Equilibria and departures are blended apart, as in [`crate::flow::Frame::blended`].
    fn renew(&mut self, defect: &mut Defect, _: Option<f64>) -> Result<(), Error> {
        let (problem, places) = (Arc::clone(&self.problem), &defect.patches.places);
        let (sources, grid) = (self.sources(), &problem.grid);
        let mut values = self.flight.sample(&sources, places)?;
        let (layout, size) = (problem.layout(), grid.listed.len() + grid.kept.len());
        let blend = |(values, shares): (&mut [f64], &Vec<Share>)| {
            let mut mean = vec![Moments::zeros(); layout.distributions()];
            for (s, values) in values.chunks_exact_mut(grid.len()).enumerate() {
                for share in shares {
                    let index = layout.index(share.node, s);
                    let (listed, kept) =
                        sources.equilibria[index * size..][..size].split_at(grid.listed.len());
                    let (listed, kept) = (listed.into(), kept.into());
                    Factors { listed, kept }.add_to(-share.value, values);
                    mean[s] += self.moments[index] * share.value;
                }
            }
            let local = problem.local_maxwellians(&mean);
            (values.chunks_exact_mut(grid.len()).zip(&local))
                .for_each(|(values, shape)| grid.equilibrium(shape).add_to(1.0, values));
            local
        };
        let own = &places[self.ranks.own_nodes(places.len())];
        let local: Vec<_> = (values.par_chunks_exact_mut(layout.values()).zip(own))
            .flat_map_iter(blend)
            .collect();
        drop(sources);
        Arc::make_mut(&mut self.state).defect =
            Some(Arc::new(defect.on_patches(values, &local, &self.ranks)?));
        Ok(())
    }

    fn restart(&mut self) {
        self.progress.restart();
        self.history.keep_newest(0);
    }

    fn release(&mut self) {
        self.history.keep_newest(0);
        self.correction.outdate();
    }

    fn history(&self) -> StepHistory {
        StepHistory::default()
    }

    fn counts(&mut self) -> &mut Counts {
        &mut self.counts
    }

    /// The modal operator conserves by itself.
    fn collision_defect(&self) -> f64 {
        0.0
    }
}
