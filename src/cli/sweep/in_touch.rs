//! Keeps ranks in touch while each makes a run of its own, so that a failure or a signal stops all.

use std::panic::resume_unwind;
use std::thread;
use std::time::Duration;

use crate::Ranks;
use crate::cli::exit::Failure;
use crate::cli::interrupt;

/// The time between two meetings.
const PAUSE: Duration = Duration::from_millis(20);

/// Stops this rank's run if another rank's failure unwinds the wait for it.
struct StopOnUnwind;

impl Drop for StopOnUnwind {
    fn drop(&mut self) {
        if thread::panicking() {
            interrupt::request();
        }
    }
}

/// Does `work` on each rank, and returns when all are done, or at once if it fails here.
pub fn in_touch<T: Send>(
    ranks: &Ranks,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> Result<T, Failure> {
    if ranks.count() == 1 {
        return work();
    }
    let meet = |is_busy: bool| {
        thread::sleep(PAUSE);
        if ranks.any(interrupt::is_requested()) {
            interrupt::request();
        }
        ranks.any(is_busy)
    };
    let done = thread::scope(|scope| {
        let (worker, _stop) = (scope.spawn(work), StopOnUnwind);
        while !worker.is_finished() {
            meet(true);
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    })?;
    while meet(false) {}
    Ok(done)
}
