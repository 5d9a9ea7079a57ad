//! The threaded f64 backend: the reference for every GPU, and the default where there is none.

mod collide;
mod collisions;
mod crossing;
mod elimination;
mod factors;
mod fft;
mod fields;
pub(crate) mod flight;
mod gain;
mod lanes;
mod modal;
mod ordinates;
mod passes;
mod real;
mod separable;
mod shifts;
mod slab;
mod spectrum;
mod tally;
mod transport;
mod transpose;

pub use collide::{Job, Worker, workers};

use std::sync::Arc;

use self::collisions::Collider;
pub(super) use self::real::Real;
use super::{Field, Monitor, Setup};

/// Fields in main memory.
pub struct Cpu {
    setup: Setup,
    fields: Vec<Vec<f64>>,
    /// The quadrature weight of each value of a distribution.
    weights: Vec<f64>,
    collider: Collider,
}

impl Cpu {
    /// A backend with no fields yet.
    pub fn new(setup: Setup, monitor: Arc<Monitor>) -> Self {
        Self {
            fields: Vec::new(),
            weights: setup.grid.velocities().map(|point| point.weight).collect(),
            collider: Collider::new(&setup, monitor),
            setup,
        }
    }

    /// Runs `work` with one field taken out, so that it can change while the others are read.
    fn change<T>(&mut self, field: Field, work: impl FnOnce(&mut Self, &mut [f64]) -> T) -> T {
        let mut values = std::mem::take(&mut self.fields[field.0]);
        let result = work(self, &mut values);
        self.fields[field.0] = values;
        result
    }
}
