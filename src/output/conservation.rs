//! How well a run kept what its boundaries let it keep.

use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::Results;
use crate::flow::{Flow, Frame};
use crate::math::largest;
use crate::trust::Check;
use crate::velocity::moments::{self, FIRST, Moments};

/// The largest relative drifts from the start, and the defect indicators. What does not apply to
/// the flow is null.
pub fn report(results: &Results) -> Value {
    let (record, problem) = (&results.record, &results.frame.problem);
    let indicator = |check| {
        record
            .indicators
            .iter()
            .find(|found| found.check == check)
            .map(|found| found.value)
    };
    let mut report = json!({
        "mass_drift": null,
        "momentum_drift": null,
        "energy_drift": null,
        "collision_defect": indicator(Check::ConservationDefect),
        "flux_variation": indicator(Check::FluxVariation),
    });
    if !problem.survey.is_closed() {
        return report;
    }
    let start = Frame {
        problem: Arc::clone(problem),
        time: None,
        values: problem.initial_state(),
    }
    .flow();
    let before = totals(&start);
    let later: Vec<Vec<Moments>> = record.flows.iter().map(totals).collect();
    let drift = |measure: &dyn Fn(&[Moments]) -> f64, scale: f64| {
        largest(
            later
                .iter()
                .map(|totals| (measure(totals) - measure(&before)).abs() / scale),
        )
    };
    let of_species = |(s, name): (usize, &String)| {
        (
            name.clone(),
            json!(drift(&|totals| totals[s][0], before[s][0])),
        )
    };
    report["mass_drift"] = start
        .names
        .iter()
        .enumerate()
        .map(of_species)
        .collect::<Map<_, _>>()
        .into();

    if problem.survey.ends.is_none() || problem.is_periodic() {
        let mixture = |totals: &[Moments]| start.mass_weighted(totals);
        let energy = moments::energy(&mixture(&before));
        // The momentum itself may be zero, so it is measured against mass times r.m.s. speed.
        let momentum = (mixture(&before)[0] * energy).sqrt();
        let along = |axis| drift(&|totals| mixture(totals)[FIRST + axis], momentum);
        report["momentum_drift"] = largest((0..3).map(along)).into();
        report["energy_drift"] = drift(&|totals| moments::energy(&mixture(totals)), energy).into();
    }
    report
}

/// Each species' moments, averaged over the domain.
fn totals(flow: &Flow) -> Vec<Moments> {
    let mut totals = vec![Moments::zeros(); flow.names.len()];
    for node in 0..flow.mesh.nodes() {
        for (total, moments) in totals.iter_mut().zip(flow.at_node(node)) {
            *total += moments * flow.mesh.weight(node);
        }
    }
    totals
}
