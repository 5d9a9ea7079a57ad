//! What a sweep's folder remembers, so that the sweep can go on after an interruption.

use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::cli::exit::{Exit, Failure};
use crate::{Case, ResultFolder, Sweep};

/// It is RON, which unlike JSON can hold the NaN of a run that blew up.
pub const JOURNAL: &str = "sweep.journal";

/// A sweep's command, and its points so far.
#[derive(Serialize, Deserialize)]
pub struct Journal {
    /// The case's file or name.
    pub case: String,
    /// Those of `--set`.
    pub overrides: Vec<(String, String)>,
    /// The folder of `--from`.
    pub from: Option<PathBuf>,
    /// The working directory that those paths are relative to.
    pub directory: Option<PathBuf>,
    /// The name of the device.
    pub device: String,
    /// The fingerprint of the first case that could be read.
    pub fingerprint: u32,
    /// The status of the first point that failed.
    pub exit: Exit,
    /// The parameters and the results.
    pub sweep: Sweep,
}

impl Journal {
    /// That of the sweep in a folder; `None` if it holds none.
    pub fn read(folder: &Path) -> Result<Option<Self>, Failure> {
        let path = folder.join(JOURNAL);
        if !path.is_file() {
            return Ok(None);
        }
        let journal = std::fs::read_to_string(&path)
            .and_then(|text| ron::from_str::<Self>(&text).map_err(io::Error::other));
        journal.map(Some).map_err(|cause| {
            Failure::bad_input(format!("cannot read {}: {cause}", path.display()))
                .with_hint("run the sweep again with --force")
        })
    }

    /// The case of a run.
    pub fn load(&self, run: usize) -> Result<Case, Failure> {
        let overrides = [
            self.overrides.clone(),
            self.sweep.settings(run).unwrap_or_default(),
        ];
        Ok(Case::load(&self.case, &overrides.concat())?)
    }

    /// Replaces the journal, and then the table and the plot.
    pub fn write(&self, folder: &ResultFolder) -> Result<(), Failure> {
        let text = ron::to_string(self).map_err(|cause| Failure::new(Exit::Failed, cause))?;
        folder.write_file(JOURNAL, text.as_bytes())?;
        Ok(self.sweep.write(folder)?)
    }

    /// Whether this is an unfinished sweep of the same runs as `other`.
    pub fn leads_to(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
            && self.from == other.from
            && self.sweep.has_runs_of(&other.sweep)
            && self.sweep.finished() < self.sweep.runs()
    }
}
