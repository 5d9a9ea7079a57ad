//! `boltzmix run`.

use super::arguments::{CaseArguments, FolderArguments, StartArgument};
use super::device::DeviceArgument;
use super::exit::Outcome;
use super::recording::Recording;
use super::{console, interrupt};
use crate::{Ranks, ResultFolder, Solution, Solver};

const EXAMPLES: &str = "\
Examples:
  boltzmix run c-01
  boltzmix run my.ron --out results/hot --set domain.right.temperature=400
  boltzmix run my.ron --out results/hotter --set domain.right.temperature=420 --from results/hot

Ctrl-C stops the run with a checkpoint and the results so far; `boltzmix resume` goes on.";

/// Solve a case, and write its profiles or fields, summary and pictures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    start: StartArgument,
    #[command(flatten)]
    folder: FolderArguments,
    #[command(flatten)]
    device: DeviceArgument,
    #[command(flatten)]
    recording: Recording,
}

/// Refuses all that it can before it touches the folder.
pub fn execute(arguments: Arguments, ranks: &Ranks) -> Outcome {
    let case = arguments.case.load()?;
    let earlier = arguments
        .start
        .from
        .map(|path| Solution::load_shared(path, ranks))
        .transpose()?;
    let mut builder = Solver::builder(&case)?;
    if let Some(earlier) = &earlier {
        builder = builder.starting_from(earlier)?;
    }
    builder.describe_region().into_iter().for_each(console::say);
    let device = arguments
        .device
        .open_for(Some(&case), None, ranks)?
        .shared_by(ranks);
    builder.check(&device)?;
    let (path, force) = (arguments.folder.path(case.name()), arguments.folder.force);
    let mut folder = ResultFolder::create_shared(path, &builder, force, ranks)?;
    interrupt::catch(ranks, folder.path());
    let solver = builder.build(&device)?;
    drop(earlier);
    arguments.recording.solve(solver, &mut folder)
}
