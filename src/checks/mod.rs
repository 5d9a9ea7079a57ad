//! Ways for a user to check the solver: its accuracy, its speed, and a device.

pub mod benchmark;
pub mod krook_wu;
pub mod selftest;
pub mod study;

use crate::math::{largest, seeded};
use crate::problem::Problem;
use crate::velocity::moments::{self, Moments};

/// The largest difference between two arrays; NaN if either holds one.
pub fn largest_difference(left: &[f64], right: &[f64]) -> f64 {
    largest(
        left.iter()
            .zip(right)
            .map(|(left, right)| (left - right).abs()),
    )
}

/// A problem's start, roughened so that it has no symmetry and fills every Fourier mode, and the
/// moments of f that go with it.
pub fn rough_state(problem: &Problem, seed: u64) -> (Vec<f64>, Vec<Moments>) {
    let (mut state, mut random) = (problem.initial_state(), seeded(seed));
    for (values, reference) in state
        .chunks_exact_mut(problem.grid.volume())
        .zip(problem.reference.iter().cycle())
    {
        let envelope = reference.with_density(1.0).sample(problem.grid);
        values
            .iter_mut()
            .zip(envelope)
            .for_each(|(value, envelope)| *value += envelope * (random() - 0.5));
    }
    let moments = problem.with_reference(&moments::of_values(problem.grid, &state));
    (state, moments)
}
