//! Runs a case to its end, one iteration at a time, on either backend.

mod anderson;
mod constraints;
mod equation;
mod explicit;
mod implicit;
pub mod memory;
mod moment_system;
mod record;
mod refining;
mod shapes;
mod simulation;
mod source_iteration;
mod steady;
mod stepper;
mod stopping;
mod time_steps;

pub use record::{Record, Status};
pub use time_steps::Method;

use std::sync::Arc;
use std::time::Instant;

use self::simulation::Simulation;
use self::stepper::{Outcome, StepHistory};
use crate::backend::Device;
use crate::case::{Case, Solve};
use crate::error::Error;
use crate::flow::Frame;
use crate::problem::{Numerics, Problem, is_swept};
use crate::trust::{self, Indicator};

/// The most snapshots of a transient, besides the last, that are examined.
const MAX_EXAMINED: usize = 8;

/// What one call of [`Solver::advance`] did.
pub enum Event {
    /// It took a sweep or a time step.
    Iterated,
    /// It reached the output time with this index. After a refinement the indices start again.
    Snapshot(usize, Frame),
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
}

impl Solver {
    /// Checks all that can be checked before a run starts, and gives its method.
    pub fn vet(problem: &Problem, device: &Device) -> Result<Method, Error> {
        Simulation::vet(problem, device)
    }

    /// Starts a problem. A steady run begins from `warm` if that has as many species.
    pub fn new(problem: Problem, device: &Device, warm: Option<&Frame>) -> Result<Self, Error> {
        Self::start(problem, true, device, |problem| first_state(problem, warm))
    }

    /// Like [`Self::new`], with numerics that stay as they are.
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
            |problem| first_state(problem, warm),
        )
    }

    /// Goes on from what [`Self::record`] and [`Self::fields`] gave, on any device.
    /// A run that used up its iterations gets as many again.
    pub fn resume(mut record: Record, fields: &[Vec<f64>], device: &Device) -> Result<Self, Error> {
        let began = Instant::now();
        let problem = Problem::with_numerics(&record.case, record.numerics.clone());
        let method = Simulation::vet(&problem, device)?;
        if matches!(record.status, Status::NotConverged | Status::Diverged) {
            record.status = Status::Interrupted;
            record.warnings.clone_from(&record.case.warnings);
            record.flows.retain(|flow| flow.time().is_some());
        }
        let simulation = Simulation::new(
            Arc::new(problem),
            method,
            device,
            fields,
            record.memory.clone(),
        )?;
        record.setup_seconds += began.elapsed().as_secs_f64();
        Ok(Self {
            device: device.clone(),
            record,
            simulation,
        })
    }

    /// Starts a problem from a given state, with numerics that stay as they are.
    pub fn from_state(problem: Problem, state: Vec<f64>, device: &Device) -> Result<Self, Error> {
        Self::start(problem, false, device, |_| state)
    }

    /// The state is made only once the problem is known to fit in memory.
    fn start(
        problem: Problem,
        adapts: bool,
        device: &Device,
        state: impl FnOnce(&Problem) -> Vec<f64>,
    ) -> Result<Self, Error> {
        let began = Instant::now();
        let method = Simulation::vet(&problem, device)?;
        let mut record = Record::new(problem.case.clone(), problem.numerics.clone(), adapts);
        let state = state(&problem);
        let simulation = Simulation::new(
            Arc::new(problem),
            method,
            device,
            &[state],
            StepHistory::default(),
        )?;
        record.setup_seconds = began.elapsed().as_secs_f64();
        Ok(Self {
            device: device.clone(),
            record,
            simulation,
        })
    }

    /// What the run has found so far.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// The present problem.
    pub fn problem(&self) -> &Arc<Problem> {
        &self.simulation.equation.problem
    }

    /// The present method.
    pub fn method(&self) -> &Method {
        &self.simulation.method
    }

    /// The time reached, in seconds; `None` in a steady run.
    pub fn time(&self) -> Option<f64> {
        let Solve::Transient { snapshots, .. } = &self.record.case.solve else {
            return None;
        };
        let time = self.record.memory.time;
        // Scaling and unscaling would spoil the last digit of a requested time.
        let requested = self.method().stops().iter().position(|&stop| stop == time);
        Some(
            requested.map_or(time * self.problem().scales.time(), |index| {
                snapshots[index]
            }),
        )
    }

    /// The last good state.
    pub fn frame(&mut self) -> Result<Frame, Error> {
        let values = self
            .simulation
            .equation
            .backend
            .read(self.simulation.state.field)?;
        Ok(Frame {
            problem: Arc::clone(self.problem()),
            time: self.time(),
            values,
        })
    }

    /// The state, followed by the earlier ones that the time scheme needs.
    pub fn fields(&mut self) -> Result<Vec<Vec<f64>>, Error> {
        let fields = [self.simulation.state.field]
            .into_iter()
            .chain(self.simulation.stepper.memory().1);
        fields
            .map(|field| Ok(self.simulation.equation.backend.read(field)?))
            .collect()
    }

    /// Does the next piece of work.
    pub fn advance(&mut self) -> Result<Event, Error> {
        let began = Instant::now();
        let stops = self.method().stops();
        let event = match self.record.status {
            Status::Interrupted
                if stops
                    .get(self.record.flows.len())
                    .is_some_and(|&stop| stop <= self.record.memory.time) =>
            {
                self.snapshot()
            }
            Status::Interrupted => self.iterate(),
            _ => Ok(Event::Ended),
        };
        self.record.solve_seconds += began.elapsed().as_secs_f64();
        event
    }

    /// Advances until the run is over.
    pub fn finish(&mut self) -> Result<&Record, Error> {
        while !matches!(self.advance()?, Event::Ended) {}
        Ok(&self.record)
    }

    fn iterate(&mut self) -> Result<Event, Error> {
        let Simulation {
            equation,
            state,
            stepper,
            method,
        } = &mut self.simulation;
        let outcome = stepper.advance(equation, state)?;
        self.record.evaluations += std::mem::take(&mut equation.evaluations);
        self.record.memory = stepper.memory().0;
        if !method.stops().is_empty() {
            trust::keep_worst(
                &mut self.record.indicators,
                trust::phase_mixing(&equation.problem, &state.planes),
            );
        }
        let (status, warning) = match outcome {
            Outcome::Going { residual } => {
                self.record.count(residual);
                if !self.record.iterations.is_multiple_of(method.limit()) {
                    return Ok(Event::Iterated);
                }
                let iterations = self.record.iterations;
                (
                    Status::NotConverged,
                    Some(format!(
                        "not converged: the residual is {residual:.1e} after {iterations} iterations; raise solve.max_iterations, or resume the run"
                    )),
                )
            }
            Outcome::Settled { residual, at_floor } => {
                self.record.count(residual);
                let warning = format!(
                    "rounding stopped the iteration at a residual of {residual:.1e}, short of the tolerance; the CPU backend has the finest precision"
                );
                (Status::Converged, at_floor.then_some(warning))
            }
            Outcome::BlownUp => {
                let is_explicit = matches!(method, Method::March { .. } | Method::Explicit(..));
                let cause = match self.record.numerics.conserve {
                    false => {
                        "the uncorrected operator on too coarse a grid (leave out numerics.conserve)"
                    }
                    true if is_explicit => {
                        "too long a time step (shorten solve.step), or too coarse a velocity grid (raise numerics.points)"
                    }
                    true => {
                        "too coarse a velocity grid or mesh (raise numerics.points or numerics.elements)"
                    }
                };
                (
                    Status::Diverged,
                    Some(format!(
                        "the solution blew up in iteration {}, and the last good state is kept; the likely cause is {cause}",
                        self.record.iterations + 1
                    )),
                )
            }
        };
        let frame = self.frame()?;
        let flow = frame.flow();
        if frame.time.is_none() {
            self.record.indicators.clear();
        }
        trust::keep_worst(&mut self.record.indicators, trust::examine(&frame, &flow));
        let may_go_on = status != Status::NotConverged;
        if may_go_on && let Some(event) = self.refine(&frame, status == Status::Converged)? {
            return Ok(event);
        }
        self.record
            .flows
            .extend(frame.time.is_none().then_some(flow));
        self.record.warnings.extend(warning);
        self.end(status);
        Ok(Event::Ended)
    }

    fn snapshot(&mut self) -> Result<Event, Error> {
        let (index, count) = (self.record.flows.len(), self.method().stops().len());
        let frame = self.frame()?;
        let flow = frame.flow();
        // A start may well be discontinuous; what counts is what becomes of it.
        if (count - 1 - index).is_multiple_of(count.div_ceil(MAX_EXAMINED))
            && (frame.time != Some(0.0) || frame.problem.survey.ends.is_none())
        {
            let mut found = trust::examine(&frame, &flow);
            if matches!(self.method(), Method::Implicit(_, control) if !control.adaptive) {
                found.push(Indicator::step_error(self.record.memory.largest_step_error));
            }
            trust::keep_worst(&mut self.record.indicators, found);
            if let Some(event) = self.refine(&frame, false)? {
                return Ok(event);
            }
        }
        self.record.flows.push(flow);
        if index + 1 == count {
            self.end(Status::Finished);
        }
        Ok(Event::Snapshot(index, frame))
    }

    fn end(&mut self, status: Status) {
        let (record, problem) = (&mut self.record, &self.simulation.equation.problem);
        record.status = status;
        let failed = record
            .indicators
            .iter()
            .filter(|indicator| indicator.fails());
        record
            .warnings
            .extend(failed.map(|indicator| indicator.warning(problem)));
    }
}

/// A problem's own start, or `warm` in place of a mere guess.
fn first_state(problem: &Problem, warm: Option<&Frame>) -> Vec<f64> {
    let fits = |frame: &&Frame| {
        problem.survey.start.is_guess()
            && is_swept(&problem.case)
            && frame.problem.species() == problem.species()
    };
    warm.filter(fits)
        .map_or_else(|| problem.initial_state(), |frame| frame.resampled(problem))
}
