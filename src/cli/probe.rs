//! `boltzmix probe`.

use std::io;
use std::path::PathBuf;

use super::arguments::StateArguments;
use super::console::{self, say};
use super::exit::{Exit, Failure, Outcome};
use crate::case::points;
use crate::flow::Flow;
use crate::output::tables;
use crate::output::wording::extent;
use crate::space::Point;

const EXAMPLES: &str = "\
Examples:
  boltzmix probe results/cavity --points line.csv > values.csv
  boltzmix probe results/oc-01 --points line.csv --snapshot 2

The columns are those of profiles.csv with their y counterparts, and NaN outside the gas.";

/// Rows that are held in memory at once.
const BATCH: usize = 4096;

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
    let flow = state.flow()?;
    let places = points::read(&points, 1 + usize::from(flow.is_plane()))?;
    // A file with no places still gets its header.
    let batches = places
        .chunks(BATCH)
        .chain(places.is_empty().then_some(&[][..]));
    for (index, batch) in batches.enumerate() {
        let text =
            rows(&flow, batch, index == 0).map_err(|cause| Failure::new(Exit::Failed, cause))?;
        say(String::from_utf8_lossy(&text).trim_end());
    }
    let mut outside = (1..)
        .zip(&places)
        .filter(|(_, place)| !flow.contains(**place));
    if let Some((first, _)) = outside.next() {
        console::warn(format!(
            "NaN is given for {} of {} points, outside the gas; the first is point {first}. \
             The domain has {}",
            1 + outside.count(),
            places.len(),
            extent(&flow)
        ));
    }
    Ok(Exit::Done)
}

fn rows(flow: &Flow, places: &[Point], with_header: bool) -> io::Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    tables::write_rows(&mut csv, flow.time(), &flow.fields(places), with_header)?;
    csv.into_inner().map_err(|error| error.into_error())
}
