//! The f32 backend that runs the WGSL kernels through wgpu.

mod blocks;
mod chunk;
mod collide;
mod collisions;
mod context;
mod engine;
mod fields;
mod gain;
mod program;
mod source;
#[cfg(test)]
mod translation_tests;
mod transport;
mod tuner;
mod types;

pub use collide::WORK_SPACE;
pub use context::Context;

use std::collections::HashSet;
use std::sync::Arc;

use self::chunk::Chunk;
use self::collide::Collider;
use self::collisions::Transfers;
use self::engine::Engine;
use self::fields::Velocities;
use self::source::Kernel;
use self::transport::Walker;
use super::{DeviceError, Monitor, Setup};

/// Fields in a GPU's memory.
pub struct Gpu {
    engine: Engine,
    setup: Setup,
    chunks: Vec<Chunk>,
    velocities: Velocities,
    transfers: Transfers,
    collider: Collider,
    walker: Option<Walker>,
}

impl Gpu {
    /// A backend with no fields yet.
    pub fn new(
        context: Arc<Context>,
        setup: Setup,
        monitor: Arc<Monitor>,
    ) -> Result<Self, DeviceError> {
        let mut engine = Engine::new(context, setup.plan.grid);
        let chunks = Chunk::split(&engine, &setup)?;
        let collider = Collider::new(&mut engine, &setup, monitor)?;
        let walker = setup
            .slab
            .as_ref()
            .map(|slab| Walker::new(&mut engine, &setup, slab, &chunks))
            .transpose()?;

        let walks = walker
            .iter()
            .flat_map(|walker| [Kernel::Advect(walker.order), Kernel::Sweep(walker.order)]);
        let kernels: HashSet<Kernel> = collider.kernels().chain(walks).collect();
        engine.context.guarded(|| {
            engine.context.prepare(&kernels, setup.plan.grid);
            Ok(())
        })?;

        Ok(Self {
            velocities: Velocities::new(&mut engine, &setup.grid)?,
            transfers: Transfers::new(&mut engine, &setup.grid)?,
            engine,
            setup,
            chunks,
            collider,
            walker,
        })
    }
}

/// Rounds to the precision of the shaders.
fn narrow(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&value| value as f32).collect()
}
