//! `boltzmix campaign`.

use super::console::say;
use super::device::DeviceArgument;
use super::exit::{Exit, Failure, Outcome};
use super::report;
use crate::Case;
use crate::diagnostics::{campaign, random_case, random_region};

const EXAMPLES: &str = "\
Examples:
  boltzmix campaign --seed 7
  boltzmix campaign --regions --cases 40
  boltzmix campaign c-01 my.ron
  boltzmix campaign --seed 7 --first 42 --cases 1 --list > case.ron";

/// Check the error estimate on random cases, against runs refined in every respect
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Case files or built-in cases, to take in place of random ones
    #[arg(value_name = "CASE", conflicts_with_all = ["seed", "cases", "first", "list", "regions"])]
    given: Vec<String>,
    /// Chooses the sequence of cases
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Take steady plane regions, in place of slabs, shocks and homogeneous gases
    #[arg(long)]
    regions: bool,
    /// How many cases to take
    #[arg(long, value_name = "N", default_value_t = 150, value_parser = clap::value_parser!(u32).range(1..))]
    cases: u32,
    /// The first case, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u32,
    #[command(flatten)]
    device: DeviceArgument,
    /// Print each case on a line, and solve nothing
    #[arg(long, conflicts_with = "json")]
    list: bool,
    /// Print JSON, with every case
    #[arg(long)]
    json: bool,
}

/// Fails if the estimate does not hold.
pub fn execute(arguments: Arguments) -> Outcome {
    let indices = (arguments.first as usize..).take(arguments.cases as usize);
    let draw = if arguments.regions {
        random_region
    } else {
        random_case
    };
    if arguments.list {
        indices.for_each(|index| say(draw(arguments.seed, index)));
        return Ok(Exit::Done);
    }
    let random = |index| (index, draw(arguments.seed, index));
    let cases: Vec<(String, Case)> = match arguments.given.is_empty() {
        true => (indices.map(random))
            .map(|(index, text)| Ok((format!("case {index}"), Case::from_ron(&text)?)))
            .collect::<Result<_, Failure>>()?,
        false => (arguments.given.iter())
            .map(|name| Ok((name.clone(), Case::load(name, &[])?)))
            .collect::<Result<_, Failure>>()?,
    };
    let device = arguments.device.open(None)?;
    report::print(&campaign(cases, &device)?, arguments.json)
}
