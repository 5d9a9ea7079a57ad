//! Queues the walks of all velocities through the chunks of a slab.

use wgpu::Buffer;

use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::narrow;
use super::source::Kernel;
use super::types::Walk;
use crate::{DeviceError, Field, Setup, Slab};

/// Transport on a device. The buffers are described in shaders/walk.wgsl.
pub struct Walker {
    /// Nodes in an element.
    pub order: usize,
    slab: Slab,
    /// The values in a row, and at a node.
    lengths: [usize; 2],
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
            slab: slab.clone(),
            lengths: [setup.grid.kept.len(), setup.held()],
            widths: chunks.iter().map(widths).collect::<Result<_, _>>()?,
            speeds: engine.constant(&narrow(&slab.speeds))?,
            carried: engine.storage(size_of::<[f32; 2]>() * setup.held())?,
        })
    }

    /// Queues a walk across the slab from `entries`, and gives the buffer of what it carries out.
    /// The first field changes if the kernel `stores`.
    pub fn walk(
        &self,
        (engine, chunks): (&mut Engine, &[Chunk]),
        kernel: fn(usize) -> Kernel,
        fields: &[Field],
        shift: f64,
        entries: &[f64],
        stores: bool,
    ) -> Buffer {
        let [kept, node_len] = self.lengths;
        engine.write(
            &self.carried,
            &narrow(self.slab.entering(entries).as_flattened()),
        );
        for passed in 0..chunks.len() {
            for (heading, index) in [(1.0, passed), (-1.0, chunks.len() - 1 - passed)] {
                let walk = Walk {
                    heading,
                    stores: stores.into(),
                    shift: shift as f32,
                    kept: kept as u32,
                    node_len: node_len as u32,
                };
                let chunk = &chunks[index];
                let mut buffers = vec![&self.speeds, &self.widths[index], &self.carried];
                buffers.extend(fields.iter().map(|field| &chunk.fields[field.0]));
                engine.push(Dispatch::plain(
                    kernel(self.order),
                    walk,
                    &buffers,
                    [kept.div_ceil(64), self.slab.speeds.len()],
                    2 * chunk.nodes.len() * node_len,
                ));
            }
        }
        self.carried.clone()
    }
}
