//! One discretisation on one device: its equation, its state and its stepper.

use std::sync::Arc;

use super::equation::{Equation, State};
use super::explicit::{Explicit, Goal};
use super::implicit::Bdf2;
use super::memory;
use super::steady::Steady;
use super::stepper::{StepHistory, Stepper};
use super::time_steps::Method;
use crate::backend::Device;
use crate::error::Error;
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
}

impl Simulation {
    /// Checks that a problem can be run, and gives its method.
    pub fn vet(problem: &Problem, device: &Device) -> Result<Method, Error> {
        let method = Method::choose(problem)?;
        memory::check(problem, &method, device)?;
        Ok(method)
    }

    /// Sets a vetted problem up. `fields` holds the state, then the earlier states of `memory`.
    pub fn new(
        problem: Arc<Problem>,
        method: Method,
        device: &Device,
        fields: &[Vec<f64>],
        memory: StepHistory,
    ) -> Result<Self, Error> {
        if fields.len() != 1 + memory.earlier_times.len()
            || fields
                .iter()
                .any(|field| field.len() != problem.state_len())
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
                memory,
            )?),
            Method::Explicit(stops, step) => Box::new(Explicit::new(
                &mut equation,
                step,
                Goal::Times(stops),
                memory,
            )?),
            Method::Implicit(stops, control) => Box::new(Bdf2::new(
                &mut equation,
                depth,
                stops,
                control,
                memory,
                &fields[1..],
            )?),
        };
        Ok(Self {
            equation,
            state,
            method,
            stepper,
        })
    }
}
