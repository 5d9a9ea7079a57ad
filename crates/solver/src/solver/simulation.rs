//! One discretisation on one device: its equation, its state and its stepper.

use std::sync::Arc;

use boltzmix_backend::{Device, DeviceError};
use boltzmix_case::Solve;
use boltzmix_core::ranks::Ranks;

use super::defect::Defect;
use super::equation::{Equation, State};
use super::memory;
use super::source_iteration::SourceIteration;
use super::steady::Steady;
use super::stepper::{Outcome, StepHistory, Stepper};
use super::time::bdf2::Bdf2;
use super::time::esdirk::Esdirk;
use super::time::explicit::{Explicit, Goal};
use super::time::time_steps::Method;
use crate::error::Error;
use crate::flow::Frame;
use crate::problem::Problem;

/// What a refinement replaces.
pub struct Simulation {
    /// The problem on its device.
    pub equation: Equation,
    /// The last good state.
    pub state: State,
    /// The method.
    pub method: Method,
    /// Its implementation.
    pub stepper: Box<dyn Stepper>,
    /// What has broken a step off. The stepper's storage may be in disorder then, but not the state.
    failure: Option<DeviceError>,
    /// What a modal operator leaves out, from its first use on.
    pub defect: Option<Defect>,
    device: Device,
}

impl Simulation {
    /// Checks that a problem can be run, and gives its method.
    pub fn vet(problem: &Problem, device: &Device) -> Result<Method, Error> {
        check_same_case(problem, &device.ranks)?;
        (problem.case).check_potentials(problem.survey.coldest, problem.survey.heated)?;
        problem.check_force()?;
        problem.check_heat_flux()?;
        let method = Method::choose(problem)?;
        memory::check(problem, &method, device)?;
        Ok(method)
    }

    /// Sets a vetted problem up. `fields` holds this rank's share of the state, then of the fields that
    /// `history` names.
    pub fn new(
        problem: Arc<Problem>,
        method: Method,
        device: &Device,
        fields: &[Vec<f64>],
        history: StepHistory,
    ) -> Result<Self, Error> {
        if fields.len() != 1 + history.earlier_times.len() + usize::from(history.has_rate)
            || fields
                .iter()
                .any(|field| field.len() != problem.share_len(&device.ranks))
        {
            return Err(Error::Invalid(
                "the saved state does not fit its case".into(),
            ));
        }
        let depth = memory::history_depth(&problem);
        let mut equation = Equation::new(problem, device)?;
        let state = equation.load(&fields[0])?;
        let stepper: Box<dyn Stepper> = match method.clone() {
            Method::Sweep { tolerance, .. } => {
                Box::new(Steady::new(&mut equation, depth, tolerance)?)
            }
            Method::March {
                step, tolerance, ..
            } => Box::new(Explicit::new(
                &mut equation,
                step,
                Goal::Steady(tolerance),
                history,
            )?),
            Method::Explicit(stops, step) => Box::new(Explicit::new(
                &mut equation,
                step,
                Goal::Times(stops),
                history,
            )?),
            Method::Implicit(stops, step) => {
                let sweeps = SourceIteration::new(&mut equation, depth, Vec::new())?;
                Box::new(Bdf2::new(
                    &mut equation,
                    sweeps,
                    stops,
                    step,
                    history,
                    &fields[1..],
                )?)
            }
            Method::Controlled(stops, control) => {
                let sweeps = SourceIteration::new(&mut equation, depth, Vec::new())?;
                Box::new(Esdirk::new(
                    &mut equation,
                    sweeps,
                    stops,
                    control,
                    history,
                    &fields[1..],
                )?)
            }
        };
        Ok(Self {
            equation,
            state,
            method,
            stepper,
            failure: None,
            defect: None,
            device: device.clone(),
        })
    }

    /// Takes one sweep or time step.
    pub fn advance(&mut self) -> Result<Outcome, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if self.stepper.needs_defect() {
            self.renew_defect()?;
        }
        let outcome = self.stepper.advance(&mut self.equation, &mut self.state);
        self.failure = (outcome.clone().err()).filter(DeviceError::is_lack_of_room);
        Ok(outcome?)
    }

    /// Gives the equation the defect of its present state. That is the spectral operator's, unless another is set.
    pub fn renew_defect(&mut self) -> Result<(), Error> {
        let (frame, problem) = (self.frame()?, &self.equation.problem);
        let defect = match &mut self.defect {
            Some(defect) => defect,
            none => none.insert(Defect::new(problem, &[], &self.device)?),
        };
        let values = defect.at_nodes(frame, &self.equation.rate_factors)?;
        Ok(self.equation.set_defect(&values)?)
    }

    /// Gives back the memory that a run which has arrived can do without.
    pub fn release(&mut self) {
        self.stepper.release(&mut self.equation);
        self.defect = None;
    }

    /// The scaled time reached.
    pub fn scaled_time(&self) -> f64 {
        self.stepper.history().0.time
    }

    /// Whether a transient has reached the output time with this index.
    pub fn has_reached(&self, snapshot: usize) -> bool {
        let stop = self.method.stops().get(snapshot);
        stop.is_some_and(|&stop| stop <= self.scaled_time())
    }

    /// The time reached, in seconds; `None` in a steady run.
    pub fn time(&self) -> Option<f64> {
        let (problem, time) = (&self.equation.problem, self.scaled_time());
        let Solve::Transient { snapshots, .. } = &problem.case.solve else {
            return None;
        };
        // Scaling and unscaling would spoil the last digit of a requested time.
        let requested = self.method.stops().iter().position(|&stop| stop == time);
        Some(requested.map_or(time * problem.scales.time(), |index| snapshots[index]))
    }

    /// The last good state, followed by the fields that the time scheme needs.
    pub fn fields(&mut self) -> Result<Vec<Vec<f64>>, Error> {
        let fields = [self.state.field]
            .into_iter()
            .chain(self.stepper.history().1);
        (fields.map(|field| Ok(self.equation.backend.read(field)?))).collect()
    }

    /// The last good state.
    pub fn frame(&mut self) -> Result<Frame, Error> {
        let values = self.equation.backend.read(self.state.field)?;
        Ok(self.frame_of(values))
    }

    /// The same, from its `values` if they have been read already.
    pub fn frame_of(&self, values: Vec<f64>) -> Frame {
        Frame {
            problem: Arc::clone(&self.equation.problem),
            time: self.time(),
            values,
            ranks: self.equation.ranks.clone(),
        }
    }
}

/// Each rank reads the case for itself, and machines may have different files of one name.
fn check_same_case(problem: &Problem, ranks: &Ranks) -> Result<(), Error> {
    if ranks.count() == 1 {
        return Ok(());
    }
    let sums = ranks.gather(vec![problem.case.fingerprint()]);
    match sums.iter().position(|&sum| sum != sums[0]) {
        None => Ok(()),
        Some(other) => Err(Error::Invalid(format!(
            "ranks 0 and {other} have read different cases; all machines need the same files"
        ))),
    }
}
