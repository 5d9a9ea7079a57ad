//! What a run leaves behind: checkpoints, tables, a summary and pictures.

mod channel;
mod checkpoint;
mod conservation;
pub mod figures;
pub mod fluxes;
mod grid;
mod knudsen;
mod reference;
pub mod report;
mod results;
pub mod size;
pub mod snapshot_files;
pub mod snapshots;
pub mod summary;
mod surface;
pub mod sweep;
pub mod tables;
pub mod wording;

pub use knudsen::Knudsen;
pub use results::{Results, file_names};
pub use snapshot_files::SnapshotFiles;

use boltzmix_case::Case;
use boltzmix_solver::flow::Flow;
use boltzmix_store::file_name_parts;

/// What stands for each species in file names. None has a dot, so dots can set off what follows.
pub fn species_file_parts(case: &Case) -> Vec<String> {
    file_name_parts(&case.species())
}

/// The mixture and then each species, with what ends the headers of its columns.
fn owners(flow: &Flow) -> impl Iterator<Item = (Option<usize>, String)> {
    let species = flow.names.iter().enumerate();
    [(None, String::new())]
        .into_iter()
        .chain(species.map(|(s, name)| (Some(s), format!("_{name}"))))
}
