//! Molecular data of a mixture, in SI units.

mod free_path;
mod kernel;
pub mod noble;

use serde::{Deserialize, Serialize};

/// The Boltzmann constant, J/K.
pub const BOLTZMANN: f64 = 1.380_649e-23;

/// A family of collision kernels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Model {
    /// Rigid spheres: ω = ½ and α = 1.
    HardSphere,
    /// Bird's variable hard spheres: α = 1.
    Vhs,
    /// Koura and Matsumoto's variable soft spheres.
    Vss,
}

/// One kind of molecule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Species {
    /// The user's name for it.
    pub name: String,
    /// Molecular mass, kg.
    pub mass: f64,
}

/// The VSS parameters of collisions between two species, like or unlike.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pair {
    /// Reference diameter, m.
    pub diameter: f64,
    /// Viscosity index ω.
    pub omega: f64,
    /// Scattering exponent α.
    pub alpha: f64,
    /// Reference temperature, K.
    pub t_ref: f64,
    /// The names of the fields above that are means of the two species' values.
    pub averaged: Vec<String>,
}

/// A mixture with every collision parameter filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gas {
    /// The kernel family, already applied to `pairs`.
    pub model: Model,
    /// The species, in the order of the case file.
    pub species: Vec<Species>,
    /// The symmetric table `pairs[i][j]`.
    pub pairs: Vec<Vec<Pair>>,
}
