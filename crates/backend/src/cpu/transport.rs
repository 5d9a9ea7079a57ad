//! Upwind DG transport, by the kernels of a slab or of a plane.

use std::sync::Arc;

use super::slab::Walker;
use super::{Cpu, ordinates};
use crate::{DeviceError, Emitted, Entries, Field, Streaming, Transmitted, Transport, Walls};

impl Cpu {
    /// Sweeps a field, which changes only if the result is to be kept.
    fn pass(
        &mut self,
        [field, frequency]: [Field; 2],
        shift: f64,
        entries: &[f64],
        keeps: bool,
    ) -> Transmitted {
        self.change(field, |cpu, values| {
            let frequency = &cpu.fields[frequency.0];
            match cpu.setup.streaming() {
                Streaming::Slab(slab) => {
                    let mut carried = slab.entering(entries);
                    Walker { slab }.walk(values, frequency, shift, &mut carried, keeps);
                    Transmitted::of_slab(&carried)
                }
                Streaming::Plane(plane) => Transmitted {
                    outflow: ordinates::sweep(plane, values, frequency, shift, entries, keeps),
                    slopes: None,
                },
            }
        })
    }
}

impl Transport for Cpu {
    fn outflow(&mut self, state: Field) -> Result<Vec<f64>, DeviceError> {
        let nodes: Vec<usize> = match self.setup.streaming() {
            Streaming::Slab(slab) => slab.mesh.end_nodes().into(),
            Streaming::Plane(ordinates) => ordinates
                .space
                .points
                .iter()
                .map(|point| point.node)
                .collect(),
        };
        let size = self.setup.held();
        let values = nodes
            .into_iter()
            .map(|node| &self.fields[state.0][node * size..][..size]);
        Ok(values.collect::<Vec<_>>().concat())
    }

    fn fluxes(&mut self, state: Field, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError> {
        Ok(walls.fluxes(&self.outflow(state)?, self.setup.streaming().beam_len()))
    }

    fn advect(&mut self, state: Field, entries: &Entries, rate: Field) {
        let entries = &entries.values();
        self.change(rate, |cpu, rate| match cpu.setup.streaming() {
            Streaming::Slab(slab) => Walker { slab }.advect(&cpu.fields[state.0], entries, rate),
            Streaming::Plane(plane) => {
                ordinates::advect(plane, &cpu.fields[state.0], entries, rate)
            }
        });
    }

    fn transmit(
        &mut self,
        field: Field,
        frequency: Field,
        shift: f64,
        entries: &[f64],
    ) -> Result<Transmitted, DeviceError> {
        self.collider.monitor.check()?;
        Ok(self.pass([field, frequency], shift, entries, false))
    }

    fn returned_fluxes(
        &mut self,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError> {
        let outflow = (self.transmit(fields[0], fields[1], shift, &entries.values())?).outflow;
        Ok((entries.walls).fluxes(&outflow, self.setup.streaming().beam_len()))
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64, entries: &Entries) {
        self.pass([field, frequency], shift, &entries.values(), true);
    }
}

/// A field whose nodes have so many `parts` of `size` values, indexed by part and then by node.
pub fn by_part(field: &mut [f64], parts: usize, size: usize) -> Vec<Vec<&mut [f64]>> {
    let nodes = field.len() / (parts * size);
    let mut all: Vec<Vec<&mut [f64]>> = (0..parts).map(|_| Vec::with_capacity(nodes)).collect();
    for (index, part) in field.chunks_exact_mut(size).enumerate() {
        all[index % parts].push(part);
    }
    all
}
