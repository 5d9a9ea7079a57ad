//! What the solver asks of collisions between two species, in SI units.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::cross_sections::{DEGREES, Sections};
use super::{BOLTZMANN, Gas, Pair};
use crate::math::quadrature::gauss_legendre;

/// The trapezoidal rule in ln(E/kT) that averages over equilibrium. It reaches from 0.01 to the
/// 110 that the highest Sonine polynomials need.
const THERMAL_STEP: f64 = 0.1;
const THERMAL_POINTS: std::ops::RangeInclusive<i32> = -46..=47;

/// Collisions between one pair of species.
#[derive(Clone, Copy, Debug)]
pub struct Encounter<'a> {
    pair: &'a Pair,
    /// The reduced mass, kg.
    pub reduced_mass: f64,
}

/// The collisions of one energy in a gas in equilibrium.
pub(super) struct Band {
    /// E/kT.
    pub energy: f64,
    /// Their share of all pairs, times their relative speed, m/s.
    pub weight: f64,
    /// Their transport cross-sections, m².
    pub sections: Sections,
}

impl Gas {
    /// Collisions between species `i` and `j`.
    pub fn encounter(&self, i: usize, j: usize) -> Encounter<'_> {
        Encounter {
            pair: &self.pairs[i.min(j)][i.max(j)],
            reduced_mass: self.species[i].reduced_mass(&self.species[j]),
        }
    }
}

impl Encounter<'_> {
    /// The same molecules with another law.
    pub(super) fn by(self, pair: &Pair) -> Encounter<'_> {
        Encounter {
            pair,
            reduced_mass: self.reduced_mass,
        }
    }

    /// The cross-section of the most collisions that the operator counts, times the relative speed, m³/s.
    pub fn rate(&self, speed: f64) -> f64 {
        self.moments(speed, DEGREES - 1)[0]
    }

    /// The kernel's Legendre moments bₙ = g (σ − σₙ), m³/s, with none beyond `degree`. A collision
    /// that deflects nothing adds to the total cross-section σ and to no σₙ, so σ is free: it is
    /// chosen so that the first moment left out is zero. At the highest degree, spheres keep their own σ.
    pub fn moments(&self, speed: f64, degree: usize) -> [f64; DEGREES] {
        let energy = self.reduced_mass * speed * speed / (2.0 * BOLTZMANN);
        let sections = self.pair.sections(energy);
        let (total, degree) = match self.pair {
            Pair::Vss(vss) if degree >= DEGREES - 1 => (vss.total(energy), DEGREES),
            _ => (sections[degree.min(DEGREES - 1)], degree),
        };
        std::array::from_fn(|n| match n {
            0 => speed * total,
            _ if n <= degree => speed * (total - sections[n - 1]),
            _ => 0.0,
        })
    }

    /// [`Self::rate`] for a molecule of one speed, averaged over partners of a thermal speed.
    pub fn rate_among(&self, speed: f64, thermal_speed: f64) -> f64 {
        /// The Gauss points, and the thermal speeds that they reach beyond the molecule's own.
        const RULE: (usize, f64) = (32, 5.5);
        let own = (speed / thermal_speed).max(1e-4);
        let rule = gauss_legendre(RULE.0, (own - RULE.1).max(0.0), own + RULE.1);
        let term = |(g, weight): (f64, f64)| {
            let partners = -(-(g - own).powi(2)).exp() * (-4.0 * g * own).exp_m1();
            weight * g * partners * self.rate(g * thermal_speed)
        };
        rule.into_iter().map(term).sum::<f64>() / (PI.sqrt() * own)
    }

    /// [`Self::rate`] averaged over equilibrium at a temperature.
    pub fn mean_rate(&self, temperature: f64) -> f64 {
        match self.pair {
            Pair::Vss(vss) => vss.area(temperature) * self.mean_speed(temperature),
            _ => (self.bands(temperature))
                .map(|band| band.weight * band.sections[DEGREES - 1])
                .sum(),
        }
    }

    /// [`Self::mean_rate`], or that of fast molecules if it is less, as it is for spheres with ω > 1.
    pub fn least_rate(&self, temperature: f64) -> f64 {
        /// The speed of the fastest molecules that carry much heat, over the mean relative speed.
        const FAST: f64 = 2.5;
        match self.pair {
            Pair::Vss(vss) if vss.omega > 1.0 => self.rate(FAST * self.mean_speed(temperature)),
            _ => self.mean_rate(temperature),
        }
    }

    /// [`Self::rate`] at a `cutoff`. Of spheres with ω > 1 it is a molecule at rest that collides
    /// most, among partners of a thermal speed.
    pub fn greatest_rate(&self, cutoff: f64, thermal_speed: f64) -> f64 {
        match self.pair {
            Pair::Vss(vss) if vss.omega > 1.0 => self.rate_among(0.0, thermal_speed),
            _ => self.rate(cutoff),
        }
    }

    /// Chapman and Cowling's collision integrals Ω^(1,1), Ω^(1,2), Ω^(1,3) and Ω^(2,2), m³/s.
    pub fn omega_integrals(&self, temperature: f64) -> [f64; 4] {
        let mut integrals = [0.0; 4];
        for band in self.bands(temperature) {
            let (x, [diffusive, viscous, ..]) = (band.energy, band.sections);
            // 1 − cos²χ is two thirds of 1 − P₂.
            let terms = [
                diffusive,
                diffusive * x,
                diffusive * x * x,
                viscous * x / 1.5,
            ];
            for (sum, term) in integrals.iter_mut().zip(terms) {
                *sum += band.weight * x * term / 8.0;
            }
        }
        integrals
    }

    /// The cross-section in a mean free path, m²: that of the hard spheres with the same Ω^(2,2),
    /// and so the same viscosity. Spheres keep Bird's, of those that collide as often.
    pub fn area(&self, temperature: f64) -> f64 {
        match self.pair {
            Pair::Vss(vss) => vss.area(temperature),
            _ => 2.0 * self.omega_integrals(temperature)[3] / self.mean_speed(temperature),
        }
    }

    /// The collisions in equilibrium at a temperature.
    pub(super) fn bands(&self, temperature: f64) -> impl Iterator<Item = Band> {
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
            let energies = THERMAL_POINTS.map(|point| (THERMAL_STEP * f64::from(point)).exp());
            energies
                .map(|x| (x, THERMAL_STEP * x * x * (-x).exp()))
                .collect()
        });
        let speed = self.mean_speed(temperature);
        RULE.iter().map(move |&(energy, weight)| Band {
            energy,
            weight: weight * speed,
            sections: self.pair.sections(energy * temperature),
        })
    }

    fn mean_speed(&self, temperature: f64) -> f64 {
        (8.0 * BOLTZMANN * temperature / (PI * self.reduced_mass)).sqrt()
    }
}
