//! The solver's answer to a failed trust indicator.

use std::sync::Arc;

use super::record::Refinement;
use super::simulation::Simulation;
use super::stepper::StepHistory;
use super::{Event, Record, Solver};
use crate::error::Error;
use crate::flow::Frame;
use crate::problem::{Problem, Setting};

/// The most times that the solver refines on its own.
const MAX_REFINEMENTS: usize = 3;

impl Solver {
    /// Refines what the failed indicators point at and the case leaves open. A steady run goes on
    /// from `frame` if it is `sound`; a transient's past is spoilt, so it starts again.
    pub(super) fn refine(&mut self, frame: &Frame, sound: bool) -> Result<Option<Event>, Error> {
        let Record {
            case,
            indicators,
            adapts,
            refinements,
            ..
        } = &self.record;
        if !adapts || refinements.len() == MAX_REFINEMENTS {
            return Ok(None);
        }
        let (mut numerics, mut changes) = (self.record.numerics.clone(), Vec::new());
        let wanted = |setting: Setting| {
            indicators
                .iter()
                .any(|indicator| indicator.fails() && indicator.setting == setting)
        };
        for setting in Setting::ALL
            .into_iter()
            .filter(|&setting| wanted(setting) && setting.is_free(&case.numerics))
        {
            let Some(finer) = numerics.refined(setting) else {
                continue;
            };
            changes.push(format!(
                "{} from {} to {}",
                setting.field(),
                numerics.describe(setting),
                finer.describe(setting)
            ));
            numerics = finer;
        }
        let problem = Problem::with_numerics(case, numerics);
        // What does not fit in memory, or makes a given step unstable, is left to a warning.
        let Some(method) = Simulation::vet(&problem, &self.device)
            .ok()
            .filter(|_| !changes.is_empty())
        else {
            return Ok(None);
        };
        let state = if sound {
            frame.resampled(&problem)
        } else {
            problem.initial_state()
        };
        let description = format!("refined {}", changes.join(", "));
        self.simulation = Simulation::new(
            Arc::new(problem),
            method,
            &self.device,
            &[state],
            StepHistory::default(),
        )?;
        let record = &mut self.record;
        record.numerics = self.simulation.equation.problem.numerics.clone();
        record.refinements.push(Refinement {
            iteration: record.iterations,
            description: description.clone(),
        });
        record.memory = StepHistory::default();
        record.flows.clear();
        record.indicators.clear();
        Ok(Some(Event::Refined(description)))
    }
}
