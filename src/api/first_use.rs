//! The quick self-test that an adapter and driver must pass before their first run.

use boltzmix_backend::device::identity;
use boltzmix_backend::{Cache, Device, notes};

use crate::checks::selftest;
use crate::embedded::SHADERS;

const CACHED: &str = "passed";

/// [`crate::Device::fault`], with passes remembered in `cache`.
pub fn fault(device: &Device, cache: &Cache) -> Option<String> {
    let identity = identity(device.info()?, SHADERS);
    if cache.read(CACHED, &identity).is_some() {
        return None;
    }
    notes::note(format!(
        "first use of {}: checking it against the CPU",
        device.name()
    ));
    // The CPU must not pass the test in its place.
    let alone = Device {
        falls_back: false,
        ..device.clone()
    };
    let fault = match selftest::quick(&alone) {
        Ok(findings) => findings
            .iter()
            .find(|finding| !finding.passes())
            .map(|wrong| format!("the error of `{}` is {:.1e}", wrong.kernel, wrong.error)),
        Err(error) => Some(error.to_string()),
    };
    if fault.is_none() {
        cache.write(CACHED, &identity, &[]);
    }
    fault.map(|fault| format!("{} failed its self-test: {fault}", device.name()))
}
