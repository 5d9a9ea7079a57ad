//! What a sweep's folder remembers, so that the sweep can go on after an interruption.
//!
//! The journal is RON, which unlike JSON can hold the NaN of a run that blew up. Its first line has
//! its format and the checksum of the rest.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::first_format;
use crate::cli::exit::{Exit, Failure};
use crate::{Case, CaseSource, ResultFolder, Solver, Sweep};

/// The journal's name.
pub const JOURNAL: &str = "sweep.journal";
/// The name of the sweep's own copy of the result of `--from`.
pub const ORIGIN: &str = "sweep-start.bin";

/// The checksum follows.
const HEADING: &str = "// boltzmix sweep journal, format 2, CRC-32 ";

/// A sweep's input, and its points so far.
#[derive(Serialize, Deserialize)]
pub struct Journal {
    /// The case with the overrides of `--set`, and every file that a run needs. `None` only in a
    /// complete sweep of format 1.
    pub source: Option<CaseSource>,
    /// The folder of `--from`, as it was given.
    pub from: Option<PathBuf>,
    /// The name of the device.
    pub device: String,
    /// The status of the first point that failed, or else of one that is inaccurate.
    pub exit: Exit,
    /// The parameters and the results.
    pub sweep: Sweep,
}

/// A journal as it is found in a folder.
pub enum Stored {
    /// Of today's format.
    Current(Journal),
    /// With no checksum, and none of the case.
    First(first_format::Journal),
}

impl Stored {
    /// That of the sweep in a folder; `None` if it holds none.
    pub fn read(folder: &Path) -> Result<Option<Self>, Failure> {
        let path = folder.join(JOURNAL);
        if !path.is_file() {
            return Ok(None);
        }
        let unreadable = |cause: &dyn Display| {
            Failure::bad_input(format!("cannot read {}: {cause}", path.display()))
                .with_hint("run the sweep again with --force")
        };
        let text = std::fs::read_to_string(&path).map_err(|cause| unreadable(&cause))?;
        let stored = match text.split_once('\n').unwrap_or((&text, "")) {
            _ if text.starts_with('(') => ron::from_str(&text).map(Self::First),
            // Git may have turned the line end into CRLF.
            (heading, body) if heading.trim_end() == heading_of(body) => {
                ron::from_str(body).map(Self::Current)
            }
            _ => return Err(unreadable(&"it is damaged, or needs a newer boltzmix")),
        };
        stored.map(Some).map_err(|cause| unreadable(&cause))
    }

    /// Whether this is an unfinished sweep of the same runs as `other`, whose first case is `sound`.
    pub fn leads_to(&self, other: &Journal, sound: &Case) -> bool {
        let (has_same_case, from, sweep) = match self {
            Self::Current(own) => (own.source == other.source, &own.from, &own.sweep),
            Self::First(own) => (own.is_of(sound), &own.from, &own.sweep),
        };
        has_same_case
            && *from == other.from
            && sweep.has_runs_of(&other.sweep)
            && sweep.finished() < sweep.runs()
    }
}

impl Journal {
    /// The case of a run.
    pub fn case(&mut self, run: usize) -> Result<Case, Failure> {
        let source = (self.source.as_mut())
            .ok_or_else(|| Failure::bad_input("the sweep's journal holds no case"))?;
        Ok(source.case(&self.sweep.settings(run).unwrap_or_default())?)
    }

    /// The first case that can be run. If no value will do, the fault is in a path or in the case.
    pub fn first_case(&mut self) -> Result<Case, Failure> {
        let runs = self.sweep.runs();
        let mut attempt = |run: usize| -> Result<Case, Failure> {
            let case = self.case(run)?;
            Solver::builder(&case)?;
            Ok(case)
        };
        attempt(0).or_else(|failure| (1..runs).find_map(|run| attempt(run).ok()).ok_or(failure))
    }

    /// Takes note of how a run ended.
    pub fn add_exit(&mut self, exit: Exit) {
        if exit != Exit::Done && matches!(self.exit, Exit::Done | Exit::Inaccurate) {
            self.exit = exit;
        }
    }

    /// Replaces the journal, and then the table and the plot.
    pub fn write(&self, folder: &ResultFolder) -> Result<(), Failure> {
        let body = ron::to_string(self).map_err(|cause| Failure::new(Exit::Failed, cause))?;
        let text = format!("{}\n{body}", heading_of(&body));
        folder.write_file(JOURNAL, text.as_bytes())?;
        Ok(self.sweep.write(folder)?)
    }
}

fn heading_of(body: &str) -> String {
    format!("{HEADING}{:08x}", crc32fast::hash(body.as_bytes()))
}
