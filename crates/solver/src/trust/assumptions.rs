//! Doubts about what a case takes for granted, which no refinement can show.

use boltzmix_case::quote;
use boltzmix_core::math::largest;
use boltzmix_core::velocity::moments::FIRST;

use super::percent;
use crate::flow::Flow;
use crate::problem::Problem;

/// The relative change over the channel's width, and the speed in thermal speeds, up to which the
/// squares that linear theory leaves out stay near 1 %.
const STEEPEST: f64 = 0.1;
const FASTEST: f64 = 0.15;
/// The most that the state may vary across a section that is taken at its mean.
const LEAST_UNIFORM: f64 = 0.1;

/// One for each wall that misses its given heat flux in a run's `flows`.
pub fn of_heated_walls(problem: &Problem, flows: &[Flow]) -> Vec<String> {
    let limited = |&boundary: &usize| {
        // A gas that only begins to arrive cannot take a wall's heat yet.
        let begun = flows.iter().filter(|flow| flow.time() != Some(0.0));
        begun
            .into_iter()
            .any(|flow| flow.limited_walls.contains(&boundary))
    };
    (0..problem.survey.boundaries.len()).filter(limited).map(|boundary| {
        format!(
            "the wall {} misses its heat_flux, which would take a temperature beyond the velocity grids, or below zero; do not trust this result, and ask for less heat or give the wall a temperature",
            quote(&problem.case.domain.names()[boundary])
        )
    }).collect()
}

/// Those of a channel's linear theory.
pub fn of_gradients(problem: &Problem, flows: &[Flow]) -> Vec<String> {
    let survey = &problem.survey;
    let Some(slopes) = &survey.slopes else {
        return Vec::new();
    };
    let speed = |flow: &Flow, node: usize| {
        let mass = flow.mass_weighted(&flow.at_node(node));
        (mass[FIRST + slopes.axis] / mass[0]).abs() / survey.speed()
    };
    let nodes = flows
        .iter()
        .flat_map(|flow| (0..flow.mesh.nodes()).map(move |node| (flow, node)));
    let fastest = largest(nodes.map(|(flow, node)| speed(flow, node)));
    let finding = match slopes.steepest {
        steepest if steepest > STEEPEST * (1.0 + 1e-3) => Some(format!(
            "they change the gas by {} over a length equal to the channel's width",
            percent(steepest)
        )),
        _ => (slopes.gain.is_some() && fastest > FASTEST)
            .then(|| format!("they drive it at {fastest:.2} of its thermal speed")),
    };
    let too_large = finding.map(|finding| {
        format!("the gradients are too large for the linear theory: {finding}; the flow is in proportion to them here, but need not be in a real channel")
    });
    let is_uneven = slopes.gain.is_none() && largest(survey.strengths()) > LEAST_UNIFORM;
    let uneven = is_uneven.then(|| {
        "the gradients are taken to act on a gas in equilibrium at its mean state, but this flow is far from that; the linear theory may not hold".into()
    });
    too_large.into_iter().chain(uneven).collect()
}
