//! A run that stores f: in a slab, in time, under a force, or with the spectral operator.

use std::sync::Arc;

use boltzmix_backend::Device;
use boltzmix_core::velocity::moments::Moments;

use super::course::{Course, Fields};
use super::defect::Defect;
use super::equation::{Counts, Equation, State};
use super::memory;
use super::source_iteration::SourceIteration;
use super::steady::Steady;
use super::stepper::{Outcome, StepHistory, Stepper};
use super::time::bdf2::Bdf2;
use super::time::esdirk::Esdirk;
use super::time::explicit::{Explicit, Goal};
use super::time::time_steps::Method;
use crate::error::Error;
use crate::flow::{BoundaryLoads, Flow, Frame, Kept};
use crate::problem::Problem;

/// Its equation, its last good state and its stepper.
pub struct Stored {
    equation: Equation,
    state: State,
    stepper: Box<dyn Stepper>,
}

impl Stored {
    /// See [`super::simulation::Simulation::new`].
    pub fn new(
        problem: Arc<Problem>,
        method: Method,
        device: &Device,
        fields: &Fields,
        history: StepHistory,
    ) -> Result<Self, Error> {
        let depth = memory::history_depth(&problem);
        let mut equation = Equation::new(problem, device)?;
        let state = equation.load(&fields.state.values(&equation.problem, &device.ranks))?;
        let stepper: Box<dyn Stepper> = match method {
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
                    &fields.earlier,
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
                    &fields.earlier,
                )?)
            }
        };

        Ok(Self {
            equation,
            state,
            stepper,
        })
    }

    fn frame(&mut self, time: Option<f64>) -> Result<Frame, Error> {
        Ok(Frame {
            kept: Kept::Values(self.equation.backend.read(self.state.field)?),
            problem: Arc::clone(&self.equation.problem),
            ranks: self.equation.ranks.clone(),
            time,
        })
    }
}

impl Course for Stored {
    fn advance(&mut self) -> Result<Outcome, Error> {
        Ok(self.stepper.advance(&mut self.equation, &mut self.state)?)
    }

    fn moments(&self) -> &[Moments] {
        &self.state.moments
    }

    fn fields(&mut self, earlier: usize) -> Result<Fields, Error> {
        let (backend, earlier) = (
            &mut self.equation.backend,
            self.stepper.history().1.into_iter().take(earlier),
        );
        Ok(Fields {
            state: Kept::Values(backend.read(self.state.field)?),
            earlier: earlier
                .map(|field| backend.read(field))
                .collect::<Result<_, _>>()?,
        })
    }

    fn flow(&mut self, time: Option<f64>) -> Result<Flow, Error> {
        Ok(self.frame(time)?.flow())
    }

    fn loads(&mut self) -> Result<Vec<BoundaryLoads>, Error> {
        let (time, equation) = (self.history().time, &mut self.equation);
        let outflow = equation.backend.outflow(self.state.field)?;
        equation.set_time(time);
        Ok(BoundaryLoads::of_outflow(
            &equation.problem,
            &outflow,
            &equation.ends,
        ))
    }

    fn needs_defect(&mut self) -> bool {
        self.stepper.needs_defect()
    }

    fn renew(&mut self, defect: &mut Defect, time: Option<f64>) -> Result<(), Error> {
        let values = defect.at_nodes(self.frame(time)?, &self.equation.rate_factors)?;
        Ok(self.equation.set_defect(&values)?)
    }

    fn restart(&mut self) {
        self.stepper.restart();
    }

    fn release(&mut self) {
        self.stepper.release(&mut self.equation);
    }

    fn history(&self) -> StepHistory {
        self.stepper.history().0
    }

    fn counts(&mut self) -> &mut Counts {
        &mut self.equation.counts
    }

    fn collision_defect(&self) -> f64 {
        self.equation.collision_defect()
    }
}
