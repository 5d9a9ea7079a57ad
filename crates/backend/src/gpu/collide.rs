//! Runs the collision program over as many quartets of nodes at a time as its work space holds.

use std::sync::Arc;

use boltzmix_core::collision::Plan;
use bytemuck::bytes_of;
use wgpu::{Buffer, TextureView};

use super::banks::{Layout, QUARTET};
use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::program::{Program, Step};
use super::source::Kernel;
use super::tuner::Tuner;
use super::types::{Batch, Gather};
use crate::{DeviceError, Monitor, Setup};

/// The collision operator on a device.
pub struct Collider {
    /// Chooses the quartets in a dispatch.
    pub tuner: Tuner,
    steps: Vec<Step>,
    blocks: Buffer,
    tables: Buffer,
    phases: Buffer,
    layout: Layout,
    banks: Vec<TextureView>,
    monitor: Arc<Monitor>,
}

impl Collider {
    /// Records and uploads the program.
    pub fn new(
        engine: &mut Engine,
        setup: &Setup,
        monitor: Arc<Monitor>,
    ) -> Result<Self, DeviceError> {
        let layout = Layout::new(&setup.plan, engine);
        // Batches of equal size leave no small one at the end.
        let all = setup.nodes.div_ceil(QUARTET);
        let quartets = all.div_ceil(all.div_ceil(layout.quartets().min(engine.group_limit())));
        let program = Program::record(&setup.plan, layout, engine.group_limit());
        Ok(Self {
            blocks: engine.uniforms(&program.blocks)?,
            tables: engine.constant(&program.tables)?,
            phases: engine.constant(&program.phases.values)?,
            banks: layout.allocate(engine, quartets)?,
            steps: program.steps,
            layout,
            monitor,
            tuner: Tuner::new(quartets),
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
        let (nodes, most) = (chunk.nodes.len(), QUARTET * self.tuner.quartets());
        for first_node in (0..nodes).step_by(most) {
            let gather = Gather {
                first_node: first_node as u32,
                nodes: nodes as u32,
                species: plan.species as u32,
                mirror_y: plan.symmetry.mirror_y.into(),
                mirror_z: plan.symmetry.mirror_z.into(),
            };
            let count = most.min(nodes - first_node);
            for step in self.steps.iter().filter(|step| step.term == term) {
                self.monitor.check()?;
                self.monitor.count(step.products * count);
                engine.push(self.dispatch(step, chunk, gather, count.div_ceil(QUARTET)));
            }
        }
        Ok(())
    }

    /// A step at so many `quartets`.
    fn dispatch(&self, step: &Step, chunk: &Chunk, gather: Gather, quartets: usize) -> Dispatch {
        let [deviation, rate, frequency] = &chunk.coarse;
        let batch = Batch {
            room: self.layout.room(),
            jobs: step.jobs as u32,
            padding: 0,
        };
        let (arguments, buffers) = match step.kernel {
            Kernel::Fft(_) | Kernel::PhaseShift(_) | Kernel::PhaseProduct(..) => {
                (bytes_of(&batch), vec![&self.phases])
            }
            Kernel::Matrix(..) => (bytes_of(&batch), vec![]),
            Kernel::Accumulate(..) => (bytes_of(&batch), vec![&self.tables]),
            Kernel::Weigh(_) => (&[][..], vec![&self.tables]),
            Kernel::Deviation(_) => (bytes_of(&gather), vec![deviation]),
            Kernel::Loss(_) => (bytes_of(&gather), vec![rate, frequency]),
            other => unreachable!("{other:?} is not a collision kernel"),
        };
        let blocks = (step.blocks.iter()).map(|&offset| (self.blocks.clone(), offset));
        let bases = (step.species.iter())
            .map(|&species| chunk.bases_of(species, gather.first_node as usize));
        Dispatch {
            kernel: step.kernel,
            arguments: arguments.to_vec(),
            blocks: blocks.chain(bases).collect(),
            textures: (step.banks.iter())
                .map(|&bank| self.banks[bank as usize].clone())
                .collect(),
            buffers: buffers.into_iter().cloned().collect(),
            groups: [step.groups[0], step.groups[1], quartets],
            bytes: step.bytes * quartets,
            operations: 0,
        }
    }
}
