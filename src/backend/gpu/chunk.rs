//! Runs of whole elements, each small enough that a field's part fits one storage binding.

use std::f64::consts::PI;
use std::ops::Range;

use wgpu::Buffer;

use super::engine::Engine;
use super::types::Cell;
use crate::backend::{DeviceError, Setup};
use crate::collision::{CONSERVED, Equilibria, Plan};
use crate::velocity::moments::{FIRST, MIXED, Moments, SQUARES, THIRD};
use crate::velocity::{Maxwellian, coordinates};

/// Values kept for each plane by the reductions.
pub const SUMS_PER_PLANE: usize = 16;

/// A run of nodes, with everything the kernels need to know of them.
pub struct Chunk {
    /// Its nodes.
    pub nodes: Range<usize>,
    /// Its nodes times the species.
    pub cell_count: usize,
    /// Its part of each field.
    pub fields: Vec<Buffer>,
    /// A [`Cell`] per node and species.
    pub cells: Buffer,
    /// See shaders/maxwellian.wgsl.
    pub factors: Buffer,
    /// See [`Equilibria::projections`].
    pub projections: [Buffer; 2],
    /// See shaders/add_modes.wgsl.
    pub polynomials: Buffer,
    /// What the reductions leave.
    pub sums: Buffer,
}

impl Chunk {
    /// Splits the nodes of a set-up within the device's limits.
    pub fn split(engine: &Engine, setup: &Setup) -> Result<Vec<Self>, DeviceError> {
        let (grid, species) = (setup.plan.grid, setup.plan.species);
        let order = setup
            .transport
            .as_ref()
            .map_or(1, |transport| transport.mesh.order());
        let most_nodes = (engine.buffer_limit() / (4 * setup.plan.node_len()))
            .min(engine.group_limit() / species);
        let size = (most_nodes / order).max(1) * order;
        let chunk = |first: usize| {
            let nodes = first..setup.nodes.min(first + size);
            let cell_count = nodes.len() * species;
            let floats = |per_cell: usize| engine.storage(4 * per_cell * cell_count);
            let projections = || floats(CONSERVED * CONSERVED * species);
            Ok(Self {
                nodes,
                cell_count,
                fields: Vec::new(),
                cells: engine.storage(size_of::<Cell>() * cell_count)?,
                factors: floats(4 * grid.shape().iter().sum::<usize>())?,
                projections: [projections()?, projections()?],
                polynomials: floats(16)?,
                sums: floats(SUMS_PER_PLANE * grid.along)?,
            })
        };
        (0..setup.nodes).step_by(size).map(chunk).collect()
    }

    /// This chunk's part of values that are laid out node by node.
    pub fn part<'a, T>(&self, values: &'a [T], per_node: usize) -> &'a [T] {
        &values[self.nodes.start * per_node..self.nodes.end * per_node]
    }

    /// Uploads this chunk's part of the equilibria.
    pub fn set_equilibria(&self, engine: &mut Engine, plan: &Plan, equilibria: &Equilibria) {
        let locals = self
            .part(&equilibria.local, plan.species)
            .iter()
            .zip(equilibria.reference.iter().cycle());
        let floors = self.part(&equilibria.floors, plan.species);
        let cells: Vec<Cell> = locals
            .clone()
            .zip(floors)
            .map(|((local, reference), &floor)| cell(plan, local, reference, floor))
            .collect();
        engine.write(&self.cells, &cells);

        let mut factors = Vec::new();
        for (local, reference) in locals {
            for (axis, points) in plan.grid.shape().into_iter().enumerate() {
                factors.extend(coordinates(points).map(|xi| {
                    let (local, reference) = (local.factor(axis, xi), reference.factor(axis, xi));
                    [local, reference, local - reference, xi].map(|value| value as f32)
                }));
            }
        }
        engine.write(&self.factors, &factors);
        for (buffer, matrices) in self
            .projections
            .iter()
            .zip(equilibria.projections.iter().flatten())
        {
            engine.write(
                buffer,
                &narrow(self.part(matrices, (CONSERVED * plan.species).pow(2))),
            );
        }
    }

    /// Uploads this chunk's part of the polynomials.
    pub fn set_polynomials(&self, engine: &mut Engine, species: usize, polynomials: &[Moments]) {
        let vectors = |c: &Moments| {
            [FIRST, SQUARES, MIXED, THIRD]
                .map(|first| [c[first], c[first + 1], c[first + 2], c[0]].map(|value| value as f32))
        };
        let values: Vec<[[f32; 4]; 4]> = self
            .part(polynomials, species)
            .iter()
            .map(vectors)
            .collect();
        engine.write(&self.polynomials, &values);
    }
}

/// Rounds to the precision of the shaders.
pub fn narrow(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&value| value as f32).collect()
}

fn cell(plan: &Plan, local: &Maxwellian, reference: &Maxwellian, floor: f64) -> Cell {
    let base = if plan.corrected { local.density } else { 0.0 };
    Cell {
        mean: local.mean.map(|mean| mean as f32),
        beta: local.beta as f32,
        base: base as f32,
        peak: (base * (local.beta / PI).powf(1.5)) as f32,
        reference: reference.density as f32,
        excess: (base - reference.density) as f32,
        least_frequency: floor as f32,
        corrected: f32::from(plan.corrected),
        mirror_y: plan.symmetry.mirror_y.into(),
        mirror_z: plan.symmetry.mirror_z.into(),
    }
}
