//! The full Boltzmann equation of gas mixtures: discontinuous Galerkin in space and the fast
//! Fourier spectral method in velocity, on any GPU or on the CPU.
//!
//! - [`solve`] takes a [`Case`] to a [`Solution`], on a [`Device`].
//! - A case comes from a file, from text, or from the typed values of [`build`]. [`Case::with`]
//!   changes one, and [`Case::properties`] finds its gas's transport coefficients.
//! - A [`Solver`] takes one step at a time, reports its [`Progress`], and can be cancelled through
//!   a [`Handle`]. It can resume a solution, or [start from](SolverBuilder::starting_from) one.
//! - A solution can be [saved](Solution::save) and loaded. A [`ResultFolder`] keeps checkpoints.
//! - A [`SavedState`] draws and exports the distribution function, and a [`Sweep`] tabulates many runs.
//! - [`diagnostics`] checks a case, its numerics and a device.
//! - [`Ranks`] share a run among the processes of an MPI job.
//! - [`CollisionOperator`] evaluates the collision term on your own arrays, with your own kernel.

// Each module uses only those above it.
mod limits;
mod ranks;
mod terminal;

mod math;
mod space;
mod velocity;

mod gas;

mod case;
mod collision;

mod backend;

mod plot;
mod store;

mod error;
mod problem;

mod flow;

mod trust;

mod solver;

mod checks;

mod output;

pub mod build;
mod cases;
mod choice;
pub mod diagnostics;
mod first_use;
mod folder_files;
mod forecast;
mod operator;
mod probe;
mod properties;
mod quantity;
mod result_folder;
mod run;
mod saved;
mod solution;
mod sweep;

#[cfg(test)]
mod fault_tests;
#[cfg(test)]
mod full_gpu_tests;

pub use backend::notes::listen as listen_to_notes;
pub use backend::{Device, DeviceError};
pub use case::{Case, CaseSource, Gradient, InputError};
pub use choice::Choice;
pub use error::{Error, FolderError};
pub use flow::{
    BoundaryFluxes, BoundaryLoads, Channel, ChannelRates, Coefficients, Column, Flow, Fluxes,
    Loads, Rates, SpeciesFluxes, SpeciesLoads, SpeciesRates, Table,
};
pub use forecast::Forecast;
pub use gas::Properties;
pub use operator::{CollisionOperator, OperatorSettings};
pub use output::SnapshotFiles;
pub use output::figures::Coordinate;
pub use output::lattice::Triangulation;
pub use probe::Probe;
pub use quantity::parse_quantity;
pub use ranks::Ranks;
pub use result_folder::ResultFolder;
pub use run::{Event, Handle, Progress, Solver, SolverBuilder};
pub use saved::{ExportGrid, SavedState, Slices};
pub use solution::{Distribution, Solution, solve};
pub use solver::Status;
pub use sweep::{Parameter, Sweep};
pub use terminal::printable;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
