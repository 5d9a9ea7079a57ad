//! Reads a case file into a checked [`Case`].
//!
//! `text` turns files into a tree of values that know where they were written, `read` checks that
//! tree section by section, and `load` joins the two.

mod builtin;
mod column_names;
mod columns;
mod error;
mod forces;
mod formula;
mod held;
mod load;
mod model;
pub mod points;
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
pub mod units;
mod wall;
mod wording;

pub use builtin::{Builtin, Builtins};
pub use error::InputError;
pub use forces::{Gradient, Gradients};
pub use formula::Formula;
pub use load::CaseSource;
pub use model::*;
pub use read::KernelFunction;
pub use wall::{Scattering, WallState};
pub use wording::{quote, suggest};
