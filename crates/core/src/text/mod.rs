//! Numbers, tables and users' words, as a terminal shows them.

mod numbers;
mod table;
mod terminal;

pub use numbers::{number, to_digits, with_unit};
pub use table::Table;
pub use terminal::{in_line, printable};
