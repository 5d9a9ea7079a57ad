//! What a run leaves behind: checkpoints, tables, a summary and pictures.

mod channel;
mod checkpoint;
mod conservation;
pub mod figures;
pub mod fluxes;
mod knudsen;
mod lattice;
mod results;
pub mod snapshots;
mod summary;
mod surface;
pub mod sweep;
pub mod tables;
pub mod wording;

pub use checkpoint::Checkpoint;
pub use knudsen::Knudsen;
pub use results::{Results, file_names};

use crate::case::Case;
use crate::flow::Flow;
use crate::store::file_name_parts;

/// The species' names, in the order of the case.
pub fn species_names(case: &Case) -> Vec<&str> {
    case.gas
        .species
        .iter()
        .map(|species| species.name.as_str())
        .collect()
}

/// What stands for each species in file names. None has a dot, so dots can set off what follows.
pub fn species_file_parts(case: &Case) -> Vec<String> {
    file_name_parts(&species_names(case))
}

/// The mixture and then each species, with what ends the headers of its columns.
fn owners(flow: &Flow) -> impl Iterator<Item = (Option<usize>, String)> {
    let species = flow.names.iter().enumerate();
    [(None, String::new())]
        .into_iter()
        .chain(species.map(|(s, name)| (Some(s), format!("_{name}"))))
}
