//! `boltzmix run`.

use super::arguments::{CaseArguments, FolderArguments};
use super::device::DeviceArgument;
use super::exit::Outcome;
use super::recording::Recording;
use super::{console, interrupt, size};
use crate::output;
use crate::problem::Problem;
use crate::solver::{Method, Solver};

const EXAMPLES: &str = "\
Examples:
  boltzmix run c-01
  boltzmix run my.ron --out results/hot --set domain.right.temperature=400

Ctrl-C stops the run with a checkpoint and the results so far; `boltzmix resume` goes on.";

/// Solve a case, and write its profiles or fields, summary and pictures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    folder: FolderArguments,
    #[command(flatten)]
    device: DeviceArgument,
    #[command(flatten)]
    recording: Recording,
}

/// Refuses all that it can before it touches the folder, which `--force` empties.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = arguments.case.load()?;
    let problem = Problem::new(&case);
    if problem.survey.is_plane() {
        console::say(size::describe(&problem));
    }
    // A bad time step needs no device to be found out.
    Method::choose(&problem)?;
    let device = arguments.device.open()?;
    Solver::vet(&problem, &device)?;
    let folder = arguments.folder.create(&case.name)?;
    folder.check_free(output::file_names(&problem))?;
    interrupt::catch();
    let solver = Solver::new(problem, &device, None)?;
    arguments.recording.solve(solver, &device, &folder)
}
