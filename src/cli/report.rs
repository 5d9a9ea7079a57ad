//! Prints what a check found.

use super::console::{say, warn};
use super::exit::{Exit, Failure, Outcome};
use crate::diagnostics::Report;

/// Prints its tables or its JSON, and fails if the check did.
pub fn print(report: &Report, json: bool) -> Outcome {
    report.warnings().iter().for_each(warn);
    let text = match json {
        true => format!("{:#}", report.json()),
        false => report.to_string(),
    };
    if !text.is_empty() {
        say(text);
    }
    match report.failure() {
        Some(cause) => Err(Failure::new(Exit::Failed, cause)),
        None => Ok(Exit::Done),
    }
}
