//! Runs the collision program over as many pairs of nodes at a time as its work space holds.

use std::sync::Arc;

use bytemuck::bytes_of;
use wgpu::Buffer;

use super::chunk::Chunk;
use super::engine::{Dispatch, Engine};
use super::program::{self, Program, Step, WIDTHS};
use super::source::Kernel;
use super::tuner::Tuner;
use super::types::{Batch, Gather};
use crate::backend::{DeviceError, Monitor, Setup};
use crate::collision::Plan;

/// The largest work space, in bytes. It is all the memory that the operator needs.
pub const WORK_SPACE: usize = 96 << 20;

/// The collision operator on a device.
pub struct Collider {
    /// Chooses the pairs of nodes in a dispatch.
    pub tuner: Tuner,
    steps: Vec<Step>,
    jobs: Buffer,
    blocks: Buffer,
    tables: Buffer,
    slots: Buffer,
    slots_per_pair: usize,
    monitor: Arc<Monitor>,
}

impl Collider {
    /// Records and uploads the program.
    pub fn new(
        engine: &mut Engine,
        setup: &Setup,
        monitor: Arc<Monitor>,
    ) -> Result<Self, DeviceError> {
        let slot_bytes = 8 * setup.plan.grid.volume();
        let room = WORK_SPACE.min(engine.buffer_limit()) / slot_bytes;
        let width = WIDTHS
            .rev()
            .find(|&width| program::slots(&setup.plan, width) <= room)
            .unwrap_or(*WIDTHS.start());
        let slots_per_pair = program::slots(&setup.plan, width);
        // Batches of equal size leave no small one at the end.
        let all_pairs = setup.nodes.div_ceil(2);
        let pairs = all_pairs.div_ceil(all_pairs.div_ceil((room / slots_per_pair).max(1)));
        let program = Program::record(&setup.plan, width);
        Ok(Self {
            jobs: engine.constant(&program.jobs)?,
            blocks: engine.uniforms(&program.blocks)?,
            tables: engine.constant(&program.tables)?,
            slots: engine.storage(pairs * slots_per_pair * slot_bytes)?,
            steps: program.steps,
            slots_per_pair,
            monitor,
            tuner: Tuner::new(pairs),
        })
    }

    /// The kernel of each step.
    pub fn kernels(&self) -> impl Iterator<Item = Kernel> {
        self.steps.iter().map(|step| step.kernel)
    }

    /// Queues one term at one chunk's nodes, on the collision grid.
    pub fn run(
        &self,
        engine: &mut Engine,
        plan: &Plan,
        chunk: &Chunk,
        term: usize,
    ) -> Result<(), DeviceError> {
        let [deviation, rate, frequency] = &chunk.coarse;
        let Self {
            jobs,
            tables,
            slots,
            ..
        } = self;
        let (grid, nodes) = (plan.grid, chunk.nodes.len());
        for first_node in (0..nodes).step_by(2 * self.tuner.pairs()) {
            let pairs = self.tuner.pairs().min((nodes - first_node).div_ceil(2));
            for step in self.steps.iter().filter(|step| step.term == term) {
                self.monitor.check()?;
                self.monitor
                    .count(step.products * (2 * pairs).min(nodes - first_node));
                let batch = Batch {
                    first_job: step.jobs.start,
                    slots: self.slots_per_pair as u32,
                    room: grid.volume() as u32,
                    sign: step.sign,
                };
                let gather = Gather {
                    first_job: batch.first_job,
                    slots: batch.slots,
                    room: batch.room,
                    first_node: first_node as u32,
                    nodes: nodes as u32,
                    species: plan.species as u32,
                    heavy: step.species[0],
                    light: step.species[1],
                    ratio: step.ratio,
                    mirror_y: plan.symmetry.mirror_y.into(),
                    mirror_z: plan.symmetry.mirror_z.into(),
                };
                let (batch, gather) = (bytes_of(&batch), bytes_of(&gather));
                let (arguments, buffers) = match step.kernel {
                    Kernel::ShiftX(_) | Kernel::ShiftYz(_) | Kernel::Matrix(..) => {
                        (batch, vec![slots, jobs])
                    }
                    Kernel::Accumulate(..) | Kernel::Weigh(_) => (batch, vec![slots, jobs, tables]),
                    Kernel::Product(..) => (gather, vec![slots, jobs, &chunk.bases]),
                    Kernel::Deviation(_) => (gather, vec![jobs, slots, &chunk.bases, deviation]),
                    Kernel::Loss(_) => (gather, vec![jobs, slots, &chunk.bases, rate, frequency]),
                    other => unreachable!("{other:?} is not a collision kernel"),
                };
                engine.push(Dispatch {
                    kernel: step.kernel,
                    arguments: arguments.to_vec(),
                    block: step.block.map(|offset| (self.blocks.clone(), offset)),
                    buffers: buffers.into_iter().cloned().collect(),
                    groups: [step.kernel.workgroups(step.points), step.jobs.len(), pairs],
                    bytes: 8 * step.points * step.traffic * pairs,
                });
            }
        }
        Ok(())
    }
}
