//! The `--device` argument, and the one place where devices are opened.

use super::console;
use super::exit::{Exit, Failure};
use crate::{Case, Device, Ranks};

/// `--device`.
#[derive(clap::Args)]
pub struct DeviceArgument {
    /// `auto` (the fastest for the case), `gpu` (software ones too), `cpu`, or part of an
    /// adapter's name
    #[arg(long = "device", value_name = "D")]
    pub name: Option<String>,
}

impl DeviceArgument {
    /// The name asked for, unless it is `auto`.
    fn asked(&self) -> Option<&str> {
        (self.name.as_deref()).filter(|name| !name.eq_ignore_ascii_case("auto"))
    }

    /// Opens one rank's device. The first rank opens the one asked for, or else `earlier` if this
    /// machine has it, or else the fastest for a case. The others follow its choice.
    pub fn open_for(
        &self,
        case: Option<&Case>,
        earlier: Option<&str>,
        ranks: &Ranks,
    ) -> Result<Device, Failure> {
        let first = match earlier {
            _ if ranks.rank() > 0 => Device::cpu(),
            Some(earlier) => self.open_preferring(earlier)?,
            None => self.open(case)?,
        };
        let chosen = ranks.texts(&first.name()).swap_remove(0);
        let device = match ranks.rank() {
            0 => first,
            rank => (Device::select_for(self.asked().unwrap_or(&chosen), ranks))
                .map_err(Failure::from)
                .and_then(vetted)
                .map_err(|failure| failure.with_hint(format!("this is on rank {rank}")))?,
        };
        let Some(name) = self.asked() else {
            return Ok(device.with_cpu_fallback());
        };
        // Only the first rank speaks, and it has voiced its own doubt already.
        let doubts = ranks.texts(&device.doubt(name).unwrap_or_default());
        if let Some(rank @ 1..) = doubts.iter().position(|doubt| !doubt.is_empty()) {
            console::warn(format!("on rank {rank}, {}", doubts[rank]));
        }
        Ok(device)
    }

    /// Opens the device asked for, or else the fastest for a case or a typical one.
    pub fn open(&self, case: Option<&Case>) -> Result<Device, Failure> {
        if let Some(name) = self.asked() {
            let device = Device::select(name)?;
            device.doubt(name).into_iter().for_each(console::warn);
            return vetted(device);
        }
        let choice = Device::fastest(case);
        choice.warnings.into_iter().for_each(console::warn);
        console::note(choice.reason);
        Ok(choice.device)
    }

    fn open_preferring(&self, earlier: &str) -> Result<Device, Failure> {
        if self.name.is_none() {
            match (Self {
                name: Some(earlier.into()),
            })
            .open(None)
            {
                Ok(device) => return Ok(device),
                Err(failure) => {
                    console::note(format!("{earlier} is not available: {}", failure.message))
                }
            }
        }
        self.open(None)
    }
}

/// A device, if it gives right answers.
fn vetted(device: Device) -> Result<Device, Failure> {
    match device.fault() {
        None => Ok(device),
        Some(fault) => Err(Failure::new(Exit::Failed, fault)
            .with_hint("use --device cpu, and please report the output of `boltzmix bug-report`")),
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
