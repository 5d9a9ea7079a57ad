//! The linearised collision operator between Burnett functions of any order.
//!
//! With c in thermal speeds, these are ψₚₗ = Cₚₗ cˡ Lₚ^(l+½)(c²) Pₗ(â·ĉ), the coefficients of
//! a^(2p+l) in exp(2a·c − a²). That exponential splits into one of a pair's centre-of-mass
//! velocity, which a collision keeps, and one of its relative velocity, whose harmonic of degree n
//! decays at the rate gσₙ. So the matrix is a sum over n and over the powers that the first takes.

use std::f64::consts::PI;

use libm::tgamma;
use nalgebra::DMatrix;

use super::Encounter;
use super::cross_sections::DEGREES;
use crate::math::polynomial::legendre;
use crate::math::quadrature::gauss_legendre;

/// The normalised functions of one degree l, for p below some order.
#[derive(Debug)]
pub struct Burnett {
    degree: usize,
    order: usize,
    /// `[k][n]`: the coefficient of Pₗ in (2μ)ᵏ Pₙ(μ)/k!.
    coupling: Vec<Vec<f64>>,
}

impl Burnett {
    /// Degree 1 carries diffusion and heat, and degree 2 stress.
    pub fn new(degree: usize, order: usize) -> Self {
        let powers = 2 * order + degree - 1;
        let rule = gauss_legendre(powers + degree, -1.0, 1.0);
        let coefficient = |k: usize, n: usize| {
            let term = |&(mu, weight): &(f64, f64)| {
                weight * (2.0 * mu).powi(k as i32) * legendre(n, mu).0 * legendre(degree, mu).0
            };
            // Rounding must not stand in for these zeros, since large factors follow.
            match k >= n.abs_diff(degree) {
                true => (degree as f64 + 0.5) * rule.iter().map(term).sum::<f64>() / factorial(k),
                false => 0.0,
            }
        };
        Self {
            degree,
            order,
            coupling: (0..powers)
                .map(|k| (0..powers - k).map(|n| coefficient(k, n)).collect())
                .collect(),
        }
    }

    /// The rates at which a species' functions decay in unit density of a partner, m³/s: through
    /// its own departure from equilibrium, and through the partner's. `share` is its part of the
    /// two masses.
    pub fn brackets(
        &self,
        encounter: Encounter,
        share: f64,
        temperature: f64,
    ) -> [DMatrix<f64>; 2] {
        let relative = self.relative_brackets(encounter, temperature);
        let (own, other) = (share.sqrt(), (1.0 - share).sqrt());
        // How much of the centre of mass and of the relative velocity a column's velocity has.
        [(own, other), (other, -own)].map(|(central, lever)| {
            DMatrix::from_fn(self.order, self.order, |row, column| {
                let [left, right] = [row, column].map(|p| 2 * p + self.degree);
                let mut sum = 0.0;
                for k in 0..left.min(right) {
                    let factor = (own * central).powi(k as i32)
                        * other.powi((left - k) as i32)
                        * lever.powi((right - k) as i32);
                    for n in (1..=left.min(right) - k).rev().step_by(2) {
                        let orders = ((left - k - n) / 2, (right - k - n) / 2);
                        sum += factor * self.coupling[k][n] * relative[n][orders];
                    }
                }
                sum / (norm(row, self.degree) * norm(column, self.degree))
            })
        })
    }

    /// For each degree n up to its own, the rates among the normalised functions of a pair's relative
    /// velocity, m³/s. They have as many orders as fit within that degree.
    pub fn relative_rates(&self, encounter: Encounter, temperature: f64) -> Vec<DMatrix<f64>> {
        let normalised = |(n, means): (usize, DMatrix<f64>)| {
            means.map_with_location(|p, q, mean| mean / (norm(p, n) * norm(q, n)))
        };
        let all = self.relative_brackets(encounter, temperature).into_iter();
        all.enumerate().map(normalised).collect()
    }

    /// For each n, the means of gσₙ ψₚₙ ψ_qₙ over the relative velocity. Degrees beyond the table
    /// take its last cross-section.
    fn relative_brackets(&self, encounter: Encounter, temperature: f64) -> Vec<DMatrix<f64>> {
        let bands: Vec<_> = encounter.bands(temperature).collect();
        let powers = self.coupling.len();
        let of_degree = |n: usize| {
            let orders = (powers - n).div_ceil(2);
            let mut values = DMatrix::zeros(orders, bands.len());
            for (mut column, band) in values.column_iter_mut().zip(&bands) {
                let (x, alpha) = (band.energy, n as f64 + 0.5);
                let rate = band.weight * band.sections[n.clamp(1, DEGREES) - 1];
                let scale = (rate * x.powi(n as i32) / (2 * n + 1) as f64).sqrt();
                let (mut value, mut before) = (scale * coefficient(0, n), 0.0);
                for p in 0..orders {
                    column[p] = value;
                    // Laguerre's recurrence, with Cₚ₊₁ = −Cₚ/(p + α + 1).
                    let p = p as f64;
                    let next = (x - 2.0 * p - 1.0 - alpha) * value - before;
                    (value, before) = (next / ((p + 1.0) * (p + alpha + 1.0)), value);
                }
            }
            &values * values.transpose()
        };
        (0..powers).map(of_degree).collect()
    }
}

fn factorial(n: usize) -> f64 {
    tgamma(n as f64 + 1.0)
}

/// |Cₚₗ|; its sign is (−1)ᵖ.
fn coefficient(p: usize, l: usize) -> f64 {
    (l as f64 + 0.5) * PI.sqrt() / tgamma((p + l) as f64 + 1.5)
}

/// The root mean square of ψₚₗ in equilibrium.
fn norm(p: usize, l: usize) -> f64 {
    (coefficient(p, l) / factorial(p)).sqrt()
}
