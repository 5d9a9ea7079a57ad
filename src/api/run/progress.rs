//! How far a run has come, and how long the rest may take.

use std::fmt;
use std::time::Duration;

use boltzmix_core::text::with_unit;
use boltzmix_solver::solver::{Solver, Status};

use crate::output::wording::{iteration_name, roughly};

/// The state of a run between two steps. It prints as one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Sweeps of a steady run, or time steps.
    pub iterations: usize,
    /// The estimated error of a steady iteration, or the relative change in the last time step.
    pub residual: Option<f64>,
    /// The time that a transient has reached, s.
    pub time: Option<f64>,
    /// The share of the iterations that is done, from 0 to 1. A refinement starts it again.
    pub share: f64,
    /// How long the other iterations and the error estimate may take, once the pace is known.
    pub time_left: Option<Duration>,
    /// A guess at the work that is left, the error estimate included, which needs no step to have
    /// ended. [`Handle::work_done`](crate::Handle::work_done) gives its pace.
    pub work_left: f64,
    /// Whether the next step is the error estimate, which takes as long as many others.
    pub is_estimating: bool,
    iteration_name: &'static str,
}

/// Where a run stood at its start, its resumption or its last refinement.
pub(super) struct Stage {
    iterations: usize,
    time: f64,
    seconds: f64,
}

impl Stage {
    pub fn of(solver: &Solver) -> Self {
        Self {
            iterations: solver.record().iterations,
            time: solver.time().unwrap_or(0.0),
            seconds: solver.record().solve_seconds,
        }
    }

    pub fn progress(&self, solver: &Solver) -> Progress {
        let (record, method) = (solver.record(), solver.method());
        let own = (record.history).partition_point(|entry| entry.0 <= self.iterations);
        let history = &record.history[own..];
        // What is left is measured in seconds of flow or in iterations.
        let (done, done_here, left) = match (solver.time(), method.stops().last()) {
            (Some(time), Some(end)) => {
                let end = end * solver.problem().scales.time();
                (time, time - self.time, Some((end - time).max(0.0)))
            }
            _ => {
                let done = (record.iterations - self.iterations) as f64;
                let allowed = (method.limit() - record.iterations % method.limit()) as f64;
                let left = (method.tolerance()).and_then(|goal| iterations_left(history, goal));
                (done, done, left.map(|left| left.min(allowed)))
            }
        };
        let is_running = record.status == Status::Interrupted;
        let is_iterating = is_running && !solver.has_arrived();
        let left = left.filter(|_| is_iterating && done_here > 0.0 && history.len() > 1);
        let estimate = method.cost_of_estimate(solver.problem()) * f64::from(record.adapts);
        let pace = (record.solve_seconds - self.seconds) / done_here;
        let seconds = |left: f64| pace * (left + estimate * (done + left));
        Progress {
            iterations: record.iterations,
            residual: record.history.last().map(|entry| entry.1),
            time: solver.time(),
            share: left.map_or(f64::from(!is_iterating), |left| done / (done + left)),
            time_left: left.and_then(|left| Duration::try_from_secs_f64(seconds(left)).ok()),
            work_left: solver.expected_products() * f64::from(is_running),
            is_estimating: is_running && solver.has_arrived() && record.adapts,
            iteration_name: iteration_name(&record.case),
        }
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.is_estimating {
            return formatter.write_str("estimating the error");
        }
        let parts = [
            Some(format!("{} {}", self.iteration_name, self.iterations)),
            (self.time).map(|time| format!("t = {}", with_unit(time, "s"))),
            (self.residual).map(|residual| format!("residual {residual:.1e}")),
            (self.time_left).map(|left| format!("about {} left", roughly(left.as_secs_f64()))),
        ];
        formatter.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

/// Extrapolates the decay over the later half of `history`; `None` if there was none.
fn iterations_left(history: &[(usize, f64)], tolerance: f64) -> Option<f64> {
    let (&(last, residual), &(middle, earlier)) =
        (history.last()?, &history[(history.len() - 1) / 2]);
    let rate = (earlier / residual).ln() / (last - middle) as f64;
    (rate > 0.0).then(|| ((residual / tolerance).ln() / rate).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_steady_decay_is_extrapolated_and_a_rise_is_not() {
        let falling: Vec<_> = (1..=4)
            .map(|sweep| (sweep, 0.1f64.powi(sweep as i32)))
            .collect();
        assert!((iterations_left(&falling, 1e-7).unwrap() - 3.0).abs() < 1e-9);
        assert_eq!(iterations_left(&[(1, 0.1), (2, 0.2)], 1e-7), None);
        assert_eq!(iterations_left(&falling[..1], 1e-7), None);
    }
}
