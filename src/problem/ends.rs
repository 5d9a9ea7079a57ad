//! The boundary law: what enters the slab, given what leaves it. Transport, the moment system and
//! the fluxes all use this one.

use std::f64::consts::PI;

use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};

use super::Problem;
use super::states::{SiMaxwellian, vector};
use crate::case::Boundary;
use crate::velocity::coordinates;
use crate::velocity::moments::Moments;

/// The law of each species.
#[derive(Clone, Debug)]
pub struct Ends(pub Vec<Law>);

/// What enters of one species, as an affine function of what leaves.
///
/// Each velocity enters at one end: the left one if its speed is positive. Its value there is
/// `fixed + emission · (the flux leaving at that end) + mirrored · (its mirror image's exit)`.
#[derive(Clone, Debug)]
pub struct Law {
    /// The mirrored share, at the left and right end.
    pub mirrored: [f64; 2],
    fixed: Vec<f64>,
    emission: Vec<f64>,
    /// Each velocity's speed times its weight.
    currents: Vec<f64>,
    /// The values in a row.
    row_len: usize,
    /// Whether each velocity instead enters with the value that it leaves with.
    is_periodic: bool,
}

impl Ends {
    /// Every species' entries, given its exits.
    pub fn entries(&self, exits: &[f64]) -> Vec<f64> {
        let exits = exits.chunks_exact(exits.len() / self.0.len());
        let laws = self.0.iter().zip(exits);
        laws.flat_map(|(law, exits)| law.entries(exits)).collect()
    }

    /// The entries of a change of state, given that each velocity leaves with
    /// `exit[0] + exit[1] · entry`.
    pub fn close(&self, exits: &[[f64; 2]]) -> Vec<f64> {
        let exits = exits.chunks_exact(exits.len() / self.0.len());
        let laws = self.0.iter().zip(exits);
        laws.flat_map(|(law, exits)| law.close(exits, 0.0))
            .collect()
    }
}

impl Law {
    /// The entries of a stored state, given its exits.
    pub fn entries(&self, exits: &[f64]) -> Vec<f64> {
        self.close(&independent(exits), 1.0)
    }

    /// The change of the entries that a change of the exits makes.
    pub fn reflect(&self, exits: &[f64]) -> Vec<f64> {
        self.close(&independent(exits), 0.0)
    }

    /// See [`Ends::close`]. `fixed_part` is one for a state, and zero for a change.
    fn close(&self, exits: &[[f64; 2]], fixed_part: f64) -> Vec<f64> {
        if self.is_periodic {
            return exits
                .iter()
                .map(|[value, slope]| value / (1.0 - slope))
                .collect();
        }
        // Each entry is affine in the fluxes that leave at the two ends: [left, right, constant].
        let mut affine = Vec::with_capacity(exits.len());
        let mut fluxes = [Vector3::zeros(); 2];
        let rows = || (0..exits.len()).step_by(self.row_len);
        for (row, mirror_row) in rows().zip(rows().rev()) {
            // Padding has no weight, but the first point of a row has.
            let (near, far) = if self.currents[row] > 0.0 {
                (0, 1)
            } else {
                (1, 0)
            };
            for (own, image) in (row..row + self.row_len).zip(mirror_row..) {
                let ([exit, slope], [image_exit, image_slope]) = (exits[own], exits[image]);
                let back = self.mirrored[near] * image_slope;
                let from_far = self.mirrored[far] * exit + fixed_part * self.fixed[image];
                let mut entry = Vector3::zeros();
                entry[near] = self.emission[own];
                entry[far] = back * self.emission[image];
                entry[2] = self.mirrored[near] * image_exit
                    + fixed_part * self.fixed[own]
                    + back * from_far;
                entry /= 1.0 - back * self.mirrored[far] * slope;
                fluxes[far] += (entry * slope + Vector3::z() * exit) * self.currents[own].abs();
                affine.push(entry);
            }
        }
        let returned = Matrix2::from_fn(|end, from| fluxes[end][from]);
        let leaving = (Matrix2::identity() - returned)
            .lu()
            .solve(&Vector2::new(fluxes[0][2], fluxes[1][2]))
            .unwrap_or(Vector2::repeat(f64::NAN))
            .push(1.0);
        affine.iter().map(|entry| entry.dot(&leaving)).collect()
    }
}

fn independent(exits: &[f64]) -> Vec<[f64; 2]> {
    exits.iter().map(|&exit| [exit, 0.0]).collect()
}

impl Problem {
    /// The boundaries at a scaled time, for states stored relative to the reference Maxwellians.
    pub fn ends(&self, time: f64) -> Ends {
        let references = self.reference_values().into_iter().enumerate();
        let law =
            |(s, reference): (usize, Vec<f64>)| self.law(s, &reference, time * self.scales.time());
        Ends(references.map(law).collect())
    }

    fn law(&self, species: usize, reference: &[f64], seconds: f64) -> Law {
        let (grid, row_len) = (&self.grid, self.grid.kept.len());
        let speed = |point: usize| self.speeds_of(species)[point / row_len];
        let velocities = grid.velocities().enumerate();
        let currents: Vec<f64> = velocities
            .map(|(point, v)| speed(point) * v.weight)
            .collect();
        let sample =
            |state: SiMaxwellian| grid.equilibrium(&self.maxwellian(species, &state)).values();
        let (mut fixed, mut emission, mut mirrored) =
            (vec![0.0; grid.len()], vec![0.0; grid.len()], [0.0; 2]);
        for (side, boundary) in self.survey.ends.iter().flatten().enumerate() {
            let entering = || (0..grid.len()).filter(|&point| (speed(point) > 0.0) == (side == 0));
            let flux =
                |values: &[f64]| -> f64 { entering().map(|p| currents[p].abs() * values[p]).sum() };
            match boundary {
                Boundary::Wall(walls) => {
                    let (wall, accommodation) =
                        (&walls[species], walls[species].accommodation.eval(seconds));
                    mirrored[side] = 1.0 - accommodation;
                    if accommodation <= 0.0 {
                        continue;
                    }
                    let shape = sample(SiMaxwellian {
                        density: self.survey.densities[species],
                        temperature: wall.temperature.eval(seconds),
                        velocity: vector(&wall.velocity, seconds),
                    });
                    // Discrete sums make the wall give back exactly what reaches it.
                    let (shape_flux, reference_flux) = (flux(&shape), flux(reference));
                    for point in entering() {
                        emission[point] = accommodation * shape[point] / shape_flux;
                        fixed[point] =
                            reference_flux * emission[point] - accommodation * reference[point];
                    }
                }
                Boundary::Inflow(states) => {
                    let values = sample(SiMaxwellian::of(&states[species], seconds));
                    entering().for_each(|point| fixed[point] = values[point] - reference[point]);
                }
                Boundary::Vacuum => entering().for_each(|point| fixed[point] = -reference[point]),
                Boundary::Specular => mirrored[side] = 1.0,
                Boundary::Periodic => {}
            }
        }
        Law {
            mirrored,
            fixed,
            emission,
            currents,
            row_len,
            is_periodic: self.is_periodic(),
        }
    }

    /// One species' exits, from its values at the left and the right end.
    pub fn exits(&self, species: usize, at_ends: [&[f64]; 2]) -> Vec<f64> {
        let size = self.grid.kept.len();
        let leaving =
            |(row, &speed): (usize, &f64)| &at_ends[usize::from(speed > 0.0)][row * size..][..size];
        let rows = self.speeds_of(species).iter().enumerate();
        rows.flat_map(leaving).copied().collect()
    }

    /// The fluxes of the moments that one species carries to the left (0) or the right (1), counted
    /// positive.
    pub fn carried(&self, species: usize, values: &[f64], towards: usize) -> Moments {
        self.grid
            .weighted_moments(values, self.speeds_towards(species, towards))
    }

    /// Each row's speed towards the left (0) or the right (1); zero if it goes the other way.
    pub fn speeds_towards(&self, species: usize, towards: usize) -> impl Fn(usize) -> f64 {
        move |row| ([-1.0, 1.0][towards] * self.speeds_of(species)[row]).max(0.0)
    }

    /// An element's own node and its neighbour's, at each face that has a neighbour.
    pub fn faces(&self, element: usize) -> impl Iterator<Item = [usize; 2]> + use<> {
        let (order, nodes) = (self.mesh.order(), self.mesh.nodes());
        let (first, last) = (element * order, (element + 1) * order - 1);
        let left =
            (first > 0 || self.is_periodic()).then_some([first, (first + nodes - 1) % nodes]);
        let right = (last + 1 < nodes || self.is_periodic()).then_some([last, (last + 1) % nodes]);
        left.into_iter().chain(right)
    }

    /// Whether the two ends are joined. A homogeneous gas is a periodic slab of one node.
    pub fn is_periodic(&self) -> bool {
        matches!(self.survey.ends, None | Some([Boundary::Periodic, _]))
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
