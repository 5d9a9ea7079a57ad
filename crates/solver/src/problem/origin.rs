//! An earlier state that a transient starts from, in place of its case's `initial`.

use std::borrow::Cow;
use std::fmt::Debug;

use boltzmix_core::ranks::Ranks;

use super::Problem;

/// A state that can be carried to any discretisation of a later case.
pub trait Origin: Debug + Send + Sync {
    /// The same distribution function, in SI units, as one rank's share of a state of `problem`.
    fn state_for(&self, problem: &Problem, ranks: &Ranks) -> Vec<f64>;

    /// Its own problem and its whole state there, for a checkpoint.
    fn parts(&self) -> (&Problem, Cow<'_, [f64]>);
}
