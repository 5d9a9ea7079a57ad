//! One discretisation on one device: its state, and the method that takes that on.

use std::sync::Arc;

use boltzmix_backend::{Device, DeviceError};
use boltzmix_case::Solve;
use boltzmix_core::ranks::Ranks;

use super::course::{Course, Fields};
use super::defect::Defect;
use super::memory;
use super::modes::ModalSweeps;
use super::stepper::{Outcome, StepHistory};
use super::stored::Stored;
use super::time::time_steps::Method;
use crate::error::Error;
use crate::flow::{Flow, Frame, Kept};
use crate::problem::Problem;

/// What a refinement replaces.
pub struct Simulation {
    /// The problem.
    pub problem: Arc<Problem>,
    /// The method.
    pub method: Method,
    /// Its implementation, with the last good state.
    pub course: Box<dyn Course>,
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

    /// Sets a vetted problem up, from the `fields` that `history` names.
    pub fn new(
        problem: Arc<Problem>,
        method: Method,
        device: &Device,
        fields: &Fields,
        history: StepHistory,
    ) -> Result<Self, Error> {
        let fits = |field: &Vec<f64>| field.len() == problem.share_len(&device.ranks);
        if fields.earlier.len() != history.earlier_times.len() + usize::from(history.has_rate)
            || !fields.earlier.iter().all(fits)
            || matches!(&fields.state, Kept::Values(values) if !fits(values))
        {
            return Err(Error::Invalid(
                "the saved state does not fit its case".into(),
            ));
        }
        let own = Arc::clone(&problem);
        let course: Box<dyn Course> = match method {
            Method::Sweep { tolerance, .. } if problem.keeps_modes() => {
                Box::new(ModalSweeps::new(own, tolerance, device, &fields.state)?)
            }
            _ => Box::new(Stored::new(own, method.clone(), device, fields, history)?),
        };
        Ok(Self {
            problem,
            method,
            course,
            failure: None,
            defect: None,
            device: device.clone(),
        })
    }

    /// Takes one sweep or time step.
    pub fn advance(&mut self) -> Result<Outcome, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if self.course.needs_defect() {
            self.renew_defect()?;
        }
        let outcome = self.course.advance();
        self.failure = match &outcome {
            Err(Error::Device(error)) if error.is_lack_of_room() => Some(error.clone()),
            _ => None,
        };
        outcome
    }

    /// Gives the equation the defect of its present state. That is the spectral operator's, unless another is set.
    pub fn renew_defect(&mut self) -> Result<(), Error> {
        let time = self.time();
        let defect = match &mut self.defect {
            Some(defect) => defect,
            none => none.insert(Defect::new(&self.problem, &[], &self.device)?),
        };
        self.course.renew(defect, time)
    }

    /// Gives back the memory that a run which has arrived can do without.
    pub fn release(&mut self) {
        self.course.release();
        self.defect = None;
    }

    /// The scaled time reached.
    pub fn scaled_time(&self) -> f64 {
        self.course.history().time
    }

    /// Whether a transient has reached the output time with this index.
    pub fn has_reached(&self, snapshot: usize) -> bool {
        let stop = self.method.stops().get(snapshot);
        stop.is_some_and(|&stop| stop <= self.scaled_time())
    }

    /// The time reached, in seconds; `None` in a steady run.
    pub fn time(&self) -> Option<f64> {
        let (problem, time) = (&self.problem, self.scaled_time());
        let Solve::Transient { snapshots, .. } = &problem.case.solve else {
            return None;
        };
        // Scaling and unscaling would spoil the last digit of a requested time.
        let requested = self.method.stops().iter().position(|&stop| stop == time);
        Some(requested.map_or(time * problem.scales.time(), |index| snapshots[index]))
    }

    /// The last good state.
    pub fn frame(&mut self) -> Result<Frame, Error> {
        let state = self.course.fields(0)?.state;
        Ok(self.frame_of(state))
    }

    /// Its results.
    pub fn flow(&mut self) -> Result<Flow, Error> {
        let time = self.time();
        self.course.flow(time)
    }

    /// That state, if what is `kept` of it has been read already.
    pub fn frame_of(&self, kept: Kept) -> Frame {
        Frame {
            problem: Arc::clone(&self.problem),
            time: self.time(),
            kept,
            ranks: self.device.ranks.clone(),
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
