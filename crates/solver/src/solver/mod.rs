//! Runs a case to its end, one iteration at a time, on either backend.

mod anderson;
mod coefficients;
mod conclusion;
mod constraints;
mod correction;
mod course;
mod defect;
mod equation;
mod estimate;
mod fallback;
mod local_terms;
mod memory;
mod modes;
mod moment_system;
mod patches;
mod plausibility;
mod record;
mod renewal;
mod shapes;
mod simulation;
mod source_iteration;
mod steady;
mod stepper;
mod stopping;
mod stored;
mod time;
mod turning;
pub mod warm;

pub use course::Fields;
pub use equation::Equation;
pub use estimate::companion::peak_memory;
pub use estimate::neighbour::with_refinements_of;
pub use record::{Finished, Record, Status};
pub use time::time_steps::Method;

use std::sync::Arc;
use std::time::Instant;

use boltzmix_backend::{Device, DeviceError, Monitor};
use boltzmix_case::Case;
use boltzmix_core::ranks::Ranks;

use self::simulation::Simulation;
use self::stepper::Outcome;
use self::time::fronts::{self, Fronts};
use crate::error::Error;
use crate::flow::{Frame, Kept};
use crate::problem::{Numerics, Problem, is_swept};
use crate::trust::roughness;

/// What one call of [`Solver::advance`] did.
pub enum Event {
    /// It took a sweep or a time step.
    Iterated,
    /// It reached the output time with this index. After a refinement the indices start again.
    Snapshot(usize, Frame),
    /// It reached a steady state. The error estimate comes next, as it does after the last snapshot.
    Settled,
    /// The device's monitor stopped it, and nothing has changed.
    Stopped,
    /// It refined the discretisation, as described.
    Refined(String),
    /// The run is over.
    Ended,
}

/// A run in progress.
pub struct Solver {
    device: Device,
    record: Record,
    simulation: Simulation,
    /// The outcome of a steady run's last iteration, once it has settled.
    settled: Option<Outcome>,
    /// The run that a warm one started from, until this one has arrived.
    neighbour: Option<estimate::neighbour::Neighbour>,
    backup: Option<fallback::Backup>,
    /// What it falls back on while it refines.
    pub finished: Option<Arc<Finished>>,
}

impl Solver {
    /// Checks all that can be checked before a run starts, and gives its method.
    pub fn vet(problem: &Problem, device: &Device) -> Result<Method, Error> {
        Simulation::vet(problem, device)
    }

    /// Starts a problem. A steady run begins from `warm` if that has as many species.
    pub fn new(problem: Problem, device: &Device, warm: Option<&Frame>) -> Result<Self, Error> {
        let adapts = problem.case.numerics.estimate != Some(false);
        Self::start(problem, adapts, device, |problem| {
            first_state(problem, warm, &device.ranks)
        })
    }

    /// Like [`Self::new`], with numerics that stay as they are and no estimate.
    pub fn with_numerics(
        case: &Case,
        numerics: Numerics,
        device: &Device,
        warm: Option<&Frame>,
    ) -> Result<Self, Error> {
        Self::start(
            Problem::with_numerics(case, numerics),
            false,
            device,
            |problem| first_state(problem, warm, &device.ranks),
        )
    }

    /// Goes on from what [`Self::record`] and [`Self::fields`] gave, on any device.
    /// A run that used up its iterations gets as many again.
    pub fn resume(mut record: Record, fields: Fields, device: &Device) -> Result<Self, Error> {
        let began = Instant::now();
        let problem = Problem::with_numerics(&record.case, record.numerics.clone());
        let method = Simulation::vet(&problem, device)?;
        if matches!(record.status, Status::NotConverged | Status::Diverged) {
            record.status = Status::Interrupted;
            record.warnings.clone_from(&record.case.warnings);
            record.flows.retain(|flow| flow.time().is_some());
            record.estimate = None;
        }
        record.indicators.clear();
        Self::set_up(record, (problem, method), &fields, device, began)
    }

    /// Starts a problem from a given state, with numerics that stay as they are and no estimate.
    pub fn from_state(problem: Problem, state: Vec<f64>, device: &Device) -> Result<Self, Error> {
        Self::start(problem, false, device, |_| Kept::Values(state))
    }

    /// The state is made only once the problem is known to fit in memory.
    fn start(
        problem: Problem,
        adapts: bool,
        device: &Device,
        state: impl FnOnce(&Problem) -> Kept,
    ) -> Result<Self, Error> {
        let began = Instant::now();
        let method = Simulation::vet(&problem, device)?;
        let record = Record::new(problem.case.clone(), problem.numerics.clone(), adapts);
        let fields = state(&problem).into();
        Self::set_up(record, (problem, method), &fields, device, began)
    }

    fn set_up(
        mut record: Record,
        (problem, method): (Problem, Method),
        fields: &Fields,
        device: &Device,
        began: Instant,
    ) -> Result<Self, Error> {
        let (problem, mut device) = (Arc::new(problem), device.clone());
        let simulation = fallback::set_up(problem, method, &mut device, fields, &record.steps)?;
        record.setup_seconds += began.elapsed().as_secs_f64();
        let mut solver = Self {
            device,
            record,
            simulation,
            settled: None,
            neighbour: None,
            backup: None,
            finished: None,
        };
        solver.back_up(fields);
        Ok(solver)
    }

    /// What the run has found so far.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// The present problem.
    pub fn problem(&self) -> &Arc<Problem> {
        &self.simulation.problem
    }

    /// The present method.
    pub fn method(&self) -> &Method {
        &self.simulation.method
    }

    /// The time reached, in seconds; `None` in a steady run.
    pub fn time(&self) -> Option<f64> {
        self.simulation.time()
    }

    /// The last good state.
    pub fn frame(&mut self) -> Result<Frame, Error> {
        self.simulation.frame()
    }

    /// The device that it is on now.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// What watches and stops the device.
    pub fn monitor(&self) -> &Arc<Monitor> {
        &self.device.monitor
    }

    /// Roughly the products that the device has yet to form, if the run needs no refinement.
    pub fn expected_products(&self) -> f64 {
        let evaluations = self
            .method()
            .expected_evaluations(self.problem(), self.record.steps.time);
        evaluations * self.problem().products(&self.device.ranks) as f64
    }

    /// Whether only the error estimate is left to do.
    pub fn has_arrived(&self) -> bool {
        let snapshots = self.method().stops().len();
        self.settled.is_some() || snapshots > 0 && self.record.flows.len() == snapshots
    }

    /// Does the next piece of work.
    pub fn advance(&mut self) -> Result<Event, Error> {
        let began = Instant::now();
        let event = self.with_room(Self::next_piece);
        self.record.solve_seconds += began.elapsed().as_secs_f64();
        match event {
            Err(Error::Device(DeviceError::Interrupted)) => Ok(Event::Stopped),
            other => other,
        }
    }

    /// Advances until the run is over.
    pub fn finish(&mut self) -> Result<&Record, Error> {
        while !matches!(self.advance()?, Event::Ended | Event::Stopped) {}
        Ok(&self.record)
    }

    fn next_piece(&mut self) -> Result<Event, Error> {
        match self.record.status {
            Status::Interrupted if self.has_arrived() => self.conclude(),
            Status::Interrupted if self.simulation.has_reached(self.record.flows.len()) => {
                self.snapshot()
            }
            Status::Interrupted => self.iterate(),
            _ => Ok(Event::Ended),
        }
    }

    fn iterate(&mut self) -> Result<Event, Error> {
        let (outcome, before) = (self.simulation.advance()?, self.record.steps.time);
        let counts = std::mem::take(self.simulation.course.counts());
        self.record.evaluations += counts.evaluations;
        self.record.singular_systems += counts.singular_systems;
        self.record.steps = self.simulation.course.history();
        if let Some(end) = self.method().stops().last() {
            self.add_roughness((self.record.steps.time - before) / end);
        }
        match outcome {
            Outcome::Going { residual } => {
                self.record.count(residual);
                if let Some(time) = self.time().filter(|_| self.problem().survey.has_mesh()) {
                    self.record
                        .loads
                        .add(time, &self.simulation.course.loads()?);
                }
                let earlier = self.record.refinements.last().map_or(0, |r| r.iteration);
                match (self.record.iterations - earlier).is_multiple_of(self.method().limit()) {
                    true if self.problem().is_modal()
                        && self.method().limit() == steady::MAX_SWEEPS =>
                    {
                        self.go_spectral(false)
                    }
                    true => self.give_up(residual),
                    false => Ok(Event::Iterated),
                }
            }
            Outcome::Settled { residual, at_floor } => {
                self.record.count(residual);
                if at_floor && self.finish_in_f64()? {
                    return Ok(Event::Iterated);
                }
                self.settled = Some(outcome);
                Ok(Event::Settled)
            }
            Outcome::BlownUp if self.problem().is_modal() => self.go_spectral(false),
            Outcome::Outgrown { is_near } => self.go_spectral(is_near),
            Outcome::BlownUp => self.recover(),
        }
    }

    fn snapshot(&mut self) -> Result<Event, Error> {
        let frame = self.frame()?;
        let mut flow = frame.flow();
        let [left, right] = flow.extent;
        if let Some(line) = flow.mesh.line() {
            flow.fronts = fronts::stretches(&line.faces, &self.fronts());
        }
        flow.fronts
            .iter_mut()
            .flatten()
            .for_each(|x| *x = left + *x * (right - left));
        self.add_roughness(f64::from(frame.time != Some(0.0)) / self.method().stops().len() as f64);
        self.record.flows.push(flow);
        Ok(Event::Snapshot(self.record.flows.len() - 1, frame))
    }

    /// Whether each element holds a captured front.
    fn fronts(&self) -> Vec<bool> {
        let fronts = Fronts::new(self.problem(), self.simulation.course.moments(), true);
        match fronts.filter(|_| self.record.steps.has_captured) {
            Some(fronts) => fronts.elements(),
            None => vec![false; self.problem().mesh.elements()],
        }
    }

    /// A captured front is rough on any mesh, so it does not count.
    fn add_roughness(&mut self, weight: f64) {
        let captured = self.fronts();
        let present = roughness::of_elements(self.problem(), self.simulation.course.moments());
        self.record.roughness.resize(present.len(), 0.0);
        for ((sum, present), is_captured) in
            self.record.roughness.iter_mut().zip(present).zip(captured)
        {
            *sum += weight * present * f64::from(!is_captured);
        }
    }
}

/// A problem's own start, or `warm` in place of a mere guess.
fn first_state(problem: &Problem, warm: Option<&Frame>, ranks: &Ranks) -> Kept {
    let fits = |frame: &&Frame| {
        problem.survey.start.is_guess()
            && is_swept(&problem.case)
            && frame.problem.species() == problem.species()
            && frame.problem.survey.region.dimension == problem.survey.region.dimension
    };
    warm.filter(fits).map_or_else(
        || Kept::initial(problem, ranks),
        |frame| frame.resampled(problem, ranks),
    )
}
