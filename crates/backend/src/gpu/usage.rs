//! What a device has been asked for so far.

use super::dispatch::Dispatch;
use crate::KernelCost;

/// The work of all backends on one adapter.
#[derive(Clone, Debug, Default)]
pub struct Usage {
    /// The time for which the host has waited for it.
    pub seconds: f64,
    /// The times that the host has read values back.
    pub reads: usize,
    /// The bytes of those.
    pub bytes_read: u64,
    /// Each kernel's dispatches, in the order of its first.
    pub kernels: Vec<KernelCost>,
    /// Whether each dispatch is timed, where the adapter has timestamps. That slows a run down.
    pub is_timed: bool,
}

impl Usage {
    /// Books a dispatch, with its time if that was measured.
    pub(super) fn book(&mut self, dispatch: &Dispatch, seconds: Option<f64>) {
        let (kernel, kernels) = (dispatch.kernel.name(), &mut self.kernels);
        let place = (kernels.iter().position(|cost| cost.kernel == kernel)).unwrap_or_else(|| {
            kernels.push(KernelCost {
                kernel,
                ..Default::default()
            });
            kernels.len() - 1
        });
        let cost = &mut kernels[place];
        cost.calls += 1;
        cost.bytes += dispatch.bytes as u64;
        cost.seconds = seconds.map(|seconds| seconds + cost.seconds.unwrap_or(0.0));
    }
}
