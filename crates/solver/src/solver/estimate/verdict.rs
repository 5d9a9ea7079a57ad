//! Whether a run that has reached its end has its accuracy, and what to say if not.

use boltzmix_case::Solve;

use super::companion::NoResult;

use crate::problem::{Problem, Setting};
use crate::solver::record::{Record, Status};
use crate::solver::stepper::Outcome;
use crate::trust::{Estimate, Indicator, assumptions};

/// What is known of a run at its end, besides its record.
pub struct Evidence {
    /// `None` if the run was to make no estimate.
    pub estimate: Option<Result<Estimate, NoResult>>,
    /// The last outcome of a steady run.
    pub settled: Option<Outcome>,
    /// Whether the case's own time step forbids the refinement that the estimate calls for.
    pub is_held_by_step: bool,
}

/// Gives the `record` of a run that has arrived its estimate, indicators, warnings and status.
///
/// A miss that is due to a setting which the case fixes is only a warning, unless the case asks for
/// an accuracy too.
pub fn pass(record: &mut Record, problem: &Problem, evidence: Evidence) {
    let (case, warnings) = (&problem.case, &mut record.warnings);
    let mut is_inaccurate = false;
    let mut miss = |is_by_case: bool| {
        is_inaccurate |= !is_by_case || case.numerics.accuracy.is_some();
    };
    warnings.extend(case.gas.doubts(problem.survey.coldest));
    if case.numerics.estimate == Some(false) {
        warnings.push("the error was not estimated, since numerics.estimate is false".into());
    }
    match &evidence.estimate {
        Some(Ok(estimate)) => {
            record.indicators.push(estimate.indicator(problem));
            if let Some(warning) = estimate.warning(problem) {
                miss(evidence.is_held_by_step || is_due_to_case(estimate, problem));
                warnings.push(warning);
            }
        }
        Some(Err(reason)) => {
            miss(false);
            warnings.push(format!(
                "the error could not be estimated, since {reason}; do not trust this result"
            ));
        }
        None => {}
    }
    warnings.extend(assumptions::of_gradients(problem, &record.flows));
    for warning in assumptions::of_heated_walls(problem, &record.flows) {
        miss(false);
        warnings.push(warning);
    }
    if let Some(Outcome::Settled {
        residual,
        at_floor: true,
    }) = evidence.settled
    {
        if residual > problem.accuracy() {
            miss(false);
        }
        warnings.push(format!(
            "rounding stopped the iteration at a residual of {residual:.1e}, short of the tolerance; the CPU backend has the finest precision"
        ));
    }
    let unseen = [
        (
            Indicator::of_shock(problem, &record.flows[0]),
            case.gives("domain", "length"),
        ),
        (
            Indicator::of_boundaries(problem),
            !Setting::Elements.is_free(case) || case.numerics.nodes.is_some(),
        ),
    ];
    for (found, is_by_case) in unseen {
        let Some((indicator, warning)) = found else {
            continue;
        };
        if indicator.fails() {
            miss(is_by_case);
        }
        record.indicators.push(indicator);
        warnings.extend(warning);
    }
    record.estimate = evidence.estimate.and_then(Result::ok);
    record.status = match case.solve {
        _ if is_inaccurate => Status::Inaccurate,
        Solve::Steady { .. } => Status::Converged,
        Solve::Transient { .. } => Status::Finished,
    };
}

/// Whether what the case fixes is the main cause of an error, or all that keeps it above the accuracy.
fn is_due_to_case(estimate: &Estimate, problem: &Problem) -> bool {
    let case = &problem.case;
    let is_fixed = |setting: Setting| !setting.is_free(case);
    let fixed = estimate.causes.iter().filter(|cause| is_fixed(cause.0));
    let rest = estimate.error - fixed.map(|cause| cause.1).sum::<f64>();
    let is_loose = matches!(case.solve, Solve::Steady { tolerance: Some(tolerance), .. }
        if tolerance >= problem.accuracy());
    is_loose
        || !problem.numerics.conserve
        || rest <= problem.accuracy()
        || (estimate.causes.first()).is_some_and(|cause| is_fixed(cause.0))
}
