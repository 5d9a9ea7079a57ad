//! How a run ends, or goes on with finer numerics instead.

use std::sync::Arc;

use boltzmix_backend::notes;

use super::estimate::companion::NoResult;
use super::estimate::refining::{self, Proposal};
use super::estimate::verdict::{self, Evidence};
use super::record::{Finished, Record, Refinement, Status};
use super::simulation::Simulation;
use super::stepper::StepHistory;
use super::{Event, Fields, Method, Solver, coefficients, estimate::estimation, fallback};
use crate::error::Error;
use crate::flow::{Flow, Frame, Kept, LoadHistory};
use crate::problem::Setting;
use crate::trust::{Estimate, box_advice, percent};

impl Solver {
    /// Estimates the error of a run that has arrived, and refines or ends it.
    pub(super) fn conclude(&mut self) -> Result<Event, Error> {
        self.simulation.release();
        let frame = self.secure_result()?;
        let (problem, is_steady) = (Arc::clone(&frame.problem), frame.time.is_none());
        let mut flows = if is_steady {
            vec![frame.flow()]
        } else {
            self.record.flows.clone()
        };
        if !flows.iter().all(Flow::is_finite) {
            return self.recover();
        }
        let (mut estimate, mut proposal) = (None, None);
        if self.record.adapts {
            let found = self.estimate(&frame, &mut flows)?;
            proposal = match &found {
                Ok(found) => {
                    refining::for_accuracy(&problem, &self.record, found, &self.record.roughness)
                }
                Err(NoResult::Unstable) => refining::for_stability(&problem, &self.record),
                Err(_) => None,
            };
            estimate = Some(found);
        }
        let evidence = Evidence {
            estimate,
            settled: self.settled,
            is_held_by_step: !Setting::Step.is_free(&problem.case)
                && !is_steady
                && (proposal.iter()).any(|finer| Method::choose(&finer.problem).is_err()),
        };
        // What follows may be stopped, so the run's own record is left as it is until the end.
        let mut record = self.ended(flows);
        verdict::pass(&mut record, &problem, evidence);
        coefficients::add_own(&problem, &mut record.flows);
        let error = record.estimate.as_ref().map(|estimate| estimate.error);
        if let Some(event) = self.refine(proposal, is_steady.then_some(&frame), error)? {
            // The run is following that advice itself.
            let advice = (record.estimate.as_ref()).and_then(|estimate| estimate.warning(&problem));
            (record.warnings).retain(|warning| Some(warning) != advice.as_ref());
            self.finished = Some(Arc::new(Finished { record, frame }));
            return Ok(event);
        }
        coefficients::add_others(&problem, &mut record, &self.device)?;
        (self.record, self.finished) = (record, None);
        Ok(Event::Ended)
    }

    /// The error of a run that has arrived at `frame`, with each flux's own stored in `flows`.
    fn estimate(
        &mut self,
        frame: &Frame,
        flows: &mut [Flow],
    ) -> Result<Result<Estimate, NoResult>, Error> {
        // Later runs start warm, so only the first shows how slow the sweeps are.
        let refinements = &self.record.refinements;
        let first_run = (refinements.first()).map_or(self.record.iterations, |r| r.iteration);
        let mut estimate = match self.borrowed_estimate(frame, flows) {
            Some(estimate) => Ok(estimate),
            None => estimation::estimate(frame, flows, self.method(), first_run, &self.device)?,
        };
        if self.device.falls_back && matches!(estimate, Err(NoResult::TooLarge)) {
            let name = self.device.name();
            notes::note(format!(
                "{name} has no room for the error estimate; making it on the CPU"
            ));
            let cpu = self.device.replaced_by_cpu();
            estimate = estimation::estimate(frame, flows, self.method(), first_run, &cpu)?;
        }
        if frame.time.is_none() {
            self.record.roughness.clear();
            self.add_roughness(1.0);
        }
        Ok(estimate)
    }

    /// Ends a run that has used up its iterations.
    pub(super) fn give_up(&mut self, residual: f64) -> Result<Event, Error> {
        let mut warning = format!(
            "not converged: the residual is {residual:.1e} after {} iterations; raise solve.max_iterations, or resume the run",
            self.record.iterations
        );
        warning.extend(box_advice(self.problem()).map(|advice| format!("; or {advice}")));
        let flow = self.frame()?.flow();
        Ok(self.end(Status::NotConverged, vec![flow], warning))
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
        Ok(self.end(Status::Diverged, flows, warning))
    }

    /// Goes on with the spectral operator at every node: from the present state if that is a transient's
    /// or `is_near` the solution, and else from the start.
    pub(super) fn go_spectral(&mut self, is_near: bool) -> Result<Event, Error> {
        let problem = self.problem().spectral();
        let fields = match is_near {
            _ if problem.case.is_transient() => self.fields()?,
            true => self.frame()?.resampled(&problem, &self.device.ranks).into(),
            false => Kept::initial(&problem, &self.device.ranks).into(),
        };
        let (method, numerics) = (self.method().clone(), problem.numerics.clone());
        self.simulation.release();
        self.simulation = fallback::set_up(
            Arc::new(problem),
            method,
            &mut self.device,
            &fields,
            &self.record.steps,
        )?;
        self.record.numerics = numerics;
        self.back_up(&fields);
        Ok(Event::Iterated)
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
        let (numerics, steps, problem) = (
            problem.numerics.clone(),
            StepHistory::default(),
            Arc::new(problem),
        );
        let fields = Fields::from(match warm {
            Some(frame) => frame.resampled(&problem, &self.device.ranks),
            None => Kept::initial(&problem, &self.device.ranks),
        });
        let finer = fallback::set_up(problem, method, &mut self.device, &fields, &steps);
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
        record.loads = LoadHistory::default();
        record.roughness.clear();
        self.back_up(&fields);
        Ok(Some(Event::Refined(description)))
    }

    /// Ends a run that has failed.
    fn end(&mut self, status: Status, flows: Vec<Flow>, warning: String) -> Event {
        self.record.warnings.push(warning);
        self.record = Record {
            status,
            ..self.ended(flows)
        };
        Event::Ended
    }

    /// The record, with what any end adds to it.
    fn ended(&self, flows: Vec<Flow>) -> Record {
        let defect = self.simulation.course.collision_defect();
        let mut record = Record {
            flows,
            collision_defect: Some(defect).filter(|d| d.is_finite() && *d > 0.0),
            ..self.record.clone()
        };
        if record.singular_systems > 0 {
            record.warnings.push(format!(
                "the moment system was singular in {} sweeps, which slows the iteration and can hide its error; raise numerics.points",
                record.singular_systems
            ));
        }
        record
    }
}
