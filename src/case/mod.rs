//! Reads a case file into a checked [`Case`].

mod formula;
mod model;

pub use formula::Formula;
pub use model::*;
