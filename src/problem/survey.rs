//! What drives a flow: the Maxwellians that a case starts from or feeds in, and the ranges of
//! temperature and velocity that follow from them. All in SI units.

use super::start::Start;
use super::states::{SiMaxwellian, domain_length, ends, thermal_speed, vector};
use crate::case::{Boundary, Case, Domain, Solve};
use crate::gas::BOLTZMANN;
use crate::limits::MIN_TRACE_FRACTION;
use crate::math::{evenly_spaced, largest, span, square};
use crate::velocity::Symmetry;

/// Places at which a formula is looked at. A prime number of intervals avoids its periods.
pub const SAMPLES: usize = 1010;
/// The same for times.
const TIME_SAMPLES: usize = 20_012;

/// The physical ranges of a case.
#[derive(Clone, Debug)]
pub struct Survey {
    /// The boundaries, with a shock's end states as inflows; `None` for a homogeneous gas.
    pub ends: Option<[Boundary; 2]>,
    /// The state that the solver starts from.
    pub start: Start,
    /// Per species, the states that the flow is made of.
    pub maxwellians: Vec<Vec<SiMaxwellian>>,
    /// Per species, a typical number density. It is positive even for an absent species.
    pub densities: Vec<f64>,
    /// Per species, the least density at which it is started or fed in.
    pub least_densities: Vec<f64>,
    /// The mean molecular mass at those densities.
    pub mass: f64,
    /// The least temperature of any Maxwellian.
    pub coldest: f64,
    /// The greatest temperature of any Maxwellian.
    pub warmest: f64,
    /// The greatest temperature expected once the Maxwellians' kinetic energy has turned into heat.
    pub heated: f64,
    /// The middle of the Maxwellians' velocities.
    pub centre: [f64; 3],
    /// The largest difference between the velocities of two Maxwellians that are there at one time.
    pub spread: f64,
    /// The width of the domain; the mean free path for a homogeneous gas.
    pub length: f64,
    /// The mixture's mean free path over `length`.
    pub knudsen: f64,
}

impl Survey {
    /// Surveys a case.
    pub fn new(case: &Case) -> Self {
        let ends = ends(case);
        let start = Start::new(case, ends.as_ref());
        let samples = Samples::new(case, ends.as_ref(), &start);
        let species = 0..case.gas.species.len();
        let densities = samples.typical_densities();
        let total: f64 = densities.iter().sum();
        let masses = case.gas.species.iter().map(|species| species.mass);
        let mass = masses
            .zip(&densities)
            .map(|(mass, n)| mass * (n / total))
            .sum();
        let maxwellians: Vec<Vec<SiMaxwellian>> =
            species.clone().map(|s| samples.maxwellians(s)).collect();
        let (coldest, warmest) = span(maxwellians.iter().flatten().map(|state| state.temperature));
        let spread = samples.largest_spread();
        // Two equal streams that meet share m(U/2)² among three degrees of freedom. A shock's
        // downstream state has had its heat already.
        let heating = match case.domain {
            Domain::Shock { .. } => 0.0,
            _ => mass * spread * spread / (12.0 * BOLTZMANN),
        };
        let free_path = case
            .gas
            .mixture_mean_free_path(&densities, 0.5 * (coldest + warmest));
        let length = domain_length(case).unwrap_or(free_path);
        Self {
            least_densities: species.map(|s| samples.least_density(s)).collect(),
            centre: velocity_bounds(maxwellians.iter().flatten().copied())
                .map(|(low, high)| 0.5 * (low + high)),
            ends,
            start,
            maxwellians,
            densities,
            mass,
            coldest,
            warmest,
            heated: warmest + heating,
            spread,
            length,
            knudsen: free_path / length,
        }
    }

    /// The middle of the Maxwellians' temperatures.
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
            (largest(
                self.maxwellians[s]
                    .iter()
                    .map(|maxwellian| maxwellian.density),
            ) - self.least_densities[s])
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

    /// The mirror symmetries of every Maxwellian, which the flow inherits.
    pub fn symmetry(&self) -> Symmetry {
        let even = |axis: usize| {
            self.maxwellians
                .iter()
                .flatten()
                .all(|maxwellian| maxwellian.velocity[axis] == self.centre[axis])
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

    /// Whether either end has a Knudsen layer.
    pub fn has_layer(&self) -> bool {
        self.layers().contains(&true)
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

/// A case's formulas at many places and times.
struct Samples<'a> {
    ends: Option<&'a [Boundary; 2]>,
    times: Vec<f64>,
    /// By species, the start across the domain.
    started: Vec<Vec<SiMaxwellian>>,
    /// A guess at the answer drives nothing.
    start_is_guess: bool,
}

impl<'a> Samples<'a> {
    fn new(case: &Case, ends: Option<&'a [Boundary; 2]>, start: &Start) -> Self {
        let profile: Vec<_> = evenly_spaced(0.0, 1.0, SAMPLES)
            .map(|x| start.at(x))
            .collect();
        let of_species = |s: usize| profile.iter().map(|place| place[s]).collect();
        Self {
            ends,
            times: sample_times(case).collect(),
            started: (0..case.gas.species.len()).map(of_species).collect(),
            start_is_guess: start.is_guess(),
        }
    }

    /// What the boundaries emit of one species, at any time.
    fn fed(&self, species: usize) -> impl Iterator<Item = SiMaxwellian> {
        self.times
            .iter()
            .flat_map(move |&time| emitted(self.ends, species, time))
    }

    /// What the case itself starts one species from.
    fn given(&self, species: usize) -> impl Iterator<Item = SiMaxwellian> {
        self.started[species]
            .iter()
            .copied()
            .filter(|state| state.density > 0.0 && !self.start_is_guess)
    }

    fn reflects(&self) -> bool {
        self.ends
            .into_iter()
            .flatten()
            .any(|end| matches!(end, Boundary::Wall(_) | Boundary::Specular))
    }

    fn typical_densities(&self) -> Vec<f64> {
        let typical = |s: usize| {
            let mean = self.started[s]
                .iter()
                .map(|state| state.density)
                .sum::<f64>()
                / SAMPLES as f64;
            mean.max(largest(self.fed(s).map(|state| state.density)))
        };
        let typical: Vec<f64> = (0..self.started.len()).map(typical).collect();
        let least = MIN_TRACE_FRACTION * typical.iter().sum::<f64>();
        typical
            .into_iter()
            .map(|density| density.max(least))
            .collect()
    }

    fn least_density(&self, species: usize) -> f64 {
        let of_end = |end: &Boundary| match end {
            Boundary::Inflow(states) => {
                span(
                    self.times
                        .iter()
                        .map(|&time| states[species].density.eval(time)),
                )
                .0
            }
            Boundary::Vacuum => 0.0,
            _ => f64::INFINITY,
        };
        let started = self.started[species].iter().map(|state| state.density);
        span(started.chain(self.ends.into_iter().flatten().map(of_end))).0
    }

    /// The given and the fed states of one species, and their reflections.
    fn maxwellians(&self, species: usize) -> Vec<SiMaxwellian> {
        let mut states: Vec<SiMaxwellian> = self.given(species).chain(self.fed(species)).collect();
        states.dedup();
        let mirrored = |state: &SiMaxwellian| SiMaxwellian {
            velocity: [-state.velocity[0], state.velocity[1], state.velocity[2]],
            ..*state
        };
        let images: Vec<SiMaxwellian> = states
            .iter()
            .filter(|state| self.reflects() && state.velocity[0] != 0.0)
            .map(mirrored)
            .collect();
        [states, images].concat()
    }

    /// See [`Survey::spread`].
    fn largest_spread(&self) -> f64 {
        let species = || 0..self.started.len();
        let given = velocity_bounds(species().flat_map(|s| self.given(s)));
        let spread_at = |&time: &f64| {
            let fed = velocity_bounds(species().flat_map(|s| emitted(self.ends, s, time)));
            let extent = |axis: usize| {
                let (low, high) = (
                    fed[axis].0.min(given[axis].0),
                    fed[axis].1.max(given[axis].1),
                );
                let is_reflected = axis == 0 && self.reflects();
                if is_reflected {
                    2.0 * high.max(-low)
                } else {
                    high - low
                }
                .max(0.0)
            };
            square([0, 1, 2].map(extent)).sqrt()
        };
        largest(self.times.iter().map(spread_at))
    }
}

/// The least and the greatest velocity along each axis.
fn velocity_bounds(states: impl Iterator<Item = SiMaxwellian>) -> [(f64, f64); 3] {
    let velocities: Vec<[f64; 3]> = states.map(|state| state.velocity).collect();
    [0, 1, 2].map(|axis| span(velocities.iter().map(|velocity| velocity[axis])))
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

/// What the boundaries emit of one species. A wall's Maxwellian has no density of its own.
fn emitted(
    ends: Option<&[Boundary; 2]>,
    species: usize,
    time: f64,
) -> impl Iterator<Item = SiMaxwellian> {
    let of_end = move |end: &Boundary| match end {
        Boundary::Wall(walls) => {
            let wall = &walls[species];
            let maxwellian = SiMaxwellian {
                density: 0.0,
                temperature: wall.temperature.eval(time),
                velocity: vector(&wall.velocity, time),
            };
            (wall.accommodation.eval(time) > 0.0).then_some(maxwellian)
        }
        Boundary::Inflow(states) => Some(SiMaxwellian::of(&states[species], time))
            .filter(|maxwellian| maxwellian.density > 0.0),
        _ => None,
    };
    ends.into_iter().flatten().filter_map(of_end)
}
