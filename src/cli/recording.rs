//! What `run`, `resume` and `sweep` share: solving into a folder so that no work is lost.

use std::path::Path;
use std::time::Duration;

use super::console;
use super::drive::drive_observed;
use super::exit::{Exit, Failure, Outcome};
use crate::{ResultFolder, Solution, Solver, Status};

/// `--checkpoint-every`.
#[derive(clap::Args)]
pub struct Recording {
    /// The time between checkpoints; longer if they would take over a tenth of the run
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = duration)]
    pub checkpoint_every: Duration,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, zero or more")
}

impl Recording {
    /// Solves to the end or until interrupted, then writes and reports the results.
    pub fn solve(&self, solver: Solver, folder: &mut ResultFolder) -> Outcome {
        folder.set_interval(self.checkpoint_every);
        folder.warnings().iter().for_each(console::warn);
        let outcome = keep(solver, folder).and_then(|last| publish(&last, folder));
        outcome.map_err(|failure| match folder.saved_iterations() {
            None => failure,
            Some(iterations) => failure.with_hint(format!(
                "{} holds the run up to iteration {iterations}; {}",
                folder.checkpoint_path().display(),
                how_to_resume(folder.path())
            )),
        })
    }
}

/// Solves with a checkpoint at the start, at intervals and at the end.
fn keep(mut solver: Solver, folder: &mut ResultFolder) -> Result<Solution, Failure> {
    let name = solver.case().name().to_owned();
    console::note(format!("{name}: {solver}"));
    folder.checkpoint(&solver.solution()?)?;
    drive_observed(&mut solver, &name, |solver, event| {
        folder.observe(solver, event)
    })?;
    let solution = solver.solution()?;
    folder.checkpoint(&solution)?;
    Ok(solution)
}

/// Writes the result files, and tells the user how the run went.
pub fn publish(solution: &Solution, folder: &ResultFolder) -> Outcome {
    let doubts = folder.write(solution)?;
    // The case's own warnings were shown when it was read.
    let shown = solution.case().warnings();
    let fresh = (solution.warnings().iter()).filter(|warning| !shown.contains(warning));
    fresh.chain(&doubts).for_each(console::warn);
    console::say(solution);
    console::say(format!("results in {}", folder.path().display()));
    tell_of_earlier(folder);
    match solution.status() {
        Status::Interrupted => Err(Failure::new(Exit::Failed, "interrupted")),
        status => Ok(status.into()),
    }
}

/// Says where the results are that `--force` has not removed yet.
pub fn tell_of_earlier(folder: &ResultFolder) {
    for path in folder.earlier_results() {
        console::note(format!(
            "an earlier result is kept in {}, until this one is complete",
            path.display()
        ));
    }
}

/// The command that goes on with what is in a folder.
pub fn how_to_resume(folder: &Path) -> String {
    let path = folder.display().to_string();
    let is_plain = path
        .chars()
        .all(|c| c.is_alphanumeric() || "/\\:._-".contains(c));
    let quote = if is_plain { "" } else { "\"" };
    format!("go on with: boltzmix resume {quote}{path}{quote}")
}
