//! How well a run kept what its boundaries let it keep.

use boltzmix_core::math::{largest, span, square};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::velocity::moments::{self, FIRST, Moments, THIRD};
use boltzmix_solver::flow::{Flow, Frame, SurfacePoint};
use boltzmix_solver::problem::Problem;
use serde_json::{Map, Value, json};

use super::Results;

/// The largest relative drifts from the start, and the defects. What does not apply to
/// the flow is null.
pub fn report(results: &Results) -> Value {
    let (record, problem) = (&results.record, &results.frame.problem);
    let last = results.last_flow();
    let is_steady = last.time().is_none() && problem.survey.has_mesh();
    let dimension = problem.survey.dimension();
    let mut report = json!({
        "mass_drift": null,
        "momentum_drift": null,
        "energy_drift": null,
        "collision_defect": record.collision_defect,
        "flux_variation": (is_steady && dimension.has_ends() && !problem.case.is_pushed()).then(|| flux_variation(problem, last)),
        "imbalance": (is_steady && dimension.has_surface()).then(|| imbalance(problem, last)),
    });
    if !problem.survey.is_closed() || problem.case.holds_pressure() {
        return report;
    }
    let start = Frame::initial(problem, &Ranks::default()).flow();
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

    if problem.survey.is_periodic() && !problem.case.is_pushed() {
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

/// The largest range of a flux that a steady flow keeps constant, over the largest of the fluxes.
fn flux_variation(problem: &Problem, flow: &Flow) -> f64 {
    let scales = problem.scales;
    let pressure = scales.density * scales.mass * scales.speed.powi(2);
    // Only along x must the moments be those of the slab's own frame.
    let at_rest = moments::change_of_variable(1.0, [problem.numerics.centre[0], 0.0, 0.0]);
    let fluxes = |node: usize| {
        let mass = at_rest * flow.mass_weighted(&flow.at_node(node)) / pressure;
        [
            mass[FIRST] * scales.speed,
            mass[moments::second(0, 1)],
            mass[moments::second(0, 2)],
            0.5 * mass[THIRD] / scales.speed,
        ]
    };
    let ranges =
        [0, 1, 2, 3].map(|part| span((0..flow.mesh.nodes()).map(|node| fluxes(node)[part])));
    largest(ranges.map(|(low, high)| high - low))
        / largest(ranges.map(|(low, high)| high.max(-low))).max(least_flux(problem))
}

/// A scaled flux that is small for this flow: what one that vanishes is measured against.
fn least_flux(problem: &Problem) -> f64 {
    0.1 * span(problem.true_strengths()).0 * problem.survey.knudsen.min(1.0)
}

/// The force and the power that a body force and a gradient of pressure give to a plane region.
fn from_within(problem: &Problem, flow: &Flow) -> ([f64; 3], f64) {
    let area = problem.space().volume * problem.scales.length.powi(2);
    let drop = (problem.case.gradients.as_ref()).map_or(0.0, |own| -area * own.pressure);
    let (mut force, mut power) = ([0.0, 0.0, drop], drop * problem.survey.centre[2]);
    let at_rest = moments::change_of_variable(1.0, problem.numerics.centre);
    for ((own, mass), acceleration) in totals(flow)
        .iter()
        .zip(&flow.masses)
        .zip(&problem.case.acceleration)
    {
        let own = at_rest * own * (mass * area);
        for axis in 0..3 {
            force[axis] += own[0] * acceleration[axis];
            power += own[FIRST + axis] * acceleration[axis];
        }
    }
    (force, power)
}

/// What all boundaries of a plane region take in beyond that, over the integral of its size along
/// them. The mean pressure balances on any closed curve, so it is left out of the momentum.
fn imbalance(problem: &Problem, flow: &Flow) -> Value {
    let scales = problem.scales;
    let pressure = scales.density * scales.mass * scales.speed.powi(2);
    let integral = |value: &dyn Fn(&SurfacePoint) -> f64| -> f64 {
        flow.surface
            .iter()
            .map(|point| point.length * value(point))
            .sum()
    };
    let least = least_flux(problem) * scales.length;
    let (body_force, power) = from_within(problem, flow);
    let relative = |flux: &dyn Fn(&SurfacePoint) -> f64, source: f64, unit: f64| {
        (integral(flux) - source).abs() / integral(&|point| flux(point).abs()).max(least * unit)
    };
    let mass = |(s, name): (usize, &String)| {
        let unit = problem.survey.densities[s] * scales.speed;
        (
            name.clone(),
            json!(relative(&|point| point.loads(Some(s)).particles, 0.0, unit)),
        )
    };
    let mean_pressure = integral(&|point| point.pressure(None)) / integral(&|_| 1.0);
    let force = |point: &SurfacePoint| {
        let (loads, [x, y]) = (
            point.loads(None),
            point.normal.map(|part| mean_pressure * part),
        );
        [loads.force_x - x, loads.force_y - y, loads.force_z]
    };
    let net_force = [0, 1, 2].map(|axis| integral(&|point| force(point)[axis]) - body_force[axis]);
    let gross_force = integral(&|point| square(force(point)).sqrt());
    json!({
        "mass": flow.names.iter().enumerate().map(mass).collect::<Map<_, _>>(),
        "momentum": square(net_force).sqrt() / gross_force.max(least * pressure),
        "energy": relative(&|point| point.loads(None).energy, power, pressure * scales.speed),
    })
}
