//! The coefficients of a channel, each of which belongs to one gradient alone.

use super::{Solver, Status};
use crate::backend::{Device, DeviceError};
use crate::error::Error;
use crate::flow::Flow;
use crate::problem::Problem;

/// Stores them in a run's `flows`, and gives the warnings of the further runs that this takes: one
/// for each gradient, if there are several.
pub fn add(problem: &Problem, flows: &mut [Flow], device: &Device) -> Result<Vec<String>, Error> {
    let (Some(slopes), Some(gradients)) = (&problem.survey.slopes, &problem.case.gradients) else {
        return Ok(Vec::new());
    };
    if slopes.kinds.len() == 1 || slopes.gain.is_none() {
        for channel in flows.iter_mut().flat_map(|flow| &mut flow.channel) {
            channel.coefficients = channel.as_coefficients(problem).into_iter().collect();
        }
        return Ok(Vec::new());
    }
    let mut warnings = Vec::new();
    for &(kind, _) in &slopes.kinds {
        let mut case = problem.case.clone();
        case.gradients = Some(gradients.only(kind));
        let mut solver = Solver::new(Problem::new(&case), device, None)?;
        let record = solver.finish()?;
        let doubt = match (record.status, &record.estimate) {
            (Status::Interrupted, _) => return Err(DeviceError::Interrupted.into()),
            (Status::NotConverged | Status::Diverged, _) => {
                Some("are missing, as its own run failed".into())
            }
            (_, None) => record.adapts.then(|| "have no error estimate".into()),
            (_, Some(estimate)) => {
                (estimate.warning(problem)).map(|warning| format!("are in doubt: {warning}"))
            }
        };
        warnings.extend(
            doubt.map(|doubt: String| {
                format!("the coefficients of gradients.{} {doubt}", kind.name())
            }),
        );
        let own = record.flows.iter().flat_map(|flow| &flow.channel);
        for (channel, own) in flows.iter_mut().flat_map(|flow| &mut flow.channel).zip(own) {
            channel
                .coefficients
                .extend(own.coefficients.iter().cloned());
        }
    }
    Ok(warnings)
}
