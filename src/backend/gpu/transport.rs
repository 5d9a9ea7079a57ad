//! Queues the walks of all velocities through the chunks, and the boundaries between them.

use bytemuck::bytes_of;
use wgpu::Buffer;

use super::chunk::Chunk;
use super::engine::{Dispatch, Engine};
use super::source::Kernel;
use super::types::Walk;
use crate::backend::{DeviceError, Ends, Field, Transport};
use crate::collision::Plan;
use crate::velocity::Grid;

/// Transport on a device. The buffers are described in shaders/walk.wgsl and shaders/ends.wgsl.
pub struct Walker {
    /// Nodes in an element.
    pub order: usize,
    grid: Grid,
    species: usize,
    speeds: Vec<f64>,
    periodic: bool,
    /// One for each chunk.
    widths: Vec<Buffer>,
    planes: Buffer,
    sources: Buffer,
    exits: Buffer,
    entries: Buffer,
    fluxes: Buffer,
}

impl Walker {
    /// Uploads the mesh.
    pub fn new(
        engine: &mut Engine,
        plan: &Plan,
        transport: &Transport,
        chunks: &[Chunk],
    ) -> Result<Self, DeviceError> {
        let mesh = &transport.mesh;
        let widths = |chunk: &Chunk| {
            let firsts = chunk.nodes.clone().step_by(mesh.order());
            engine.constant(
                &firsts
                    .map(|node| mesh.width(node / mesh.order()) as f32)
                    .collect::<Vec<f32>>(),
            )
        };
        let widths = chunks.iter().map(widths).collect::<Result<_, _>>()?;
        let per_plane = || engine.storage(16 * transport.speeds.len());
        let per_velocity = || engine.storage(8 * plan.node_len());
        Ok(Self {
            order: mesh.order(),
            grid: plan.grid,
            species: plan.species,
            speeds: transport.speeds.clone(),
            periodic: false,
            widths,
            planes: per_plane()?,
            sources: per_velocity()?,
            exits: per_velocity()?,
            entries: per_velocity()?,
            fluxes: per_plane()?,
        })
    }

    /// Uploads the boundaries.
    pub fn set_ends(&mut self, engine: &mut Engine, ends: &Ends) {
        let plane = |(index, &speed): (usize, &f64)| {
            let [left, right] = ends.mirrored[index / self.grid.along];
            if speed > 0.0 {
                [speed, left, right, 0.0]
            } else {
                [speed, right, left, 0.0]
            }
            .map(|value| value as f32)
        };
        let planes: Vec<[f32; 4]> = self.speeds.iter().enumerate().map(plane).collect();
        let sources: Vec<[f32; 2]> = ends
            .fixed
            .iter()
            .zip(&ends.emission)
            .map(|(&fixed, &emission)| [fixed as f32, emission as f32])
            .collect();
        engine.write(&self.planes, &planes);
        engine.write(&self.sources, &sources);
        self.periodic = ends.periodic;
    }

    /// Queues a walk that finds what leaves, the boundaries, and a walk that stores.
    /// The kernel changes the first field and reads the second.
    pub fn run(
        &self,
        engine: &mut Engine,
        chunks: &[Chunk],
        kernel: Kernel,
        fields: [Field; 2],
        shift: f64,
    ) {
        let volume = self.grid.volume();
        let common = Walk {
            shift: shift as f32,
            species: self.species as u32,
            fixed_part: f32::from(matches!(kernel, Kernel::Advect(_))),
            periodic: self.periodic.into(),
            ..Default::default()
        };
        let mut push = |kernel, walk: Walk, buffers: &[&Buffer], groups: usize, grids: usize| {
            let (arguments, buffers) = (
                bytes_of(&walk).to_vec(),
                buffers.iter().copied().cloned().collect(),
            );
            engine.push(Dispatch {
                kernel,
                arguments,
                block: None,
                buffers,
                groups: [groups, self.species, 1],
                bytes: 4 * volume * grids,
            });
        };
        for (stores, carried) in [(false, &self.exits), (true, &self.entries)] {
            if stores {
                let buffers = [
                    &self.planes,
                    &self.sources,
                    &self.exits,
                    &self.fluxes,
                    &self.entries,
                ];
                push(
                    Kernel::WallFlux,
                    common,
                    &buffers[..4],
                    self.grid.along,
                    8 * self.species,
                );
                push(
                    Kernel::Inflow,
                    common,
                    &buffers,
                    volume / 64,
                    10 * self.species,
                );
            }
            for passed in 0..chunks.len() {
                for (heading, index) in [(1.0, passed), (-1.0, chunks.len() - 1 - passed)] {
                    let chunk = &chunks[index];
                    let starts = passed == 0 && !stores;
                    let walk = Walk {
                        heading,
                        starts: starts.into(),
                        stores: stores.into(),

                        ..common
                    };
                    let [changed, read] = fields.map(|field| &chunk.fields[field.0]);
                    push(
                        kernel,
                        walk,
                        &[&self.planes, &self.widths[index], carried, changed, read],
                        volume / 64,
                        2 * chunk.cell_count,
                    );
                }
            }
        }
    }
}
