//! Shows how far a run has come: a bar on a terminal, and otherwise a plain line now and then.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console;
use crate::output::wording::{iteration_name, with_unit};
use crate::solver::Solver;

const BAR_STEPS: u64 = 1000;
/// The pause between plain lines grows with the age of the run, within these bounds.
const PAUSES: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

/// The display of one stage of a run, from its start or resumption to its end or refinement.
pub struct Progress {
    bar: ProgressBar,
    label: String,
    began: Instant,
    first_iteration: usize,
    first_time: f64,
    next_line: Instant,
}

impl Progress {
    /// Starts the display. `label` opens each line.
    pub fn new(solver: &Solver, label: &str) -> Self {
        let style = ProgressStyle::with_template("{prefix} [{bar:20}] {wide_msg}")
            .expect("the template is well formed")
            .progress_chars("=> ");
        let bar = if console::is_quiet() {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(BAR_STEPS)
        };
        Self {
            bar: bar.with_style(style).with_prefix(label.to_owned()),
            label: label.into(),
            began: Instant::now(),
            first_iteration: solver.record().iterations,
            first_time: solver.time().unwrap_or(0.0),
            next_line: Instant::now(),
        }
    }

    /// Shows the iteration just taken.
    pub fn update(&mut self, solver: &Solver) {
        if !self.bar.is_hidden() {
            let (share, text) = self.describe(solver);
            self.bar.set_position((share * BAR_STEPS as f64) as u64);
            self.bar.set_message(text);
        } else if Instant::now() >= self.next_line {
            console::note(format!("{}: {}", self.label, self.describe(solver).1));
            self.next_line =
                Instant::now() + (self.began.elapsed() / 10).clamp(PAUSES[0], PAUSES[1]);
        }
    }

    /// Shows that only the error estimate is left.
    pub fn estimating(&mut self) {
        self.bar.set_message("estimating the error");
        if self.bar.is_hidden() && self.began.elapsed() >= PAUSES[0] {
            console::note(format!("{}: estimating the error", self.label));
        }
    }

    /// The share of the work that is done, and the state of the run in words.
    fn describe(&self, solver: &Solver) -> (f64, String) {
        let (record, method) = (solver.record(), solver.method());
        let own = record
            .history
            .partition_point(|entry| entry.0 <= self.first_iteration);
        let history = &record.history[own..];
        let residual = history.last().map_or(f64::NAN, |entry| entry.1);
        let mut text = format!("{} {}", iteration_name(&record.case), record.iterations);
        // What is left is measured in seconds of flow or in iterations.
        let (done, done_here, left) = match (solver.time(), method.stops().last()) {
            (Some(time), Some(end)) => {
                text += &format!(", t = {}", with_unit(time, "s"));
                let end = end * solver.problem().scales.time();
                (time, time - self.first_time, Some((end - time).max(0.0)))
            }
            _ => {
                let done = (record.iterations - self.first_iteration) as f64;
                let allowed = (method.limit() - record.iterations % method.limit()) as f64;
                let left = method
                    .tolerance()
                    .and_then(|goal| iterations_left(history, goal));
                (done, done, left.map(|left| left.min(allowed)))
            }
        };
        text += &format!(", residual {residual:.1e}");
        let Some(left) = left.filter(|_| done_here > 0.0 && history.len() > 1) else {
            return (0.0, text);
        };
        let seconds = self.began.elapsed().as_secs_f64() * left / done_here;
        (
            done / (done + left),
            format!("{text}, about {} left", roughly(seconds)),
        )
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Extrapolates the decay over the later half of `history`; `None` if there was none.
fn iterations_left(history: &[(usize, f64)], tolerance: f64) -> Option<f64> {
    let (&(last, residual), &(middle, earlier)) =
        (history.last()?, &history[(history.len() - 1) / 2]);
    let rate = (earlier / residual).ln() / (last - middle) as f64;
    (rate > 0.0).then(|| ((residual / tolerance).ln() / rate).max(0.0))
}

/// A duration in words.
pub fn roughly(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{:.0} s", seconds.ceil()),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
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
