//! Result folders and the files in them, whatever those hold.

pub mod container;
mod disk;
mod earlier;
mod error;
mod folder;
mod forks;
mod manifest;
mod names;
pub mod npy;
pub mod vtk;

pub use error::StoreError;
pub use folder::{CHECKPOINT, CONVERGENCE_PLOT, Folder, PROFILES_PLOT, PROFILES_TABLE, SUMMARY};
pub use names::{file_name_part, file_name_parts};

// Arrays go to disk as they lie in memory, and both file formats declare them little-endian.
const _: () = assert!(cfg!(target_endian = "little"));
