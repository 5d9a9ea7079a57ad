//! A body force's derivatives in velocity, on a device.

use wgpu::Buffer;

use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::narrow;
use super::source::Kernel;
use super::types::Stencil;
use crate::{DeviceError, Field, Setup};

/// [`Setup::derivatives`], as shaders/derivative.wgsl reads them.
pub struct Derivatives {
    stencil: Stencil,
    table: Buffer,
}

impl Derivatives {
    /// Uploads them, if there are any.
    pub fn new(engine: &mut Engine, setup: &Setup) -> Result<Option<Self>, DeviceError> {
        let Some(first) = setup.derivatives.first() else {
            return Ok(None);
        };
        let mut table = Vec::new();
        for derivative in &setup.derivatives {
            table.extend(&derivative.listed);
            table.extend(
                derivative
                    .kept
                    .iter()
                    .flat_map(|&(from, weight)| [from as f64, weight]),
            );
        }
        let kept = setup.grid.kept.len();
        Ok(Some(Self {
            stencil: Stencil {
                listed: setup.grid.listed.len() as u32,
                kept: kept as u32,
                species: setup.derivatives.len() as u32,
                rows: first.listed.nrows() as u32,
                terms: (first.kept.len() / kept) as u32,
                first: 0,
            },
            table: engine.constant(&narrow(&table))?,
        }))
    }

    /// Queues the addition of those of `term` to `sum`, in one chunk.
    pub fn add(&self, engine: &mut Engine, chunk: &Chunk, sum: Field, term: Field) {
        let length = (self.stencil.listed * self.stencil.kept) as usize;
        let each = (self.stencil.rows + self.stencil.terms) as usize * length;
        let buffers = [&self.table, &chunk.fields[term.0], &chunk.fields[sum.0]];
        engine.push_in_portions(chunk.distributions.len(), each, |first, count| {
            let stencil = Stencil {
                first,
                ..self.stencil
            };
            let groups = [length.div_ceil(64), count];
            Dispatch::plain(
                Kernel::Derivative,
                stencil,
                &buffers,
                groups,
                3 * length * count,
            )
        });
    }
}
