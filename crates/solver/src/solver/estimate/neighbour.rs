//! What a steady run takes over from a nearby one besides its state: its refinements and its error
//! estimate.
//!
//! An estimate costs more than a warm run's sweeps. On like numerics the error is a smooth function
//! of the case, so in a fit or a fine scan most estimates would only repeat the last.

use boltzmix_case::Case;
use boltzmix_core::math::largest;
use serde_json::{Value, json};

use super::estimation::aim;

use crate::flow::{Flow, Frame};
use crate::problem::{Numerics, Problem};
use crate::solver::{Record, Solver, Status};
use crate::trust::{Estimate, Gauge};

/// The share by which any number of the case or the numerics, and any flux, may have moved since an
/// estimate was made.
const NEAR: f64 = 0.2;
/// The estimate is raised by this multiple of the move. In scans of walls, pressures and gases it
/// changed about as fast as they did.
const GROWTH: f64 = 2.0;

/// What a warm run keeps of the run that it started from.
pub struct Neighbour {
    flow: Flow,
    estimate: Estimate,
    /// The move from the run that made the estimate to that one.
    drift: f64,
    /// That of the case and the numerics from there to this one.
    distance: f64,
}

/// The problem with the refinements that an `earlier` run made, if both began with nearly the same
/// numerics for the same accuracy. Otherwise those need not suit it.
pub fn with_refinements_of(problem: Problem, earlier: &Problem) -> Problem {
    if earlier.case.numerics != problem.case.numerics || earlier.numerics == problem.numerics {
        return problem;
    }
    let first = Problem::new(&earlier.case).numerics;
    let is_near = distance(&shape(&first), &shape(&problem.numerics)) <= NEAR;
    let refined = changed_alike(
        &json!(problem.numerics),
        &json!(first),
        &json!(earlier.numerics),
    );
    match refined.and_then(|own| serde_json::from_value(own).ok()) {
        Some(numerics) if is_near && numerics != problem.numerics => {
            problem.rediscretised(numerics)
        }
        _ => problem,
    }
}

impl Solver {
    /// Lets a run that starts from the `earlier` one take over its estimate, if it ends near it.
    pub fn with_neighbour(mut self, earlier: &Record) -> Self {
        let numbers = |own: &Record| json!([physics(&own.case), shape(&own.numerics)]);
        let distance = distance(&numbers(&self.record), &numbers(earlier));
        // [`GROWTH`] has been measured for no other kind of flow.
        let Problem { survey, case, .. } = &**self.problem();
        let is_plain =
            survey.has_layer() && survey.dimension().has_ends() && case.gradients.is_none();
        let known = (earlier.flows.last().zip(earlier.estimate.as_ref()))
            .filter(|_| earlier.status == Status::Converged && is_plain && distance <= NEAR);
        self.neighbour = known.map(|(flow, estimate)| Neighbour {
            flow: flow.clone(),
            estimate: estimate.clone(),
            drift: earlier.estimate_drift.unwrap_or(0.0),
            distance,
        });
        self
    }

    /// The neighbour's estimate for a steady `frame`, with each flux's own stored in `flows`;
    /// `None` if this run needs its own.
    pub(in crate::solver) fn borrowed_estimate(
        &mut self,
        frame: &Frame,
        flows: &mut [Flow],
    ) -> Option<Estimate> {
        self.record.estimate_drift = None;
        let neighbour = self.neighbour.take();
        let neighbour = neighbour.filter(|_| self.record.refinements.is_empty())?;
        let (problem, errors) = (&frame.problem, neighbour.flow.errors()?);
        // Two walls that each change little may still drive a very different flow.
        let gauge = Gauge::new(frame, flows);
        let moved = gauge.estimate(&(gauge.read(flows) - gauge.read(&[neighbour.flow])));
        let step = largest([moved.fluxes?, neighbour.distance]);
        let (drift, factor) = (neighbour.drift + step, 1.0 + GROWTH * step);
        let earlier = neighbour.estimate;
        (drift <= NEAR && factor * earlier.error <= aim(problem)).then(|| {
            let errors: Vec<f64> = errors.iter().map(|error| factor * error).collect();
            flows[0].set_errors(&errors);
            self.record.estimate_drift = Some(drift);
            Estimate {
                error: factor * earlier.error,
                fluxes: earlier.fluxes.map(|error| factor * error),
                profiles: factor * earlier.profiles,
                causes: Vec::new(),
            }
        })
    }
}

/// All of a steady case that its answer depends on.
fn physics(case: &Case) -> Value {
    let forces = json!([case.acceleration, case.gradients]);
    json!([
        case.gas,
        case.domain,
        case.initial,
        forces,
        case.holds_pressure()
    ])
}

/// Numerics without their centre, which is often zero and only follows the walls.
fn shape(numerics: &Numerics) -> Value {
    let mut json = json!(numerics);
    json["centre"].take();
    json
}

/// The largest relative difference between the real numbers of two values; infinite if their forms,
/// words or counts differ.
fn distance(first: &Value, second: &Value) -> f64 {
    let of_pair = |(a, b)| distance(a, b);
    match (first, second) {
        _ if first == second => 0.0,
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            largest(a.iter().zip(b).map(of_pair))
        }
        (Value::Object(a), Value::Object(b)) if a.keys().eq(b.keys()) => {
            largest(a.values().zip(b.values()).map(of_pair))
        }
        _ => reals([first, second])
            .map_or(f64::INFINITY, |[a, b]| (a - b).abs() / a.abs().max(b.abs())),
    }
}

/// `value`, changed as `before` was into `after`: real numbers in proportion, and anything else only
/// if it is as `before` was.
fn changed_alike(value: &Value, before: &Value, after: &Value) -> Option<Value> {
    match (value, before, after) {
        _ if before == after => Some(value.clone()),
        _ if before == value => Some(after.clone()),
        (Value::Array(own), Value::Array(a), Value::Array(b))
            if [a.len(), b.len()] == [own.len(); 2] =>
        {
            (0..own.len())
                .map(|at| changed_alike(&own[at], &a[at], &b[at]))
                .collect()
        }
        (Value::Object(_), Value::Object(_), Value::Object(fields)) => (fields.iter())
            .map(|(key, after)| {
                Some((
                    key.clone(),
                    changed_alike(&value[key], &before[key], after)?,
                ))
            })
            .collect(),
        _ => {
            reals([value, before, after]).map(|[own, before, after]| json!(own * (after / before)))
        }
    }
}

fn reals<const N: usize>(values: [&Value; N]) -> Option<[f64; N]> {
    let are_real = values.iter().all(|value| value.is_f64());
    are_real.then(|| values.map(|value| value.as_f64().unwrap_or_default()))
}
