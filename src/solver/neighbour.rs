//! Takes over the error estimate of a steady run that differs little from this one.
//!
//! An estimate costs more than a warm run's sweeps. On the same numerics the error is a smooth
//! function of the case, so in a fit or a fine scan most estimates would only repeat the last.

use serde::Serialize;
use serde_json::{Value, json};

use super::estimation::aim;
use super::{Record, Solver, Status};
use crate::flow::{Flow, Frame};
use crate::math::largest;
use crate::trust::{Estimate, Gauge};

/// The most that fluxes and profiles may have moved since an estimate was made, over their sizes.
const MAX_DRIFT: f64 = 0.1;
/// The estimate is raised by this multiple of the move. In scans of walls, pressures and gases it
/// changed about as fast as the flow did.
const GROWTH: f64 = 2.0;
/// The share by which the molecular data, the boxes and the mesh may differ.
const ALIKE: f64 = 0.05;

/// What a warm run keeps of the run that it started from.
pub struct Neighbour {
    flow: Flow,
    estimate: Estimate,
    drift: f64,
}

impl Solver {
    /// Lets a run that starts from the `earlier` one take over its estimate, if it ends near it.
    pub fn with_neighbour(mut self, earlier: &Record) -> Self {
        let (case, numerics) = (&self.record.case, &self.record.numerics);
        let is_alike = earlier.status == Status::Converged
            && are_within(ALIKE, numerics, &earlier.numerics)
            && are_within(ALIKE, &case.gas, &earlier.case.gas)
            && are_within(f64::INFINITY, &case.domain, &earlier.case.domain)
            && are_within(f64::INFINITY, &case.gradients, &earlier.case.gradients)
            && case.acceleration.len() == earlier.case.acceleration.len();
        let known = earlier.flows.last().zip(earlier.estimate.as_ref());
        self.neighbour = known
            .filter(|_| is_alike)
            .map(|(flow, estimate)| Neighbour {
                flow: flow.clone(),
                estimate: estimate.clone(),
                drift: earlier.estimate_drift.unwrap_or(0.0),
            });
        self
    }

    /// The neighbour's estimate for a steady `frame`, with each flux's own stored in `flows`;
    /// `None` if this run needs its own.
    pub(super) fn borrowed_estimate(
        &mut self,
        frame: &Frame,
        flows: &mut [Flow],
    ) -> Option<Estimate> {
        self.record.estimate_drift = None;
        let neighbour = self.neighbour.take();
        let neighbour = neighbour.filter(|_| self.record.refinements.is_empty())?;
        let (problem, errors) = (&frame.problem, neighbour.flow.errors()?);
        let gauge = Gauge::new(problem, flows);
        let moved = gauge.estimate(&(gauge.read(flows) - gauge.read(&[neighbour.flow])));
        let step = largest([moved.error, moved.profiles]);
        let (drift, factor) = (neighbour.drift + step, 1.0 + GROWTH * step);
        let earlier = neighbour.estimate;
        (drift <= MAX_DRIFT && factor * earlier.error <= aim(problem)).then(|| {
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

/// Whether two values have the same form, words and counts, and real numbers within a `share`.
fn are_within<T: Serialize>(share: f64, first: &T, second: &T) -> bool {
    fn compare(share: f64, first: &Value, second: &Value) -> bool {
        let both = |(a, b)| compare(share, a, b);
        match (first, second) {
            (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(both),
            (Value::Object(a), Value::Object(b)) => {
                a.keys().eq(b.keys()) && a.values().zip(b.values()).all(both)
            }
            _ => match first.as_f64().zip(second.as_f64()) {
                Some((a, b)) if first.is_f64() && a != b => {
                    (a - b).abs() <= share * a.abs().max(b.abs())
                }
                _ => first == second,
            },
        }
    }
    compare(share, &json!(first), &json!(second))
}
