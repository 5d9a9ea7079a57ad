//! `boltzmix bug-report`.

use super::console::say;
use super::device::DeviceArgument;
use super::exit::{Exit, Outcome};
use crate::Device;
use crate::diagnostics::{Benchmark, bug_report};

/// Print a short report to paste into a bug tracker: each GPU, its self-test and its speed
#[derive(clap::Args)]
#[command(after_help = "Without --device, software drivers are only listed.")]
pub struct Arguments {
    #[command(flatten)]
    device: DeviceArgument,
    /// Points along each axis in the benchmark
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = super::bench::one_of(Benchmark::POINTS))]
    points: usize,
}

/// Reports whatever fails as well, and so succeeds.
pub fn execute(arguments: Arguments) -> Outcome {
    let wanted = (arguments.device.name.as_deref()).map(Device::select);
    say(bug_report(wanted.transpose()?.as_ref(), arguments.points));
    Ok(Exit::Done)
}
