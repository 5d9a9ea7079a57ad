//! An earlier state that a transient starts from, in place of its case's `initial`.

use std::fmt::Debug;

use super::Problem;

/// A state that can be carried to any discretisation of a later case.
pub trait Origin: Debug + Send + Sync {
    /// The same distribution function, in SI units, as a state of `problem`.
    fn state_for(&self, problem: &Problem) -> Vec<f64>;

    /// Its own problem and its state there, for a checkpoint.
    fn parts(&self) -> (&Problem, &[f64]);
}
