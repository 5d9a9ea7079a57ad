//! Runs a transient on another thread, watches it, cancels it half way, saves it and resumes it.
//!
//!     cargo run --release --example cancel_and_resume

use std::error::Error;
use std::sync::mpsc;
use std::thread;

use boltzmix::{Case, Device, Event, Solution, Solver, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let device = Device::select("auto")?;
    let case = Case::load("relaxation", &[])?.with([("numerics.estimate", false)])?;
    let mut solver = Solver::new(&case, &device)?;
    let handle = solver.handle();

    let (sender, reports) = mpsc::sync_channel(0);
    let worker = thread::spawn(move || {
        while !matches!(solver.step()?, Event::Ended | Event::Cancelled) {
            // The run goes on if nobody listens.
            let _ = sender.send(solver.progress());
        }
        solver.solution()
    });
    for progress in reports {
        println!("{progress}");
        if progress.share > 0.5 {
            handle.cancel();
        }
    }
    let stopped = worker.join().expect("the solver does not panic")?;
    assert_eq!(stopped.status(), Status::Interrupted);

    // `boltzmix resume` could go on with this folder too.
    let folder = tempfile::tempdir()?;
    stopped.save(&folder, false)?;
    let solution = Solver::resume(&Solution::load(&folder)?, &device)?.finish()?;
    assert_eq!(solution.status(), Status::Finished);
    println!("{solution}");
    Ok(())
}
