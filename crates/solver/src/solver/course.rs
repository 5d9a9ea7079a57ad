//! What a simulation asks of its state and of its way forward, whether it stores f or only modes.

use boltzmix_core::velocity::moments::Moments;

use super::defect::Defect;
use super::equation::Counts;
use super::stepper::{Outcome, StepHistory};
use crate::error::Error;
use crate::flow::{BoundaryLoads, Flow, Kept};

/// One rank's share of all that a run goes on from.
#[derive(Clone, Debug)]
pub struct Fields {
    /// The last good state.
    pub state: Kept,
    /// What its time scheme needs besides, as its [`StepHistory`] says.
    pub earlier: Vec<Vec<f64>>,
}

impl From<Kept> for Fields {
    fn from(state: Kept) -> Self {
        Self {
            state,
            earlier: Vec::new(),
        }
    }
}

/// A state on a device, and the method that takes it on.
pub trait Course: Send {
    /// Takes one sweep or time step.
    fn advance(&mut self) -> Result<Outcome, Error>;

    /// The moments of the last good state, by node and species.
    fn moments(&self) -> &[Moments];

    /// That state, with at most so many `earlier` fields.
    fn fields(&mut self, earlier: usize) -> Result<Fields, Error>;

    /// Its results, at a `time` in seconds.
    fn flow(&mut self, time: Option<f64>) -> Result<Flow, Error>;

    /// Its loads alone, which may take far less.
    fn loads(&mut self) -> Result<Vec<BoundaryLoads>, Error> {
        Ok(self.flow(None)?.loads())
    }

    /// Whether the next sweep needs a new spectral defect. It is taken to get one.
    fn needs_defect(&mut self) -> bool;

    /// Adds the `defect` of that state to the collision term from now on, in place of any earlier one.
    fn renew(&mut self, defect: &mut Defect, time: Option<f64>) -> Result<(), Error>;

    /// Forgets what it has learnt of the equation, which has changed. Its caller supplies any defect.
    fn restart(&mut self);

    /// Gives back the memory that it can do without, as a run has arrived.
    fn release(&mut self);

    /// What to save besides its fields.
    fn history(&self) -> StepHistory;

    /// What has happened since the solver last looked.
    fn counts(&mut self) -> &mut Counts;

    /// See [`super::Equation::collision_defect`].
    fn collision_defect(&self) -> f64;
}
