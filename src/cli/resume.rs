//! `boltzmix resume`.

use std::path::PathBuf;

use super::device::DeviceArgument;
use super::exit::Outcome;
use super::recording::{Recording, publish};
use super::{console, interrupt, sweep};
use crate::{Ranks, ResultFolder, Solver};

const EXAMPLES: &str = "\
Examples:
  boltzmix resume results/c-01
  boltzmix resume results/c-01 --device cpu

Without --device, the run stays on the device it was on, if this machine has it.";

/// Go on with the run or the sweep in a result folder
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A result folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    device: DeviceArgument,
    #[command(flatten)]
    recording: Recording,
}

/// A run that is complete needs no device: its results are only written again.
pub fn execute(arguments: Arguments, ranks: &Ranks) -> Outcome {
    // This puts back a result that a killed run had only just set aside.
    drop(ResultFolder::open_for_files(&arguments.folder, ranks)?);
    if sweep::is_in(&arguments.folder) {
        return sweep::resume(
            &arguments.folder,
            &arguments.device,
            &arguments.recording,
            ranks,
        );
    }
    let (mut folder, saved) = ResultFolder::open_shared(&arguments.folder, ranks)?;
    if saved.status().is_complete() {
        console::note("this run is complete; writing its results again");
        return publish(&saved, &folder);
    }
    let device = arguments
        .device
        .open_for(None, Some(saved.device()), ranks)?
        .shared_by(ranks);
    interrupt::catch(ranks, folder.path());
    let solver = Solver::resume(&saved, &device)?;
    drop(saved);
    arguments.recording.solve(solver, &mut folder)
}
