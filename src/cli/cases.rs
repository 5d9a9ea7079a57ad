//! `boltzmix cases`.

use super::console::say;
use super::exit::{Exit, Outcome};
use crate::Case;

/// List the built-in cases, or print one to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  boltzmix cases c-01 > my.ron")]
pub struct Arguments {
    /// The case to print
    name: Option<String>,
}

/// Prints the list or the case.
pub fn execute(arguments: Arguments) -> Outcome {
    if let Some(name) = arguments.name {
        say(Case::builtin_text(&name)?.trim_end());
        return Ok(Exit::Done);
    }
    let width = Case::builtins().fold(0, |width, (name, _)| width.max(name.len()));
    Case::builtins().for_each(|(name, title)| say(format!("{name:width$}  {title}")));
    Ok(Exit::Done)
}
