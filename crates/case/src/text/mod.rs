//! From bytes to a tree of values that know where they were written.

pub mod encoding;
mod file_names;
mod node;
pub mod overrides;
mod place;
pub mod syntax;

pub use node::{Entry, Node, Value};
pub use place::Place;
