//! `boltzmix check`.

use std::path::PathBuf;

use super::arguments::CaseArguments;
use super::console::{say, warn};
use super::exit::{Exit, Failure, Outcome};
use crate::ResultFolder;
use crate::diagnostics::Preview;

const EXAMPLES: &str = "\
Examples:
  boltzmix check my.ron
  boltzmix check c-01 --set initial.knudsen=0.01";

/// Validate a case, and print its pairs, Knudsen numbers, numerics and memory; in two dimensions,
/// draw its mesh
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The folder for the picture of a two-dimensional mesh [default: results/<case name>-check]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Checks the case as a run on the CPU would, and solves nothing.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = arguments.case.load()?;
    let preview = Preview::new(&case);
    let region = preview.describe_region();
    if let Some(region) = &region {
        // These come first, since they may show why the case is too large to run.
        say(format!("{}\n\n{region}\n", case.title()));
        let default = ResultFolder::default_path(&format!("{}-check", case.name()));
        match preview.draw_mesh(arguments.out.as_ref().unwrap_or(&default)) {
            Ok(path) => say(format!("the mesh is drawn in {}\n", path.display())),
            Err(error) if arguments.out.is_some() => return Err(error.into()),
            Err(error) => warn(
                Failure::from(error)
                    .with_hint("the mesh is not drawn; give it another folder with --out")
                    .message,
            ),
        }
    }
    let run = preview.describe_run()?;
    if region.is_none() {
        say(format!("{}\n", case.title()));
    }
    say(run);
    preview.warnings().iter().for_each(warn);
    Ok(Exit::Done)
}
