//! Solving a case from a program.

use crate::backend::Device;
use crate::case::Case;
use crate::error::Error;
use crate::flow::{Flow, Frame};
use crate::problem::Problem;
use crate::solver::{Record, Solver, Status};

/// Solves a case, refining the numerics that it leaves open until its accuracy is met.
///
/// Look at [`Solution::status`] and [`Solution::warnings`] before using the result.
///
/// ```
/// use boltzmix::{Case, Device, Status};
///
/// let case = Case::from_ron(
///     r#"(
///         gas: (model: Vss, species: [(name: "Ar")]),
///         domain: Slab(length: 1e-3, left: Wall(temperature: 263), right: Wall(temperature: 283)),
///         initial: (knudsen: 1, temperature: 273),
///     )"#,
/// )?;
/// let solution = boltzmix::solve(&case, &Device::select("auto")?)?;
/// assert_eq!(solution.status(), Status::Converged);
/// assert!(solution.warnings().is_empty());
///
/// let flow = solution.flow();
/// let [left, _] = flow.boundaries().expect("a slab has two ends");
/// assert!(left.mixture.net.heat < 0.0, "heat flows to the cold wall");
/// let profiles = flow.profiles(&[0.5e-3]);
/// assert!((profiles.get("T").unwrap()[0] - 273.0).abs() < 0.3);
/// # Ok::<(), boltzmix::Error>(())
/// ```
pub fn solve(case: &Case, device: &Device) -> Result<Solution, Error> {
    let mut solver = Solver::new(Problem::new(case), device, None)?;
    let record = solver.finish()?.clone();
    let frame = solver.frame()?;
    let last = record.flows.last().filter(|flow| flow.time() == frame.time);
    Ok(Solution {
        flow: last.cloned().unwrap_or_else(|| frame.flow()),
        record,
        frame,
    })
}

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Solution {
    record: Record,
    frame: Frame,
    flow: Flow,
}

/// One species' distribution function at one place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Distribution {
    /// The evenly spaced velocities along x, y and z, m/s.
    pub axes: [Vec<f64>; 3],
    /// f in s³/m⁶, with v_z fastest and v_x slowest.
    pub values: Vec<f64>,
}

impl Solution {
    /// How the run ended.
    pub fn status(&self) -> Status {
        self.record.status
    }

    /// The sweeps of a steady run, or the time steps.
    pub fn iterations(&self) -> usize {
        self.record.iterations
    }

    /// Doubts about the input or the accuracy, each with the setting to change.
    pub fn warnings(&self) -> &[String] {
        &self.record.warnings
    }

    /// The largest estimated relative error of the fluxes that matter, and of the profiles of a
    /// transient or a shock. `None` if the run has not reached its end, or a warning says why.
    pub fn error_estimate(&self) -> Option<f64> {
        self.record.estimate.as_ref().map(|estimate| estimate.error)
    }

    /// The last state: the steady one, or that at the end of a transient.
    pub fn flow(&self) -> &Flow {
        &self.flow
    }

    /// The state at each output time of a transient; for a steady run, the last state alone.
    pub fn snapshots(&self) -> &[Flow] {
        &self.record.flows
    }

    /// The last distribution function of a species at `x` metres; `None` for an unknown name.
    /// In a plane region, y is that of its middle.
    pub fn distribution(&self, species: &str, x: f64) -> Option<Distribution> {
        self.distribution_at(species, self.flow.on_middle_line(x))
    }

    /// The same at `[x, y]`; `None` too outside a plane region.
    pub fn distribution_at(&self, species: &str, place: [f64; 2]) -> Option<Distribution> {
        if self.flow.is_plane() && !self.flow.contains(place) {
            return None;
        }
        let species = self.flow.names.iter().position(|name| name == species)?;
        let even = self.frame.evenly(species, self.record.numerics.points_x);
        Some(Distribution {
            axes: [0, 1, 2].map(|axis| even.velocities(axis)),
            values: even.at(self.flow.scaled(place)),
        })
    }
}
