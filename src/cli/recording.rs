//! What `run` and `resume` share: solving into a folder so that no work is lost.

use std::time::{Duration, Instant};

use super::drive::drive_observed;
use super::exit::{Exit, Failure, Outcome};
use super::{console, report};
use crate::backend::Device;
use crate::output::wording::{count_iterations, status_name};
use crate::output::{Checkpoint, Results, snapshots};
use crate::solver::{Event, Solver, Status};
use crate::store::{CHECKPOINT, Folder};

/// The pause between checkpoints is at least this many times as long as one takes.
const LEAST_PAUSE: u32 = 10;

/// `--checkpoint-every`.
#[derive(clap::Args)]
pub struct Recording {
    /// The time between checkpoints; longer if they would take over a tenth of the run
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = duration)]
    checkpoint_every: Duration,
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
    pub fn solve(&self, solver: Solver, device: &Device, folder: &Folder) -> Outcome {
        let checkpoint = folder.path().join(CHECKPOINT);
        let mut keeper = Keeper {
            folder,
            device,
            interval: self.checkpoint_every,
            pause: Duration::ZERO,
            saved_at: Instant::now(),
            saved_iterations: checkpoint.exists().then_some(solver.record().iterations),
        };
        keeper
            .solve(solver)
            .and_then(|last| publish(last, folder))
            .map_err(|failure| {
                let Some(iterations) = keeper.saved_iterations else {
                    return failure;
                };
                failure.with_hint(format!(
                    "{} holds the run up to iteration {iterations}; {}",
                    checkpoint.display(),
                    how_to_resume(folder)
                ))
            })
    }
}

/// Writes the checkpoints and snapshots of one run.
struct Keeper<'a> {
    folder: &'a Folder,
    device: &'a Device,
    interval: Duration,
    pause: Duration,
    saved_at: Instant,
    /// How far the checkpoint in the folder has come, once there is one.
    saved_iterations: Option<usize>,
}

impl Keeper<'_> {
    fn solve(&mut self, mut solver: Solver) -> Result<Checkpoint, Failure> {
        let name = solver.record().case.name.clone();
        let method = solver.method().describe(solver.problem().scales.time());
        console::note(format!("{name}: {method}, on {}", self.device.name()));
        self.save(&mut solver)?;
        drive_observed(&mut solver, &name, |solver, event| {
            self.observe(solver, event)
        })?;
        self.save(&mut solver)
    }

    fn observe(&mut self, solver: &mut Solver, event: &Event) -> Result<(), Failure> {
        // A snapshot is on the disk before any checkpoint that counts on it.
        if let Event::Snapshot(index, frame) = event {
            snapshots::write(self.folder, *index, frame)?;
        }
        let is_due = self.saved_at.elapsed() >= self.pause;
        if is_due && solver.record().status == Status::Interrupted {
            self.save(solver)?;
        }
        Ok(())
    }

    fn save(&mut self, solver: &mut Solver) -> Result<Checkpoint, Failure> {
        let began = Instant::now();
        let checkpoint = Checkpoint::of(solver, self.device)?;
        checkpoint.write(self.folder)?;
        self.pause = self.interval.max(LEAST_PAUSE * began.elapsed());
        self.saved_at = Instant::now();
        self.saved_iterations = Some(checkpoint.record.iterations);
        Ok(checkpoint)
    }
}

/// Writes the result files of a checkpoint, and tells the user how the run went.
pub fn publish(checkpoint: Checkpoint, folder: &Folder) -> Outcome {
    let mut results = Results::new(checkpoint);
    results.write(folder)?;
    let Results { record, device, .. } = &results;
    // The case's own warnings were shown when it was read.
    record
        .warnings
        .iter()
        .skip(record.case.warnings.len())
        .for_each(console::warn);

    console::say(format!(
        "{} after {} in {:.2} s on {device}",
        status_name(record.status).replace('_', " "),
        count_iterations(record),
        record.setup_seconds + record.solve_seconds,
    ));
    report::fluxes(&results);
    report::accuracy(&results);
    console::say(format!("results in {}", folder.path().display()));
    if record.status == Status::Interrupted {
        return Err(Failure::new(Exit::Failed, "interrupted"));
    }
    Ok(record.status.into())
}

fn how_to_resume(folder: &Folder) -> String {
    let path = folder.path().display().to_string();
    let is_plain = path
        .chars()
        .all(|c| c.is_alphanumeric() || "/\\:._-".contains(c));
    let quote = if is_plain { "" } else { "\"" };
    format!("go on with: boltzmix resume {quote}{path}{quote}")
}
