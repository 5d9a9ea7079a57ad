//! All that is needed to go on with a run, or to write its results.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::backend::Device;
use crate::error::Error;
use crate::problem::Problem;
use crate::solver::{Record, Solver};
use crate::store::{CHECKPOINT, Folder, StoreError, container};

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
        let (header, fields): (Self, _) = container::read(&path)?;
        check_fit(&fields, &header.problem(), &path)?;
        Ok(Self { fields, ..header })
    }

    /// The problem that the fields belong to.
    pub fn problem(&self) -> Problem {
        Problem::with_numerics(&self.record.case, self.record.numerics.clone())
    }
}

/// Refuses the arrays of the file at `path` unless they begin with a state of `problem`.
pub(super) fn check_fit(
    arrays: &[Vec<f64>],
    problem: &Problem,
    path: &Path,
) -> Result<(), StoreError> {
    match arrays.first() {
        Some(state) if state.len() == problem.state_len() => Ok(()),
        _ => Err(StoreError::Corrupt(
            path.into(),
            "its state does not fit its case".into(),
        )),
    }
}
