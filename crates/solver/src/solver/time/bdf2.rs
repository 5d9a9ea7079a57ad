//! Second-order backward differences in steps of a given size, each solved by sweeps.

use boltzmix_backend::{DeviceError, Field};
use boltzmix_core::math::polynomial::lagrange;

use super::time_steps::Stops;
use crate::solver::equation::{Equation, State};
use crate::solver::source_iteration::{Implicit, SourceIteration};
use crate::solver::stepper::{Outcome, StepHistory, Stepper};

/// A step's sweeps stop at this share of their first update, which is about the step's own error,
const SHARE_OF_ERROR: f64 = 0.05;
/// and at this size relative to the flow's strength at most.
const LARGEST_UPDATE: f64 = 1e-4;
/// Earlier states kept: one for the scheme, and one more to predict with.
const KEPT: usize = 2;
/// After a step this many times shorter, as between two close snapshots, old states only amplify
/// noise.
const LARGEST_RATIO: f64 = 20.0;
/// How often a step whose sweeps fail is tried again at a quarter of its size.
const ATTEMPTS: usize = 8;

/// Takes steps of one size, shortened evenly to meet each output time.
pub struct Bdf2 {
    sweeps: SourceIteration,
    stops: Stops,
    step: f64,
    history: StepHistory,
    /// The states at `history.earlier_times`.
    earlier: Vec<Field>,
    source: Field,
    spare: Field,
}

impl Bdf2 {
    /// Goes on from `history` and the `earlier` states that belong to it.
    pub fn new(
        equation: &mut Equation,
        sweeps: SourceIteration,
        stops: Stops,
        step: f64,
        history: StepHistory,
        earlier: &[Vec<f64>],
    ) -> Result<Self, DeviceError> {
        let earlier = earlier
            .iter()
            .map(|values| Ok(equation.load(values)?.field))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            sweeps,
            stops,
            step,
            history,
            earlier,
            source: equation.backend.allocate()?,
            spare: equation.backend.allocate()?,
        })
    }

    /// `None` if the sweeps fail.
    fn attempt(
        &mut self,
        equation: &mut Equation,
        state: &State,
        end: f64,
    ) -> Result<Option<State>, DeviceError> {
        let now = self.history.time;
        let is_usable = |&time: &f64| end - now <= LARGEST_RATIO * (now - time);
        let mut times = vec![now];
        times.extend(
            self.history
                .earlier_times
                .iter()
                .copied()
                .take_while(is_usable),
        );
        let fields = || {
            [state.field]
                .into_iter()
                .chain(self.earlier.iter().copied())
        };
        let values = lagrange(&times, end).into_iter().map(|basis| basis.0);
        equation
            .backend
            .combine(self.spare, 0.0, &values.zip(fields()).collect::<Vec<_>>());
        let mut next = equation.measure(self.spare)?;

        let levels: Vec<f64> = [end].into_iter().chain(times.into_iter().take(2)).collect();
        let slopes = lagrange(&levels, end);
        let old_part = slopes[1..].iter().map(|basis| -basis.1).zip(fields());
        equation
            .backend
            .combine(self.source, 0.0, &old_part.collect::<Vec<_>>());
        let step = Implicit {
            time: end,
            shift: slopes[0].1,
            source: self.source,
        };
        self.sweeps.outdate();
        let goal = |first: f64| (SHARE_OF_ERROR * first).min(LARGEST_UPDATE);
        let solved = self.sweeps.solve(equation, &mut next, step, goal);
        self.spare = next.field;
        Ok(solved?.then_some(next))
    }
}

impl Stepper for Bdf2 {
    fn release(&mut self, equation: &mut Equation) {
        self.sweeps.release(equation);
    }

    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError> {
        let start = self.history.time;
        let mut size = self.history.next_step.unwrap_or(self.step).min(self.step);
        for _ in 0..ATTEMPTS {
            let end = self.stops.end_of_step(start, size);
            let Some(next) = self.attempt(equation, state, end)? else {
                size = 0.25 * (end - start);
                continue;
            };
            let residual = next.distance(state, &equation.problem);
            self.earlier.insert(0, std::mem::replace(state, next).field);
            self.history.earlier_times.insert(0, start);
            self.history.earlier_times.truncate(KEPT);
            (self.history.time, self.history.next_step) = (end, Some(2.0 * size));
            self.spare = if self.earlier.len() > KEPT {
                self.earlier.remove(KEPT)
            } else {
                equation.backend.allocate()?
            };
            return Ok(Outcome::Going { residual });
        }
        Ok(Outcome::BlownUp)
    }

    fn history(&self) -> (StepHistory, Vec<Field>) {
        (self.history.clone(), self.earlier.clone())
    }
}
