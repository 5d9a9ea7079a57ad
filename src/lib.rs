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

// Each module uses only the crates in `crates/`, and the modules above it.
mod embedded;
mod plot;

mod checks;

mod output;

mod api;

pub use api::case::{Case, CaseSource};
pub use api::choice::Choice;
pub use api::device::Device;
pub use api::error::{Error, FolderError};
pub use api::forecast::Forecast;
pub use api::operator::{CollisionOperator, OperatorSettings};
pub use api::quantity::parse_quantity;
pub use api::result_folder::ResultFolder;
pub use api::run::{Event, Handle, Progress, Solver, SolverBuilder};
pub use api::saved::{ExportGrid, SavedState, Slices};
pub use api::solution::{Distribution, Solution, solve};
pub use api::sweep::{Parameter, Sweep};
pub use api::{build, diagnostics};
pub use boltzmix_backend::DeviceError;
pub use boltzmix_backend::notes::listen as listen_to_notes;
pub use boltzmix_case::{Gradient, InputError};
pub use boltzmix_core::gas::Properties;
pub use boltzmix_core::ranks::Ranks;
pub use boltzmix_core::text::printable;
pub use boltzmix_solver::flow::{
    BoundaryFluxes, BoundaryLoads, Channel, ChannelRates, Coefficients, Column, Flow, Fluxes,
    Loads, Probe, Rates, SpeciesFluxes, SpeciesLoads, SpeciesRates, Table, Triangulation,
};
pub use boltzmix_solver::solver::Status;
pub use output::SnapshotFiles;
pub use output::figures::Coordinate;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
