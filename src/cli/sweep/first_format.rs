//! Migrates a journal of format 1, which only names its case and its start.

use std::path::PathBuf;

use serde::Deserialize;

use super::journal;
use crate::cli::exit::{Exit, Failure};
use crate::{Case, CaseSource, Solution, Sweep};

/// A sweep's command, and its points so far.
#[derive(Deserialize)]
pub struct Journal {
    case: String,
    overrides: Vec<(String, String)>,
    /// The folder of `--from`.
    pub from: Option<PathBuf>,
    /// The working directory that those paths are relative to.
    directory: Option<PathBuf>,
    device: String,
    /// That of the first case that could be run.
    fingerprint: u32,
    exit: Exit,
    /// The parameters and the results.
    pub sweep: Sweep,
}

impl Journal {
    /// Whether its first case was this one.
    pub fn is_of(&self, case: &Case) -> bool {
        self.fingerprint == case.fingerprint()
    }

    /// Reads the case, which must be as it was, and the result of `--from` if a run still needs it.
    pub fn migrate(self) -> Result<(journal::Journal, Option<Solution>), Failure> {
        let mut journal = journal::Journal {
            source: None,
            from: self.from,
            device: self.device,
            exit: self.exit,
            sweep: self.sweep,
        };
        if journal.sweep.finished() == journal.sweep.runs() {
            return Ok((journal, None));
        }
        let here = std::env::current_dir();
        // If the folder has moved, its files may be found from here.
        let _ = self.directory.map(std::env::set_current_dir);
        let mut read = || {
            let mut source = CaseSource::read(&self.case, &self.overrides)?;
            journal.sweep.hold_files(&mut source);
            journal.source = Some(source);
            let sound = journal.first_case()?;
            if sound.fingerprint() != self.fingerprint {
                let cause = format!(
                    "the case `{}` has changed since this sweep began",
                    self.case
                );
                return Err(Failure::bad_input(cause)
                    .with_hint("undo the change, or run the sweep again with --force"));
            }
            let is_needed = sound.is_transient() || journal.sweep.finished() == 0;
            let from = journal.from.as_ref().filter(|_| is_needed);
            Ok(from.map(Solution::load).transpose()?)
        };
        let origin = read();
        let _ = here.and_then(std::env::set_current_dir);
        Ok((journal, origin?))
    }
}
