//! The full Boltzmann equation of gas mixtures.

mod case;
mod gas;
mod limits;
mod plot;
mod store;
