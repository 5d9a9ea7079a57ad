//! The section `gas`.

use super::value::{
    Fields, Quantity, Ron, Spell, exact_setters, file_setters, setters, spell_as_rust, spell_inner,
};

/// The species of a mixture, and how they collide.
#[derive(Clone, Debug)]
pub struct Gas(Fields);

/// A law of collisions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Scattering by the noble gases' own potentials.
    #[default]
    Real,
    /// Scattering by the 12-6 potential.
    LennardJones,
    /// Variable soft spheres.
    Vss,
    /// Variable hard spheres.
    Vhs,
    /// Rigid spheres.
    HardSphere,
}

/// One kind of molecule. A noble gas needs only its name, so `"Ar"` converts to one.
#[derive(Clone, Debug)]
pub struct Species(Fields);

/// How two species collide, where that is not the mean of how each does.
#[derive(Clone, Debug)]
pub struct Pair(Fields);

spell_inner!(Gas, Species, Pair);
spell_as_rust!(Model);

impl Gas {
    /// A mixture of these species, in this order.
    pub fn new(species: impl IntoIterator<Item = impl Into<Species>>) -> Self {
        let species = species.into_iter().map(Into::<Species>::into);
        Self(Fields::default().with("species", Ron::list(species)))
    }

    /// The pairs with parameters of their own.
    #[must_use]
    pub fn pairs(self, pairs: impl IntoIterator<Item = Pair>) -> Self {
        Self(self.0.with("pairs", Ron::list(pairs)))
    }

    exact_setters! {
        /// The law of collisions.
        model: Model,
    }

    file_setters! {
        /// A SPARTA file with the species' masses.
        species_file,
        /// A SPARTA file with the parameters of spheres.
        vss_file,
    }
}

macro_rules! collision_parameters {
    () => {
        setters! {
            /// The reference diameter of spheres, m.
            diameter: Quantity,
            /// The temperature that the diameter refers to, K.
            t_ref: Quantity,
            /// The exponent of the viscosity, ω.
            omega: Quantity,
            /// The exponent of soft spheres, α.
            alpha: Quantity,
            /// The σ of Lennard-Jones, m.
            sigma: Quantity,
            /// The ε of Lennard-Jones, K.
            epsilon: Quantity,
        }

        file_setters! {
            /// A table of r in metres and V in kelvin, in place of the model.
            potential_file,
        }
    };
}

impl Species {
    /// A species of this name.
    pub fn new(name: &str) -> Self {
        Self(Fields::default().with("name", name))
    }

    exact_setters! {
        /// The noble gas whose data it takes.
        element: &str,
    }

    setters! {
        /// The mass of a molecule, kg.
        mass: Quantity,
    }

    collision_parameters!();
}

impl From<&str> for Species {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl Pair {
    /// The pair of the species with these names.
    pub fn new(first: &str, second: &str) -> Self {
        Self(Fields::default().with("species", Ron::tuple([first, second])))
    }

    collision_parameters!();
}
