//! What `run` and `resume` share: solving into a folder so that no work is lost.

use std::time::{Duration, Instant};

use super::console;
use super::drive::drive_observed;
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use crate::backend::Device;
use crate::flow::Flow;
use crate::output::fluxes::{self, Net};
use crate::output::wording::{count_iterations, number, status_name, with_unit};
use crate::output::{Checkpoint, Results, snapshots};
use crate::solver::{Event, Solver, Status};
use crate::store::{CHECKPOINT, Folder, SUMMARY};
use crate::trust::percent;

/// The pause between checkpoints is at least this many times as long as one takes.
const LEAST_PAUSE: u32 = 10;

/// The boundaries side by side in a table of fluxes, and the most such tables.
const BOUNDARIES_ACROSS: usize = 4;
const MAX_TABLES: usize = 4;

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
    report_fluxes(&results);
    report_accuracy(&results);
    console::say(format!("results in {}", folder.path().display()));
    if record.status == Status::Interrupted {
        return Err(Failure::new(Exit::Failed, "interrupted"));
    }
    Ok(record.status.into())
}

fn report_fluxes(results: &Results) {
    let flow = results.last_flow();
    let mut nets = fluxes::telling(&results.frame.problem, flow);
    // How much of each species passes is often what a device is for.
    let is_mixed = flow.is_plane() && flow.names.len() > 1;
    nets.retain(|net| net.species.is_none() || is_mixed && net.flux.name == "particles");
    let boundaries = fluxes::boundaries(nets.iter());
    for names in boundaries.chunks(BOUNDARIES_ACROSS).take(MAX_TABLES) {
        console::say(flux_table(flow, &nets, names));
    }
    if boundaries.len() > BOUNDARIES_ACROSS * MAX_TABLES {
        console::say(format!("the other boundaries are in {SUMMARY}"));
    }
}

/// A column for each of the boundaries `names`. What is not among `nets` is left blank.
fn flux_table(flow: &Flow, nets: &[Net], names: &[&str]) -> Table {
    let heading = if flow.is_plane() {
        "given by the gas to"
    } else {
        "net flux along +x"
    };
    let mut table = Table::new([heading].iter().chain(names));
    for flux in fluxes::kinds(nets.iter()) {
        for species in [None].into_iter().chain((0..flow.names.len()).map(Some)) {
            let cell = |name: &&str| {
                let is_wanted = |net: &&Net| {
                    (net.flux.name, net.species, net.boundary.as_str())
                        == (flux.name, species, name)
                };
                nets.iter().find(is_wanted).map_or(String::new(), |net| {
                    let error = net.error.map(|error| format!(" ± {error:.1e}"));
                    number(net.value) + &error.unwrap_or_default()
                })
            };
            let cells: Vec<String> = names.iter().map(cell).collect();
            if cells.iter().any(|cell| !cell.is_empty()) {
                let owner = species.map_or(String::new(), |s| format!(" of {}", flow.names[s]));
                table.row(
                    [format!("{}{owner}, {}", flux.name, flux.unit)]
                        .into_iter()
                        .chain(cells),
                );
            }
        }
    }
    table
}

fn report_accuracy(results: &Results) {
    let Some(estimate) = &results.record.estimate else {
        return;
    };
    let fluxes = estimate
        .fluxes
        .map(|error| format!("{} in the fluxes, ", percent(error)));
    console::say(format!(
        "estimated error: {}{} in the {}",
        fluxes.unwrap_or_default(),
        percent(estimate.profiles),
        if results.last_flow().is_plane() {
            "fields"
        } else {
            "profiles"
        }
    ));
    for &[from, to] in &results.last_flow().fronts {
        console::say(format!(
            "a front thinner than the mesh is spread between x = {} and {}",
            with_unit(from, "m"),
            with_unit(to, "m")
        ));
    }
}

fn how_to_resume(folder: &Folder) -> String {
    let path = folder.path().display().to_string();
    let is_plain = path
        .chars()
        .all(|c| c.is_alphanumeric() || "/\\:._-".contains(c));
    let quote = if is_plain { "" } else { "\"" };
    format!("go on with: boltzmix resume {quote}{path}{quote}")
}
