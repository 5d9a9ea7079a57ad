//! The full Boltzmann equation of gas mixtures.

pub mod backend;
pub mod case;
mod checks;
#[doc(hidden)]
pub mod cli;
pub mod collision;
pub mod error;
pub mod flow;
pub mod gas;
pub mod limits;
pub mod math;
pub mod mesh;
mod operator;
mod output;
mod plot;
pub mod problem;
mod solution;
pub mod solver;
mod store;
pub mod trust;
pub mod velocity;

pub use backend::{Device, DeviceError};
pub use case::{Case, InputError};
pub use error::Error;
pub use flow::{BoundaryFluxes, Column, Flow, Fluxes, SpeciesFluxes, Table};
pub use operator::{CollisionOperator, OperatorSettings};
pub use solution::{Distribution, Solution, solve};
pub use solver::Status;
