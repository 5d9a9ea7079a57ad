//! The collision operator of a linear flow, from the gas's bracket integrals.

use boltzmix_case::Case;
use boltzmix_core::collision::{Linear, Linearisation};
use boltzmix_core::gas::Burnett;
use boltzmix_core::math::by_pair;
use nalgebra::DMatrix;

use super::{Problem, Survey};

/// By the least `points` that they go with: the highest degree of the polynomials, and the box in
/// thermal speeds that holds them. The error falls only as one over the degree, so the steps are long.
const LEVELS: [(usize, usize, f64); 6] = [
    (48, 25, 6.3),
    (32, 21, 5.8),
    (24, 17, 5.3),
    (16, 13, 4.7),
    (12, 9, 4.0),
    (0, 5, 3.5),
];
/// Above this Knudsen number a slab starts one level up. Its flow is carried by molecules that graze
/// the plates, which the smallest deflections turn away.
const GRAZING: f64 = 1.0;

/// The degree and the box of a linear operator on so many `points`.
pub fn level(points: usize) -> (usize, f64) {
    let (_, degree, reach) = LEVELS
        .into_iter()
        .find(|level| level.0 <= points)
        .unwrap_or(LEVELS[0]);
    (degree, reach)
}

/// The `points` that such an operator starts from; `None` if the case has none.
pub fn first_points(case: &Case, survey: &Survey) -> Option<usize> {
    let chosen = if survey.knudsen > GRAZING && survey.dimension().has_ends() {
        16
    } else {
        12
    };
    is_linear(case, survey).then_some(case.numerics.points.unwrap_or(chosen))
}

/// Whether a flow is linear, and its case sets nothing that only the spectral operator has.
fn is_linear(case: &Case, survey: &Survey) -> bool {
    let asked = &case.numerics;
    let is_spectral = asked.radial.or(asked.sphere).or(asked.points_x).is_some()
        || asked.is_spectral
        || asked.cutoff.is_some()
        || asked.conserve == Some(false);
    survey
        .slopes
        .as_ref()
        .is_some_and(|slope| slope.gain.is_some())
        && !is_spectral
}

impl Problem {
    /// Whether its collision operator is a [`Linear`] one.
    pub fn is_linear(&self) -> bool {
        is_linear(&self.case, &self.survey)
    }

    /// About the most values that making that operator takes.
    pub fn linear_values(&self) -> usize {
        Linear::values(&self.grid, self.species(), level(self.numerics.points).0)
    }

    pub(super) fn linear(&self) -> Linear {
        let Self {
            case,
            components,
            reference,
            scales,
            ..
        } = self;
        let species = self.species();
        let frequency = |i: usize, xi: f64| {
            let with = |j: usize| {
                let partners = self.numerics.half_width[j] / reference[j].beta.sqrt();
                let rate = case
                    .gas
                    .encounter(i, j)
                    .rate_among(xi * self.numerics.half_width[i], partners);
                rate * components[j].density * reference[j].density
            };
            (0..species).map(with).sum::<f64>() * scales.rate()
        };
        let brackets = |degree: usize, orders: usize| {
            let (basis, mut rates) = (
                Burnett::new(degree, orders),
                by_pair(species, |_, _| DMatrix::zeros(orders, orders)),
            );
            for (i, rates) in rates.iter_mut().enumerate() {
                for (j, partner) in components.iter().enumerate() {
                    let share = components[i].mass / (components[i].mass + partner.mass);
                    let [own, cross] =
                        basis.brackets(case.gas.encounter(i, j), share, scales.temperature);
                    rates[i] += own * (partner.density * scales.rate() * reference[j].density);
                    rates[j] += cross * (partner.density * scales.rate() * reference[i].density);
                }
            }
            rates
        };
        let gas = Linearisation {
            equilibria: reference,
            frequency: &frequency,
            brackets: &brackets,
        };
        Linear::new(&self.grid, &gas, level(self.numerics.points).0)
    }
}
