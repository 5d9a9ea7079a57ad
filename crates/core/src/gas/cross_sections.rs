//! Transport cross-sections, tabulated in the collision energy.

use std::f64::consts::{LN_10, TAU};

use serde::{Deserialize, Serialize};

use super::BOLTZMANN;
use crate::math::polynomial::legendre;
use crate::math::quadrature::tanh_sinh;

/// How many Legendre degrees tell kernels apart. Viscosity and diffusion need only two.
pub const DEGREES: usize = 4;

/// σₙ = ∫ (1 − Pₙ(cos χ)) dσ for n = 1 … [`DEGREES`]. Unlike the total cross-section, these are
/// finite for a potential of infinite range.
pub type Sections = [f64; DEGREES];

/// A table has twenty rows a decade, from 10⁻⁴ to 10⁹ of its unit of energy.
const STEP: f64 = LN_10 / 20.0;
const LEAST_LOG_ENERGY: f64 = -4.0 * LN_10;
pub(super) const ROWS: usize = 13 * 20 + 1;

/// The energy of a row.
pub(super) fn energy(row: usize) -> f64 {
    (LEAST_LOG_ENERGY + STEP * row as f64).exp()
}

/// What one deflection adds to each cross-section.
pub(super) fn transfers(cos_chi: f64) -> Sections {
    std::array::from_fn(|index| 1.0 - legendre(index + 1, cos_chi).0)
}

/// Cross-sections at the energies of the rows.
pub(super) trait Table: Sync {
    /// Those of one row.
    fn row(&self, row: usize) -> Sections;

    /// The cubic through the nearest rows. Beyond the table they stay as at its ends.
    fn at(&self, energy: f64) -> Sections {
        let place = ((energy.ln() - LEAST_LOG_ENERGY) / STEP).clamp(0.0, (ROWS - 1) as f64);
        let first = (place as usize).saturating_sub(1).min(ROWS - 4);
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| place - (first + offset) as f64);
        let weights = [-b * c * d, 3.0 * a * c * d, -3.0 * a * b * d, a * b * c];
        let rows = [0, 1, 2, 3].map(|offset| self.row(first + offset));
        std::array::from_fn(|n| {
            let terms = rows.iter().zip(weights).map(|(row, w)| w * row[n]);
            (terms.sum::<f64>() / 6.0).max(0.0)
        })
    }
}

/// The cross-sections of a program's own kernel, in m² against kelvin.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Kernel(Vec<Sections>);

impl Kernel {
    /// Tabulates `kernel(|g|, cos χ)`, in m³/s per steradian. The error says what is wrong with it.
    pub fn new(reduced_mass: f64, kernel: impl Fn(f64, f64) -> f64) -> Result<Self, String> {
        let rule = tanh_sinh();
        let row = |row: usize| {
            let speed = (2.0 * BOLTZMANN * energy(row) / reduced_mass).sqrt();
            let mut sections = Sections::default();
            for &(cos_chi, weight) in &rule {
                let value = kernel(speed, cos_chi);
                if !(0.0..f64::INFINITY).contains(&value) {
                    return Err(format!(
                        "must be finite and not negative, but is {value:e} at |g| = {speed:.3e} m/s \
                         and cos χ = {cos_chi}"
                    ));
                }
                for (sum, transfer) in sections.iter_mut().zip(transfers(cos_chi)) {
                    *sum += TAU * weight * transfer * value / speed;
                }
            }
            Ok(sections)
        };
        let rows: Vec<Sections> = (0..ROWS).map(row).collect::<Result<_, _>>()?;
        match rows.iter().any(|row| row[DEGREES - 1] > 0.0) {
            true => Ok(Self(rows)),
            false => Err("deflects nothing".into()),
        }
    }
}

impl Table for Kernel {
    fn row(&self, row: usize) -> Sections {
        self.0[row]
    }
}
