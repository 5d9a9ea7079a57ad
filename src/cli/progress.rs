//! Shows how far a run has come: a bar on a terminal, and otherwise a plain line now and then.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console;
use crate::{Progress, printable};

const BAR_STEPS: u64 = 1000;
/// The pause between plain lines grows with the age of the run, within these bounds.
const PAUSES: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

/// The display of one stage of a run, from its start or resumption to its end or refinement.
pub struct Display {
    bar: ProgressBar,
    label: String,
    began: Instant,
    next_line: Instant,
}

impl Display {
    /// Starts the display. `label` opens each line.
    pub fn new(label: &str) -> Self {
        let style = ProgressStyle::with_template("{prefix} [{bar:20}] {wide_msg}")
            .expect("the template is well formed")
            .progress_chars("=> ");
        let bar = if console::is_quiet() {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(BAR_STEPS)
        };
        Self {
            bar: bar.with_style(style).with_prefix(printable(label)),
            label: label.into(),
            began: Instant::now(),
            next_line: Instant::now(),
        }
    }

    /// Shows the state after a step.
    pub fn update(&mut self, progress: &Progress) {
        let is_due = match progress.is_estimating {
            true => self.began.elapsed() >= PAUSES[0],
            false => progress.iterations > 0 && Instant::now() >= self.next_line,
        };
        if !self.bar.is_hidden() {
            (self.bar).set_position((progress.share * BAR_STEPS as f64) as u64);
            self.bar.set_message(progress.to_string());
        } else if is_due {
            console::note(format!("{}: {progress}", self.label));
            self.next_line =
                Instant::now() + (self.began.elapsed() / 10).clamp(PAUSES[0], PAUSES[1]);
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
