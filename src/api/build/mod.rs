//! Builds a [`Case`] from typed values.
//!
//! The types and their methods have the names of a case file's sections and fields. A builder
//! writes that file's text, so a built case is checked, saved and resumed like any other.
//!
//! ```
//! use boltzmix::build::{CaseBuilder, Domain, Gas, Model, Numerics, State, Wall};
//!
//! let gas = Gas::new(["He", "Xe"]).model(Model::Vss);
//! let cold = Wall::new().temperature(263.0).accommodation([("He", 0.4), ("Xe", 0.95)]);
//! let sliding = Wall::new().velocity([0.0, 50.0, 0.0]);
//! let initial = State::knudsen(0.1).fractions([("He", 0.5), ("Xe", 0.5)]).temperature(273.0);
//!
//! let case = CaseBuilder::new(gas, Domain::slab(1e-3, cold, sliding), initial)
//!     .numerics(Numerics::new().accuracy(1e-3))
//!     .build()?;
//! assert_eq!(case.species(), ["He", "Xe"]);
//! # Ok::<(), boltzmix::Error>(())
//! ```

mod domain;
mod gas;
mod settings;
mod value;

pub use domain::{Boundary, Domain, State, Wall};
pub use gas::{Gas, Model, Pair, Species};
pub use settings::{
    Collisions, Gradients, Hold, Numerics, Output, Plane, Scheme, Steady, SteadyMethod, Transient,
};
pub use value::{Quantities, Quantity, Vectors};

use boltzmix_case::InputError;
use value::{Fields, Spell, exact_setters, setters};

use crate::Case;

/// A case that is yet to be checked. By default it is steady, with the solver's own numerics.
#[derive(Clone, Debug)]
pub struct CaseBuilder(Fields);

impl CaseBuilder {
    /// With the three sections that every case has.
    pub fn new(gas: Gas, domain: Domain, initial: State) -> Self {
        let fields = Fields::default().with("gas", gas).with("domain", domain);
        Self(fields.with("initial", initial))
    }

    /// Asks for a steady state.
    #[must_use]
    pub fn steady(self, Steady(fields): Steady) -> Self {
        Self(self.0.with("solve", fields.named("Steady")))
    }

    /// Asks for an evolution in time.
    #[must_use]
    pub fn transient(self, Transient(fields): Transient) -> Self {
        Self(self.0.with("solve", fields.named("Transient")))
    }

    exact_setters! {
        /// The heading of the pictures.
        title: &str,
        /// What drives the gas along a long channel.
        gradients: Gradients,
        /// The accuracy, and any part of the discretisation.
        numerics: Numerics,
        /// What a result folder holds.
        output: Output,
    }

    setters! {
        /// A body force over mass, m/s².
        acceleration: Vectors,
    }

    /// The text of the case file.
    pub fn to_ron(&self) -> String {
        self.0.clone().spell().to_string()
    }

    /// Checks the case. An error points into [`Self::to_ron`].
    pub fn build(&self) -> Result<Case, InputError> {
        Case::from_ron(&self.to_ron())
    }

    /// Like [`Self::build`], with collisions as in [`Case::from_ron_with_kernel`].
    pub fn build_with_kernel(
        &self,
        kernel: impl Fn(usize, usize, f64, f64) -> f64,
    ) -> Result<Case, InputError> {
        Case::from_ron_with_kernel(&self.to_ron(), kernel)
    }
}
