//! The error of a run that has arrived, and the refinement that answers it.

pub mod companion;
pub mod estimation;
pub mod neighbour;

pub mod refining;
pub mod verdict;
