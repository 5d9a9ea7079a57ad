//! Takes a solver to its end in view of the user.

use super::exit::Failure;
use super::progress::Progress;
use super::{console, interrupt};
use crate::solver::{Event, Solver, Status};

/// Advances until the run ends or is interrupted, showing its progress after `label`.
pub fn drive(solver: &mut Solver, label: &str) -> Result<(), Failure> {
    drive_observed(solver, label, |_, _| Ok(()))
}

/// Like [`drive`], and shows each event to `observe`.
pub fn drive_observed(
    solver: &mut Solver,
    label: &str,
    mut observe: impl FnMut(&mut Solver, &Event) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut progress = Progress::new(solver, label);
    while solver.record().status == Status::Interrupted && !interrupt::is_requested() {
        let event = solver.advance()?;
        match &event {
            Event::Iterated => progress.update(solver),
            Event::Refined(description) => {
                progress = Progress::new(solver, label);
                console::note(format!("{label}: {description}"));
            }
            Event::Snapshot(..) | Event::Ended => {}
        }
        observe(solver, &event)?;
    }
    Ok(())
}
