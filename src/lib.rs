//! The full Boltzmann equation of gas mixtures.

pub mod backend;
pub mod case;
#[doc(hidden)]
pub mod cli;
pub mod collision;
pub mod error;
pub mod flow;
pub mod gas;
pub mod limits;
pub mod math;
pub mod mesh;
mod output;
mod plot;
pub mod problem;
pub mod solver;
mod store;
pub mod trust;
pub mod velocity;
