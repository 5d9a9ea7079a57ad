//! What a run computes on.

use std::fmt;

use boltzmix_backend::{Cache, DeviceError};
use boltzmix_core::ranks::Ranks;
use ref_cast::{RefCastCustom, ref_cast_custom};

use super::case::Case;
use super::choice::{self, Choice};
use super::first_use;
use crate::embedded::SHADERS;

/// The CPU or an open GPU adapter. Clones share the adapter and its compiled kernels.
#[derive(Clone, RefCastCustom)]
#[repr(transparent)]
pub struct Device(pub(crate) boltzmix_backend::Device);

impl Device {
    #[ref_cast_custom]
    pub(crate) fn around(device: &boltzmix_backend::Device) -> &Self;

    /// The threaded f64 backend.
    pub fn cpu() -> Self {
        Self(boltzmix_backend::Device::cpu())
    }

    /// Opens the device that a name asks for: `auto` (see [`Self::fastest`]), `cpu`, `gpu` (the best
    /// adapter that opens, software ones included), or part of a name as [`Self::name`] gives it.
    pub fn select(name: &str) -> Result<Self, DeviceError> {
        match name.eq_ignore_ascii_case("auto") {
            true => Ok(Self::fastest(None).device),
            false => Self::select_for(name, &Ranks::default()),
        }
    }

    /// Like [`Self::select`] of any name but `auto`. The `ranks` of a machine take turns among those of
    /// its adapters that match the name and are of the best one's kind.
    pub fn select_for(name: &str, ranks: &Ranks) -> Result<Self, DeviceError> {
        boltzmix_backend::Device::named(name, ranks.place_on_machine(), SHADERS).map(Self)
    }

    /// The fastest device for a case, or for a typical one.
    ///
    /// A small case takes the CPU, and opens nothing. Otherwise the CPU and each adapter that is not a
    /// software driver are timed briefly on its collision operator. The times are remembered in the
    /// user's cache folder.
    pub fn fastest(case: Option<&Case>) -> Choice {
        choice::fastest(case.map(|case| &case.0))
    }

    /// The name of every GPU adapter that can run compute shaders, the best first.
    pub fn adapter_names() -> Vec<String> {
        boltzmix_backend::Device::adapter_names()
    }

    /// This device as `auto` gives it: a run that it has no room for, or that its rounding stops short, goes
    /// on with the CPU after a [note](crate::listen_to_notes). Ranks that share a run must all ask for this,
    /// or none.
    pub fn with_cpu_fallback(self) -> Self {
        Self(self.0.with_cpu_fallback())
    }

    /// This device as one rank's part of a run that all `ranks` share. Either all of them use the CPU,
    /// or all a GPU.
    pub fn shared_by(self, ranks: &Ranks) -> Self {
        Self(self.0.shared_by(ranks))
    }

    /// `cpu`, or the adapter's name followed by its graphics API.
    pub fn name(&self) -> String {
        self.0.name()
    }

    /// Whether this device runs the shaders.
    pub fn is_gpu(&self) -> bool {
        self.0.is_gpu()
    }

    /// Whether it can take more work. A GPU that has failed must be selected anew.
    pub fn is_usable(&self) -> bool {
        self.0.is_usable()
    }

    /// A warning if this device is not what one would expect of the `name` that it was selected by.
    pub fn doubt(&self, name: &str) -> Option<String> {
        self.0.doubt(name)
    }

    /// Compares a GPU's kernels with the CPU's, and says what is wrong, if anything. A pass is
    /// remembered in the user's cache folder for this adapter and driver, so only the first call
    /// takes some seconds.
    pub fn fault(&self) -> Option<String> {
        first_use::fault(&self.0, &Cache::of_user())
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
