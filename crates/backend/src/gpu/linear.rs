//! The collision operator of a linear flow, on a device.

use boltzmix_core::collision::Linear;
use nalgebra::DMatrix;
use wgpu::Buffer;

use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::fields::Velocities;
use super::narrow;
use super::source::Kernel;
use super::types::Dense;
use crate::{DeviceError, Field};

/// The tables of a [`Linear`].
pub struct LinearTables {
    /// The projections, the mixing and the expansions.
    factors: [(Dense, Buffer); 3],
    frequencies: Buffer,
    /// The modes of a chunk, before and after their mixing.
    modes: [Buffer; 2],
}

impl LinearTables {
    /// Uploads an operator, for chunks of at most so many `nodes`.
    pub fn new(engine: &mut Engine, linear: &Linear, nodes: usize) -> Result<Self, DeviceError> {
        // Each matrix has a row for each output.
        let mut upload = |matrices: &[DMatrix<f64>]| {
            let shape = Dense {
                inputs: matrices[0].ncols() as u32,
                outputs: matrices[0].nrows() as u32,
                matrices: matrices.len() as u32,
                first: 0,
            };
            let entries: Vec<f32> = matrices
                .iter()
                .flat_map(|matrix| narrow(matrix.as_slice()))
                .collect();
            engine.constant(&entries).map(|buffer| (shape, buffer))
        };
        let projections: Vec<_> = linear.projections.iter().map(DMatrix::transpose).collect();
        let factors = [
            upload(&projections)?,
            upload(std::slice::from_ref(&linear.mixing))?,
            upload(&linear.expansions)?,
        ];
        let bytes = size_of::<f32>() * nodes * linear.mixing.ncols();
        Ok(Self {
            factors,
            frequencies: engine.constant(&narrow(&linear.frequencies))?,
            modes: [engine.storage(bytes)?, engine.storage(bytes)?],
        })
    }

    /// Queues one chunk's collision term and frequency.
    pub fn collide(
        &self,
        engine: &mut Engine,
        velocities: &Velocities,
        chunk: &Chunk,
        fields: [Field; 3],
    ) {
        let [state, rate, frequency] = fields.map(|field| &chunk.fields[field.0]);
        let stages = [state, &self.modes[0], &self.modes[1], rate];
        for ((shape, matrices), ends) in self.factors.iter().zip(stages.windows(2)) {
            let [inputs, outputs] = [shape.inputs, shape.outputs].map(|length| length as usize);
            let (vectors, buffers) = (
                chunk.nodes.len() * shape.matrices as usize,
                [matrices, ends[0], ends[1]],
            );
            engine.push_in_portions(vectors, inputs * outputs, |first, count| {
                let (groups, floats) = ([outputs.div_ceil(64), count], (inputs + outputs) * count);
                Dispatch::plain(
                    Kernel::Dense,
                    Dense { first, ..*shape },
                    &buffers,
                    groups,
                    floats,
                )
            });
        }
        engine.push(velocities.each_value(
            Kernel::Decay,
            chunk,
            &[&self.frequencies, state, rate, frequency],
            4,
        ));
    }
}
