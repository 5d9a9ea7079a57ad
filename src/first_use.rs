//! The quick self-test that an adapter and driver must pass before their first run.

use std::path::PathBuf;

use crate::backend::Device;
use crate::backend::device::driver;
use crate::checks::selftest;

impl Device {
    /// Compares a GPU's kernels with the CPU's, and says what is wrong, if anything. A pass is
    /// remembered in the user's cache folder for this adapter and driver, so only the first call
    /// takes some seconds.
    pub fn fault(&self) -> Option<String> {
        fault(self, cache_folder(), || {})
    }
}

/// [`Device::fault`], with passes remembered in `folder`. It calls `announce` before it tests.
pub fn fault(device: &Device, folder: Option<PathBuf>, announce: impl FnOnce()) -> Option<String> {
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
    announce();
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
