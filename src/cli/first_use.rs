//! The quick self-test that an adapter and driver must pass before their first run.

use std::path::PathBuf;

use super::console;
use crate::backend::Device;
use crate::backend::device::driver;
use crate::checks::selftest;

/// What is wrong with a device, if anything. A pass is remembered in `folder`, if there is one.
pub fn fault(device: &Device, folder: Option<PathBuf>) -> Option<String> {
    let identity = format!(
        "boltzmix {}, {}, {}\n",
        env!("CARGO_PKG_VERSION"),
        device.name(),
        driver(device.info()?)
    );
    let mark = folder.map(|folder| {
        folder.join(format!(
            "passed-{:08x}",
            crc32fast::hash(identity.as_bytes())
        ))
    });
    if mark
        .as_ref()
        .is_some_and(|mark| std::fs::read_to_string(mark).is_ok_and(|text| text == identity))
    {
        return None;
    }
    console::note(format!(
        "first use of {}: checking it against the CPU",
        device.name()
    ));
    let fault = match selftest::quick(device) {
        Ok(findings) => findings
            .iter()
            .find(|finding| !finding.passes())
            .map(|wrong| format!("the error of `{}` is {:.1e}", wrong.kernel, wrong.error)),
        Err(error) => Some(error.to_string()),
    };
    if let (None, Some(mark)) = (&fault, mark) {
        // Without the mark the check only runs again.
        let _ = mark.parent().map(std::fs::create_dir_all);
        let _ = std::fs::write(mark, identity);
    }
    fault.map(|fault| format!("{} failed its self-test: {fault}", device.name()))
}

/// Where passes are remembered.
pub fn cache_folder() -> Option<PathBuf> {
    dirs::cache_dir().map(|cache| cache.join("boltzmix"))
}
