//! The coefficients of a channel, each of which belongs to one gradient alone.

use boltzmix_backend::{Device, DeviceError};

use super::{Record, Solver, Status};
use crate::error::Error;
use crate::flow::Flow;
use crate::problem::Problem;

/// Stores them in the `flows` of a run that one gradient drives.
pub fn add_own(problem: &Problem, flows: &mut [Flow]) {
    if problem.survey.slopes.is_some() && !needs_other_runs(problem) {
        for channel in flows.iter_mut().flat_map(|flow| &mut flow.channel) {
            channel.coefficients = channel.as_coefficients(problem).into_iter().collect();
        }
    }
}

/// The same for several gradients, with a further run for each. Its failure or its miss is the
/// whole run's.
pub fn add_others(problem: &Problem, whole: &mut Record, device: &Device) -> Result<(), Error> {
    let (Some(slopes), Some(gradients)) = (&problem.survey.slopes, &problem.case.gradients) else {
        return Ok(());
    };
    for &(kind, _) in slopes.kinds.iter().filter(|_| needs_other_runs(problem)) {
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
        whole.warnings.extend(
            doubt.map(|doubt: String| {
                format!("the coefficients of gradients.{} {doubt}", kind.name())
            }),
        );
        if whole.status.is_complete() && !record.status.is_solved() {
            whole.status = record.status;
        }
        let own = record.flows.iter().flat_map(|flow| &flow.channel);
        let channels = whole.flows.iter_mut().flat_map(|flow| &mut flow.channel);
        for (channel, own) in channels.zip(own) {
            (channel.coefficients).extend(own.coefficients.iter().cloned());
        }
    }
    Ok(())
}

fn needs_other_runs(problem: &Problem) -> bool {
    (problem.survey.slopes.iter()).any(|slopes| slopes.kinds.len() > 1 && slopes.gain.is_some())
}
