//! The built-in species.

use serde::{Deserialize, Serialize};

/// A built-in species.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Element {
    /// Helium.
    He,
    /// Neon.
    Ne,
    /// Argon.
    Ar,
    /// Krypton.
    Kr,
    /// Xenon.
    Xe,
}

impl Element {
    /// Its row of [`ALL`].
    pub fn data(self) -> &'static NobleGas {
        &ALL[self as usize]
    }
}

/// One row of the table. The mass and the VSS data are Bird's (1994), and the Lennard-Jones data
/// Svehla's (NASA TR R-132, 1962).
#[derive(Debug)]
pub struct NobleGas {
    /// Which gas it is.
    pub element: Element,
    /// Chemical symbol.
    pub name: &'static str,
    /// Molecular mass, kg.
    pub mass: f64,
    /// Viscosity index ω.
    pub omega: f64,
    /// The diameter that gives the measured viscosity with α = 1, m.
    pub vhs_diameter: f64,
    /// The diameter that gives the measured viscosity with `alpha`, m.
    pub vss_diameter: f64,
    /// Scattering exponent α of the VSS model.
    pub alpha: f64,
    /// Lennard-Jones σ, m.
    pub sigma: f64,
    /// Lennard-Jones ε, K.
    pub epsilon: f64,
}

/// Every built-in species.
#[rustfmt::skip]
pub static ALL: [NobleGas; 5] = [
    NobleGas { element: Element::He, name: "He", mass: 6.65e-27, omega: 0.66, vhs_diameter: 2.33e-10, vss_diameter: 2.30e-10, alpha: 1.26, sigma: 2.551e-10, epsilon: 10.22 },
    NobleGas { element: Element::Ne, name: "Ne", mass: 33.5e-27, omega: 0.66, vhs_diameter: 2.77e-10, vss_diameter: 2.72e-10, alpha: 1.31, sigma: 2.820e-10, epsilon: 32.8 },
    NobleGas { element: Element::Ar, name: "Ar", mass: 66.3e-27, omega: 0.81, vhs_diameter: 4.17e-10, vss_diameter: 4.11e-10, alpha: 1.40, sigma: 3.542e-10, epsilon: 93.3 },
    NobleGas { element: Element::Kr, name: "Kr", mass: 139.1e-27, omega: 0.80, vhs_diameter: 4.76e-10, vss_diameter: 4.70e-10, alpha: 1.32, sigma: 3.655e-10, epsilon: 178.9 },
    NobleGas { element: Element::Xe, name: "Xe", mass: 218e-27, omega: 0.85, vhs_diameter: 5.74e-10, vss_diameter: 5.65e-10, alpha: 1.44, sigma: 4.047e-10, epsilon: 231.0 },
];

/// The built-in species of this symbol, in any letter case.
pub fn find(name: &str) -> Option<&'static NobleGas> {
    ALL.iter().find(|gas| gas.name.eq_ignore_ascii_case(name))
}

/// The table's spelling of a built-in symbol; any other name as it is.
pub fn canonical(name: &str) -> &str {
    find(name).map_or(name, |gas| gas.name)
}
