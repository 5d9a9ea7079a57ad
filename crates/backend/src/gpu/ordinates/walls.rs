//! Diffuse walls, whose traces stay on the device. Only one number for each beam and point moves.

use std::sync::Arc;

use bytemuck::Pod;
use wgpu::Buffer;

use super::{Batch, Device, Sweeper};
use crate::gpu::dispatch::Dispatch;
use crate::gpu::engine::Engine;
use crate::gpu::source::Kernel;
use crate::gpu::types::Emission;
use crate::{DeviceError, Emitted, Field, Walls};

/// Some walls, and each batch's part of them: the tables of `emit` and of `absorb`.
pub struct Held(Arc<Walls>, Vec<[Buffer; 2]>);

impl Sweeper {
    /// See [`crate::Transport::fluxes`].
    pub fn fluxes(
        &mut self,
        (engine, chunks): Device,
        state: Field,
        walls: &Arc<Walls>,
    ) -> Result<Vec<f64>, DeviceError> {
        self.collect_outflow((engine, chunks), state);
        self.absorb(engine, walls)
    }

    /// See [`crate::Transport::returned_fluxes`].
    pub fn returned_fluxes(
        &mut self,
        (engine, chunks): Device,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError> {
        self.emit(engine, entries);
        for batch in &self.batches {
            self.pass((engine, chunks), batch, fields, shift);
        }
        self.absorb(engine, &entries.walls)
    }

    /// Sets the traces to some entries.
    pub(super) fn emit(&mut self, engine: &mut Engine, entries: &Emitted) {
        for batch in &self.batches {
            engine.write(&batch.sums, &self.pick(batch, &entries.amplitudes));
        }
        let fixed_share = f32::from(entries.of_state);
        self.each_beam(
            engine,
            &entries.walls,
            Kernel::Emit,
            Emission { fixed_share },
        );
    }

    /// The fluxes of the outflow in the traces.
    fn absorb(&mut self, engine: &mut Engine, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError> {
        self.each_beam(engine, walls, Kernel::Absorb, ());
        Ok(self.join(engine.read(self.batches.iter().map(|batch| &batch.sums))?))
    }

    /// Queues one of the two kernels. A failure shows at the next read.
    fn each_beam(
        &mut self,
        engine: &mut Engine,
        walls: &Arc<Walls>,
        kernel: Kernel,
        arguments: impl Pod,
    ) {
        if !(self.walls.as_ref()).is_some_and(|held| Arc::ptr_eq(&held.0, walls)) {
            let tables = self
                .batches
                .iter()
                .map(|batch| self.upload(engine, batch, walls));
            match tables.collect() {
                Ok(tables) => self.walls = Some(Held(Arc::clone(walls), tables)),
                Err(error) => return engine.context.fail(error),
            }
        }
        for (batch, tables) in (self.batches.iter()).zip(self.walls.iter().flat_map(|held| &held.1))
        {
            let table = &tables[usize::from(kernel == Kernel::Absorb)];
            let count = batch.beams.len() * self.slots[1];
            engine.push(Dispatch::plain(
                kernel,
                arguments,
                &[table, &batch.sums, &batch.traces],
                [count.div_ceil(64), 1],
                3 * count * self.ordinates.beam_len(),
            ));
        }
    }

    fn upload(
        &self,
        engine: &mut Engine,
        batch: &Batch,
        walls: &Walls,
    ) -> Result<[Buffer; 2], DeviceError> {
        let [fixed, emission, currents] =
            [&walls.fixed, &walls.emission, &walls.currents].map(|own| self.pick(batch, own));
        let terms: Vec<[f32; 2]> = fixed.into_iter().zip(emission).map(Into::into).collect();
        Ok([engine.constant(&terms)?, engine.constant(&currents)?])
    }
}
