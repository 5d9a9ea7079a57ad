//! What the VSS model says about collisions between two species, in SI units.

use std::f64::consts::PI;

use libm::tgamma;

use super::{BOLTZMANN, Gas, Pair};

/// Collisions between one pair of species.
#[derive(Clone, Copy, Debug)]
pub struct Encounter<'a> {
    pair: &'a Pair,
    /// The reduced mass, kg.
    pub reduced_mass: f64,
}

impl Gas {
    /// Collisions between species `i` and `j`.
    pub fn encounter(&self, i: usize, j: usize) -> Encounter<'_> {
        let (first, second) = (self.species[i].mass, self.species[j].mass);
        Encounter {
            pair: &self.pairs[i][j],
            reduced_mass: first / (first + second) * second,
        }
    }
}

impl Encounter<'_> {
    /// The total cross-section times the relative speed, m³/s (Bird 1994, eq. 4.79).
    pub fn rate(&self, speed: f64) -> f64 {
        let temperature = self.reduced_mass * speed * speed / (2.0 * BOLTZMANN);
        self.area(temperature) * speed / tgamma(2.5 - self.pair.omega)
    }

    /// [`Self::rate`] averaged over equilibrium at a temperature.
    pub fn mean_rate(&self, temperature: f64) -> f64 {
        4.0 * self.area(temperature) * self.speed_scale(temperature)
    }

    /// The means of P₀ … P_degree(cos χ) over the scattering law (1 + cos χ)^(α − 1).
    pub fn scattering_moments(&self, degree: usize) -> Vec<f64> {
        let alpha = self.pair.alpha;
        let mut moments = vec![1.0];
        for n in 1..=degree {
            moments.push(moments[n - 1] * (alpha - n as f64) / (alpha + n as f64));
        }
        moments
    }

    /// Chapman and Cowling's collision integral Ω^(l, r) for l = 1 or 2, m³/s.
    pub fn omega_integral(&self, l: usize, r: usize, temperature: f64) -> f64 {
        let Pair { alpha, omega, .. } = *self.pair;
        let angular = if l == 1 {
            2.0
        } else {
            4.0 * alpha / (alpha + 2.0)
        } / (alpha + 1.0);
        let radial = 0.5 * tgamma(r as f64 + 2.5 - omega) / tgamma(2.5 - omega);
        angular * radial * self.area(temperature) * self.speed_scale(temperature)
    }

    fn area(&self, temperature: f64) -> f64 {
        PI * self.pair.diameter.powi(2)
            * (self.pair.t_ref / temperature).powf(self.pair.omega - 0.5)
    }

    fn speed_scale(&self, temperature: f64) -> f64 {
        (BOLTZMANN * temperature / (2.0 * PI * self.reduced_mass)).sqrt()
    }
}
