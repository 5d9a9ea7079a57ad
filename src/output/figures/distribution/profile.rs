//! f over the velocities at one place, as a function that can be sampled anywhere.

use boltzmix_core::velocity::{Maxwellian, Reconstruction, TransportGrid};

use super::bars::ripple;

/// One species at one place, scaled. Its axes and values are those of a [`Reconstruction`].
pub struct Profile {
    /// How to get between the grid's points.
    pub between: Reconstruction,
    /// The distribution on the grid.
    pub f: Vec<f64>,
    /// Its departure from equilibrium.
    departure: Vec<f64>,
    /// A Maxwellian near f. The grid has only a few points across it, so it is evaluated exactly.
    bell: Maxwellian,
    /// f less that, which is interpolated.
    rest: Vec<f64>,
}

impl Profile {
    /// From f and its departure, and a Maxwellian `near` f. `spell` turns any stored distribution
    /// into the form that they have.
    pub fn new(
        grid: &TransportGrid,
        between: Reconstruction,
        [f, departure]: [Vec<f64>; 2],
        near: Maxwellian,
        spell: impl Fn(&[f64]) -> Vec<f64>,
    ) -> Self {
        // A Maxwellian narrower than a cell would put a peak between the points that they do not show.
        let is_resolved = near.beta.sqrt() * 2.0 <= grid.collision.across as f64;
        let bell = if is_resolved { near } else { Maxwellian::EMPTY };
        let sampled = spell(&grid.bell(&bell).values()).into_iter();
        Self {
            rest: (f
                .iter()
                .zip(sampled)
                .map(|(f, unit)| f - bell.density * unit))
            .collect(),

            between,
            f,
            departure,
            bell,
        }
    }

    /// f and its departure. For a `log` scale it is the logarithm of f that is interpolated, since
    /// an error that is small against the peak would swamp the tails.
    pub fn sample(&self, axes: &[&[f64]], log: bool) -> [Vec<f64>; 2] {
        let departure = self.between.linear(&self.departure, axes);
        if log {
            return [
                self.between.logarithmic(&self.f, ripple(&self.f), axes),
                departure,
            ];
        }
        let mut f = vec![self.bell.density];
        for (axis, places) in axes.iter().enumerate() {
            let factors: Vec<f64> = places
                .iter()
                .map(|&xi| self.bell.factor(axis, xi))
                .collect();
            f = (f
                .iter()
                .flat_map(|own| factors.iter().map(move |factor| own * factor)))
            .collect();
        }
        let rest = self.between.linear(&self.rest, axes);
        f.iter_mut().zip(rest).for_each(|(f, rest)| *f += rest);
        [f, departure]
    }
}
