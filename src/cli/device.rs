//! The `--device` argument, and the one place where devices are opened.

use std::path::PathBuf;

use super::console;
use super::exit::{Exit, Failure};
use crate::backend::Device;
use crate::first_use;

const AUTO: &str = "auto";

/// `--device`.
#[derive(clap::Args)]
pub struct DeviceArgument {
    /// `auto` (a hardware GPU, else the CPU), `gpu` (software ones too), `cpu`, or part of an
    /// adapter's name
    #[arg(long = "device", value_name = "D")]
    pub name: Option<String>,
}

impl DeviceArgument {
    /// Opens the device asked for, or else `auto`.
    pub fn open(&self) -> Result<Device, Failure> {
        open(self.name.as_deref().unwrap_or(AUTO))
    }

    /// Opens the device asked for, or else `earlier` if this machine has it, or else `auto`.
    pub fn open_preferring(&self, earlier: &str) -> Result<Device, Failure> {
        if self.name.is_none() {
            match open(earlier) {
                Ok(device) => return Ok(device),
                Err(_) => console::note(format!("{earlier} is not available")),
            }
        }
        self.open()
    }
}

fn open(name: &str) -> Result<Device, Failure> {
    let (device, is_auto) = (Device::select(name)?, name.eq_ignore_ascii_case(AUTO));
    if is_auto && !device.is_gpu() {
        console::note("no hardware GPU found; using the CPU backend");
    }
    vetted(device, is_auto, first_use::cache_folder())
}

/// A device that gives right answers: this one, or else the CPU if the choice `is_auto`.
pub fn vetted(device: Device, is_auto: bool, cache: Option<PathBuf>) -> Result<Device, Failure> {
    let announcement = format!(
        "first use of {}: checking it against the CPU",
        device.name()
    );
    match first_use::fault(&device, cache, || console::note(announcement)) {
        None => Ok(device),
        Some(fault) if is_auto => {
            console::warn(format!("{fault}; using the CPU backend"));
            Ok(Device::cpu())
        }
        Some(fault) => Err(Failure::new(Exit::Failed, fault)
            .with_hint("use --device cpu, and please report the output of `boltzmix selftest`")),
    }
}

/// Keeps graphics drivers from printing errors on a machine with no desktop.
///
/// Mesa looks for a Wayland display even to list adapters, and the search complains if there is no
/// `XDG_RUNTIME_DIR` to search in. Given a full path that is no socket, it fails in silence.
///
/// # Safety
///
/// This changes the environment, so no other thread may be running.
pub unsafe fn hush_drivers() {
    let is_unset = |name| std::env::var_os(name).is_none_or(|value| value.is_empty());
    if cfg!(target_os = "linux") && is_unset("XDG_RUNTIME_DIR") && is_unset("WAYLAND_DISPLAY") {
        // SAFETY: the caller vouches that this is the only thread.
        unsafe { std::env::set_var("WAYLAND_DISPLAY", "/dev/null") };
    }
}
