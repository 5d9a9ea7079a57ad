//! Velocity space: the two grids, Maxwellians on them, and moments.
//!
//! Every species has its own box. A box is always addressed by ξ = (v − centre)/half-width, which
//! runs over [−1, 1]³, so one [`Grid`] and one [`TransportGrid`] serve them all.

mod derivative;
mod grid;
mod integrals;
mod interpolant;
mod layout;
mod maxwellian;
mod modes;
pub mod moments;
pub mod ordinates;
mod polar;
mod power_sums;
mod powers;
mod reconstruction;
mod regrid;
mod symmetry;
mod transfer;
mod transport_grid;
mod wall_kernel;

pub use derivative::Derivative;
pub use grid::{Grid, coordinate, coordinates, wave_number};
pub use interpolant::Interpolant;
pub use layout::NodeLayout;
pub use maxwellian::Maxwellian;
pub use polar::Polar;
pub use powers::Powers;
pub use reconstruction::Reconstruction;
pub use regrid::Regrid;
pub use symmetry::Symmetry;
pub use transfer::Transfer;
pub use transport_grid::{Factors, LANES, TransportGrid};
pub use wall_kernel::WallKernel;

#[cfg(test)]
pub(crate) use transport_grid::tests;
