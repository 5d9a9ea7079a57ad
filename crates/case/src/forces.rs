//! What drives a gas from within: body forces, and gradients along a long channel.

use boltzmix_core::space::Region;
use nalgebra::{Matrix2, Vector2};
use serde::{Deserialize, Serialize};

use super::{Boundary, Case};

/// Small gradients along a long channel.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gradients {
    /// Of the pressure, Pa/m.
    pub pressure: f64,
    /// Of the temperature, K/m.
    pub temperature: f64,
    /// Of each species' mole fraction, 1/m. They sum to zero.
    pub fractions: Vec<f64>,
}

/// One kind of gradient along a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Gradient {
    /// Of the pressure.
    Pressure,
    /// Of the temperature.
    Temperature,
    /// Of the mole fractions.
    Fractions,
}

impl Gradient {
    /// Its field in a case file.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Pressure => "pressure",
            Self::Temperature => "temperature",
            Self::Fractions => "fractions",
        }
    }
}

impl Gradients {
    /// With all but one kind taken away.
    pub fn only(&self, kind: Gradient) -> Self {
        let keep = |own: Gradient, value: f64| value * f64::from(own == kind);
        Self {
            pressure: keep(Gradient::Pressure, self.pressure),
            temperature: keep(Gradient::Temperature, self.temperature),
            fractions: (self.fractions.iter())
                .map(|&value| keep(Gradient::Fractions, value))
                .collect(),
        }
    }
}

impl Case {
    /// Whether a body force or a gradient acts on the gas.
    #[doc(hidden)]
    pub fn is_pushed(&self) -> bool {
        !self.acceleration.is_empty() || self.gradients.is_some()
    }

    /// The two parts of each species' acceleration, if there is any: that which a gas can follow
    /// for ever, and that which the boundaries stand against.
    #[doc(hidden)]
    pub fn free_and_opposed(&self, region: &Region) -> Vec<[[f64; 3]; 2]> {
        let (boundaries, mut shifts) = (self.domain.boundaries(), Matrix2::zeros());
        for site in &region.rim {
            if let Some(Boundary::Periodic) = boundaries.get(site.boundary) {
                // Two joined sites add up to their normal times the shift between them.
                shifts +=
                    Vector2::from(site.normal) * Vector2::from(site.place).transpose() * site.area;
            }
        }
        (region.dimension.axes()..2).for_each(|axis| shifts[(axis, axis)] = 1.0);
        let inverse = shifts.pseudo_inverse(1e-9 * shifts.amax().max(1.0));
        let along_shifts = inverse.unwrap_or_default() * shifts;
        let split = |&[x, y, z]: &[f64; 3]| {
            let whole = Vector2::new(x, y);
            let [free, opposed] = [along_shifts * whole, whole - along_shifts * whole]
                .map(|part| part.map(|own| own * f64::from(own.abs() > 1e-9 * whole.norm())));
            [[free.x, free.y, z], [opposed.x, opposed.y, 0.0]]
        };
        self.acceleration.iter().map(split).collect()
    }
}
