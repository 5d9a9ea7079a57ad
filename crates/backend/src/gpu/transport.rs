//! Upwind DG transport, by the kernels of a slab or of a plane.

use std::sync::Arc;

use super::Gpu;
use super::chunk::Chunk;
use super::engine::Engine;
use super::ordinates::Sweeper;
use super::slab::Walker;
use super::source::Kernel;
use crate::{
    DeviceError, Emitted, Entries, Field, Setup, Streaming, Transmitted, Transport, Walls,
};

/// A [`Streaming`] on a device.
pub enum Streamer {
    /// Across a slab.
    Slab(Walker),
    /// Through a plane region.
    Plane(Box<Sweeper>),
}

impl Streamer {
    /// Uploads the mesh.
    pub fn new(
        engine: &mut Engine,
        setup: &Setup,
        streaming: &Streaming,
        chunks: &[Chunk],
    ) -> Result<Self, DeviceError> {
        match streaming {
            Streaming::Slab(slab) => Walker::new(engine, setup, slab, chunks).map(Self::Slab),
            Streaming::Plane(ordinates) => {
                Ok(Self::Plane(Sweeper::new(engine, ordinates, chunks)?.into()))
            }
        }
    }

    /// The kernels that are slow to compile.
    pub fn kernels(&self) -> Vec<Kernel> {
        match self {
            Self::Slab(walker) => vec![Kernel::Advect(walker.order), Kernel::Sweep(walker.order)],
            Self::Plane(_) => Vec::new(),
        }
    }
}

impl Gpu {
    fn streamer(&mut self) -> (&mut Streamer, (&mut Engine, &[Chunk])) {
        let streamer = self.streamer.as_mut().expect("only a mesh has transport");
        (streamer, (&mut self.engine, &self.chunks))
    }

    fn sweeper(&mut self) -> (&mut Sweeper, (&mut Engine, &[Chunk])) {
        match self.streamer() {
            (Streamer::Plane(sweeper), device) => (sweeper, device),
            (Streamer::Slab(_), _) => unreachable!("only a plane has such walls"),
        }
    }
}

impl Transport for Gpu {
    fn outflow(&mut self, state: Field) -> Result<Vec<f64>, DeviceError> {
        let size = self.setup.held();
        match self.streamer() {
            (Streamer::Slab(walker), device) => {
                let carried = walker.walk(
                    device,
                    Kernel::Outflow,
                    &[state],
                    0.0,
                    &vec![0.0; 2 * size],
                    false,
                );
                Ok(Transmitted::of_slab(self.engine.read([&carried])?.as_chunks().0).outflow)
            }
            (Streamer::Plane(sweeper), device) => sweeper.outflow(device, state),
        }
    }

    fn fluxes(&mut self, state: Field, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError> {
        let (sweeper, device) = self.sweeper();
        sweeper.fluxes(device, state, walls)
    }

    fn advect(&mut self, state: Field, entries: &Entries, rate: Field) {
        match self.streamer() {
            (Streamer::Slab(walker), device) => drop(walker.walk(
                device,
                Kernel::Advect,
                &[rate, state],
                0.0,
                &entries.values(),
                true,
            )),
            (Streamer::Plane(sweeper), device) => sweeper.advect(device, state, entries, rate),
        }
    }

    fn transmit(
        &mut self,
        field: Field,
        frequency: Field,
        shift: f64,
        entries: &[f64],
    ) -> Result<Transmitted, DeviceError> {
        match self.streamer() {
            (Streamer::Slab(walker), device) => {
                let carried = walker.walk(
                    device,
                    Kernel::Sweep,
                    &[field, frequency],
                    shift,
                    entries,
                    false,
                );
                Ok(Transmitted::of_slab(
                    self.engine.read([&carried])?.as_chunks().0,
                ))
            }
            (Streamer::Plane(sweeper), device) => Ok(Transmitted {
                outflow: sweeper.transmit(device, [field, frequency], shift, entries)?,
                slopes: None,
            }),
        }
    }

    fn returned_fluxes(
        &mut self,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError> {
        let (sweeper, device) = self.sweeper();
        sweeper.returned_fluxes(device, fields, shift, entries)
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64, entries: &Entries) {
        match self.streamer() {
            (Streamer::Slab(walker), device) => drop(walker.walk(
                device,
                Kernel::Sweep,
                &[field, frequency],
                shift,
                &entries.values(),
                true,
            )),
            (Streamer::Plane(sweeper), device) => {
                sweeper.sweep(device, [field, frequency], shift, entries)
            }
        }
    }
}
