//! What drives a flow: the Maxwellians that a case starts from or feeds in, and the ranges of
//! temperature and velocity that follow from them. All in SI units.

use super::start::Start;
use crate::case::{Boundary, Case, Domain, Formula, GasState, Solve, SteadyMethod};
use crate::gas::{BOLTZMANN, Gas};
use crate::math::{evenly_spaced, largest, span, square};
use crate::velocity::Symmetry;

/// Places at which a formula is looked at. A prime number of intervals avoids its periods.
pub const SAMPLES: usize = 1010;
/// The same for times.
const TIME_SAMPLES: usize = 20_012;

/// The Maxwellian of one species.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beam {
    /// Number density.
    pub density: f64,
    /// Temperature.
    pub temperature: f64,
    /// Mean velocity.
    pub velocity: [f64; 3],
}

impl Beam {
    /// A state where its formulas' variable is `at`.
    pub fn of(state: &GasState, at: f64) -> Self {
        Self {
            density: state.density.eval(at),
            temperature: state.temperature.eval(at),
            velocity: vector(&state.velocity, at),
        }
    }
}

/// Three formulas where their variable is `at`.
pub fn vector(formulas: &[Formula; 3], at: f64) -> [f64; 3] {
    formulas.each_ref().map(|formula| formula.eval(at))
}

/// The physical ranges of a case.
#[derive(Clone, Debug)]
pub struct Drive {
    /// The boundaries, with a shock's end states as inflows; `None` for a homogeneous gas.
    pub ends: Option<[Boundary; 2]>,
    /// The state that the solver starts from.
    pub start: Start,
    /// Per species, the states that the flow is made of.
    pub beams: Vec<Vec<Beam>>,
    /// Per species, a typical number density. It is positive even for an absent species.
    pub densities: Vec<f64>,
    /// Per species, the least density at which it is started or fed in.
    pub least_densities: Vec<f64>,
    /// The mean molecular mass at those densities.
    pub mass: f64,
    /// The least temperature of any beam.
    pub coldest: f64,
    /// The greatest temperature of any beam.
    pub warmest: f64,
    /// The greatest temperature expected once the beams' kinetic energy has turned into heat.
    pub heated: f64,
    /// The middle of the beams' velocities.
    pub centre: [f64; 3],
    /// The largest difference between the velocities of two beams that are there at one time.
    pub spread: f64,
    /// The width of the domain; the mean free path for a homogeneous gas.
    pub length: f64,
    /// The mixture's mean free path over `length`.
    pub knudsen: f64,
}

impl Drive {
    /// Surveys a case.
    pub fn new(case: &Case) -> Self {
        let ends = ends(case);
        let start = Start::new(case, ends.as_ref());
        let species = 0..case.gas.species.len();
        let profile: Vec<Vec<Beam>> = evenly_spaced(0.0, 1.0, SAMPLES)
            .map(|x| start.at(x))
            .collect();
        let fed: Vec<Vec<Beam>> = species
            .clone()
            .map(|s| {
                sample_times(case)
                    .flat_map(|time| emitted(ends.as_ref(), s, time))
                    .collect()
            })
            .collect();

        let mean =
            |s: usize| profile.iter().map(|beams| beams[s].density).sum::<f64>() / SAMPLES as f64;
        let typical = |s: usize| mean(s).max(largest(fed[s].iter().map(|beam| beam.density)));
        let total: f64 = species.clone().map(typical).sum();
        let densities: Vec<f64> = species
            .clone()
            .map(|s| typical(s).max(1e-30 * total))
            .collect();
        let mass = case
            .gas
            .species
            .iter()
            .zip(&densities)
            .map(|(species, n)| species.mass * (n / total))
            .sum();

        let least = |s: usize| {
            let of_end = |end: &Boundary| match end {
                Boundary::Inflow(states) => {
                    span(sample_times(case).map(|time| states[s].density.eval(time))).0
                }
                Boundary::Vacuum => 0.0,
                _ => f64::INFINITY,
            };
            span(
                profile
                    .iter()
                    .map(|beams| beams[s].density)
                    .chain(ends.iter().flatten().map(of_end)),
            )
            .0
        };
        let least_densities = species.clone().map(least).collect();

        // A guess at the answer drives nothing.
        let started = |s: usize| {
            profile
                .iter()
                .map(move |beams| beams[s])
                .filter(|beam| beam.density > 0.0 && !start.is_guess())
        };
        let mut beams: Vec<Vec<Beam>> = species
            .clone()
            .map(|s| started(s).chain(fed[s].iter().copied()).collect())
            .collect();
        let reflects = ends
            .iter()
            .flatten()
            .any(|end| matches!(end, Boundary::Wall(_) | Boundary::Specular));
        for beams in &mut beams {
            beams.dedup();
            let mirrored = |beam: &Beam| Beam {
                velocity: [-beam.velocity[0], beam.velocity[1], beam.velocity[2]],
                ..*beam
            };
            let images: Vec<Beam> = beams
                .iter()
                .filter(|beam| reflects && beam.velocity[0] != 0.0)
                .map(mirrored)
                .collect();
            beams.extend(images);
        }

        let (coldest, warmest) = span(beams.iter().flatten().map(|beam| beam.temperature));
        let bounds = |beams: &[Beam]| {
            [0, 1, 2].map(|axis| span(beams.iter().map(|beam| beam.velocity[axis])))
        };
        let at_start = bounds(&species.clone().flat_map(started).collect::<Vec<_>>());
        let spread_at = |time: f64| {
            let fed = bounds(
                &species
                    .clone()
                    .flat_map(|s| emitted(ends.as_ref(), s, time))
                    .collect::<Vec<_>>(),
            );
            let extent = |axis: usize| {
                let (low, high) = (
                    fed[axis].0.min(at_start[axis].0),
                    fed[axis].1.max(at_start[axis].1),
                );
                if axis == 0 && reflects {
                    2.0 * high.max(-low)
                } else {
                    high - low
                }
                .max(0.0)
            };
            square([0, 1, 2].map(extent)).sqrt()
        };
        let spread = largest(sample_times(case).map(spread_at));
        // Two equal beams that meet share m(U/2)² among three degrees of freedom. A shock's
        // downstream state has had its heat already.
        let heating = if matches!(case.domain, Domain::Shock { .. }) {
            0.0
        } else {
            mass * spread * spread / (12.0 * BOLTZMANN)
        };
        let free_path = case
            .gas
            .mixture_mean_free_path(&densities, 0.5 * (coldest + warmest));
        let length = domain_length(case).unwrap_or(free_path);
        let centre = bounds(&beams.concat()).map(|(low, high)| 0.5 * (low + high));
        Self {
            ends,
            start,
            beams,
            densities,
            least_densities,
            mass,
            coldest,
            warmest,
            heated: warmest + heating,
            centre,
            spread,
            length,
            knudsen: free_path / length,
        }
    }

    /// The middle of the beams' temperatures.
    pub fn temperature(&self) -> f64 {
        0.5 * (self.coldest + self.warmest)
    }

    /// The most probable speed of a mean molecule at [`Self::temperature`].
    pub fn speed(&self) -> f64 {
        thermal_speed(self.temperature(), self.mass)
    }

    /// How far each species is from one equilibrium, as a relative change of speed, temperature or
    /// density. Errors are measured against this.
    pub fn strengths(&self) -> Vec<f64> {
        let excess = |s: usize| {
            (largest(self.beams[s].iter().map(|beam| beam.density)) - self.least_densities[s])
                .max(0.0)
        };
        let species = 0..self.densities.len();
        // One species' gradients move the others in proportion to its amount.
        let mixture = species.clone().map(excess).sum::<f64>() / self.densities.iter().sum::<f64>();
        let common = largest([
            mixture,
            self.spread / self.speed(),
            (self.warmest - self.coldest) / self.temperature(),
        ]);
        species
            .map(|s| common.max(excess(s) / self.densities[s]).clamp(1e-8, 1.0))
            .collect()
    }

    /// The mirror symmetries of every beam, which the flow inherits.
    pub fn symmetry(&self) -> Symmetry {
        let even = |axis: usize| {
            self.beams
                .iter()
                .flatten()
                .all(|beam| beam.velocity[axis] == self.centre[axis])
        };
        Symmetry {
            mirror_y: even(1),
            mirror_z: even(2),
        }
    }

    /// Whether no molecule can enter or leave.
    pub fn is_closed(&self) -> bool {
        !self
            .ends
            .iter()
            .flatten()
            .any(|end| matches!(end, Boundary::Inflow(_) | Boundary::Vacuum))
    }

    /// Per end, whether the distribution jumps at v_x = 0 there, which makes a Knudsen layer.
    pub fn layers(&self) -> [bool; 2] {
        let layer = |end: &Boundary| !matches!(end, Boundary::Specular | Boundary::Periodic);
        self.ends
            .as_ref()
            .filter(|_| !self.start.is_shock())
            .map_or([false; 2], |ends| ends.each_ref().map(layer))
    }
}

/// The most probable speed.
pub fn thermal_speed(temperature: f64, mass: f64) -> f64 {
    (2.0 * BOLTZMANN * temperature / mass).sqrt()
}

/// The width of a slab or a shock's domain.
pub fn domain_length(case: &Case) -> Option<f64> {
    match case.domain {
        Domain::Homogeneous => None,
        Domain::Slab { length, .. } | Domain::Shock { length, .. } => Some(length),
    }
}

/// Whether a case is solved by sweeps, which may start from anywhere.
pub fn is_swept(case: &Case) -> bool {
    matches!(
        case.solve,
        Solve::Steady {
            method: SteadyMethod::Sweep,
            ..
        }
    )
}

/// The times at which boundary formulas are looked at.
pub fn sample_times(case: &Case) -> impl Iterator<Item = f64> + Clone {
    match case.solve {
        Solve::Transient { end, .. } if !case.varying_formulas().is_empty() => {
            evenly_spaced(0.0, end, TIME_SAMPLES)
        }
        _ => evenly_spaced(0.0, 0.0, 1),
    }
}

/// What the boundaries emit of one species. A wall's beam has no density of its own.
fn emitted(ends: Option<&[Boundary; 2]>, species: usize, time: f64) -> impl Iterator<Item = Beam> {
    let of_end = move |end: &Boundary| match end {
        Boundary::Wall(walls) => {
            let wall = &walls[species];
            let beam = Beam {
                density: 0.0,
                temperature: wall.temperature.eval(time),
                velocity: vector(&wall.velocity, time),
            };
            (wall.accommodation.eval(time) > 0.0).then_some(beam)
        }
        Boundary::Inflow(states) => {
            Some(Beam::of(&states[species], time)).filter(|beam| beam.density > 0.0)
        }
        _ => None,
    };
    ends.into_iter().flatten().filter_map(of_end)
}

fn ends(case: &Case) -> Option<[Boundary; 2]> {
    match &case.domain {
        Domain::Homogeneous => None,
        Domain::Slab { left, right, .. } => Some([left.clone(), right.clone()]),
        Domain::Shock { mach, .. } => {
            let upstream: Vec<Beam> = case
                .initial
                .iter()
                .map(|state| Beam::of(state, 0.0))
                .collect();
            let state = |beam: Beam| GasState {
                density: Formula::constant(beam.density),
                temperature: Formula::constant(beam.temperature),
                velocity: beam.velocity.map(Formula::constant),
            };
            Some(
                rankine_hugoniot(&case.gas, &upstream, *mach)
                    .map(|side| Boundary::Inflow(side.into_iter().map(state).collect())),
            )
        }
    }
}

/// The two sides of a standing shock in a monatomic gas.
fn rankine_hugoniot(gas: &Gas, upstream: &[Beam], mach: f64) -> [Vec<Beam>; 2] {
    let density: f64 = upstream.iter().map(|beam| beam.density).sum();
    let mass: f64 = gas
        .species
        .iter()
        .zip(upstream)
        .map(|(species, beam)| species.mass * beam.density / density)
        .sum();
    let (temperature, square) = (upstream[0].temperature, mach * mach);
    let speed = mach * (5.0 / 3.0 * BOLTZMANN * temperature / mass).sqrt();
    let compression = 4.0 * square / (square + 3.0);
    let warming = (5.0 * square - 1.0) / 4.0 / compression;
    [(1.0, 1.0), (compression, warming)].map(|(compression, warming)| {
        let side = |beam: &Beam| Beam {
            density: beam.density * compression,
            temperature: temperature * warming,
            velocity: [speed / compression, 0.0, 0.0],
        };
        upstream.iter().map(side).collect()
    })
}
