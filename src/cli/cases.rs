//! `boltzmix cases`.

use super::console::say;
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use crate::case::{builtin, suggest};

/// List the built-in cases, or print one to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  boltzmix cases c-01 > my.ron")]
pub struct Arguments {
    /// The case to print
    name: Option<String>,
}

/// Prints the list or the case.
pub fn execute(arguments: Arguments) -> Outcome {
    let Some(name) = arguments.name else {
        let mut table = Table::default();
        builtin::all().for_each(|case| table.row([case.name, case.title]));
        say(table);
        return Ok(Exit::Done);
    };
    let case = builtin::find(&name).ok_or_else(|| {
        let names: Vec<_> = builtin::all().map(|case| case.name).collect();
        Failure::bad_input(format!("there is no built-in case `{name}`"))
            .with_hint(suggest(&name, &names))
    })?;
    say(case.text.trim_end());
    Ok(Exit::Done)
}
