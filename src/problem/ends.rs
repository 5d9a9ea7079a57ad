//! The boundary law: what enters the gas, given what leaves it. Transport, the moment system and
//! the fluxes all use this one.
//!
//! *Traces* have a distribution for each point of the boundaries and each species, in that order.
//! *Exits* are traces of which only the rows that leave the gas count, and *entries* the reverse.

use std::f64::consts::PI;
use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::Problem;
use super::states::SiMaxwellian;
use crate::case::Boundary;
use crate::space::{BoundaryPoint, dot};
use crate::velocity::ordinates::Ordinate;
use crate::velocity::{Factors, TransportGrid, coordinates};

/// The law of each distribution of the traces.
#[derive(Clone, Debug)]
pub struct Ends {
    /// By point and species.
    pub laws: Vec<Law>,
    pub(super) grid: Arc<TransportGrid>,
}

/// What enters of one species at one point, as an affine function of what leaves:
/// `fixed + emission · (the flux that leaves) + mirrored · (its mirror image)`.
#[derive(Clone, Debug)]
pub struct Law {
    /// The mirrored share.
    pub mirrored: f64,
    /// The velocity of a wall, m/s; zero for any other boundary.
    pub velocity: [f64; 3],
    /// Each row's speed out of the gas.
    pub speeds: Vec<f64>,
    /// The distribution whose exits enter here instead, across a periodic boundary.
    pub(super) joined: Option<usize>,
    /// That of the point.
    pub(super) area: f64,
    pub(super) emission: Option<Factors>,
    /// See [`TransportGrid::mirror`].
    mirror: (usize, Vec<(usize, usize, f64)>),
    fixed: Vec<f64>,
}

impl Ends {
    /// The entries of a stored state, given its exits.
    pub fn entries(&self, exits: &[f64]) -> Vec<f64> {
        let mut entries = vec![0.0; exits.len()];
        let distributions = entries.par_chunks_mut(self.grid.len()).enumerate();
        distributions.for_each(|(index, entries)| {
            entries.copy_from_slice(&self.laws[index].fixed);
            self.reflect(index, exits, entries);
        });
        entries
    }

    /// Adds to one distribution's entries what a change of all the `exits` makes of them.
    pub(super) fn reflect(&self, index: usize, exits: &[f64], entries: &mut [f64]) {
        let (law, length) = (&self.laws[index], self.grid.len());
        law.reflect(
            &self.grid,
            &exits[law.joined.unwrap_or(index) * length..][..length],
            entries,
        );
    }
}

impl Law {
    /// Adds to `entries` what a change of `exits` makes of them. Those of a periodic boundary are
    /// the exits of the opposite one.
    pub fn reflect(&self, grid: &TransportGrid, exits: &[f64], entries: &mut [f64]) {
        let add = |entries: &mut [f64], size: usize, [to, from]: [usize; 2], weight: f64| {
            let terms = entries[to * size..][..size]
                .iter_mut()
                .zip(&exits[from * size..]);
            terms.for_each(|(entry, exit)| *entry += weight * exit);
        };
        for row in self.entering().filter(|_| self.joined.is_some()) {
            add(entries, grid.kept.len(), [row, row], 1.0);
        }
        for &(to, from, weight) in &self.mirror.1 {
            add(entries, self.mirror.0, [to, from], self.mirrored * weight);
        }
        if let Some(emission) = &self.emission {
            emission.add_to(self.flux(grid, exits, 1.0), entries);
        }
    }

    /// Whether anything that leaves comes back.
    pub fn reflects(&self) -> bool {
        self.mirrored > 0.0 || self.emission.is_some()
    }

    /// The rows that enter the gas.
    pub fn entering(&self) -> impl Iterator<Item = usize> {
        (0..self.speeds.len()).filter(|&row| self.speeds[row] <= 0.0)
    }

    /// The molecules that some values carry out of the gas (`sense` 1) or into it (−1).
    pub(super) fn flux(&self, grid: &TransportGrid, values: &[f64], sense: f64) -> f64 {
        let rows = values
            .chunks_exact(grid.kept.len())
            .zip(&grid.listed)
            .zip(&self.speeds);
        let of_row = |((row, listed), speed): ((&[f64], &Ordinate), &f64)| {
            let sum: f64 = row
                .iter()
                .zip(&grid.kept)
                .map(|(value, kept)| value * kept.weight)
                .sum();
            sense * speed * listed.weight * sum
        };
        rows.filter(|row| sense * row.1 > 0.0).map(of_row).sum()
    }
}

impl Problem {
    /// The boundaries at a scaled time, for states stored relative to the reference Maxwellians.
    pub fn ends(&self, time: f64) -> Ends {
        let (references, points, species) = (
            self.reference_values(),
            &self.space().points,
            self.species(),
        );
        let law = |index: usize| {
            let s = index % species;
            self.law(
                &points[index / species],
                s,
                &references[s],
                time * self.scales.time(),
            )
        };
        Ends {
            laws: (0..points.len() * species)
                .into_par_iter()
                .map(law)
                .collect(),
            grid: Arc::clone(&self.grid),
        }
    }

    fn law(&self, point: &BoundaryPoint, species: usize, reference: &[f64], seconds: f64) -> Law {
        let place = (self.survey.region).metres(self.mesh.boundary_position(point.node));
        let grid = &*self.grid;
        let mut law = Law {
            mirrored: 0.0,
            velocity: [0.0; 3],
            speeds: (self.speeds_of(species).iter())
                .map(|&speed| dot(speed, point.normal))
                .collect(),
            joined: point.joined.map(|other| other * self.species() + species),
            area: point.area,
            emission: None,
            mirror: Default::default(),
            fixed: Vec::new(),
        };
        let emitted = |state: SiMaxwellian, speeds: &[f64]| {
            let mut shape = grid.equilibrium(&self.maxwellian(species, &state));
            (shape.listed.iter_mut().zip(speeds))
                .for_each(|(factor, &speed)| *factor *= f64::from(speed <= 0.0));
            shape
        };
        let mut fixed = vec![0.0; grid.len()];
        match self.survey.boundaries.get(point.boundary) {
            Some(Boundary::Wall(walls)) => {
                let wall = SiMaxwellian {
                    density: self.survey.densities[species],
                    ..SiMaxwellian::of_wall(&walls[species], place, point.normal, seconds)
                };
                let accommodation = walls[species].accommodation.at(place, seconds);
                (law.mirrored, law.velocity) = (1.0 - accommodation, wall.velocity);
                if accommodation > 0.0 {
                    // Discrete sums make the wall give back exactly what reaches it.
                    let mut shape = emitted(wall, &law.speeds);
                    let scale = accommodation / law.flux(grid, &shape.values(), -1.0);
                    shape.kept.iter_mut().for_each(|factor| *factor *= scale);
                    law.emission = Some(shape);
                }
            }
            Some(Boundary::Inflow(states)) => emitted(
                SiMaxwellian::of(&states[species], place, seconds),
                &law.speeds,
            )
            .add_to(1.0, &mut fixed),
            Some(Boundary::Specular) => law.mirrored = 1.0,
            Some(Boundary::Vacuum | Boundary::Periodic) | None => {}
        }
        if law.mirrored > 0.0 {
            law.mirror = grid.mirror(point.normal);
        }
        law.reflect(grid, reference, &mut fixed);
        let size = grid.kept.len();
        for value in law.entering().flat_map(|row| row * size..(row + 1) * size) {
            fixed[value] -= reference[value];
        }
        Law { fixed, ..law }
    }
}

/// The ξ_x of a single grid's rows, adjusted for use as a transport speed where f jumps at ξ_x = 0.
///
/// The midpoint rule misjudges a one-sided flux by βΔξ²/12. Moving the three slowest speeds on each
/// side makes the one-sided fluxes of mass, momentum and energy exact for the Maxwellian of the
/// given β, and leaves an error of fourth order for any other smooth distribution.
pub fn half_range_speeds(points: usize, beta: f64) -> Vec<f64> {
    let mut speeds: Vec<f64> = coordinates(points).collect();
    let (half, scale) = (points / 2, beta.sqrt());
    let spacing = 2.0 * scale / points as f64;
    // On a grid this coarse, the three points no longer lie near the jump.
    if spacing > 0.8 {
        return speeds;
    }
    let place = |index: usize| (index as f64 + 0.5) * spacing;
    let term = |power: usize, index: usize| {
        spacing * place(index).powi(power as i32) * (-place(index).powi(2)).exp()
    };
    let exact = [0.5, 0.25 * PI.sqrt(), 0.5];
    let beyond_the_tail = (7.0 / spacing) as usize;
    let errors = Vector3::from_fn(|power, _| {
        exact[power]
            - (0..beyond_the_tail)
                .map(|index| term(power + 1, index))
                .sum::<f64>()
    });
    let changes = Matrix3::from_fn(term)
        .lu()
        .solve(&errors)
        .unwrap_or_default();
    for (index, change) in changes.iter().enumerate() {
        speeds[half + index] += change / scale;
        speeds[half - 1 - index] -= change / scale;
    }
    speeds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_sided_fluxes_are_accurate_away_from_the_fitted_temperature() {
        let (points, fitted) = (24, 18.0);
        for beta in [0.7 * fitted, fitted, 1.4 * fitted] {
            let flux = |speeds: Vec<f64>| -> f64 {
                let terms = speeds.into_iter().zip(coordinates(points)).skip(points / 2);
                terms
                    .map(|(speed, xi)| speed * (-beta * xi * xi).exp() * 4.0 * beta / points as f64)
                    .sum()
            };
            assert!(flux(coordinates(points).collect()) - 1.0 > 7e-3);
            assert!((flux(half_range_speeds(points, fitted)) - 1.0).abs() < 2e-4);
        }
    }
}
