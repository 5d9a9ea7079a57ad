//! `boltzmix probe`.

use std::path::PathBuf;

use super::arguments::StateArguments;
use super::console::{say, warn};
use super::exit::{Exit, Outcome};

const EXAMPLES: &str = "\
Examples:
  boltzmix probe results/cavity --points line.csv > values.csv
  boltzmix probe results/oc-01 --points line.csv --snapshot 2

The columns are those of profiles.csv with their y counterparts, and NaN outside the gas.";

/// Print the density, velocity, temperature and so on of a result at given places
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    state: StateArguments,
    /// A CSV file with the columns x and y in metres; for a slab or a shock, x alone
    #[arg(long, value_name = "FILE")]
    points: PathBuf,
}

/// Prints a row for each place, in the order of the file.
pub fn execute(Arguments { state, points }: Arguments) -> Outcome {
    // A copy leaves the folder unlocked while the rows are printed.
    let flow = state.open()?.flow().clone();
    let probe = flow.probe(points)?;
    say(&probe);
    probe.warning().into_iter().for_each(warn);
    Ok(Exit::Done)
}
