//! What the steady and the transient methods have in common.

use boltzmix_backend::{DeviceError, Field};
use serde::{Deserialize, Serialize};

use super::equation::{Equation, State};
use super::stopping::Watch;

/// The result of one sweep or time step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// There is more to do.
    Going {
        /// The estimated error of a steady state, or the relative change in a time step.
        residual: f64,
    },
    /// A steady state is reached.
    Settled {
        /// The estimated error.
        residual: f64,
        /// Whether rounding stopped it short of the tolerance.
        at_floor: bool,
    },
    /// The state stays as it was, since its successor is not physical.
    BlownUp,
    /// The modal operator does not hold the flow.
    Outgrown {
        /// Whether the state is near enough to the solution to go on from.
        is_near: bool,
    },
}

impl Outcome {
    /// That of a state which is the answer as it stands.
    pub const EXACT: Self = Self::Settled {
        residual: 0.0,
        at_floor: false,
    };
}

/// What a stepper must remember, besides its fields, to go on exactly as it would have.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StepHistory {
    /// The scaled time.
    pub time: f64,
    /// The times of the earlier states that are kept, the latest first.
    pub earlier_times: Vec<f64>,
    /// The scaled step that error control proposes.
    pub next_step: Option<f64>,
    /// Whether the state's ∂f/∂t is kept, in place of earlier states.
    #[serde(default)]
    pub has_rate: bool,
    /// Whether any step has captured a front.
    #[serde(default)]
    pub has_captured: bool,
    /// The relative change in the first step of a march.
    pub first_change: Option<f64>,
    /// The progress of a march.
    pub watch: Watch,
}

/// A way of taking a state forward.
pub trait Stepper: Send {
    /// Takes one sweep or time step.
    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError>;

    /// Whether the next sweep needs a new spectral defect. It is taken to get one.
    fn needs_defect(&mut self) -> bool {
        false
    }

    /// Forgets what it has learnt of the equation, which has changed. Its caller supplies any defect.
    fn restart(&mut self) {}

    /// Gives back the memory that it can do without, as a run has arrived.
    fn release(&mut self, _: &mut Equation) {}

    /// What to save besides the state. Sweeps go on well enough without their history.
    fn history(&self) -> (StepHistory, Vec<Field>) {
        Default::default()
    }
}
