//! A body force within a sweep.
//!
//! A sweep leaves the force's term F to the next iteration, as it does the gain. That diverges where
//! the force changes a molecule's velocity by more than the grid's spacing between two collisions.
//! There, sweeps alone first solve (v·∇ + ν − F) δ = r, which costs no collisions.

use boltzmix_backend::{DeviceError, Field};
use boltzmix_core::math::span;
use boltzmix_core::velocity::moments::Moments;

use super::anderson::Anderson;
use super::equation::Equation;
use super::memory::history_depth;
use super::time::stability::turning;
use crate::problem::Problem;

/// Added to the collision frequency in a sweep, which between walls is singular without collisions.
const LEAST_FREQUENCY: f64 = 1e-3;
/// So is this share of the rate at which a force turns the finest ripple, which keeps it from growing.
const DAMPING: f64 = 0.6;
/// The sweeps alone stop at this share of their first update, or at this number.
const TOLERANCE: f64 = 0.05;
const MAX_SWEEPS: usize = 40;

/// What a sweep adds to the collision frequency.
pub fn added_frequency(problem: &Problem) -> f64 {
    LEAST_FREQUENCY + DAMPING * turning(problem)
}

/// Whether a force outruns the collisions in the thinnest gas, and a time step of this `shift`.
pub fn is_fast(problem: &Problem, shift: f64) -> bool {
    let survey = &problem.survey;
    let shares = (survey.least_densities.iter().zip(&survey.densities))
        .map(|(least, typical)| least / typical);
    DAMPING * turning(problem) > span(shares).0 / survey.knudsen + shift + LEAST_FREQUENCY
}

/// The storage of those sweeps.
pub struct Turning {
    anderson: Anderson,
    /// The present δ, and the next.
    iterates: [Field; 2],
}

impl Turning {
    /// The fields that it takes.
    pub fn fields(problem: &Problem) -> usize {
        2 + 2 * history_depth(problem)
    }

    /// With no history yet.
    pub fn new(equation: &mut Equation) -> Result<Self, DeviceError> {
        Ok(Self {
            anderson: Anderson::new(history_depth(&equation.problem)),
            iterates: [equation.backend.allocate()?, equation.backend.allocate()?],
        })
    }

    /// Gives its memory back.
    pub fn release(mut self, equation: &mut Equation) {
        self.anderson.release(&mut *equation.backend);
        self.iterates
            .into_iter()
            .for_each(|field| equation.backend.release(field));
    }

    /// Adds to a `residual` the terms that a sweep leaves out of such a δ, and gives their moments.
    pub fn foresee(
        &mut self,
        equation: &mut Equation,
        residual: Field,
        shift: f64,
    ) -> Result<Vec<Moments>, DeviceError> {
        let added = added_frequency(&equation.problem);
        let left_out = |equation: &mut Equation, sum: Field, delta: Field| {
            equation
                .backend
                .combine(sum, 0.0, &[(added - LEAST_FREQUENCY, delta)]);
            equation.backend.add_derivative(sum, delta);
        };
        self.anderson.restart();
        equation
            .backend
            .combine(self.iterates[0], 0.0, &[(0.0, residual)]);
        let mut first = None;
        for _ in 0..MAX_SWEEPS {
            let ([delta, next], update) = (
                self.iterates,
                self.anderson.next_update(&mut *equation.backend)?,
            );
            left_out(equation, update, delta);
            equation.backend.combine(update, 1.0, &[(1.0, residual)]);
            equation.sweep(update, shift + added)?;
            equation.backend.combine(update, 1.0, &[(-1.0, delta)]);
            let size = self
                .anderson
                .mix(&mut *equation.backend, delta, next)?
                .sqrt();
            self.iterates.reverse();
            if size <= TOLERANCE * *first.get_or_insert(size) {
                break;
            }
        }
        let [delta, terms] = self.iterates;
        left_out(equation, terms, delta);
        equation.backend.combine(residual, 1.0, &[(1.0, terms)]);
        equation.backend.moments(terms, None)
    }
}
