//! The full Boltzmann equation of gas mixtures: discontinuous Galerkin in space and the fast
//! Fourier spectral method in velocity, on any GPU or on the CPU.
//!
//! - [`solve`] takes a [`Case`], written as in a case file, to a [`Solution`].
//! - [`Case::from_ron_with_kernel`] gives it your own collision kernel, and [`Case::properties`]
//!   finds its gas's transport coefficients.
//! - [`CollisionOperator`] evaluates the collision term on your own arrays, with your own kernel.
//! - A [`Device`] says where the work is done.

// Each module uses only those above it.
mod limits;
mod math;
mod space;
mod velocity;

mod gas;

mod case;
mod collision;

mod backend;

mod error;
mod problem;

mod flow;

mod trust;

mod solver;

mod operator;
mod properties;
mod solution;

mod checks;
mod plot;
mod store;

mod output;

#[doc(hidden)]
pub mod cli;

pub use backend::{Device, DeviceError};
pub use case::{Case, Gradient, InputError};
pub use error::Error;
pub use flow::{
    BoundaryFluxes, BoundaryLoads, Channel, ChannelRates, Coefficients, Column, Flow, Fluxes,
    Loads, Rates, SpeciesFluxes, SpeciesLoads, SpeciesRates, Table,
};
pub use gas::Properties;
pub use operator::{CollisionOperator, OperatorSettings};
pub use solution::{Distribution, Solution, solve};
pub use solver::Status;
