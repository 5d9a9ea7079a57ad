//! Tells the user early that a run will be long, even if its first iteration has not ended.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::console;
use super::progress::roughly;
use crate::math::largest;
use crate::solver::Solver;

/// The device's pace is the best of so many spells of this length. In the first, a GPU may still
/// be compiling.
const SPELLS: usize = 3;
const SPELL: Duration = Duration::from_millis(600);
/// A run is long from so many seconds on.
const LONG: f64 = 10.0;

/// A thread that speaks once, unless this is dropped first.
pub struct Forecast {
    _alive: Sender<()>,
}

impl Forecast {
    /// Starts to watch a run. `label` opens the line.
    pub fn new(solver: &Solver, label: &str) -> Self {
        let (sender, receiver) = mpsc::channel();
        let (monitor, label) = (Arc::clone(solver.monitor()), label.to_owned());
        let expected = solver.expected_products();
        std::thread::spawn(move || {
            let (mut paces, mut last) = (Vec::new(), (monitor.products(), Instant::now()));
            while paces.len() < SPELLS {
                if receiver.recv_timeout(SPELL) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
                let done = monitor.products();
                if done > last.0 {
                    paces.push((done - last.0) as f64 / last.1.elapsed().as_secs_f64());
                    last = (done, Instant::now());
                }
            }
            let seconds = expected / largest(paces);
            if seconds >= LONG {
                console::note(format!(
                    "{label}: this is a long run; it will take about {}, and longer if it has to refine",
                    roughly(seconds)
                ));
            }
        });
        Self { _alive: sender }
    }
}
