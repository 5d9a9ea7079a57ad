//! Velocity space: the grid, Maxwellians on it, and moments.
//!
//! Every species has its own box. A box is always addressed by ξ = (v − centre)/half-width, which
//! runs over [−1, 1]³, so one [`Grid`] serves them all.

mod grid;
mod interpolant;
mod maxwellian;
pub mod moments;
mod symmetry;

pub use grid::{Grid, coordinate, coordinates, wave_number};
pub use interpolant::Interpolant;
pub use maxwellian::Maxwellian;
pub use symmetry::Symmetry;
