//! Takes a solver to its end in view of the user.

use super::exit::Failure;
use super::progress::Display;
use super::{console, interrupt};
use crate::{Error, Event, Forecast, Solver};

/// Steps until the run ends or is interrupted, showing its progress after `label`.
pub fn drive(solver: &mut Solver, label: &str) -> Result<(), Failure> {
    drive_observed(solver, label, |_, _| Ok(()))
}

/// Like [`drive`], and shows each event to `observe`.
pub fn drive_observed(
    solver: &mut Solver,
    label: &str,
    mut observe: impl FnMut(&mut Solver, &Event) -> Result<(), Error>,
) -> Result<(), Failure> {
    interrupt::watch(solver.handle());
    let display = |solver: &Solver| (Display::new(label), Forecast::new(solver, label));
    let mut shown = display(solver);
    loop {
        let event = solver.step()?;
        let news = match &event {
            Event::Ended | Event::Cancelled => return Ok(()),
            Event::Refined(description) => Some(description.as_str()),
            Event::Restarted => Some("the warm start failed; starting afresh"),
            _ => None,
        };
        match news {
            Some(news) => {
                shown = display(solver);
                console::note(format!("{label}: {news}"));
            }
            None => shown.0.update(&solver.progress()),
        }
        observe(solver, &event)?;
    }
}
