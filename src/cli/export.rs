//! `boltzmix export`.

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Outcome};
use crate::ExportGrid;

const EXAMPLES: &str = "\
Examples:
  boltzmix export results/c-01
  boltzmix export results/oc-01 --species Ar --snapshot 2

f_Ar.npy has the axes x.npy, vx_Ar.npy, vy_Ar.npy and vz_Ar.npy, in that order.
In two dimensions its first axis is the nodes, at x.npy and y.npy, with the areas weights.npy.";

/// Write the distribution function of a result, and its axes, as .npy files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    saved: SavedArguments,
    /// Write f on the solver's own points along v_x, with their weights, and not on even ones
    #[arg(long)]
    transport_grid: bool,
}

/// Writes the arrays, and prints each one's path and shape.
pub fn execute(arguments: Arguments) -> Outcome {
    let (state, species) = arguments.saved.open()?;
    let grid = match arguments.transport_grid {
        true => ExportGrid::Transport,
        false => ExportGrid::Even,
    };
    for (path, shape) in state.export(&species, grid)? {
        say(format!("{} {shape:?}", path.display()));
    }
    Ok(Exit::Done)
}
