//! All that is needed to go on with a run, or to write its results.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::backend::Device;
use crate::error::Error;
use crate::problem::Problem;
use crate::solver::{Record, Solver};
use crate::store::{CHECKPOINT, Folder, StoreError, container};
use crate::velocity::Maxwellian;

/// A run at one moment.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    /// What it has found so far.
    pub record: Record,
    /// The name of the device that it ran on.
    pub device: String,
    /// The time of the state in seconds; `None` in a steady run.
    pub time: Option<f64>,
    /// What [`Solver::fields`] gave. These are the container's arrays, and the rest is its header.
    #[serde(skip)]
    pub fields: Vec<Vec<f64>>,
}

impl Checkpoint {
    /// Copies a solver's state from its device.
    pub fn of(solver: &mut Solver, device: &Device) -> Result<Self, Error> {
        Ok(Self {
            record: solver.record().clone(),
            device: device.name(),
            time: solver.time(),
            fields: solver.fields()?,
        })
    }

    /// Replaces the folder's checkpoint, which stays whole if this fails.
    pub fn write(&self, folder: &Folder) -> Result<(), StoreError> {
        let arrays: Vec<&[f64]> = self.fields.iter().map(Vec::as_slice).collect();
        folder.write_durably(CHECKPOINT, |out| container::write(out, self, &arrays))
    }

    /// Reads and verifies the folder's checkpoint.
    pub fn read(folder: &Folder) -> Result<Self, StoreError> {
        let path = folder.path().join(CHECKPOINT);
        let (mut header, arrays, version): (Self, _, _) = container::read(&path)?;
        header.fields = fields_of(arrays, version, &header.problem(), &path)?;
        let old_defect = header
            .record
            .indicators
            .iter()
            .find(|i| i.check == "conservation_defect");
        header.record.collision_defect = header
            .record
            .collision_defect
            .or(old_defect.map(|i| i.value));
        Ok(header)
    }

    /// The problem that the fields belong to.
    pub fn problem(&self) -> Problem {
        Problem::with_numerics(&self.record.case, self.record.numerics.clone())
    }
}

/// The fields in the arrays of the file at `path`, which must begin with a state of `problem`.
pub(super) fn fields_of(
    mut arrays: Vec<Vec<f64>>,
    version: u32,
    problem: &Problem,
    path: &Path,
) -> Result<Vec<Vec<f64>>, StoreError> {
    let volume = problem.grid.collision.volume();
    if version == 1 {
        let is_whole =
            |array: &&mut Vec<f64>| array.len().is_multiple_of(volume * problem.species());
        (arrays.iter_mut().filter(is_whole))
            .for_each(|array| *array = from_format_1(array, problem));
    }
    match arrays.first() {
        Some(state) if state.len() == problem.state_len() => Ok(arrays),
        _ => Err(StoreError::Corrupt(
            path.into(),
            "its state does not fit its case".into(),
        )),
    }
}

/// Format 1 holds every mirror image on the single grid, and is relative to sampled Maxwellians.
fn from_format_1(state: &[f64], problem: &Problem) -> Vec<f64> {
    let grid = &problem.grid;
    let migrate = |(values, reference): (&[f64], &Maxwellian)| {
        let mut values = grid.fold(values);
        grid.bell(reference).add_to(reference.density, &mut values);
        grid.equilibrium(reference).add_to(-1.0, &mut values);
        values
    };
    let distributions = state.chunks_exact(grid.collision.volume());
    distributions
        .zip(problem.reference.iter().cycle())
        .flat_map(migrate)
        .collect()
}
