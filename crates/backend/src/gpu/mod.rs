//! The f32 backend that runs the WGSL kernels through wgpu.

mod banks;
mod bindings;
mod blocks;
mod chunk;
mod collide;
mod collisions;
mod commands;
mod context;
mod derivatives;
mod dispatch;
#[cfg(test)]
#[path = "../../../../src/embedded/shaders.rs"]
mod embedded;
mod engine;
mod fft;
mod fields;
mod gain;
mod linear;
mod loss;
mod modal;
mod ordinates;
mod passes;
mod pipelines;
pub mod probes;
mod program;
#[cfg(test)]
mod register_tests;
mod resources;
mod shifts;
mod slab;
mod source;
#[cfg(test)]
mod translation_tests;
mod transport;
mod tuner;
mod types;
mod unroll;
mod usage;

pub use banks::Layout;
pub use context::{Context, caught};
pub use ordinates::Beams;
pub use source::Shaders;

use std::collections::HashSet;
use std::sync::Arc;

use self::chunk::Chunk;
use self::collide::Collider;
use self::collisions::Transfers;
use self::derivatives::Derivatives;
use self::engine::Engine;
use self::fields::Velocities;
use self::linear::LinearTables;
use self::modal::ModalTables;
use self::source::Kernel;
use self::transport::Streamer;
use super::{DeviceError, Monitor, Setup};

/// Fields in a GPU's memory.
pub struct Gpu {
    engine: Engine,
    setup: Setup,
    chunks: Vec<Chunk>,
    velocities: Velocities,
    derivatives: Option<Derivatives>,
    linear: Option<LinearTables>,
    modal: Option<ModalTables>,
    transfers: Transfers,
    collider: Option<Collider>,
    monitor: Arc<Monitor>,
    streamer: Option<Streamer>,
}

impl Gpu {
    /// A backend with no fields yet.
    pub fn new(
        context: Arc<Context>,
        setup: Setup,
        monitor: Arc<Monitor>,
    ) -> Result<Self, DeviceError> {
        let mut engine = Engine::new(context);
        let chunks = Chunk::split(&mut engine, &setup)?;
        let collider = (setup.collides)
            .then(|| Collider::new(&mut engine, &setup, Arc::clone(&monitor)))
            .transpose()?;
        let streamer = (setup.streaming.as_ref())
            .map(|streaming| Streamer::new(&mut engine, &setup, streaming, &chunks))
            .transpose()?;
        let walks = streamer.iter().flat_map(Streamer::kernels);
        let kernels: HashSet<Kernel> = (collider.iter().flat_map(Collider::kernels))
            .chain(walks)
            .collect();
        engine.context.guarded(|| {
            engine.context.pipelines.prepare(kernels);
            Ok(())
        })?;

        Ok(Self {
            velocities: Velocities::new(&mut engine, &setup.grid, setup.plan.species)?,
            derivatives: Derivatives::new(&mut engine, &setup)?,
            linear: (setup.linear.as_ref())
                .map(|linear| LinearTables::new(&mut engine, linear, chunks[0].nodes.len()))
                .transpose()?,
            modal: (setup.powers.as_ref())
                .map(|powers| ModalTables::new(&mut engine, &setup.grid, powers, &chunks))
                .transpose()?,
            transfers: Transfers::new(&mut engine, &setup.grid, setup.plan.species)?,
            engine,
            setup,
            chunks,
            collider,
            monitor,
            streamer,
        })
    }
}

/// Rounds to the precision of the shaders.
fn narrow(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&value| value as f32).collect()
}
