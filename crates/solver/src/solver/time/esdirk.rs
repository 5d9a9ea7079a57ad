//! Implicit steps of fourth order, sized for the error at the end of the run.
//!
//! The scheme is ESDIRK4(3)6L[2]SA of C. A. Kennedy and M. H. Carpenter, Appl. Numer. Math. 44
//! (2003). It damps collisions of any stiffness, and a resolved sound wave hardly at all.

use boltzmix_backend::{DeviceError, Field};
use boltzmix_core::math::polynomial::lagrange;
use boltzmix_core::velocity::moments;

use super::time_steps::{Control, Stops};
use crate::solver::equation::{Equation, State};
use crate::solver::plausibility::has_blown_up;
use crate::solver::source_iteration::{Implicit, SourceIteration};
use crate::solver::stepper::{Outcome, StepHistory, Stepper};

use super::fronts::{Fronts, captures};

const STAGES: usize = 6;
/// The diagonal of the tableau.
const GAMMA: f64 = 0.25;
/// Its rows, left of the diagonal. The first stage is the state, and the last one the result.
#[rustfmt::skip]
const ROWS: [&[f64]; STAGES] = [
    &[],
    &[0.25],
    &[8611.0 / 62500.0, -1743.0 / 31250.0],
    &[5012029.0 / 34652500.0, -654441.0 / 2922500.0, 174375.0 / 388108.0],
    &[15267082809.0 / 155376265600.0, -71443401.0 / 120774400.0, 730878875.0 / 902184768.0, 2285395.0 / 8070912.0],
    &[82889.0 / 524892.0, 0.0, 15625.0 / 83664.0, 69875.0 / 102672.0, -2260.0 / 8211.0],
];
/// Each stage's time, as a share of the step.
const TIMES: [f64; STAGES] = [0.0, 0.5, 0.332, 0.62, 0.85, 1.0];
/// The weights of the embedded scheme of third order.
#[rustfmt::skip]
const EMBEDDED: [f64; STAGES] = [
    4586570599.0 / 29645900160.0, 0.0, 178811875.0 / 945068544.0,
    814220225.0 / 1159782912.0, -3700637.0 / 11593932.0, 61727.0 / 225920.0,
];

/// The share of the accuracy that all steps' errors may add up to.
const SHARE_OF_ACCURACY: f64 = 0.25;
/// No step is held to less than this share of that. Short ones follow a jump, whose errors decay.
const LEAST_SHARE: f64 = 0.02;
/// The next step is this share of the size that the error allows, within these ratios.
const CAUTION: f64 = 0.9;
const RATIOS: [f64; 2] = [0.2, 4.0];
/// A step is taken again if it should have been shorter than this share of itself.
const REJECTED: f64 = 0.7;
/// The share of an element that a captured front may cross in a step. It is too narrow to weigh in
/// a step's error, and would ring.
const FRONT_COURANT: f64 = 0.6;
const ATTEMPTS: usize = 16;

/// Takes error-controlled steps.
pub struct Esdirk {
    sweeps: SourceIteration,
    stops: Stops,
    control: Control,
    history: StepHistory,
    /// Each stage's ∂f/∂t. The first is that of the state, once `history` says so.
    rates: [Field; STAGES],
    source: Field,
    spare: Field,
}

impl Esdirk {
    /// Goes on from `history` and, if it has one, the `rate` of the state.
    pub fn new(
        equation: &mut Equation,
        sweeps: SourceIteration,
        stops: Stops,
        control: Control,
        mut history: StepHistory,
        rate: &[Vec<f64>],
    ) -> Result<Self, DeviceError> {
        let source = equation.backend.allocate()?;
        let mut rates = [source; STAGES];
        for field in &mut rates {
            *field = equation.backend.allocate()?;
        }
        if history.has_rate {
            equation.backend.write(rates[0], &rate[0]);
        }
        // Format 1 took these steps by backward differences.
        history.earlier_times.clear();
        Ok(Self {
            sweeps,
            stops,
            control,
            history,
            rates,
            source,
            spare: equation.backend.allocate()?,
        })
    }

    /// The error allowed in a step, relative to the flow's strength.
    fn tolerance(&self, equation: &Equation, step: f64) -> f64 {
        let problem = &equation.problem;
        let of_run = SHARE_OF_ACCURACY * problem.accuracy() * problem.numerics.step_factor.powi(3);
        of_run * (step / self.control.memory).clamp(LEAST_SHARE, 1.0)
    }

    /// A step's result and its estimated error; `None` if the sweeps fail.
    fn attempt(
        &mut self,
        equation: &mut Equation,
        state: &State,
        step: f64,
    ) -> Result<Option<(State, f64)>, DeviceError> {
        let (shift, tolerance) = (1.0 / (GAMMA * step), self.tolerance(equation, step));
        // Shorter steps start from better guesses, so the sweeps' goal need fall only with their length.
        let goal = tolerance / equation.problem.numerics.step_factor.powi(2);
        self.sweeps.outdate();
        let mut result = state.clone();
        for stage in 1..STAGES {
            let mut terms = vec![(shift, state.field)];
            terms.extend(
                ROWS[stage]
                    .iter()
                    .map(|entry| entry / GAMMA)
                    .zip(self.rates),
            );
            equation.backend.combine(self.source, 0.0, &terms);
            result = self.predict(equation, state, stage, shift)?;
            let implicit = Implicit {
                time: self.history.time + TIMES[stage] * step,
                shift,
                source: self.source,
            };
            let solved = self.sweeps.solve(equation, &mut result, implicit, |_| goal);
            self.spare = result.field;
            if !solved? {
                return Ok(None);
            }
            let terms = [(shift, result.field), (-1.0, self.source)];
            equation.backend.combine(self.rates[stage], 0.0, &terms);
        }
        let weights = ROWS[STAGES - 1].iter().chain([&GAMMA]).zip(EMBEDDED);
        let terms: Vec<(f64, Field)> = weights
            .map(|(a, b)| step * (a - b))
            .zip(self.rates)
            .collect();
        equation.backend.combine(self.source, 0.0, &terms);
        let mut errors = equation.backend.moments(self.source, None)?;
        // The embedded scheme does not damp what collisions remove within the step, so its
        // difference is filtered as a stage would (Hairer and Wanner, Solving ODEs II, IV.8).
        let layout = equation.problem.layout();
        for (index, error) in errors.iter_mut().enumerate() {
            let frequency =
                equation.equilibria.floors[index] * equation.rate_factors[layout.locate(index).0];
            let lasting = moments::conserved_part(error);
            *error = lasting + (*error - lasting) * shift / (shift + frequency);
        }
        Ok(Some((result, equation.problem.relative_norm(&errors))))
    }

    /// A guess at a stage, from the rates of the two nearest stages before it.
    fn predict(
        &self,
        equation: &mut Equation,
        state: &State,
        stage: usize,
        shift: f64,
    ) -> Result<State, DeviceError> {
        let mut nearest: Vec<usize> = (0..stage).collect();
        nearest.sort_by(|&a, &b| {
            (TIMES[a] - TIMES[stage])
                .abs()
                .total_cmp(&(TIMES[b] - TIMES[stage]).abs())
        });
        nearest.truncate(2);
        let times: Vec<f64> = nearest.iter().map(|&other| TIMES[other]).collect();
        let rates = lagrange(&times, TIMES[stage]).into_iter().zip(nearest);
        let mut terms = vec![(1.0 / shift, self.source)];
        terms.extend(rates.map(|((weight, _), other)| (weight / shift, self.rates[other])));
        equation.backend.combine(self.spare, 0.0, &terms);
        let guess = equation.measure(self.spare)?;
        if !has_blown_up(&equation.problem, &guess.moments) {
            return Ok(guess);
        }
        equation
            .backend
            .combine(self.spare, 0.0, &[(1.0, state.field)]);
        equation.measure(self.spare)
    }
}

impl Stepper for Esdirk {
    fn release(&mut self, equation: &mut Equation) {
        self.sweeps.release(equation);
    }

    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError> {
        let (
            start,
            Control {
                first,
                shortest,
                longest,
                ..
            },
        ) = (self.history.time, self.control);
        let mut crossing = f64::INFINITY;
        if let Some(fronts) =
            Fronts::new(&equation.problem, &state.moments, self.history.has_captured)
        {
            equation.rate_factors = fronts.rate_factors();
            crossing = fronts.crossing_time(&equation.rate_factors);
        }
        let longest = longest.min(FRONT_COURANT * equation.problem.numerics.step_factor * crossing);
        self.history.has_captured |= captures(&equation.rate_factors);
        if !self.history.has_rate {
            equation.evaluate(state, start, self.rates[0])?;
            self.history.has_rate = true;
        }
        let mut size = self
            .stops
            .shortened(start, self.history.next_step.unwrap_or(first).min(longest));
        for attempt in 0..ATTEMPTS {
            let end = self.stops.end_of_step(start, size);
            let step = end - start;
            let Some((next, error)) = self.attempt(equation, state, step)? else {
                size = RATIOS[0] * step;
                continue;
            };
            let room = CAUTION * (self.tolerance(equation, step) / error).powf(0.25);
            if room < REJECTED && step > shortest {
                // After a jump the error falls far more slowly than the order says.
                size = step
                    * if attempt == 0 {
                        room.max(RATIOS[0])
                    } else {
                        RATIOS[0]
                    };
                continue;
            }
            self.history.next_step =
                Some((step * room).min(RATIOS[1] * size).max(shortest.min(size)));
            self.history.time = end;
            self.rates.swap(0, STAGES - 1);
            let residual = next.distance(state, &equation.problem);
            self.spare = std::mem::replace(state, next).field;
            return Ok(Outcome::Going { residual });
        }
        Ok(Outcome::BlownUp)
    }

    fn history(&self) -> (StepHistory, Vec<Field>) {
        let rate = self.history.has_rate.then_some(self.rates[0]);
        (self.history.clone(), rate.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{SMatrix, SVector};

    use super::*;

    #[test]
    fn the_tableau_meets_the_conditions_of_its_orders() {
        let a =
            SMatrix::<f64, STAGES, STAGES>::from_fn(|row, column| match ROWS[row].get(column) {
                Some(&entry) => entry,
                None => GAMMA * f64::from(row == column && row > 0),
            });
        let c = SVector::from(TIMES);
        let power = |n: i32| c.map(|time| time.powi(n));
        assert!((a * power(0) - c).amax() < 1e-14);
        let conditions = [
            (power(0), 1.0),
            (c, 2.0),
            (power(2), 3.0),
            (a * c, 6.0),
            (power(3), 4.0),
            (c.component_mul(&(a * c)), 8.0),
            (a * power(2), 12.0),
            (a * a * c, 24.0),
        ];
        for (index, (tree, density)) in conditions.into_iter().enumerate() {
            assert!((a.row(STAGES - 1).tr_dot(&tree) * density - 1.0).abs() < 1e-13);
            let embedded = SVector::from(EMBEDDED).dot(&tree) * density;
            assert_eq!((embedded - 1.0).abs() < 1e-13, index < 4, "{index}");
        }
    }
}
