//! `boltzmix selftest`.

use super::device::DeviceArgument;
use super::exit::Outcome;
use super::report;
use crate::Device;
use crate::diagnostics::self_test;

/// Check every kernel on every adapter against the f64 CPU result
#[derive(clap::Args)]
#[command(after_help = "Without --device, every adapter is checked.")]
pub struct Arguments {
    #[command(flatten)]
    device: DeviceArgument,
    /// Check each kernel at one size only, as the first run on an adapter does
    #[arg(long)]
    quick: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Fails if there is no adapter, or if any is wrong or cannot run.
pub fn execute(arguments: Arguments) -> Outcome {
    let adapter = (arguments.device.name.as_deref()).map(Device::select);
    let found = self_test(adapter.transpose()?.as_ref(), arguments.quick);
    report::print(&found, arguments.json)
}
