//! Times a whole run on a GPU, beside the same on the CPU.

use std::sync::Arc;
use std::time::Instant;

use boltzmix_backend::{Device, KernelCost, notes};
use boltzmix_case::Case;
use boltzmix_core::math::largest;
use boltzmix_solver::Error;
use boltzmix_solver::flow::Flow;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::Solver;
use boltzmix_solver::trust::sizes;
use serde::Serialize;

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

/// The last problem of a run, and its results.
type Outcome = (Arc<Problem>, Vec<Flow>);

impl RunTiming {
    /// Runs the case three times on a GPU, and once on the CPU.
    pub fn measure(case: &Case, device: &Device) -> Result<Self, Error> {
        let Some(context) = &device.gpu else {
            let cause = "this compares a GPU with the CPU; name a GPU adapter";
            return Err(Error::Invalid(cause.into()));
        };
        let timed = |device: &Device| -> Result<(f64, Outcome), Error> {
            notes::note(format!("timing a run on {}", device.name()));
            let began = Instant::now();
            let mut solver = Solver::new(Problem::new(case), device, None)?;
            let flows = solver.finish()?.flows.clone();
            Ok((
                began.elapsed().as_secs_f64(),
                (Arc::clone(solver.problem()), flows),
            ))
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
fn difference((_, found): &Outcome, (problem, wanted): &Outcome) -> Option<f64> {
    let last = [found.last()?, wanted.last()?];
    let sizes = sizes::of_fluxes(problem, wanted);
    let [found, wanted] = last.map(sizes::nets);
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
