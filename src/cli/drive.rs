//! Takes a solver to its end in view of the user.

use super::exit::Failure;
use super::forecast::Forecast;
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
    interrupt::watch(solver.monitor());
    let display = |solver: &Solver| (Progress::new(solver, label), Forecast::new(solver, label));
    let mut shown = display(solver);
    while solver.record().status == Status::Interrupted && !interrupt::is_requested() {
        if solver.has_arrived() && solver.record().adapts {
            shown.0.estimating();
        }
        let event = solver.advance()?;
        match &event {
            Event::Iterated | Event::Settled => shown.0.update(solver),
            Event::Refined(description) => {
                shown = display(solver);
                console::note(format!("{label}: {description}"));
            }
            Event::Snapshot(..) | Event::Stopped | Event::Ended => {}
        }
        observe(solver, &event)?;
    }
    Ok(())
}
