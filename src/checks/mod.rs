//! Ways for a user to check the solver: its accuracy, its speed, and a device.

pub mod benchmark;
pub mod campaign;
#[cfg(test)]
mod defect_tests;
#[cfg(test)]
mod direct_sum;
#[cfg(test)]
mod instruction_set_tests;
pub mod krook_wu;
#[cfg(test)]
mod modal_sweep_tests;
#[cfg(test)]
mod own_grid_tests;
pub mod random_cases;
pub mod run_timing;
pub mod selftest;
pub mod study;
pub mod sweep_timing;
mod transforms;

use boltzmix_core::math::{largest, seeded};
use boltzmix_core::velocity::moments::Moments;
use boltzmix_solver::problem::Problem;

/// The largest difference between two arrays; NaN if either holds one.
pub fn largest_difference(left: &[f64], right: &[f64]) -> f64 {
    largest(
        left.iter()
            .zip(right)
            .map(|(left, right)| (left - right).abs()),
    )
}

/// A problem's start, roughened so that it fills every Fourier mode, and the
/// moments of f that go with it.
pub fn rough_state(problem: &Problem, seed: u64) -> (Vec<f64>, Vec<Moments>) {
    let (mut state, mut random) = (problem.initial_state(), seeded(seed));
    let grid = &problem.grid;
    for (values, reference) in state
        .chunks_exact_mut(grid.len())
        .zip(problem.reference.iter().cycle())
    {
        let noise = grid
            .bell(reference)
            .values()
            .into_iter()
            .map(|bell| bell * (random() - 0.5));
        values
            .iter_mut()
            .zip(noise)
            .for_each(|(value, noise)| *value += noise);
    }
    let stored: Vec<Moments> = state
        .chunks_exact(grid.len())
        .map(|f| grid.moments(f))
        .collect();
    (state, problem.with_reference(&stored))
}
