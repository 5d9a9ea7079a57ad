//! What a run has found so far. It is all that a checkpoint holds besides the fields.

use boltzmix_case::Case;
use serde::{Deserialize, Serialize};

use super::stepper::StepHistory;
use crate::flow::{Flow, Frame, LoadHistory};
use crate::problem::Numerics;
use crate::trust::{Estimate, Indicator};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// A steady run reached its tolerance, or the floor that rounding sets.
    Converged,
    /// A transient run reached its end.
    Finished,
    /// A run reached its end, but not its accuracy. Its results are whole, and a warning says why.
    Inaccurate,
    /// A steady run used up its iterations.
    NotConverged,
    /// The state blew up; the last good one is kept.
    Diverged,
    /// The run was stopped, or has not ended yet.
    Interrupted,
}

impl Status {
    /// Whether the run reached its goal.
    pub fn is_solved(self) -> bool {
        matches!(self, Self::Converged | Self::Finished)
    }

    /// Whether the run reached its end, with its accuracy or without, so that resuming adds nothing.
    pub fn is_complete(self) -> bool {
        self.is_solved() || self == Self::Inaccurate
    }
}

/// A refinement that the solver made on its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refinement {
    /// The iterations before it.
    pub iteration: usize,
    /// What changed, and why.
    pub description: String,
    /// The estimated error that it answered; `None` if there was no estimate.
    pub error_estimate: Option<f64>,
}

/// The state of a run, without its fields.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// The case.
    pub case: Case,
    /// The present discretisation.
    pub numerics: Numerics,
    /// Whether the solver estimates the error, and refines what the case leaves to it.
    pub adapts: bool,
    /// [`Status::Interrupted`] while the run goes on.
    pub status: Status,
    /// Sweeps of a steady run, or time steps.
    pub iterations: usize,
    /// Evaluations of the collision operator over the whole mesh.
    pub evaluations: usize,
    /// (iteration, residual), thinned out in a long run.
    pub history: Vec<(usize, f64)>,
    /// A transient's snapshots so far; a steady run's result once it has ended.
    pub flows: Vec<Flow>,
    /// A transient's loads so far.
    #[serde(default)]
    pub loads: LoadHistory,
    /// The error of a run that has reached its end.
    pub estimate: Option<Estimate>,
    /// If the estimate is a neighbour's, how far the case and the fluxes have moved since it was made.
    #[serde(default)]
    pub estimate_drift: Option<f64>,
    /// How far the last collision term was from conservative, once the run has ended.
    pub collision_defect: Option<f64>,
    /// What the result was checked by, once the run has ended.
    pub indicators: Vec<Indicator>,
    /// In order.
    pub refinements: Vec<Refinement>,
    /// Doubts about the input and the result.
    pub warnings: Vec<String>,
    /// Seconds spent on tables and kernels.
    pub setup_seconds: f64,
    /// Seconds spent iterating and checking.
    pub solve_seconds: f64,
    /// Sweeps that went without their moment correction.
    #[serde(default)]
    pub(super) singular_systems: usize,
    /// By element, how rough a transient has been: its mean over time plus that over the snapshots.
    #[serde(default)]
    pub(super) roughness: Vec<f64>,
    #[serde(rename = "memory")]
    pub(super) steps: StepHistory,
}

/// The last solution that a run finished before it refined. It stands until a finer one is finished.
#[derive(Clone, Debug)]
pub struct Finished {
    /// As if the run had ended there.
    pub record: Record,
    /// Its last state.
    pub frame: Frame,
}

impl Record {
    /// The most entries in `history`.
    const MAX_HISTORY: usize = 4096;

    pub(super) fn new(case: Case, numerics: Numerics, adapts: bool) -> Self {
        Self {
            warnings: case.warnings.clone(),
            case,
            numerics,
            adapts,
            status: Status::Interrupted,
            iterations: 0,
            evaluations: 0,
            history: Vec::new(),
            flows: Vec::new(),
            loads: LoadHistory::default(),
            indicators: Vec::new(),
            refinements: Vec::new(),
            setup_seconds: 0.0,
            solve_seconds: 0.0,
            estimate: None,
            estimate_drift: None,
            collision_defect: None,
            singular_systems: 0,
            roughness: Vec::new(),
            steps: StepHistory::default(),
        }
    }

    /// Mends a record of format 2 that comes with so many `fields`. If its run was stopped in the first
    /// implicit step, it does not say that the second is the state's rate.
    pub fn claim_rate(&mut self, fields: usize) {
        self.steps.has_rate |= fields == 2 && self.steps.earlier_times.is_empty();
    }

    pub(super) fn count(&mut self, residual: f64) {
        self.iterations += 1;
        if self.history.len() == Self::MAX_HISTORY {
            let stride = 2 * self
                .iterations
                .div_ceil(Self::MAX_HISTORY)
                .next_power_of_two();
            self.history
                .retain(|(iteration, _)| iteration % stride == 1);
        }
        self.history.push((self.iterations, residual.min(f64::MAX)));
    }
}
