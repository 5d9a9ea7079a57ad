//! Second-order backward differences in time, each step solved by sweeps.

use super::equation::{Equation, State};
use super::source_iteration::{Implicit, SourceIteration};
use super::stepper::{Outcome, StepHistory, Stepper};
use super::time_steps::{Control, Stops};
use crate::backend::{DeviceError, Field};
use crate::math::polynomial::lagrange;
use crate::velocity::moments::Moments;

/// The error allowed in one step, relative to the flow's strength.
pub const STEP_TOLERANCE: f64 = 1e-4;
/// The most sweeps in one step.
const MAX_SWEEPS: usize = 40;
/// Earlier states kept: one for the scheme, and one more to predict with.
pub const KEPT: usize = 2;

/// Takes steps of a given size, or of the size that keeps their error small.
pub struct Bdf2 {
    sweeps: SourceIteration,
    stops: Stops,
    control: Control,
    memory: StepHistory,
    /// The states at `memory.earlier_times`.
    earlier: Vec<Field>,
    source: Field,
    spare: Field,
}

/// A step's result, with its estimated error if enough earlier states are known.
struct Attempt {
    state: State,
    error: Option<f64>,
}

impl Bdf2 {
    /// Goes on from `memory` and the `earlier` states that belong to it.
    pub fn new(
        equation: &mut Equation,
        depth: usize,
        stops: Stops,
        control: Control,
        memory: StepHistory,
        earlier: &[Vec<f64>],
    ) -> Result<Self, DeviceError> {
        let earlier = earlier
            .iter()
            .map(|values| Ok(equation.load(values)?.field))
            .collect::<Result<_, _>>()?;
        let sweeps = SourceIteration::new(equation, depth, Vec::new())?;
        Ok(Self {
            sweeps,
            stops,
            control,
            memory,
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
    ) -> Result<Option<Attempt>, DeviceError> {
        let mut times = vec![self.memory.time];
        // After a far shorter step, as between two close snapshots, old states only amplify noise.
        let usable = self
            .memory
            .earlier_times
            .iter()
            .take_while(|&&time| end - self.memory.time <= 20.0 * (self.memory.time - time));
        times.extend(usable);
        let fields: Vec<Field> = [state.field]
            .into_iter()
            .chain(self.earlier.iter().copied())
            .collect();
        let prediction: Vec<(f64, Field)> = lagrange(&times, end)
            .iter()
            .zip(&fields)
            .map(|(basis, &field)| (basis.0, field))
            .collect();
        equation.backend.combine(self.spare, 0.0, &prediction);
        let mut next = equation.measure(self.spare)?;
        let predicted = next.moments.clone();

        let levels: Vec<f64> = [end]
            .into_iter()
            .chain(times.iter().copied().take(2))
            .collect();
        let slopes = lagrange(&levels, end);
        let old_part: Vec<(f64, Field)> = slopes[1..]
            .iter()
            .zip(&fields)
            .map(|(basis, &field)| (-basis.1, field))
            .collect();
        equation.backend.combine(self.source, 0.0, &old_part);
        let step = Implicit {
            time: end,
            shift: slopes[0].1,
            source: self.source,
        };
        let solved = self.solve(equation, &mut next, step)?;
        self.spare = next.field;

        // The step's own error is 2/11 of its distance from a quadratic prediction.
        let error = (times.len() > KEPT)
            .then(|| 2.0 / 11.0 * distance(equation, &predicted, &next.moments));
        Ok(solved.then_some(Attempt { state: next, error }))
    }

    fn solve(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
        step: Implicit,
    ) -> Result<bool, DeviceError> {
        self.sweeps.restart();
        let floor = 30.0 * equation.backend.epsilon() + 1e-14 / equation.problem.strength();
        let mut goal = None;
        for _ in 0..MAX_SWEEPS {
            let Some(update) = self.sweeps.iterate(equation, state, Some(step))? else {
                break;
            };
            // The first update is the error of the prediction, which is that of the step itself.
            let least = if self.control.adaptive {
                0.2 * self.tolerance(equation)
            } else {
                0.0
            };
            if update
                <= *goal.get_or_insert((0.05 * update).min(STEP_TOLERANCE).max(least).max(floor))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn tolerance(&self, equation: &Equation) -> f64 {
        STEP_TOLERANCE * equation.problem.numerics.step_factor.powi(3)
    }
}

impl Stepper for Bdf2 {
    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError> {
        let (
            start,
            Control {
                first,
                longest,
                adaptive,
            },
        ) = (self.memory.time, self.control);
        let mut size = self.memory.next_step.unwrap_or(first).min(longest);
        if adaptive {
            size = self.stops.shortened(start, size);
        }
        for _ in 0..8 {
            let end = self.stops.end_of_step(start, size);
            let Some(Attempt { state: next, error }) = self.attempt(equation, state, end)? else {
                size = 0.25 * (end - start);
                continue;
            };
            let room = error.filter(|_| adaptive).map_or(f64::INFINITY, |error| {
                (self.tolerance(equation) / error).cbrt()
            });
            if room < 0.6 && end - start > first {
                size = (end - start) * room.max(0.2);
                continue;
            }
            self.memory.next_step =
                Some(((end - start) * room).min(2.0 * size).max(first.min(size)));
            self.memory.largest_step_error =
                self.memory.largest_step_error.max(error.unwrap_or(0.0));

            let residual = distance(equation, &state.moments, &next.moments);
            self.earlier.insert(0, std::mem::replace(state, next).field);
            self.memory
                .earlier_times
                .insert(0, std::mem::replace(&mut self.memory.time, end));
            self.memory.earlier_times.truncate(KEPT);
            self.spare = if self.earlier.len() > KEPT {
                self.earlier.remove(KEPT)
            } else {
                equation.backend.allocate()?
            };
            return Ok(Outcome::Going { residual });
        }
        Ok(Outcome::BlownUp)
    }

    fn memory(&self) -> (StepHistory, Vec<Field>) {
        (self.memory.clone(), self.earlier.clone())
    }
}

/// The root mean square over the domain of the change in moments, relative to the flow's strength.
fn distance(equation: &Equation, from: &[Moments], to: &[Moments]) -> f64 {
    let (mesh, species) = (&equation.problem.mesh, equation.problem.species());
    let square = |cell: usize| {
        mesh.weight(cell / species)
            * equation
                .relative_change(cell, &(to[cell] - from[cell]))
                .powi(2)
    };
    crate::math::largest((0..species).map(|s| {
        (s..from.len())
            .step_by(species)
            .map(square)
            .sum::<f64>()
            .sqrt()
    }))
}
