//! The Maxwellians that a case names, and its domain, in SI units.

use crate::case::{Boundary, Case, Domain, Formula, GasState, Solve, SteadyMethod};
use crate::gas::{BOLTZMANN, Gas};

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

/// The boundaries, with a shock's end states as inflows; `None` for a homogeneous gas.
pub fn ends(case: &Case) -> Option<[Boundary; 2]> {
    match &case.domain {
        Domain::Homogeneous => None,
        Domain::Slab { left, right, .. } => Some([left.clone(), right.clone()]),
        Domain::Shock { mach, .. } => {
            let upstream: Vec<SiMaxwellian> = case
                .initial
                .iter()
                .map(|state| SiMaxwellian::of(state, 0.0))
                .collect();
            let state = |maxwellian: SiMaxwellian| GasState {
                density: Formula::constant(maxwellian.density),
                temperature: Formula::constant(maxwellian.temperature),
                velocity: maxwellian.velocity.map(Formula::constant),
            };
            Some(
                rankine_hugoniot(&case.gas, &upstream, *mach)
                    .map(|side| Boundary::Inflow(side.into_iter().map(state).collect())),
            )
        }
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
    let (temperature, square) = (upstream[0].temperature, mach * mach);
    let speed = mach * (5.0 / 3.0 * BOLTZMANN * temperature / mass).sqrt();
    let compression = 4.0 * square / (square + 3.0);
    let warming = (5.0 * square - 1.0) / 4.0 / compression;
    [(1.0, 1.0), (compression, warming)].map(|(compression, warming)| {
        let side = |maxwellian: &SiMaxwellian| SiMaxwellian {
            density: maxwellian.density * compression,
            temperature: temperature * warming,
            velocity: [speed / compression, 0.0, 0.0],
        };
        upstream.iter().map(side).collect()
    })
}
