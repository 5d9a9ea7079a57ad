//! The corrected operator of docs/method.md as plain sums, for tests to hold the backends to.
//!
//! It restates its constants and uses no plan, table or FFT. Every ordered pair of species is
//! summed over the whole sphere, so it relies on no symmetry between species or directions.

use std::f64::consts::{FRAC_PI_2, PI};

use boltzmix_core::collision::Recipe;
use boltzmix_core::math::polynomial::legendre;
use boltzmix_core::math::sphere::{self, Direction};
use boltzmix_core::math::spherical_bessel;
use boltzmix_core::velocity::{Grid, Maxwellian, coordinate, wave_number};
use nalgebra::{Complex, Vector3};

const WINDOW: f64 = 0.3;
const DISPARATE_BOXES: f64 = 0.4;
const FLOOR_ONSET: f64 = 6.0;

/// One node's collision term, before any conservation correction, and its collision frequency.
///
/// `deviation` is f minus `bases`, every species' grid one after another, as are the results.
pub fn evaluate(
    recipe: &Recipe,
    bases: &[Maxwellian],
    floors: &[f64],
    deviation: &[f64],
) -> (Vec<f64>, Vec<f64>) {
    assert!(recipe.corrected && recipe.even_speeds.concat().iter().all(|&own| own));
    let grid = recipe.grid;
    let deviations: Vec<&[f64]> = deviation.chunks_exact(grid.volume()).collect();
    let (mut rates, mut frequencies) = (vec![0.0; deviation.len()], vec![0.0; deviation.len()]);
    for (own, base) in bases.iter().enumerate() {
        let rate = &mut rates[own * grid.volume()..][..grid.volume()];
        let frequency = &mut frequencies[own * grid.volume()..][..grid.volume()];
        let equilibrium = base.sample(grid);
        for partner in 0..bases.len() {
            let pair = Pair::new(recipe, own, partner);
            let gain = pair.gain(bases, &deviations);
            let of_base = pair.frequency(&bases[partner].sample(grid));
            let of_deviation = pair.frequency(deviations[partner]);
            for point in 0..grid.volume() {
                let whole = of_base[point] + of_deviation[point];
                // f ν[f′] − M ν[M′]
                let loss =
                    deviations[own][point] * whole + equilibrium[point] * of_deviation[point];
                rate[point] += gain[point] - loss;
                frequency[point] += whole;
            }
        }
        for point in 0..grid.volume() {
            let peculiar = Vector3::from(grid.position(point)) - Vector3::from(base.mean);
            let onset = (base.beta * peculiar.norm_squared() / FLOOR_ONSET).min(1.0);
            let shortfall = (floors[own] * onset - frequency[point]).max(0.0);
            rate[point] -= shortfall * deviations[own][point];
            frequency[point] += shortfall;
        }
    }
    (rates, frequencies)
}

/// What a partner does to a species. Pairs of entries are that species, then its partner.
struct Pair {
    grid: Grid,
    species: [usize; 2],
    masses: [f64; 2],
    widths: [f64; 2],
    cutoff: f64,
    /// Each relative speed ρ with its `w ρ² b_n`, scaled to act on the partner's stored values.
    shells: Vec<(f64, Vec<f64>)>,
    directions: Vec<Direction>,
}

impl Pair {
    fn new(recipe: &Recipe, own: usize, partner: usize) -> Self {
        let (i, j) = (own.min(partner), own.max(partner));
        let components = [own, partner].map(|species| recipe.components[species]);
        let scale = components[1].density / components[1].half_width.powi(3);
        let (cutoff, count) = (recipe.cutoffs[i][j], recipe.radial[i][j]);
        let spacing = cutoff / (count as f64 + 0.5);
        let shell = |(speed, weight): (f64, f64)| -> (f64, Vec<f64>) {
            let factor = scale * weight * speed * speed;
            let moments = (recipe.kernel)(i, j, speed);
            (speed, moments.iter().map(|b| factor * b).collect())
        };
        Self {
            grid: recipe.grid,
            species: [own, partner],
            masses: components.map(|component| component.mass),
            widths: components.map(|component| component.half_width),
            cutoff,
            shells: (1..=count)
                .map(|index| shell((index as f64 * spacing, spacing)))
                .collect(),
            directions: sphere::rule(recipe.spheres[i][j]),
        }
    }

    /// The gain of f less that of the bases.
    fn gain(&self, bases: &[Maxwellian], deviations: &[&[f64]]) -> Vec<f64> {
        let grid = self.grid;
        // Centres of mass lie on the grid of the narrower box.
        let stretches = self
            .widths
            .map(|width| self.widths[0].min(self.widths[1]) / width);
        let reach = [
            self.masses[1] / self.widths[0],
            -self.masses[0] / self.widths[1],
        ]
        .map(|reach| reach / (self.masses[0] + self.masses[1]));
        let mut sums = vec![Complex::<f64>::default(); grid.volume()];
        for &(speed, ref moments) in &self.shells {
            for &Direction { unit, weight } in &self.directions {
                let [own, partner] = [0, 1].map(|side: usize| {
                    let species = self.species[side];
                    let shift = unit.map(|component| reach[side] * speed * component);
                    sample(
                        grid,
                        &bases[species],
                        deviations[species],
                        stretches[side],
                        shift,
                    )
                });
                let product: Vec<f64> = own
                    .iter()
                    .zip(&partner)
                    .map(|(&[m, d], &[other_m, other_d])| m * other_d + d * (other_m + other_d))
                    .collect();
                for (index, mode) in analyse(grid, &product, stretches[0])
                    .into_iter()
                    .enumerate()
                {
                    let phase = wave_vector(grid, index) * (PI * reach[0] * speed);
                    sums[index] += mode * scattering(moments, phase, unit) * weight;
                }
            }
        }
        synthesise(grid, sums, 1.0)
    }

    /// The collision frequency against some values on the partner's grid.
    fn frequency(&self, partner: &[f64]) -> Vec<f64> {
        let width = self.cutoff.max(self.widths[0]).max(self.widths[1]);
        // Among much lighter partners the loss shares the gain's directions, and so its errors.
        let by_directions = self.widths[0] / self.widths[1] < DISPARATE_BOXES;
        let over_sphere = |phase: Vector3<f64>| -> f64 {
            if by_directions {
                let term = |d: &Direction| d.weight * phase.dot(&Vector3::from(d.unit)).cos();
                self.directions.iter().map(term).sum()
            } else {
                4.0 * PI * sinc(phase.norm())
            }
        };
        let mut modes = analyse(self.grid, partner, self.widths[1] / width);
        for (index, mode) in modes.iter_mut().enumerate() {
            let wave = wave_vector(self.grid, index) * (PI / width);
            let shells = self.shells.iter();
            *mode *= shells
                .map(|(speed, b)| b[0] * over_sphere(wave * *speed))
                .sum::<f64>();
        }
        synthesise(self.grid, modes, self.widths[0] / width)
    }
}

/// A base and its deviation at `stretch` · ξ + `shift`, or zeros where that is outside the box.
fn sample(
    grid: Grid,
    base: &Maxwellian,
    deviation: &[f64],
    stretch: f64,
    shift: [f64; 3],
) -> Vec<[f64; 2]> {
    let shifted = by_axis(grid, complex(deviation), |axis, points, output, input| {
        let distance =
            stretch * coordinate(points, output) + shift[axis] - coordinate(points, input);
        let image = |period: f64| {
            let distance = distance + period;
            sinc(FRAC_PI_2 * points as f64 * distance) * (-0.5 * (distance / WINDOW).powi(2)).exp()
        };
        Complex::new(
            [-4.0, -2.0, 0.0, 2.0, 4.0]
                .into_iter()
                .map(image)
                .sum::<f64>(),
            0.0,
        )
    });
    let at = |point: usize| {
        let place = Vector3::from(grid.position(point)) * stretch + Vector3::from(shift);
        if place.amax() > 1.0 {
            return [0.0; 2];
        }
        let shape: f64 = (0..3).map(|axis| base.factor(axis, place[axis])).product();
        [base.density * shape, shifted[point].re]
    };
    (0..grid.volume()).map(at).collect()
}

/// `∫ B(σ·ω) exp(−i phase·ω) dω` over the sphere, from the Legendre moments of B.
fn scattering(moments: &[f64], phase: Vector3<f64>, sigma: [f64; 3]) -> Complex<f64> {
    let length = phase.norm();
    if length == 0.0 {
        return Complex::new(moments[0], 0.0);
    }
    let cosine = phase.dot(&Vector3::from(sigma)) / length;
    let bessel = spherical_bessel(moments.len() - 1, length);
    let term = |n: usize| {
        let amplitude = (2 * n + 1) as f64 * moments[n] * bessel[n] * legendre(n, cosine).0;
        Complex::cis(-FRAC_PI_2 * n as f64) * amplitude
    };
    (0..moments.len()).map(term).sum()
}

/// Fourier coefficients on a box 1/`stretch` times as wide as the values' own, with no Nyquist mode.
fn analyse(grid: Grid, values: &[f64], stretch: f64) -> Vec<Complex<f64>> {
    by_axis(grid, complex(values), |_, points, mode, point| {
        let share = if 2 * mode == points {
            0.0
        } else {
            stretch / points as f64
        };
        harmonic(points, mode, point, stretch).conj() * share
    })
}

/// The Fourier series of a box 1/`stretch` times as wide as the grid's, at the grid's points.
fn synthesise(grid: Grid, modes: Vec<Complex<f64>>, stretch: f64) -> Vec<f64> {
    let values = by_axis(grid, modes, |_, points, point, mode| {
        harmonic(points, mode, point, stretch)
    });
    values.iter().map(|value| value.re).collect()
}

fn harmonic(points: usize, mode: usize, point: usize, stretch: f64) -> Complex<f64> {
    Complex::cis(PI * wave_number(points, mode) as f64 * stretch * coordinate(points, point))
}

fn wave_vector(grid: Grid, index: usize) -> Vector3<f64> {
    Vector3::from_fn(|axis, _| wave_number(grid.shape()[axis], grid.indices(index)[axis]) as f64)
}

/// Applies the matrix `entry(axis, points, output, input)` along each axis in turn.
fn by_axis(
    grid: Grid,
    mut values: Vec<Complex<f64>>,
    entry: impl Fn(usize, usize, usize, usize) -> Complex<f64>,
) -> Vec<Complex<f64>> {
    for (axis, stride) in [grid.plane(), grid.across, 1].into_iter().enumerate() {
        let points = grid.shape()[axis];
        let matrix: Vec<Complex<f64>> = (0..points * points)
            .map(|index| entry(axis, points, index / points, index % points))
            .collect();
        let mut sums = vec![Complex::<f64>::default(); values.len()];
        for (index, sum) in sums.iter_mut().enumerate() {
            let output = grid.indices(index)[axis];
            let first = index - output * stride;
            for input in 0..points {
                *sum += matrix[output * points + input] * values[first + input * stride];
            }
        }
        values = sums;
    }
    values
}

fn complex(values: &[f64]) -> Vec<Complex<f64>> {
    values
        .iter()
        .map(|&value| Complex::new(value, 0.0))
        .collect()
}

fn sinc(angle: f64) -> f64 {
    if angle == 0.0 {
        1.0
    } else {
        angle.sin() / angle
    }
}

mod tests {
    use std::sync::Arc;

    use boltzmix_backend::{Device, Precision, Setup};
    use boltzmix_core::collision::{Component, Equilibria, Plan};
    use boltzmix_core::math::{largest, seeded};
    use boltzmix_core::velocity::{Symmetry, TransportGrid};

    use super::*;
    use crate::checks::largest_difference;

    /// The largest relative differences of a device's term and frequency from the sums, for equal,
    /// unequal and disparate boxes.
    fn largest_error(device: &Device) -> f64 {
        let grid = Grid {
            along: 12,
            across: 8,
        };
        let mut random = seeded(5);
        let of_mass = |light_mass: f64| {
            let masses = [1.0, light_mass];
            let component = |mass: f64| Component {
                mass,
                half_width: 3.5 / mass.sqrt(),
                density: 0.3 + mass,
            };
            let kernel = |i: usize, j: usize, speed: f64| {
                let rate = speed.powf(0.4) * (1 + i + j) as f64;
                [1.0, 0.17, -0.05, 0.02]
                    .map(|moment| rate * moment)
                    .to_vec()
            };
            let recipe = Recipe {
                grid,
                own_grids: vec![grid; 2],
                components: masses.map(component).to_vec(),
                kernel: &kernel,
                // One cut-off lies within its box and the others beyond.
                cutoffs: vec![
                    vec![3.0, 4.5 / light_mass.sqrt()],
                    vec![4.5 / light_mass.sqrt(); 2],
                ],
                radial: vec![vec![5, 3], vec![3, 2]],
                spheres: vec![vec![12, 26], vec![26, 26]],
                even_speeds: vec![vec![true; 2]; 2],
                symmetry: Symmetry::default(),
                corrected: true,
            };
            let bases = [0.9, 1.2].map(|density| Maxwellian {
                density,
                mean: [(); 3].map(|()| 0.2 * (random() - 0.5)),
                beta: 10.0,
            });
            let (floors, whole) = ([12.0, 20.0], bases.map(|base| base.sample(grid)).concat());
            let deviation: Vec<f64> = whole
                .iter()
                .map(|f| (f + 0.01) * (random() - 0.5))
                .collect();
            let (rate, frequency) = evaluate(&recipe, &bases, &floors, &deviation);
            let (_, unraised) = evaluate(&recipe, &bases, &[0.0; 2], &deviation);
            assert!(
                largest_difference(&frequency, &unraised) > 1.0,
                "the floors act"
            );

            let setup = Setup {
                plan: Arc::new(Plan::new(&recipe)),
                precision: Precision::Double,
                grid: Arc::new(TransportGrid::single(grid)),
                nodes: 1,
                streaming: None,
                collides: true,
                linear: None,
                powers: None,
                derivatives: Vec::new(),
            };
            let mut backend = device.backend(setup).unwrap();
            let [state, term, nu] = [(); 3].map(|()| backend.allocate().unwrap());
            let values: Vec<f64> = whole.iter().zip(&deviation).map(|(a, b)| a + b).collect();
            backend.write(state, &values);
            let equilibria = Equilibria {
                local: bases.to_vec(),
                floors: floors.to_vec(),
                ..Equilibria::none(1, 2)
            };
            backend.collide(state, &equilibria, term, nu).unwrap();
            largest([(term, rate), (nu, frequency)].map(|(field, wanted)| {
                largest_difference(&backend.read(field).unwrap(), &wanted)
                    / largest(wanted.iter().map(|v| v.abs()))
            }))
        };
        largest([1.0, 0.5, 0.1].map(of_mass))
    }

    #[test]
    fn the_corrected_operator_is_its_direct_sum() {
        let error = largest_error(&Device::cpu());
        assert!(error < 1e-10, "{error:e}");
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn the_corrected_operator_in_shaders_is_its_direct_sum() {
        // Some hundred roundings in f32, of a gain that cancels most of the loss.
        let error = largest_error(&crate::Device::select("gpu").map(|device| device.0).unwrap());
        assert!(error < 3e-5, "{error:e}");
    }
}
