//! Times one sweep of a case, and how much of it a faster GPU would leave.

use std::fmt;
use std::time::Instant;

use boltzmix_backend::{Device, KernelCost};
use boltzmix_case::Case;
use boltzmix_core::ranks::{Traffic, processor_seconds};
use boltzmix_solver::Error;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::Solver;
use serde::Serialize;

/// The second sweep or time step of a run. The first also compiles and allocates.
#[derive(Clone, Debug, Serialize)]
pub struct SweepTiming {
    /// All of it.
    pub seconds: f64,
    /// That in which the host was not waiting for a GPU.
    pub host_seconds: f64,
    /// The times that it read values back from one.
    pub reads: usize,
    /// The bytes of those.
    pub bytes_read: u64,
    /// The dispatches and the bytes of each of its kernels.
    pub kernels: Vec<KernelCost>,
    /// The mean time that a rank computed for, outside its exchanges and summed over its threads.
    pub processor_seconds: f64,
    /// What this rank sent to the others.
    pub sent: Traffic,
}

impl SweepTiming {
    /// Runs the first two.
    pub fn measure(case: &Case, device: &Device) -> Result<Self, Error> {
        let usage = || {
            (device.gpu.as_ref())
                .map(|context| context.usage().clone())
                .unwrap_or_default()
        };
        let mut solver = Solver::new(Problem::new(case), device, None)?;
        solver.advance()?;
        device.ranks.wait();
        let (began, before, sent) = (Instant::now(), usage(), device.ranks.traffic());
        let computed = processor_seconds();
        let (advanced, kernels) = match &device.gpu {
            Some(context) => context.profile(false, || solver.advance()),
            None => (solver.advance(), Vec::new()),
        };
        advanced?;
        let (seconds, after) = (began.elapsed().as_secs_f64(), usage());
        let sent = device.ranks.traffic().since(sent);
        let each = (device.ranks).gather(vec![
            processor_seconds() - computed - sent.processor_seconds,
        ]);
        Ok(Self {
            sent,
            kernels,
            processor_seconds: each.iter().sum::<f64>() / each.len() as f64,
            seconds,
            host_seconds: seconds - (after.seconds - before.seconds),
            reads: after.reads - before.reads,
            bytes_read: after.bytes_read - before.bytes_read,
        })
    }
}

impl fmt::Display for SweepTiming {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            seconds,
            host_seconds,
            reads,
            ..
        } = self;
        let megabytes = self.bytes_read as f64 / 1e6;
        write!(
            formatter,
            "{seconds:.3} s, of which {host_seconds:.3} s on the host; {reads} read-backs of {megabytes:.1} MB in all"
        )?;
        match self.sent.exchanges {
            0 => Ok(()),
            _ => write!(formatter, "; {}", self.sent),
        }
    }
}
