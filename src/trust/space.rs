//! Whether the mesh resolves the profiles.

use super::{Check, Indicator};
use crate::flow::{BoundaryFluxes, Flow};
use crate::math::{largest, span};
use crate::problem::{Problem, thermal_speed};
use crate::velocity::moments::{self, FIRST, Moments, THIRD};

pub(super) fn examine(problem: &Problem, flow: &Flow) -> Vec<Indicator> {
    if problem.survey.ends.is_none() {
        return Vec::new();
    }
    let nodes: Vec<Vec<Moments>> = (0..problem.mesh.nodes())
        .map(|node| flow.at_node(node))
        .collect();
    let jumps = (0..problem.species()).map(|s| largest_jump(problem, flow, s, &nodes));
    let mut indicators = vec![Indicator::by_species(
        Check::ElementJumps,
        problem,
        jumps,
        2e-2,
    )];
    if flow.time().is_none() {
        indicators.push(Indicator::new(
            Check::FluxVariation,
            flux_variation(problem, flow, &nodes),
            1.5e-2,
        ));
    }
    if flow.time().is_none() && problem.survey.start.is_shock() {
        let profiles = flow.profiles(&flow.places(201));
        let heat = profiles.get("qx").unwrap_or_default();
        let at_ends = largest(
            heat.first()
                .into_iter()
                .chain(heat.last())
                .map(|flux| flux.abs()),
        );
        indicators.push(Indicator::new(
            Check::ShockTails,
            at_ends / largest(heat.iter().map(|flux| flux.abs())),
            2e-2,
        ));
    }
    indicators
}

/// The largest jump in one species' density, momentum or energy, over the largest of their ranges.
fn largest_jump(problem: &Problem, flow: &Flow, species: usize, nodes: &[Vec<Moments>]) -> f64 {
    let speed = thermal_speed(
        problem.scales.temperature,
        problem.case.gas.species[species].mass,
    );
    let scaled = |node: usize| {
        let own = nodes[node][species] / problem.survey.densities[species];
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
    // At a boundary, the jump is that between the node's own fluxes and those that cross.
    let at_end = |(node, end): (usize, &BoundaryFluxes)| {
        let (mass, net) = (flow.masses[species], end.species[species].net);
        let own = moments::change_of_variable(1.0, problem.numerics.centre) * nodes[node][species];
        let energy = own[THIRD] - 2.0 * net.energy / mass;
        let shear = [(1, net.shear_y), (2, net.shear_z)]
            .map(|(axis, shear)| (own[moments::second(0, axis)] - shear / mass) / speed);
        let unit = speed * problem.survey.densities[species];
        largest(
            [
                own[FIRST] - net.particles,
                shear[0],
                shear[1],
                0.4 * energy / (speed * speed),
            ]
            .map(f64::abs),
        ) / unit
    };
    let ends = problem
        .mesh
        .end_nodes()
        .into_iter()
        .zip(flow.boundaries().into_iter().flatten());
    largest(firsts.map(jump).chain(ends.map(at_end)))
        / largest((0..5).map(range)).max(0.3 * problem.strengths[species])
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
    let least = 0.1 * span(problem.strengths.iter().copied()).0 * problem.survey.knudsen.min(1.0);
    largest(ranges.map(|(low, high)| high - low))
        / largest(ranges.map(|(low, high)| high.max(-low))).max(least)
}
