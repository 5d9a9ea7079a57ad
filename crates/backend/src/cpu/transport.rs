//! Upwind DG transport, by the kernels of a slab or of a plane.

use std::sync::Arc;

use super::slab::Walker;
use super::{Cpu, fan};
use crate::{DeviceError, Emitted, Entries, Field, Flight, Transmitted, Transport, Walls};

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
            match cpu.setup.flight() {
                Flight::Slab(slab) => {
                    let mut carried = slab.entering(entries);
                    Walker { slab }.walk(values, frequency, shift, &mut carried, keeps);
                    Transmitted::of_slab(&carried)
                }
                Flight::Plane(plane) => Transmitted {
                    exits: fan::sweep(plane, values, frequency, shift, entries, keeps),
                    slopes: None,
                },
            }
        })
    }
}

impl Transport for Cpu {
    fn exits(&mut self, state: Field) -> Result<Vec<f64>, DeviceError> {
        let nodes: Vec<usize> = match self.setup.flight() {
            Flight::Slab(slab) => slab.mesh.end_nodes().into(),
            Flight::Plane(fan) => fan.space.points.iter().map(|point| point.node).collect(),
        };
        let size = self.setup.node_len();
        let values = nodes
            .into_iter()
            .map(|node| &self.fields[state.0][node * size..][..size]);
        Ok(values.collect::<Vec<_>>().concat())
    }

    fn fluxes(&mut self, state: Field, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError> {
        Ok(walls.fluxes(&self.exits(state)?, self.setup.flight().beam_len()))
    }

    fn advect(&mut self, state: Field, entries: &Entries, rate: Field) {
        let entries = &entries.values();
        self.change(rate, |cpu, rate| match cpu.setup.flight() {
            Flight::Slab(slab) => Walker { slab }.advect(&cpu.fields[state.0], entries, rate),
            Flight::Plane(plane) => fan::advect(plane, &cpu.fields[state.0], entries, rate),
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

    fn rebound(
        &mut self,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError> {
        let exits = (self.transmit(fields[0], fields[1], shift, &entries.values())?).exits;
        Ok((entries.walls).fluxes(&exits, self.setup.flight().beam_len()))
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
