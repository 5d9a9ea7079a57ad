//! The iteration that solves the steady equation and each implicit time step: a transport sweep,
//! a correction of the moments, and Anderson mixing.

use std::sync::Arc;

use boltzmix_backend::{DeviceError, Field};

use super::anderson::Anderson;
use super::constraints::Constraint;
use super::correction::Correction;
use super::equation::{Equation, State};
use super::plausibility::{has_blown_up, unphysical_nodes};
use super::turning::{self, Turning};

/// The most sweeps in an implicit solve.
const MAX_SWEEPS: usize = 40;
/// An implicit solve linearises anew after so many sweeps.
const SWEEPS_PER_LINEARISATION: usize = 3;
/// The error that an update leaves is taken as this many times what the last contraction predicts,
/// and no less than this share of it.
const CAUTION: f64 = 3.0;
const LEAST_REMAINDER: f64 = 0.02;
/// The roundings of a stored value that an update cannot fall below.
const ROUNDINGS: f64 = 30.0;

/// The terms of an implicit step: `shift · f = source + ∂f/∂t` at `time`.
#[derive(Clone, Copy)]
pub struct Implicit {
    /// The scaled time at the end of the step.
    pub time: f64,
    /// The factor of the new state.
    pub shift: f64,
    /// The old states' part.
    pub source: Field,
}

/// The iteration's storage.
pub struct SourceIteration {
    anderson: Anderson,
    correction: Correction,
    turning: Option<Turning>,
    /// The ratio of two successive updates, since the last linearisation.
    contraction: Option<f64>,
    /// Holds the previous iterate, which is the last good one should a sweep blow up.
    other: Field,
}

impl SourceIteration {
    /// With an Anderson history of `depth`.
    pub fn new(
        equation: &mut Equation,
        depth: usize,
        constraints: Vec<Constraint>,
    ) -> Result<Self, DeviceError> {
        Ok(Self {
            anderson: Anderson::new(depth),
            correction: Correction::new(constraints),
            turning: None,
            contraction: None,
            other: equation.backend.allocate()?,
        })
    }

    /// Forgets the earlier iterates, as the equation has changed.
    pub fn forget(&mut self) {
        self.anderson.restart();
    }

    /// Gives back the memory that a later sweep can take again.
    pub fn release(&mut self, equation: &mut Equation) {
        self.anderson.release(&mut *equation.backend);
        self.turning
            .take()
            .into_iter()
            .for_each(|turning| turning.release(equation));
        self.outdate();
    }

    /// Has the next sweep linearise anew, as the state or the shift has changed.
    pub fn outdate(&mut self) {
        self.correction.outdate();
        self.contraction = None;
    }

    /// Solves an implicit equation from the guess `state`, until the error left is no more than
    /// `goal` of the first update. Tells whether that succeeded.
    pub fn solve(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
        step: Implicit,
        goal: impl Fn(f64) -> f64,
    ) -> Result<bool, DeviceError> {
        self.forget();
        let (floor, mut updates) = (ROUNDINGS * equation.rounding(), Vec::new());
        for sweep in 1..=MAX_SWEEPS {
            let Some(update) = self.iterate(equation, state, Some(step))? else {
                break;
            };
            self.contraction = updates
                .last()
                .map(|last| update / last)
                .or(self.contraction);
            updates.push(update);
            let remainder = self
                .contraction
                .map_or(1.0, |ratio| (CAUTION * ratio).clamp(LEAST_REMAINDER, 1.0));
            if update <= floor || remainder * update <= goal(updates[0]) {
                return Ok(true);
            }
            if sweep.is_multiple_of(SWEEPS_PER_LINEARISATION) {
                self.outdate();
            }
        }
        Ok(false)
    }

    /// Improves `state`, and gives the size of the update relative to the flow's strength.
    /// If the result blows up, `state` stays as it was and there is no size.
    pub fn iterate(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
        step: Option<Implicit>,
    ) -> Result<Option<f64>, DeviceError> {
        let update = self.anderson.next_update(&mut *equation.backend)?;
        equation.evaluate(state, step.map_or(0.0, |step| step.time), update)?;
        let shift = step.map_or(0.0, |step| step.shift);
        if let Some(step) = step {
            equation
                .backend
                .combine(update, 1.0, &[(1.0, step.source), (-shift, state.field)]);
        }
        let mut foreseen = Vec::new();
        if turning::is_fast(&equation.problem, shift) {
            let turning = (self.turning.take()).map_or_else(|| Turning::new(equation), Ok)?;
            foreseen = self
                .turning
                .insert(turning)
                .foresee(equation, update, shift)?;
        }
        equation.sweep(update, shift + turning::added_frequency(&equation.problem))?;
        let damped = self
            .correction
            .apply(equation, state, (update, &foreseen), shift)?;

        let square = self
            .anderson
            .mix(&mut *equation.backend, state.field, self.other)?;
        let mut next = equation.measure(self.other)?;
        let problem = Arc::clone(&equation.problem);
        let unphysical = |state: &State| unphysical_nodes(&problem, &state.moments);
        // Mixing assumes a linear map, which a damped correction is not.
        if damped || has_blown_up(&problem, &next.moments) || unphysical(&next) > unphysical(state)
        {
            self.anderson.retreat(&mut *equation.backend, self.other);
            next = equation.measure(self.other)?;
        }
        if damped {
            self.anderson.restart();
            self.outdate();
        }
        if has_blown_up(&problem, &next.moments) || !square.is_finite() {
            return Ok(None);
        }
        self.other = std::mem::replace(state, next).field;
        Ok(Some(equation.relative_norm(square)))
    }
}
