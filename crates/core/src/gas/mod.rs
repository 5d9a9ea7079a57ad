//! Molecular data of a mixture, and what follows from them, in SI units with energies in kelvin.
//!
//! The solver sees collisions only through an [`Encounter`], whatever their model.

mod ab_initio;
mod brackets;
mod chapman_enskog;
mod cross_sections;
mod free_path;
mod kernel;
pub mod molecular;
pub mod noble;
mod pair;
mod report;
mod scattering;
pub mod shock;
mod tabulated;
#[cfg(test)]
mod tests;
mod validity;
pub mod vss;

pub use brackets::Burnett;
pub use chapman_enskog::Properties;
pub use cross_sections::Kernel;
pub use kernel::Encounter;
pub use pair::{LennardJones, Pair};
pub use tabulated::Tabulated;

use serde::{Deserialize, Serialize};

use crate::math::by_pair;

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
    /// Classical scattering by the noble gases' own potentials.
    Real,
    /// Classical scattering by the 12-6 potential.
    LennardJones,
    /// A program's own kernel.
    Custom,
}

/// One kind of molecule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Species {
    /// The user's name for it.
    pub name: String,
    /// Molecular mass, kg.
    pub mass: f64,
    /// The built-in gas whose data it takes, if that is not its name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub element: Option<noble::Element>,
}

impl Species {
    /// The built-in gas that it is, if any.
    pub fn noble(&self) -> Option<&'static noble::NobleGas> {
        (self.element.map(noble::Element::data)).or(noble::find(&self.name))
    }

    /// The reduced mass of a collision with `other`, kg.
    pub fn reduced_mass(&self, other: &Self) -> f64 {
        self.mass / (self.mass + other.mass) * other.mass
    }
}

/// A mixture with every collision parameter filled in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gas {
    /// The kernel family, already applied to `pairs`.
    pub model: Model,
    /// The species, in the order of the case file.
    pub species: Vec<Species>,
    /// The symmetric table `pairs[i][j]`.
    pub pairs: Vec<Vec<Pair>>,
}

impl Gas {
    /// The names of its species.
    pub fn names(&self) -> Vec<&str> {
        self.species
            .iter()
            .map(|species| species.name.as_str())
            .collect()
    }

    /// The same species with the built-in potentials, between those that have them.
    pub fn real(&self) -> Self {
        let pair = |i: usize, j: usize| match (self.species[i].noble(), self.species[j].noble()) {
            (Some(first), Some(second)) => Pair::real(first.element, second.element),
            _ => self.pairs[i][j].clone(),
        };
        Self {
            model: Model::Real,
            species: self.species.clone(),
            pairs: by_pair(self.species.len(), pair),
        }
    }

    /// The gas of some of its species.
    pub fn part(&self, species: &[usize]) -> Self {
        Self {
            model: self.model,
            species: species.iter().map(|&s| self.species[s].clone()).collect(),
            pairs: by_pair(species.len(), |i, j| {
                self.pairs[species[i]][species[j]].clone()
            }),
        }
    }
}
