//! Times a whole run on a GPU, beside the same on the CPU.

use std::time::Instant;

use serde::Serialize;

use crate::backend::{Device, KernelCost, notes};
use crate::case::Case;
use crate::error::Error;
use crate::math::largest;
use crate::solution::{Solution, solve};
use crate::trust::sizes;

/// A run with its error estimate, and without its files.
#[derive(Clone, Debug, Serialize)]
pub struct RunTiming {
    /// On the GPU, once its kernels are compiled.
    pub seconds: f64,
    /// The part of that in which the host was not waiting for it.
    pub host_seconds: f64,
    /// On the CPU backend.
    pub cpu_seconds: f64,
    /// The largest difference between a load on the two, over the size that its error is measured against.
    /// `None` if the case has no loads.
    pub difference: Option<f64>,
    /// Each kernel's cost, from a run of its own, since timestamps slow it down.
    pub kernels: Vec<KernelCost>,
}

impl RunTiming {
    /// Runs the case three times on a GPU, and once on the CPU.
    pub fn measure(case: &Case, device: &Device) -> Result<Self, Error> {
        let Some(context) = &device.gpu else {
            let cause = "this compares a GPU with the CPU; name a GPU adapter";
            return Err(Error::Invalid(cause.into()));
        };
        let timed = |device: &Device| {
            notes::note(format!("timing a run on {}", device.name()));
            let began = Instant::now();
            solve(case, device).map(|solution| (began.elapsed().as_secs_f64(), solution))
        };
        // The first run compiles the kernels.
        timed(device)?;
        let waited = context.usage().seconds;
        let (seconds, solution) = timed(device)?;
        let host_seconds = seconds - (context.usage().seconds - waited);
        let (profiled, kernels) = context.profile(true, || timed(device).map(drop));
        profiled?;
        let (cpu_seconds, reference) = timed(&Device::cpu())?;
        Ok(Self {
            seconds,
            host_seconds,
            cpu_seconds,
            difference: difference(&solution, &reference),
            kernels,
        })
    }
}

/// See [`RunTiming::difference`].
fn difference(solution: &Solution, reference: &Solution) -> Option<f64> {
    let sizes = sizes::of_fluxes(&reference.results.frame.problem, reference.snapshots());
    let [found, wanted] = [solution, reference].map(|own| sizes::nets(own.flow()));
    let loads = found
        .iter()
        .zip(wanted)
        .zip(sizes)
        .filter(|own| own.1 > 0.0);
    let differences: Vec<f64> = loads
        .map(|((found, wanted), size)| (found - wanted).abs() / size)
        .collect();
    (!differences.is_empty()).then(|| largest(differences))
}
