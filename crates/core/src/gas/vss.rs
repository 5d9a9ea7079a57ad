//! Variable soft spheres, of which variable hard spheres and hard spheres are special cases.
//! Equation numbers are Bird's (1994).

use std::f64::consts::PI;

use libm::tgamma;
use serde::{Deserialize, Serialize};

use super::Model;
use super::cross_sections::Sections;
use super::noble::NobleGas;
use crate::limits::{self, Bounds};

/// The parameters, named as in a case file and ordered as in a line of SPARTA's `.vss` files.
pub const PARAMETERS: [(&str, Bounds); 4] = [
    ("diameter", limits::DIAMETER),
    ("omega", limits::OMEGA),
    ("t_ref", limits::TEMPERATURE),
    ("alpha", limits::ALPHA),
];

/// Those of [`PARAMETERS`] that one source gives.
pub type Given = [Option<f64>; 4];

/// The temperature that the built-in data refer to, K.
pub const T_REF: f64 = 273.0;

/// The viscosity of hard spheres over its first Chapman–Enskog approximation (Pekeris and Alterman
/// 1957).
const CONVERGED_VISCOSITY: f64 = 1.016034;

/// The parameters of one pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vss {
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

/// The value that a model prescribes for a parameter.
pub fn fixed_by(model: Model, parameter: &str) -> Option<f64> {
    match (model, parameter) {
        (Model::HardSphere, "omega") => Some(0.5),
        (Model::HardSphere | Model::Vhs, "alpha") => Some(1.0),
        _ => None,
    }
}

/// The parameters of like molecules where a case has not `given` them.
pub fn defaults(model: Model, gas: Option<&NobleGas>, given: Given) -> Given {
    let [_, _, t_ref, _] = given;
    let diameter = gas.map(|gas| match model {
        Model::HardSphere => hard_sphere_diameter(gas, t_ref.unwrap_or(T_REF)),
        Model::Vhs => gas.vhs_diameter,
        _ => gas.vss_diameter,
    });
    [
        diameter,
        gas.map(|gas| gas.omega),
        Some(T_REF),
        gas.map(|gas| gas.alpha),
    ]
}

/// The diameter of hard spheres that have a gas's viscosity at a temperature, m.
fn hard_sphere_diameter(gas: &NobleGas, temperature: f64) -> f64 {
    // Eq. 4.62, at this ω over the same at ω = ½.
    let averaging = (5.0 - 2.0 * gas.omega) * (7.0 - 2.0 * gas.omega) / 24.0;
    let softening = (T_REF / temperature).powf(gas.omega - 0.5);
    gas.vhs_diameter * (averaging * softening * CONVERGED_VISCOSITY).sqrt()
}

impl Vss {
    /// From values in the order of [`PARAMETERS`].
    pub fn new([diameter, omega, t_ref, alpha]: [f64; 4], averaged: Vec<String>) -> Self {
        Self {
            diameter,
            omega,
            alpha,
            t_ref,
            averaged,
        }
    }

    /// The cross-section of the hard spheres that collide as often at a temperature, m².
    pub(super) fn area(&self, temperature: f64) -> f64 {
        PI * self.diameter.powi(2) * (self.t_ref / temperature).powf(self.omega - 0.5)
    }

    /// The total cross-section at a collision energy, m² (eq. 4.79).
    pub(super) fn total(&self, energy: f64) -> f64 {
        self.area(energy) / tgamma(2.5 - self.omega)
    }

    /// The transport cross-sections of the scattering law (1 + cos χ)^(α − 1), m².
    pub(super) fn sections(&self, energy: f64) -> Sections {
        let (total, mut mean_legendre) = (self.total(energy), 1.0);
        std::array::from_fn(|index| {
            let degree = (index + 1) as f64;
            mean_legendre *= (self.alpha - degree) / (self.alpha + degree);
            total * (1.0 - mean_legendre)
        })
    }
}
