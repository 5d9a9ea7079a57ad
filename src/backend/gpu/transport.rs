//! Queues the walks of all velocities through the chunks.

use wgpu::Buffer;

use super::chunk::Chunk;
use super::engine::{Dispatch, Engine};
use super::source::Kernel;
use super::types::Walk;
use super::{Gpu, narrow};
use crate::backend::{DeviceError, Field, Setup, Slab, Transport};

/// Transport on a device. The buffers are described in shaders/walk.wgsl.
pub struct Walker {
    /// Nodes in an element.
    pub order: usize,
    rows: usize,
    /// One for each chunk.
    widths: Vec<Buffer>,
    speeds: Buffer,
    carried: Buffer,
}

impl Walker {
    /// Uploads the mesh.
    pub fn new(
        engine: &mut Engine,
        setup: &Setup,
        slab: &Slab,
        chunks: &[Chunk],
    ) -> Result<Self, DeviceError> {
        let (mesh, order) = (&slab.mesh, slab.mesh.order());
        let widths = |chunk: &Chunk| {
            let elements = chunk.nodes.start / order..chunk.nodes.end / order;
            let widths: Vec<f32> = elements.map(|element| mesh.width(element) as f32).collect();
            engine.constant(&widths)
        };
        Ok(Self {
            order,
            rows: slab.speeds.len(),
            widths: chunks.iter().map(widths).collect::<Result<_, _>>()?,
            speeds: engine.constant(&narrow(&slab.speeds))?,
            carried: engine.storage(size_of::<[f32; 2]>() * setup.node_len())?,
        })
    }
}

impl Gpu {
    /// Queues a walk across the slab, and gives the buffer of what it carries out. With `entries`
    /// the kernel changes the first field; without, each velocity carries its entry's derivative.
    fn walk(
        &mut self,
        kernel: fn(usize) -> Kernel,
        fields: &[Field],
        shift: f64,
        entries: Option<&[f64]>,
    ) -> Buffer {
        let walker = self.walker.as_ref().expect("only a slab has transport");
        let (kept, node_len) = (self.setup.grid.kept.len(), self.setup.node_len());
        let carried: Vec<[f32; 2]> = match entries {
            Some(entries) => entries.iter().map(|&entry| [entry as f32, 0.0]).collect(),
            None => vec![[0.0, 1.0]; node_len],
        };
        self.engine.write(&walker.carried, &carried);
        for passed in 0..self.chunks.len() {
            for (heading, index) in [(1.0, passed), (-1.0, self.chunks.len() - 1 - passed)] {
                let walk = Walk {
                    heading,
                    stores: entries.is_some().into(),
                    shift: shift as f32,
                    kept: kept as u32,
                    node_len: node_len as u32,
                };
                let chunk = &self.chunks[index];
                let mut buffers = vec![&walker.speeds, &walker.widths[index], &walker.carried];
                buffers.extend(fields.iter().map(|field| &chunk.fields[field.0]));
                self.engine.push(Dispatch::plain(
                    kernel(walker.order),
                    walk,
                    &buffers,
                    [kept.div_ceil(64), walker.rows],
                    2 * chunk.nodes.len() * node_len,
                ));
            }
        }
        walker.carried.clone()
    }
}

impl Transport for Gpu {
    fn exits(&mut self, state: Field) -> Result<Vec<f64>, DeviceError> {
        let carried = self.walk(Kernel::Exits, &[state], 0.0, None);
        Ok(self
            .engine
            .read([&carried])?
            .into_iter()
            .step_by(2)
            .collect())
    }

    fn advect(&mut self, state: Field, entries: &[f64], rate: Field) {
        self.walk(Kernel::Advect, &[rate, state], 0.0, Some(entries));
    }

    fn transmit(
        &mut self,
        field: Field,
        frequency: Field,
        shift: f64,
    ) -> Result<Vec<[f64; 2]>, DeviceError> {
        let carried = self.walk(Kernel::Sweep, &[field, frequency], shift, None);
        Ok(self.engine.read([&carried])?.as_chunks().0.to_vec())
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64, entries: &[f64]) {
        self.walk(Kernel::Sweep, &[field, frequency], shift, Some(entries));
    }
}
