//! Upwind DG transport, by the kernels of a slab or of a plane.

use std::sync::Arc;

use super::Gpu;
use super::chunk::Chunk;
use super::engine::Engine;
use super::fan::Crosser;
use super::slab::Walker;
use super::source::Kernel;
use crate::{DeviceError, Emitted, Entries, Field, Flight, Setup, Transmitted, Transport, Walls};

/// A [`Flight`] on a device.
pub enum Carrier {
    /// Across a slab.
    Slab(Walker),
    /// Through a plane region.
    Plane(Box<Crosser>),
}

impl Carrier {
    /// Uploads the mesh.
    pub fn new(
        engine: &mut Engine,
        setup: &Setup,
        flight: &Flight,
        chunks: &[Chunk],
    ) -> Result<Self, DeviceError> {
        match flight {
            Flight::Slab(slab) => Walker::new(engine, setup, slab, chunks).map(Self::Slab),
            Flight::Plane(fan) => Ok(Self::Plane(Crosser::new(engine, fan, chunks)?.into())),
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
    fn carrier(&mut self) -> (&mut Carrier, (&mut Engine, &[Chunk])) {
        let carrier = self.carrier.as_mut().expect("only a mesh has transport");
        (carrier, (&mut self.engine, &self.chunks))
    }

    fn crosser(&mut self) -> (&mut Crosser, (&mut Engine, &[Chunk])) {
        match self.carrier() {
            (Carrier::Plane(crosser), device) => (crosser, device),
            (Carrier::Slab(_), _) => unreachable!("only a plane has such walls"),
        }
    }
}

impl Transport for Gpu {
    fn exits(&mut self, state: Field) -> Result<Vec<f64>, DeviceError> {
        let size = self.setup.node_len();
        match self.carrier() {
            (Carrier::Slab(walker), device) => {
                let carried = walker.walk(
                    device,
                    Kernel::Exits,
                    &[state],
                    0.0,
                    &vec![0.0; 2 * size],
                    false,
                );
                Ok(Transmitted::of_slab(self.engine.read([&carried])?.as_chunks().0).exits)
            }
            (Carrier::Plane(crosser), device) => crosser.exits(device, state),
        }
    }

    fn fluxes(&mut self, state: Field, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError> {
        let (crosser, device) = self.crosser();
        crosser.fluxes(device, state, walls)
    }

    fn advect(&mut self, state: Field, entries: &Entries, rate: Field) {
        match self.carrier() {
            (Carrier::Slab(walker), device) => drop(walker.walk(
                device,
                Kernel::Advect,
                &[rate, state],
                0.0,
                &entries.values(),
                true,
            )),
            (Carrier::Plane(crosser), device) => crosser.advect(device, state, entries, rate),
        }
    }

    fn transmit(
        &mut self,
        field: Field,
        frequency: Field,
        shift: f64,
        entries: &[f64],
    ) -> Result<Transmitted, DeviceError> {
        match self.carrier() {
            (Carrier::Slab(walker), device) => {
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
            (Carrier::Plane(crosser), device) => Ok(Transmitted {
                exits: crosser.transmit(device, [field, frequency], shift, entries)?,
                slopes: None,
            }),
        }
    }

    fn rebound(
        &mut self,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError> {
        let (crosser, device) = self.crosser();
        crosser.rebound(device, fields, shift, entries)
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64, entries: &Entries) {
        match self.carrier() {
            (Carrier::Slab(walker), device) => drop(walker.walk(
                device,
                Kernel::Sweep,
                &[field, frequency],
                shift,
                &entries.values(),
                true,
            )),
            (Carrier::Plane(crosser), device) => {
                crosser.sweep(device, [field, frequency], shift, entries)
            }
        }
    }
}
