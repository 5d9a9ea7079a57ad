//! `boltzmix verify`.

use super::arguments::FolderArguments;
use super::console::{note, warn};
use super::device::DeviceArgument;
use super::exit::Outcome;
use super::report;
use crate::diagnostics::KrookWu;

const EXAMPLES: &str = "\
Examples:
  boltzmix verify krook-wu                             The paper's table, the evolution, and plots
  boltzmix verify krook-wu --points 32 --mass-ratio 4  One row
  boltzmix verify krook-wu --evolution                 The evolution alone";

/// Compare with an exact solution
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The exact solution
    #[arg(value_parser = ["krook-wu"])]
    solution: String,
    /// One row, with this many points along each axis [default: 32]
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// One row, with this many radial points [default: the points]
    #[arg(long, value_name = "N")]
    radial: Option<usize>,
    /// One row, with this ratio of the masses [default: 1, or 2 for the evolution]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    mass_ratio: Option<f64>,
    /// Skip the table, and only evolve the solution in time
    #[arg(long, conflicts_with_all = ["points", "radial"])]
    evolution: bool,
    #[command(flatten)]
    folder: FolderArguments,
    #[command(flatten)]
    device: DeviceArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Fails if a row differs from the paper's, or a time scheme is not of second order.
pub fn execute(arguments: Arguments) -> Outcome {
    let Arguments {
        points,
        radial,
        mass_ratio,
        ..
    } = arguments;
    let is_one_row = !arguments.evolution && (points.or(radial).is_some() || mass_ratio.is_some());
    let exact = KrookWu::new(mass_ratio.unwrap_or(if is_one_row { 1.0 } else { 2.0 }))?;
    let device = arguments.device.open(None)?;
    if is_one_row {
        let points = points.unwrap_or(32);
        let row = exact.row(points, radial.unwrap_or(points), &device)?;
        return report::print(&row, arguments.json);
    }

    let folder = arguments.folder.create_for_pictures("verify-krook-wu")?;
    let found = match arguments.evolution {
        true => exact.evolution(&device, folder.as_ref())?,
        false => exact.table_and_evolution(&device, folder.as_ref())?,
    };
    match folder {
        Some(folder) => note(format!("pictures are in {}", folder.path().display())),
        None => {
            warn("no pictures, since their folder cannot be written; choose another with --out")
        }
    }
    report::print(&found, arguments.json)
}
