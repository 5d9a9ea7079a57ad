//! What drives a flow: the Maxwellians that a case starts from or feeds in, and the ranges of
//! temperature and velocity that follow from them. All in SI units.

pub mod forces;
pub mod forcing;
pub mod heating;
pub mod samples;
pub mod start;
pub mod states;
pub mod stratification;

use std::f64::consts::PI;
use std::sync::Arc;

use boltzmix_case::{Boundary, Case, Solve, WallState};
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::{largest, span};
use boltzmix_core::space::{Dimension, Region, Site};
use boltzmix_core::velocity::Symmetry;

use self::samples::{Samples, close_times, velocity_bounds};

use self::start::Start;

use self::states::{SiMaxwellian, boundaries, thermal_speed};

use crate::problem::Slopes;

/// The strength of a gas that nothing drives. Its errors are rounding, which is far below this.
pub const LEAST_STRENGTH: f64 = 1e-8;

/// The physical ranges of a case.
#[derive(Clone, Debug)]
pub struct Survey {
    /// The domain.
    pub region: Arc<Region>,
    /// The boundaries, with a shock's end states as inflows. A homogeneous gas has none.
    pub boundaries: Vec<Boundary>,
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
    /// The same for each species.
    pub heated_species: Vec<f64>,
    /// The middle of the Maxwellians' velocities.
    pub centre: [f64; 3],
    /// The largest difference between the velocities of two Maxwellians that are there at one time.
    pub spread: f64,
    /// The width of the domain; the mean free path for a homogeneous gas.
    pub length: f64,
    /// The mixture's mean free path over `length`.
    pub knudsen: f64,
    /// The gradients along a channel.
    pub slopes: Option<Slopes>,
    /// A wall that asks the gas for more heat than it can bring.
    pub(super) overdrawn: Option<usize>,
}

impl Survey {
    /// Surveys a case.
    pub fn new(case: &Case) -> Self {
        let (mut boundaries, region) = (boundaries(case), case.domain.region());
        let heated_walls = heating::guess(case, &mut boundaries, &region);
        let start = Start::new(case, &boundaries, &region);
        let samples = Samples::new(case, &boundaries, &region, &start);
        let species = 0..case.gas.species.len();
        let densities = samples.typical_densities();
        let total: f64 = densities.iter().sum();
        let masses = case.gas.species.iter().map(|species| species.mass);
        let mass = masses
            .zip(&densities)
            .map(|(mass, n)| mass * (n / total))
            .sum();
        let of_species = |s: usize| {
            let mut states = samples.maxwellians(s);
            let like = states.first().copied().into_iter().cycle();
            let walls = like
                .zip(&heated_walls.extremes)
                .map(|(state, &temperature)| SiMaxwellian {
                    temperature,
                    ..state
                });
            states.extend(walls.collect::<Vec<_>>());
            states
        };
        let maxwellians: Vec<Vec<SiMaxwellian>> = species.clone().map(of_species).collect();
        let (coldest, warmest) = span(maxwellians.iter().flatten().map(|state| state.temperature));
        let (spread, stopped_speed) = (samples.largest_spread(), samples.stopped_speed());
        let free_path = case
            .gas
            .mixture_mean_free_path(&densities, 0.5 * (coldest + warmest));
        let length = if region.dimension == Dimension::Point {
            free_path
        } else {
            region.length
        };
        let mut survey = Self {
            least_densities: species.map(|s| samples.least_density(s)).collect(),
            centre: velocity_bounds(maxwellians.iter().flatten().copied())
                .map(|(low, high)| 0.5 * (low + high)),
            region: Arc::new(region),
            boundaries,
            start,
            maxwellians,
            densities,
            mass,
            coldest,
            warmest,
            heated: warmest,
            heated_species: Vec::new(),
            spread,
            length,
            knudsen: free_path / length,
            slopes: None,
            overdrawn: heated_walls.overdrawn,
        };
        survey.add_sticking(case);
        survey.add_forces(case);
        let friction = survey.friction_heating(case, stopped_speed);
        // A light molecule has less of the streams' energy. It gains twice its share from each collision
        // with a heavy one, until a wall cools it.
        let collisions = survey.crossings(case) / survey.knudsen;
        let heated = |mass: f64| {
            survey.heated + friction * (mass / survey.mass * (1.0 + 2.0 * collisions)).min(1.0)
        };
        survey.heated_species =
            (case.gas.species.iter().map(|species| heated(species.mass))).collect();
        survey.heated += friction;
        survey
    }

    /// A wall that keeps molecules thins the gas before it, the more so if they come by diffusion.
    fn add_sticking(&mut self, case: &Case) {
        let times = close_times(case);
        for site in &self.region.close_rim {
            for (s, wall) in self.boundaries[site.boundary]
                .walls()
                .iter()
                .enumerate()
                .filter(|own| own.1.sticks())
            {
                let sticking = |time| {
                    wall.scattering(self.region.metres(site.place), time)
                        .sticking()
                };
                let most = largest(times.iter().copied().map(sticking));
                let left = self.densities[s] * (1.0 - most * (1.0 + self.knudsen.recip()));
                self.least_densities[s] = self.least_densities[s].min(left.max(0.0));
            }
        }
    }

    /// The kelvins that the flow's kinetic energy can turn into.
    fn friction_heating(&self, case: &Case, stopped_speed: f64) -> f64 {
        // Two equal streams that meet share m(U/2)² among three degrees of freedom. Without
        // collisions an insulated wall gets three times as warm.
        let mut share = if case.has_heated_wall() {
            0.25
        } else {
            1.0 / 12.0
        };
        if let (Solve::Transient { end, .. }, true) =
            (&case.solve, case.has_heated_wall() && self.is_isolated())
        {
            // The shear stress is about ρcU min(Kn, ½)/√π, and all its work stays in the gas.
            share += end * self.speed() / self.length * self.knudsen.min(0.5) / (1.5 * PI.sqrt());
        }
        // A stream that a body stops turns its kinetic energy into enthalpy. A shock's downstream
        // state has had its heat already.
        let energy = (share * self.spread.powi(2)).max(stopped_speed.powi(2) / 5.0);
        self.mass * energy / BOLTZMANN * f64::from(!self.start.is_shock())
    }

    /// About the seconds in which a slab's walls make it forget a disturbance; infinite if that is not
    /// known.
    pub fn memory(&self, case: &Case) -> f64 {
        let heaviest = largest(case.gas.species.iter().map(|species| species.mass));
        self.crossings(case) * self.length / thermal_speed(self.coldest, heaviest)
    }

    /// The same in times of free flight across it: a molecule must reach a wall, by flight or by
    /// diffusion, and take on its state.
    fn crossings(&self, case: &Case) -> f64 {
        let times = close_times(case);
        let grip = |site: &Site| {
            let of_species = |wall: &WallState| {
                let at = |&time: &f64| {
                    let law = wall.scattering(self.region.metres(site.place), time);
                    law.friction().min(law.thermal_contact())
                };
                span(times.iter().map(at)).0 * f64::from(wall.heat_flux.is_none())
            };
            let walls = self.boundaries[site.boundary].walls();
            walls.iter().map(of_species).reduce(f64::min).unwrap_or(0.0)
        };
        if !self.dimension().has_ends() {
            return f64::INFINITY;
        }
        (1.0 + self.knudsen.recip()) / largest(self.region.close_rim.iter().map(grip))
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
            .map(|s| {
                common
                    .max(excess(s) / self.densities[s])
                    .clamp(LEAST_STRENGTH, 1.0)
            })
            .collect()
    }

    /// The mirror symmetries of every Maxwellian, along the axes that nothing varies on.
    pub fn symmetry(&self) -> Symmetry {
        let even = |axis: usize| {
            self.maxwellians
                .iter()
                .flatten()
                .all(|maxwellian| maxwellian.velocity[axis] == self.centre[axis])
        };
        Symmetry {
            mirror_y: self.dimension().axes() < 2 && even(1),
            mirror_z: even(2),
        }
    }

    /// Whether the gas varies in space.
    pub fn has_mesh(&self) -> bool {
        self.dimension() != Dimension::Point
    }

    /// The kind of its domain.
    pub fn dimension(&self) -> Dimension {
        self.region.dimension
    }

    /// Whether no molecule can enter or leave.
    pub fn is_closed(&self) -> bool {
        !self.boundaries.iter().any(Boundary::is_open)
    }

    /// Whether no boundary holds the gas to a temperature, so that it keeps its energy.
    pub fn is_isolated(&self) -> bool {
        !self.boundaries.iter().any(Boundary::is_heat_sink)
    }

    /// Whether every boundary is joined to another. A homogeneous gas is a periodic slab of one
    /// node.
    pub fn is_periodic(&self) -> bool {
        self.boundaries.iter().all(Boundary::is_periodic)
    }

    /// Whether any boundary has a Knudsen layer.
    pub fn has_layer(&self) -> bool {
        (0..self.boundaries.len()).any(|boundary| self.is_layered(boundary))
    }

    /// Whether one boundary has. A shock's ends are in equilibrium.
    pub fn is_layered(&self, boundary: usize) -> bool {
        !self.start.is_shock()
            && self
                .boundaries
                .get(boundary)
                .is_some_and(Boundary::has_layer)
    }

    /// The same for the two ends of a slab.
    pub fn layers(&self) -> [bool; 2] {
        [0, 1].map(|end| self.is_layered(end))
    }
}
