//! `boltzmix devices`.

use super::console::say;
use super::device::DeviceArgument;
use super::exit::{Exit, Outcome};
use crate::diagnostics::device_table;

/// List the devices, and which one `auto` takes
#[derive(clap::Args)]
#[command(after_help = "Any part of a listed name will do for --device.")]
pub struct Arguments {}

/// Prints the adapters, the best first, and then the CPU.
pub fn execute(_: Arguments) -> Outcome {
    let table = device_table();
    let automatic = DeviceArgument { name: None }.open(None)?;
    say(format!(
        "{table}\n\nauto takes {} for a typical large case",
        automatic.name()
    ));
    Ok(Exit::Done)
}
