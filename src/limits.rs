//! The sizes a case may ask for.

/// Velocity points along one axis: the lengths the FFT kernels have.
pub const POINTS: [usize; 7] = [8, 12, 16, 24, 32, 48, 64];
/// Sizes of the quadrature rules on the sphere.
pub const SPHERE: [usize; 8] = [6, 12, 26, 32, 50, 86, 110, 194];
/// The most quadrature points in the relative speed.
pub const MAX_RADIAL: usize = 128;
/// The most species in a mixture.
pub const MAX_SPECIES: usize = 8;
/// The most DG elements.
pub const MAX_ELEMENTS: usize = 2000;
/// Gauss–Lobatto nodes in an element.
pub const NODES: std::ops::RangeInclusive<usize> = 2..=8;
