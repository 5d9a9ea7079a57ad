//! The devices of this machine.

use boltzmix_backend::Device;
use boltzmix_backend::device::{describe, driver, is_hardware};
use boltzmix_core::text::Table;

/// A table of the adapters and their drivers, the best first, and then the CPU. It opens none.
pub fn device_table() -> String {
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
    table.to_string()
}
