//! Where the gas is. The rest of the program sees a slab and a plane region through three types:
//!
//! - a [`Region`] samples the domain before there is a mesh;
//! - a [`Mesh`] has the nodes of the discontinuous Galerkin elements, and interpolates;
//! - a [`Space`] has their matrices, their faces and the points of the boundaries.

mod basis;
mod boxes;
mod cuts;
mod dimension;
mod geometry;
pub mod gmsh;
pub mod layout;
mod likeness;
mod line;
mod locator;
mod mesh;
mod operators;
pub mod periodic;
mod plane;
mod region;
mod side;
mod slack;
#[cfg(test)]
mod tests;
mod upwind;

pub use cuts::{Corner, Cut};
pub use dimension::Dimension;
pub use geometry::{Edge, Geometry, Lines};
pub use likeness::stray_place;
pub use line::Line;
pub use mesh::{Mesh, Share};
pub use operators::{BoundaryPoint, Element, FaceNode, Space};
pub use plane::Plane;
pub use region::{Region, Site};
pub use side::Side;
pub use slack::Slack;
pub use upwind::Wavefronts;

/// A place or a vector in the plane. A slab's have no second component.
pub type Point = [f64; 2];

/// The scalar product.
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The vector from `b` to `a`.
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// A vector's length.
pub fn norm(vector: Point) -> f64 {
    vector[0].hypot(vector[1])
}

/// The unit vector at an angle from the x axis.
pub fn heading(angle: f64) -> Point {
    [angle.cos(), angle.sin()]
}

/// The place `share` of the way from `a` to `b`.
pub fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}
