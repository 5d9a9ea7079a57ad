//! Reads a case file into a checked [`Case`].
//!
//! `text` turns files into a tree of values that know where they were written, `read` checks that
//! tree section by section, and `load` joins the two.

pub mod builtin;
mod column_names;
mod columns;
mod error;
mod forces;
mod formula;
mod held;
mod load;
mod model;
pub(crate) mod points;
mod potential;
mod potential_units;
mod read;
mod reference;
mod sheet;
mod sparta;
mod start_table;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod units;
mod wall;
mod wording;

pub use error::InputError;
pub use forces::{Gradient, Gradients};
pub use formula::Formula;
pub use load::CaseSource;
pub use model::*;
pub use wall::{Scattering, WallState};
pub(crate) use wording::{quote, suggest};
