//! Takes a checked case to its solution and its error, on any backend.

// Each module uses only those above it.
mod error;

pub mod problem;

pub mod flow;

pub mod trust;

pub mod solver;

pub use error::Error;
