//! How a run ends, or goes on with finer numerics instead.

use std::sync::Arc;

use super::companion::NoResult;
use super::record::{Refinement, Status};
use super::refining::{self, Proposal};
use super::simulation::Simulation;
use super::stepper::{Outcome, StepHistory};
use super::{Event, Method, Solver, coefficients, estimation, fallback};
use crate::error::Error;
use crate::flow::{Flow, Frame};
use crate::trust::{Indicator, assumptions, box_advice, percent};

impl Solver {
    /// Estimates the error of a run that has arrived, and refines or ends it.
    pub(super) fn conclude(&mut self) -> Result<Event, Error> {
        let simulation = &mut self.simulation;
        simulation.stepper.release(&mut simulation.equation);
        let frame = self.secure_result()?;
        let (problem, is_steady) = (Arc::clone(&frame.problem), frame.time.is_none());
        let mut flows = if is_steady {
            vec![frame.flow()]
        } else {
            self.record.flows.clone()
        };
        let mut warnings = problem.case.gas.doubts(problem.survey.coldest);
        if problem.case.numerics.estimate == Some(false) {
            warnings.push("the error was not estimated, since numerics.estimate is false".into());
        }
        let mut estimated = None;
        if self.record.adapts {
            // Later runs start warm, so only the first shows how slow the sweeps are.
            let first_run = self
                .record
                .refinements
                .first()
                .map_or(self.record.iterations, |r| r.iteration);
            let estimate = match self.borrowed_estimate(&frame, &mut flows) {
                Some(estimate) => Ok(estimate),
                None => estimation::estimate(
                    &frame,
                    &mut flows,
                    self.method(),
                    first_run,
                    &self.device,
                )?,
            };
            if is_steady {
                self.record.roughness.clear();
                self.add_roughness(1.0);
            }
            let record = &self.record;
            let proposal = match &estimate {
                Ok(estimate) => {
                    refining::for_accuracy(&problem, record, estimate, &record.roughness)
                }
                Err(NoResult::Unstable) => refining::for_stability(&problem, record),
                Err(_) => None,
            };
            let error = estimate.as_ref().ok().map(|estimate| estimate.error);
            if let Some(event) = self.refine(proposal, is_steady.then_some(&frame), error)? {
                return Ok(event);
            }
            match &estimate {
                Ok(estimate) => warnings.extend(estimate.warning(&problem)),
                Err(reason) => warnings.push(format!(
                    "the error could not be estimated, since {reason}; do not trust this result"
                )),
            }
            estimated = estimate.ok();
        }
        // This may be stopped, so nothing is recorded before it.
        warnings.extend(coefficients::add(&problem, &mut flows, &self.device)?);
        warnings.extend(assumptions::doubts(&problem, &flows));
        (self.record.indicators).extend(estimated.iter().map(|own| own.indicator(&problem)));
        self.record.estimate = estimated;
        if let Some(Outcome::Settled {
            residual,
            at_floor: true,
        }) = self.settled
        {
            warnings.push(format!(
                "rounding stopped the iteration at a residual of {residual:.1e}, short of the tolerance; the CPU backend has the finest precision"
            ));
        }
        let unseen = [
            Indicator::of_shock(&problem, &flows[0]),
            Indicator::of_boundaries(&problem),
        ];
        for (indicator, warning) in unseen.into_iter().flatten() {
            self.record.indicators.push(indicator);
            warnings.extend(warning);
        }
        let status = if is_steady {
            Status::Converged
        } else {
            Status::Finished
        };
        Ok(self.end(status, flows, warnings))
    }

    /// Ends a run that has used up its iterations.
    pub(super) fn give_up(&mut self, residual: f64) -> Result<Event, Error> {
        let mut warning = format!(
            "not converged: the residual is {residual:.1e} after {} iterations; raise solve.max_iterations, or resume the run",
            self.record.iterations
        );
        warning.extend(box_advice(self.problem()).map(|advice| format!("; or {advice}")));
        let flow = self.frame()?.flow();
        Ok(self.end(Status::NotConverged, vec![flow], vec![warning]))
    }

    /// Starts a run that blew up again on finer numerics, or ends it.
    pub(super) fn recover(&mut self) -> Result<Event, Error> {
        let is_explicit = matches!(self.method(), Method::March { .. } | Method::Explicit(..));
        let proposal = refining::for_stability(self.problem(), &self.record);
        if let Some(event) = self.refine(proposal, None, None)? {
            return Ok(event);
        }
        let cause = match self.record.numerics.conserve {
            false => "the uncorrected operator on too coarse a grid (leave out numerics.conserve)",
            true if is_explicit => {
                "too long a time step (shorten solve.step), or too coarse a velocity grid (raise numerics.points)"
            }
            true => {
                "too coarse a velocity grid or mesh (raise numerics.points or numerics.elements)"
            }
        };
        let warning = format!(
            "the solution blew up in iteration {}, and the last good state is kept; the likely cause is {cause}",
            self.record.iterations + 1
        );
        let (frame, mut flows) = (self.frame()?, self.record.flows.clone());
        flows.extend(frame.time.is_none().then(|| frame.flow()));
        Ok(self.end(Status::Diverged, flows, vec![warning]))
    }

    /// Takes up a proposal, from the state `warm` if there is one. A transient has none: its error
    /// lies in its past, so it starts again.
    fn refine(
        &mut self,
        proposal: Option<Proposal>,
        warm: Option<&Frame>,
        error: Option<f64>,
    ) -> Result<Option<Event>, Error> {
        let Some(Proposal {
            problem,
            mut description,
        }) = proposal
        else {
            return Ok(None);
        };
        // What does not fit in memory, or makes a given step unstable, is left to a warning.
        let Ok(method) = Simulation::vet(&problem, &self.device) else {
            return Ok(None);
        };
        description += &error.map_or(", as a run blew up".into(), |error| {
            format!(", as the estimated error was {}", percent(error))
        });
        let state = warm.map_or_else(
            || problem.initial_share(&self.device.ranks),
            |frame| frame.resampled(&problem, &self.device.ranks),
        );
        let (numerics, fields, steps) = (problem.numerics.clone(), [state], StepHistory::default());
        let finer = fallback::set_up(Arc::new(problem), method, &mut self.device, &fields, &steps);
        self.simulation = match finer {
            // It does not fit on the CPU that the run has fallen back on either.
            Err(Error::Input(_)) => return Ok(None),
            finer => finer?,
        };
        self.settled = None;
        let record = &mut self.record;
        record.refinements.push(Refinement {
            iteration: record.iterations,
            description: description.clone(),
            error_estimate: error,
        });
        (record.numerics, record.steps) = (numerics, steps);
        record.flows.clear();
        record.roughness.clear();
        self.back_up(&fields);
        Ok(Some(Event::Refined(description)))
    }

    fn end(&mut self, status: Status, flows: Vec<Flow>, warnings: Vec<String>) -> Event {
        let (record, equation) = (&mut self.record, &self.simulation.equation);
        (record.status, record.flows) = (status, flows);
        record.collision_defect =
            Some(equation.collision_defect()).filter(|d| d.is_finite() && *d > 0.0);
        record.warnings.extend(warnings);
        if record.singular_systems > 0 {
            record.warnings.push(format!(
                "the moment system was singular in {} sweeps, which slows the iteration and can hide its error; raise numerics.points",
                record.singular_systems
            ));
        }
        Event::Ended
    }
}
