//! The Maxwellians that a case names, and its domain, in SI units.

use boltzmix_case::{Boundary, Case, Domain, Formula, GasState, Solve, SteadyMethod, WallState};
use boltzmix_core::gas::{BOLTZMANN, Gas, shock};
use boltzmix_core::space::{Point, dot};

/// The Maxwellian of one species, in SI units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SiMaxwellian {
    /// Number density.
    pub density: f64,
    /// Temperature.
    pub temperature: f64,
    /// Mean velocity.
    pub velocity: [f64; 3],
}

impl SiMaxwellian {
    /// A state at a place in metres and a time in seconds.
    pub fn of(state: &GasState, place: Point, time: f64) -> Self {
        Self {
            density: state.density.at(place, time),
            temperature: state.temperature.at(place, time),
            velocity: state.velocity.each_ref().map(|part| part.at(place, time)),
        }
    }

    /// What a wall with a unit `normal` emits there and then. It has no density of its own, and no
    /// velocity across the wall, which a mesh only approaches.
    pub fn of_wall(wall: &WallState, place: Point, normal: Point, time: f64) -> Self {
        let given = Self {
            density: 0.0,
            temperature: wall.temperature.at(place, time),
            velocity: wall.velocity.each_ref().map(|part| part.at(place, time)),
        };
        given.less_across(normal, 1.0)
    }

    /// With `share` of its velocity along a unit `normal` taken away. Two make its mirror image.
    pub fn less_across(mut self, normal: Point, share: f64) -> Self {
        let across = dot([self.velocity[0], self.velocity[1]], normal);
        (0..2).for_each(|axis| self.velocity[axis] -= share * across * normal[axis]);
        self
    }
}

/// The most probable speed.
pub fn thermal_speed(temperature: f64, mass: f64) -> f64 {
    (2.0 * BOLTZMANN * temperature / mass).sqrt()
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

/// The boundaries, with a shock's end states as inflows.
pub fn boundaries(case: &Case) -> Vec<Boundary> {
    match &case.domain {
        Domain::Shock { mach, .. } => {
            let upstream: Vec<SiMaxwellian> = case
                .initial
                .iter()
                .map(|state| SiMaxwellian::of(state, [0.0; 2], 0.0))
                .collect();
            let state = |maxwellian: SiMaxwellian| GasState {
                density: Formula::constant(maxwellian.density),
                temperature: Formula::constant(maxwellian.temperature),
                velocity: maxwellian.velocity.map(Formula::constant),
            };
            rankine_hugoniot(&case.gas, &upstream, *mach)
                .map(|side| Boundary::Inflow(side.into_iter().map(state).collect()))
                .into()
        }
        domain => domain.boundaries().into_iter().cloned().collect(),
    }
}

/// The two sides of a standing shock in a monatomic gas.
fn rankine_hugoniot(gas: &Gas, upstream: &[SiMaxwellian], mach: f64) -> [Vec<SiMaxwellian>; 2] {
    let density: f64 = upstream.iter().map(|maxwellian| maxwellian.density).sum();
    let mass: f64 = gas
        .species
        .iter()
        .zip(upstream)
        .map(|(species, maxwellian)| species.mass * maxwellian.density / density)
        .sum();
    let temperature = upstream[0].temperature;
    let speed = mach * (5.0 / 3.0 * BOLTZMANN * temperature / mass).sqrt();
    let [compression, warming] = shock::jumps(mach);
    [(1.0, 1.0), (compression, warming)].map(|(compression, warming)| {
        let side = |maxwellian: &SiMaxwellian| SiMaxwellian {
            density: maxwellian.density * compression,
            temperature: temperature * warming,
            velocity: [speed / compression, 0.0, 0.0],
        };
        upstream.iter().map(side).collect()
    })
}
