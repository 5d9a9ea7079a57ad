//! Whether the collision quadratures are fine enough, by trying finer ones at two nodes.
//!
//! The trials run on the CPU whatever the device, and compare what drives the transport
//! coefficients: the production of each species' momentum, stress and heat flux.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Check, Indicator};
use crate::backend::cpu::Cpu;
use crate::backend::{Backend, DeviceError, Setup};
use crate::collision::Equilibria;
use crate::flow::Frame;
use crate::math::largest;
use crate::problem::{Problem, eigenbasis};
use crate::velocity::moments::{self, FIRST, Moments, SQUARES};

pub(super) fn examine(frame: &Frame) -> Vec<Indicator> {
    let (problem, species) = (&*frame.problem, frame.problem.species());
    let all_moments = problem.with_reference(&moments::of_values(problem.grid, &frame.values));
    let nodes = telling_nodes(problem, &all_moments);
    let cells = || {
        nodes
            .iter()
            .flat_map(|&node| (0..species).map(move |s| (node, s)))
    };
    let values: Vec<f64> = cells()
        .flat_map(|(node, s)| frame.stored(node, s))
        .copied()
        .collect();
    let moments: Vec<Moments> = cells()
        .map(|(node, s)| all_moments[node * species + s])
        .collect();
    let equilibria = Equilibria {
        projections: None,
        ..problem.equilibria(&moments)
    };

    let checks = [
        Check::ConservationDefect,
        Check::SphereRule,
        Check::RadialRule,
        Check::Cutoff,
    ];
    let trial = |check: &Check| {
        let numerics = if *check == checks[0] {
            Some(problem.numerics.clone())
        } else {
            problem.numerics.refined(check.remedy())
        };
        production(
            &Problem {
                numerics: numerics?,
                ..problem.clone()
            },
            &values,
            &equilibria,
        )
        .ok()
    };
    let trials: Vec<Option<Vec<Moments>>> = checks.par_iter().map(trial).collect();
    let Some(base) = &trials[0] else {
        return Vec::new();
    };

    // A production is measured against its own size, but not against less than would change the
    // flow by its strength on the way across. So errors count for little where collisions do.
    let scale = |s: usize| {
        let least = 0.3 * problem.strengths[s] / problem.components[s].mass.sqrt();
        largest(
            base.iter()
                .skip(s)
                .step_by(species)
                .map(|modes| modes.norm()),
        )
        .max(least)
    };
    // Near the continuum these errors pass straight into the transport coefficients. Elsewhere
    // the nodes beside a wall overstate them, most of all that of the sphere.
    let limit = |check| {
        (0.01 + 0.04 * (3.0 * problem.survey.knudsen).min(1.0))
            * if check == Check::SphereRule { 2.5 } else { 1.0 }
    };
    let indicator = |(&check, trial): (&Check, &Option<Vec<Moments>>)| {
        let trial = trial.as_ref()?;
        let change = |s: usize| {
            largest((s..base.len()).step_by(species).map(|cell| {
                (trial[cell] - base[cell])
                    .rows(FIRST, moments::COUNT - 1)
                    .norm()
            })) / scale(s)
        };
        Some(Indicator::by_species(
            check,
            problem,
            (0..species).map(change),
            limit(check),
        ))
    };
    let whole: f64 = (0..species)
        .map(|s| problem.components[s].density * scale(s))
        .sum();
    let defect = largest(base.chunks_exact(species).map(|node| defect(problem, node))) / whole;
    [Indicator::new(checks[0], defect, 0.2)]
        .into_iter()
        .chain(checks.iter().zip(&trials).skip(1).filter_map(indicator))
        .collect()
}

/// The node furthest from equilibrium for the length it stands for, in each half of the domain.
fn telling_nodes(problem: &Problem, moments: &[Moments]) -> Vec<usize> {
    let species = problem.species();
    let local = problem.equilibria(moments).local;
    let departure = |node: usize| {
        let of_cell = |cell: usize| {
            (eigenbasis(&local[cell]) * moments[cell])
                .rows(FIRST, moments::COUNT - 1)
                .norm()
        };
        problem.mesh.weight(node) * largest((node * species..(node + 1) * species).map(of_cell))
    };
    let (middle, nodes) = (problem.mesh.nodes() / 2, problem.mesh.nodes());
    [0..middle, middle..nodes]
        .into_iter()
        .filter_map(|half| half.max_by(|&a, &b| departure(a).total_cmp(&departure(b))))
        .collect()
}

/// The collision term's moments in each cell's own thermal units, before any correction.
fn production(
    problem: &Problem,
    values: &[f64],
    equilibria: &Equilibria,
) -> Result<Vec<Moments>, DeviceError> {
    let nodes = equilibria.local.len() / problem.species();
    let mut cpu = Cpu::new(Setup {
        plan: Arc::new(problem.plan()),
        nodes,
        transport: None,
    });
    let (state, rate, frequency) = (cpu.allocate()?, cpu.allocate()?, cpu.allocate()?);
    cpu.write(state, values);
    cpu.set_equilibria(equilibria);
    cpu.collide(state, rate, frequency);
    let moments = moments::from_plane_sums(problem.grid, &cpu.plane_sums(rate, None)?);
    Ok(moments
        .iter()
        .zip(&equilibria.local)
        .map(|(moments, local)| eigenbasis(local) * moments)
        .collect())
}

/// The largest production of a species' mass or of the mixture's momentum or energy at one node.
fn defect(problem: &Problem, node: &[Moments]) -> f64 {
    let cells = || problem.components.iter().zip(node);
    let total = |moment: usize, power: f64| {
        cells()
            .map(|(component, modes)| {
                component.density * component.mass.powf(power) * modes[moment]
            })
            .sum::<f64>()
    };
    let masses = cells().map(|(component, modes)| component.density * modes[0]);
    largest(
        masses
            .chain((FIRST..SQUARES).map(|moment| total(moment, 0.5)))
            .chain([total(SQUARES, 0.0)])
            .map(f64::abs),
    )
}
