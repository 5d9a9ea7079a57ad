//! `boltzmix resume`.

use std::path::PathBuf;

use super::device::DeviceArgument;
use super::exit::{Exit, Outcome};
use super::recording::{Recording, publish};
use super::{console, interrupt};
use crate::output::{self, Checkpoint};
use crate::solver::Solver;
use crate::store::Folder;

const EXAMPLES: &str = "\
Examples:
  boltzmix resume results/c-01
  boltzmix resume results/c-01 --device cpu

Without --device, the run stays on the device it was on, if this machine has it.";

/// Go on from the checkpoint in a result folder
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
pub fn execute(arguments: Arguments) -> Outcome {
    let folder = Folder::open(&arguments.folder)?;
    let checkpoint = Checkpoint::read(&folder)?;
    folder.check_free(output::file_names(&checkpoint.problem()))?;
    if Exit::from(checkpoint.record.status) == Exit::Done {
        console::note("this run is complete; writing its results again");
        return publish(checkpoint, &folder);
    }
    let device = arguments.device.open_preferring(&checkpoint.device)?;
    interrupt::catch();
    let Checkpoint { record, fields, .. } = checkpoint;
    let solver = Solver::resume(record, &fields, &device)?;
    drop(fields);
    arguments.recording.solve(solver, &device, &folder)
}
