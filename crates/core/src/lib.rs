//! What every other part builds on: numbers, meshes, velocity grids, gases and collision operators.

// Each module uses only those above it.
pub mod limits;
pub mod ranks;
pub mod text;

pub mod math;

pub mod space;
pub mod velocity;

pub mod gas;

pub mod collision;
