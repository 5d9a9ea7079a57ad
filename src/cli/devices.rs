//! `boltzmix devices`.

use super::console::say;
use super::device::DeviceArgument;
use super::exit::{Exit, Outcome};
use super::table::Table;
use crate::backend::Device;
use crate::backend::device::{describe, driver, is_hardware};

/// List the devices, and which one `auto` takes
#[derive(clap::Args)]
#[command(after_help = "Any part of a listed name will do for --device.")]
pub struct Arguments {}

/// Prints the adapters, the best first, and then the CPU.
pub fn execute(_: Arguments) -> Outcome {
    let mut table = Table::new(["device", "kind", "driver"]);
    for info in Device::adapters().iter().map(wgpu::Adapter::get_info) {
        let kind = if is_hardware(&info) {
            "GPU, f32"
        } else {
            "software, f32"
        };
        table.row([&describe(&info), kind, &driver(&info)]);
    }
    table.row([
        "cpu",
        "CPU, f64",
        &format!("{} threads", rayon::current_num_threads()),
    ]);
    let automatic = DeviceArgument { name: None }.open(None)?;
    say(format!(
        "{table}\n\nauto takes {} for a typical large case",
        automatic.name()
    ));
    Ok(Exit::Done)
}
