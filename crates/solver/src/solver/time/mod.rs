//! The schemes that step in time, and the choice among them.

pub mod bdf2;
pub mod esdirk;
pub mod explicit;
pub mod fronts;
pub mod stability;
pub mod time_steps;
