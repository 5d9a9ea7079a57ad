//! Lets another thread watch and stop an evaluation of the collision operator, which can be long.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::DeviceError;

/// What a device shares with whoever waits for it.
#[derive(Debug, Default)]
pub struct Monitor {
    is_stopped: AtomicBool,
    products: AtomicU64,
}

impl Monitor {
    /// Makes the present evaluation, and every later one, fail as interrupted.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// The products formed so far, summed over the nodes.
    pub fn products(&self) -> u64 {
        self.products.load(Relaxed)
    }

    pub(super) fn count(&self, products: usize) {
        self.products.fetch_add(products as u64, Relaxed);
    }

    pub(super) fn check(&self) -> Result<(), DeviceError> {
        match self.is_stopped.load(Relaxed) {
            true => Err(DeviceError::Interrupted),
            false => Ok(()),
        }
    }
}
