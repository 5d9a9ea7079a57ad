//! Steady states by sweeps.

use super::constraints::Constraint;
use super::equation::{Equation, State};
use super::source_iteration::SourceIteration;
use super::stepper::{Outcome, Stepper};
use super::stopping::{Verdict, Watch, remaining_error};
use crate::backend::DeviceError;
use crate::math::largest;
use crate::problem::Problem;
use crate::velocity::moments::{self, FIRST, Moments, THIRD};

/// The estimated relative error at which to stop, a hundredth of the accuracy aimed at.
pub const TOLERANCE: f64 = 1e-4;
/// The most sweeps, unless the case says otherwise.
pub const MAX_SWEEPS: usize = 150;

/// Drives sweeps until the estimated error is small.
pub struct Steady {
    sweeps: SourceIteration,
    tolerance: f64,
    changes: Vec<f64>,
    watch: Watch,
}

impl Steady {
    /// With an Anderson history of `depth`.
    pub fn new(equation: &mut Equation, depth: usize, tolerance: f64) -> Result<Self, DeviceError> {
        let constraints = Constraint::of(&equation.problem);
        Ok(Self {
            sweeps: SourceIteration::new(equation, depth, constraints)?,
            tolerance,
            changes: Vec::new(),
            watch: Watch::default(),
        })
    }
}

impl Stepper for Steady {
    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError> {
        let before = state.moments.clone();
        let Some(update) = self.sweeps.iterate(equation, state, None)? else {
            return Ok(Outcome::BlownUp);
        };
        let changes: Vec<Moments> = state
            .moments
            .iter()
            .zip(&before)
            .map(|(after, before)| after - before)
            .collect();
        let of_moments = largest(
            changes
                .iter()
                .enumerate()
                .map(|(cell, change)| equation.relative_change(cell, change)),
        );

        // Near the continuum the fluxes are far smaller than the profiles, and settle later.
        let problem = &equation.problem;
        let least_flux = 0.01 * problem.survey.knudsen.min(1.0);
        let flux = largest_flux(problem, &state.moments).max(least_flux);
        self.changes.push(largest([
            update,
            of_moments,
            largest_flux(problem, &changes) / flux,
        ]));

        let residual = remaining_error(&self.changes);
        let floor = 3e3 * equation.backend.epsilon() * flux.recip().max(1.0)
            + 1e-14 / (flux * problem.strength());
        Ok(
            match self
                .watch
                .judge(residual, self.tolerance, floor.min(1e-2), 6)
            {
                Verdict::Unsettled => Outcome::Going { residual },
                verdict => Outcome::Settled {
                    residual,
                    at_floor: verdict == Verdict::AtFloor,
                },
            },
        )
    }
}

/// The largest flux along x of a species' mass, tangential momentum or energy, in thermal units
/// and over that species' strength.
fn largest_flux(problem: &Problem, cells: &[Moments]) -> f64 {
    let of_cell = |(index, cell): (usize, &Moments)| {
        let s = index % problem.species();
        let scale = problem.reference[s].beta.sqrt();
        let shear = [1, 2].map(|axis| scale * scale * cell[moments::second(0, axis)]);
        largest(
            [
                scale * cell[FIRST],
                shear[0],
                shear[1],
                0.4 * scale.powi(3) * cell[THIRD],
            ]
            .map(f64::abs),
        ) / problem.strengths[s]
    };
    largest(cells.iter().enumerate().map(of_cell))
}
