//! Whether the mesh resolves the profiles.

use super::{Check, Indicator};
use crate::flow::Flow;
use crate::gas::BOLTZMANN;
use crate::math::{largest, span};
use crate::problem::Problem;
use crate::velocity::moments::{self, FIRST, Moments, THIRD};

pub(super) fn examine(problem: &Problem, flow: &Flow) -> Vec<Indicator> {
    if problem.drive.ends.is_none() {
        return Vec::new();
    }
    let nodes: Vec<Vec<Moments>> = (0..problem.mesh.nodes())
        .map(|node| flow.at_node(node))
        .collect();
    let jumps = (0..problem.species()).map(|s| largest_jump(problem, s, &nodes));
    let mut indicators = vec![Indicator::by_species(
        Check::ElementJumps,
        problem,
        jumps,
        1e-2,
    )];
    if flow.time().is_none() {
        indicators.push(Indicator::new(
            Check::FluxVariation,
            flux_variation(problem, flow, &nodes),
            1.5e-2,
        ));
    }
    indicators
}

/// The largest jump in one species' density, momentum or energy, over the largest of their ranges.
fn largest_jump(problem: &Problem, species: usize, nodes: &[Vec<Moments>]) -> f64 {
    let speed = (2.0 * BOLTZMANN * problem.scales.temperature
        / problem.case.gas.species[species].mass)
        .sqrt();
    let scaled = |node: usize| {
        let own = nodes[node][species] / problem.drive.densities[species];
        [
            own[0],
            own[FIRST] / speed,
            own[FIRST + 1] / speed,
            own[FIRST + 2] / speed,
            moments::energy(&own) / (1.5 * speed * speed),
        ]
    };
    let range = |part: usize| {
        let (low, high) = span((0..nodes.len()).map(|node| scaled(node)[part]));
        high - low
    };
    let firsts = (0..nodes.len())
        .step_by(problem.mesh.order())
        .skip(usize::from(!problem.is_periodic()));
    let jump = |node: usize| {
        largest(
            scaled(node)
                .into_iter()
                .zip(scaled((node + nodes.len() - 1) % nodes.len()))
                .map(|(a, b)| (a - b).abs()),
        )
    };
    largest(firsts.map(jump)) / largest((0..5).map(range)).max(0.3 * problem.strength)
}

/// The largest range of a flux that a steady flow keeps constant, over the largest of the fluxes.
fn flux_variation(problem: &Problem, flow: &Flow, nodes: &[Vec<Moments>]) -> f64 {
    let scales = problem.scales;
    let pressure = scales.density * scales.mass * scales.speed.powi(2);
    let centre = problem.numerics.centre;
    let fluxes = |node: &Vec<Moments>| {
        // Only along x must the moments be those of the slab's own frame.
        let mass = moments::change_of_variable(1.0, [centre[0], 0.0, 0.0])
            * flow.mass_weighted(node)
            / pressure;
        [
            mass[FIRST] * scales.speed,
            mass[moments::second(0, 1)],
            mass[moments::second(0, 2)],
            0.5 * mass[THIRD] / scales.speed,
        ]
    };
    let ranges = [0, 1, 2, 3].map(|part| span(nodes.iter().map(|node| fluxes(node)[part])));
    let least = 0.1 * problem.strength * problem.drive.knudsen.min(1.0);
    largest(ranges.map(|(low, high)| high - low))
        / largest(ranges.map(|(low, high)| high.max(-low))).max(least)
}
