//! What other threads see of a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use boltzmix_backend::Monitor;

/// Watches and cancels one [`Solver`](crate::Solver) from any thread, even within a step.
#[derive(Clone, Debug)]
pub struct Handle {
    monitor: Arc<Monitor>,
    is_cancelled: Arc<AtomicBool>,
}

impl Handle {
    pub(super) fn new(monitor: &Arc<Monitor>) -> Self {
        Self {
            monitor: Arc::clone(monitor),
            is_cancelled: Arc::default(),
        }
    }

    /// Makes the present step, and every later one, give [`Event::Cancelled`](crate::Event).
    /// The solver's solution can still be taken, saved and resumed.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
        self.monitor.stop();
    }

    /// Whether the run has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    /// The work of the collision operator so far, in the unit of
    /// [`Progress::work_left`](crate::Progress::work_left). It rises within a step.
    pub fn work_done(&self) -> u64 {
        self.monitor.products()
    }
}
