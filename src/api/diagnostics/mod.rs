//! Checks of a case, of the numerics and of a device, as the program's verbs make them.
//!
//! Those that take long tell of their progress in [notes](crate::listen_to_notes).

mod benchmark;
mod bug_report;
mod campaign;
mod devices;
mod gas;
mod krook_wu;
mod krook_wu_row;
mod preview;
mod self_test;
mod study;

pub use crate::checks::benchmark::Benchmark;
pub use benchmark::{time_run, time_sweep};
pub use bug_report::bug_report;
pub use campaign::{campaign, random_case, random_region};
pub use devices::device_table;
pub use krook_wu::KrookWu;
pub use preview::Preview;
pub use self_test::self_test;
pub use study::{STUDY_FILES, for_study, study, study_into};

use std::fmt;

/// What a check found. It prints as tables for people to read, whose layout may change.
#[derive(Clone, Debug)]
pub struct Report {
    text: String,
    json: serde_json::Value,
    warnings: Vec<String>,
    failure: Option<String>,
}

impl Report {
    fn new(text: impl fmt::Display, json: serde_json::Value) -> Self {
        Self {
            text: text.to_string(),
            json,
            warnings: Vec::new(),
            failure: None,
        }
    }

    fn failing_unless(self, passed: bool, cause: &str) -> Self {
        Self {
            failure: (!passed).then(|| cause.into()),
            ..self
        }
    }

    /// The numbers, as the verb prints them with `--json`.
    pub fn json(&self) -> &serde_json::Value {
        &self.json
    }

    /// What the check had to leave out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Why the check did not pass; `None` if it did, or if it only measures.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// The library's version, and the system that it was built for.
fn version() -> String {
    format!(
        "boltzmix {} on {} {}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::OS,
        std::env::consts::ARCH
    )
}
