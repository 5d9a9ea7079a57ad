//! The paper's SSP-RK2 scheme, for transients and for marching to a steady state.

use boltzmix_backend::{DeviceError, Field};

use super::time_steps::Stops;
use crate::solver::equation::{Equation, State};
use crate::solver::plausibility::has_blown_up;
use crate::solver::stepper::{Outcome, StepHistory, Stepper};
use crate::solver::stopping::Verdict;

/// Where the steps lead.
pub enum Goal {
    /// Through given times.
    Times(Stops),
    /// On until the change in a step, relative to that in the first, is below this tolerance.
    Steady(f64),
}

/// Takes steps of one size, shortened evenly to meet each output time.
pub struct Explicit {
    step: f64,
    goal: Goal,
    history: StepHistory,
    rates: [Field; 2],
    other: Field,
}

impl Explicit {
    /// With steps of at most the scaled time `step`.
    pub fn new(
        equation: &mut Equation,
        step: f64,
        goal: Goal,
        history: StepHistory,
    ) -> Result<Self, DeviceError> {
        let backend = &mut equation.backend;
        Ok(Self {
            step,
            goal,
            history,
            rates: [backend.allocate()?, backend.allocate()?],
            other: backend.allocate()?,
        })
    }
}

impl Stepper for Explicit {
    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError> {
        let (start, [first, second]) = (self.history.time, self.rates);
        let end = match &self.goal {
            Goal::Times(stops) => stops.end_of_step(start, self.step),
            Goal::Steady(_) => start + self.step,
        };
        let step = end - start;
        equation.evaluate(state, start, first)?;
        equation
            .backend
            .combine(self.other, 0.0, &[(1.0, state.field), (step, first)]);
        let stage = equation.measure(self.other)?;
        if has_blown_up(&equation.problem, &stage.moments) {
            return Ok(Outcome::BlownUp);
        }
        equation.evaluate(&stage, end, second)?;
        equation
            .backend
            .combine(first, 0.5 * step, &[(0.5 * step, second)]);
        equation
            .backend
            .combine(self.other, 0.0, &[(1.0, state.field), (1.0, first)]);
        let next = equation.measure(self.other)?;
        let square = equation.backend.dots(&[(first, first)])?[0];
        let change = equation.relative_norm(square);
        // No stable step changes a state by many times all that drives it.
        if has_blown_up(&equation.problem, &next.moments) || change.is_nan() || change > 30.0 {
            return Ok(Outcome::BlownUp);
        }
        self.other = std::mem::replace(state, next).field;
        self.history.time = end;

        let Goal::Steady(tolerance) = self.goal else {
            return Ok(Outcome::Going { residual: change });
        };
        // A start that is steady already has only rounding to compare with.
        let first_change = *self
            .history
            .first_change
            .get_or_insert(change.max(1e-4 * step));
        let residual = change / first_change;
        let floor = 10.0 * equation.rounding() / first_change;
        Ok(
            match self
                .history
                .watch
                .judge(residual, tolerance, floor, (1.0 / step) as usize + 10)
            {
                Verdict::Unsettled => Outcome::Going { residual },
                verdict => Outcome::Settled {
                    residual,
                    at_floor: verdict == Verdict::AtFloor,
                },
            },
        )
    }

    fn history(&self) -> (StepHistory, Vec<Field>) {
        (self.history.clone(), Vec::new())
    }
}
