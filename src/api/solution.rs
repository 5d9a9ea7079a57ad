//! Solving a case from a program.

use std::path::Path;
use std::time::Duration;
use std::{fmt, io};

use boltzmix_core::ranks::Ranks;
use boltzmix_solver::flow::{Flow, Frame, Table};
use boltzmix_solver::solver::Status;
use boltzmix_store::CHECKPOINT;
use rayon::prelude::*;

use crate::api::error::Error;
use crate::api::result_folder::ResultFolder;
use crate::api::run::Solver;
use crate::output::{Results, SnapshotFiles, report, summary};
use crate::{Case, Device};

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
    Solver::new(case, device)?.finish()
}

/// The result of a run, or its state on the way. It prints as the program reports it.
///
/// That of a run which has stopped while it refined is the last finished solution, with that one's
/// estimate. It holds the unfinished attempt too, for [`Solver::resume`].
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) results: Results,
    /// The refinement that `results` stand in for.
    attempt: Option<Results>,
    pub(crate) files: SnapshotFiles,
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
    /// One that shows the `present` state of a run.
    pub(crate) fn new(present: Results, files: SnapshotFiles) -> Self {
        Self {
            results: present,
            attempt: None,
            files,
        }
    }

    /// The state that a run goes on from.
    pub(crate) fn present(&self) -> &Results {
        self.attempt.as_ref().unwrap_or(&self.results)
    }

    /// What its run reports if it stops here: while it refines, the last finished solution.
    pub fn stopped(self) -> Self {
        match self.results.last_finished() {
            Some(results) => Self {
                results,
                attempt: Some(self.results),
                files: self.files,
            },
            None => self,
        }
    }

    /// Reads a result folder, or a checkpoint file. The folder may be in use or read-only.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_shared(path, &Ranks::default())
    }

    /// The same on each of some `ranks`, which keeps only its share of f.
    pub fn load_shared(path: impl AsRef<Path>, ranks: &Ranks) -> Result<Self, Error> {
        let path = path.as_ref();
        let (folder, checkpoint) = match path.is_dir() {
            true => (path, &*path.join(CHECKPOINT)),
            false => (path.parent().unwrap_or(path), path),
        };
        let present = Results::read_share(checkpoint, ranks)?;
        // The parent of a bare name is empty.
        let files = SnapshotFiles::of(&present, &Path::new(".").join(folder));
        Ok(Self::new(present, files).stopped())
    }

    /// Writes a result folder with a checkpoint, tables and pictures. An earlier result there is an
    /// error, or with `force` is replaced. Gives any doubts about the folder and its files.
    ///
    /// Only a [`ResultFolder`] that observes a transient keeps f at each of its snapshots. Those files
    /// are copied from the folder that the run wrote, or that it was loaded from.
    pub fn save(&self, path: impl AsRef<Path>, force: bool) -> Result<Vec<String>, Error> {
        let Frame { problem, ranks, .. } = &self.results.frame;
        let mut folder = ResultFolder::create_for(path.as_ref(), problem, force, ranks)?;
        folder.checkpoint(self)?;
        Ok([folder.warnings(), &folder.write(self)?].concat())
    }

    /// Streams the checkpoint alone, as a file that [`Self::load`] reads. Among several ranks, only
    /// the first one's `out` gets that file.
    pub fn write_checkpoint(&self, mut out: impl io::Write) -> io::Result<()> {
        self.present().write_checkpoint(&mut out)
    }

    /// Where its snapshots of f are stored, which a checkpoint alone does not say.
    pub fn snapshot_files(&self) -> &SnapshotFiles {
        &self.files
    }

    /// A solution read from a checkpoint, with the [`Self::snapshot_files`] of the one that wrote it.
    pub fn with_snapshot_files(self, files: SnapshotFiles) -> Self {
        Self { files, ..self }
    }

    /// The case that was solved.
    pub fn case(&self) -> &Case {
        Case::around(&self.results.record.case)
    }

    /// The [`Device::name`] that it was solved on.
    pub fn device(&self) -> &str {
        &self.results.device
    }

    /// What `summary.json` holds.
    pub fn summary(&self) -> serde_json::Value {
        summary::of(&self.results, &[], Duration::ZERO)
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.results.record.status
    }

    /// The sweeps of a steady run, or the time steps.
    pub fn iterations(&self) -> usize {
        self.results.record.iterations
    }

    /// Doubts about the input or the accuracy, each with the setting to change.
    pub fn warnings(&self) -> &[String] {
        &self.results.record.warnings
    }

    /// The largest estimated relative error of the fluxes that matter, and of the profiles of a
    /// transient or a shock. `None` if the run has not reached its end, or a warning says why.
    pub fn error_estimate(&self) -> Option<f64> {
        self.results.estimated_error()
    }

    /// The last state: the steady one, or that at the end of a transient.
    pub fn flow(&self) -> &Flow {
        self.results.last_flow()
    }

    /// The state at each output time of a transient; for a steady run, the last state alone.
    pub fn snapshots(&self) -> &[Flow] {
        &self.results.record.flows[..self.results.snapshots]
    }

    /// The columns of `loads.csv`: `t`, and the loads after each time step under headers such as
    /// `left_heat` and `left_heat_Ar`. Those of a steady run have no rows.
    pub fn load_history(&self) -> Table {
        self.results.record.loads.table(self.flow())
    }

    /// The last distribution function of a species at `x` metres; `None` for an unknown name.
    /// In a plane region, y is that of its middle.
    pub fn distribution(&self, species: &str, x: f64) -> Option<Distribution> {
        self.distribution_at(species, self.flow().on_middle_line(x))
    }

    /// The same at `[x, y]`; `None` too outside a plane region.
    pub fn distribution_at(&self, species: &str, place: [f64; 2]) -> Option<Distribution> {
        self.distributions(species, &[place])?.pop()?
    }

    /// The same at many places. A steady region makes f anew for each call, so this is far faster than
    /// asking for each. `None` for an unknown name, and in the list for a place outside a plane region.
    pub fn distributions(
        &self,
        species: &str,
        places: &[[f64; 2]],
    ) -> Option<Vec<Option<Distribution>>> {
        let (Results { frame, record, .. }, flow) = (&self.results, self.flow());
        let species = flow.names.iter().position(|name| name == species)?;
        let is_inside = |&place: &[f64; 2]| flow.domain().has_profiles() || flow.contains(place);
        let inside = places.iter().copied().filter(is_inside);
        let nodal = frame.at_places(inside.map(|place| flow.scaled(place)));
        let even = nodal.evenly(species, record.numerics.points_x);
        let at = |&place: &[f64; 2]| {
            is_inside(&place).then(|| Distribution {
                axes: [0, 1, 2].map(|axis| even.velocities(axis)),
                values: even.at(flow.scaled(place)),
            })
        };
        Some(places.par_iter().map(at).collect())
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        report::write(formatter, &self.results)
    }
}
