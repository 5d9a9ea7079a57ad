//! The collision operator as a list of kernel runs over numbered slots. It needs no device.

use std::ops::Range;

use boltzmix_core::collision::{Plan, Term};
use bytemuck::Pod;

use super::banks::{Bank, Layout, Slot, TEXEL};
use super::blocks;
use super::fft::Phases;
use super::passes::{Operation, Route};
use super::source::{Kernel, WORKGROUP};
use super::types::{DeviationJob, UNIFORM_ALIGNMENT};

/// One dispatch, to be repeated for each batch of quartets. It binds its arguments, its blocks, the
/// Maxwellians of its species and its banks, in that order.
pub struct Step {
    /// The kernel.
    pub kernel: Kernel,
    /// The byte offsets of its blocks, the first of which has its jobs.
    pub blocks: Vec<usize>,
    /// The jobs of a pass.
    pub jobs: usize,
    /// The species whose Maxwellians it needs.
    pub species: Vec<usize>,
    /// The banks that it reads, and then any that it writes.
    pub banks: Vec<Bank>,
    /// Its workgroups for one quartet.
    pub groups: [usize; 2],
    /// Its term's place in the plan.
    pub term: usize,
    /// The bytes of grids that it reads and writes for one quartet.
    pub bytes: usize,
    /// The products that it forms at each node.
    pub products: usize,
}

/// The steps and the tables that they index.
pub struct Program {
    /// In order.
    pub steps: Vec<Step>,
    /// Their uniform blocks, with room for a binding at the last.
    pub blocks: Vec<u8>,
    /// The weights of the gain and the loss.
    pub tables: Vec<f32>,
    /// The twiddles and the phases.
    pub phases: Phases,
}

/// Adds the steps of one term after another to a program.
pub struct Recorder<'a> {
    /// The operator.
    pub plan: &'a Plan,
    /// The present term.
    pub term: &'a Term,
    /// Its place in the plan.
    pub term_index: usize,
    /// What is recorded so far.
    pub program: &'a mut Program,
    /// The slots.
    pub layout: Layout,
    /// The most workgroups along one dimension.
    pub most_groups: usize,
}

impl Program {
    /// Records a plan for a device that takes so many workgroups along one dimension.
    pub fn record(plan: &Plan, layout: Layout, most_groups: usize) -> Self {
        let mut program = Self {
            steps: Vec::new(),
            blocks: Vec::new(),
            tables: Vec::new(),
            phases: Phases::default(),
        };
        for (term_index, term) in plan.terms.iter().enumerate() {
            let mut recorder = Recorder {
                plan,
                term,
                term_index,
                program: &mut program,
                layout,
                most_groups,
            };
            recorder.gather();
            recorder.sources();
            let modes = recorder.gain();
            recorder.gain_values(modes);
            recorder.frequencies();
            recorder.sides().for_each(|side| recorder.loss(side));
        }
        program.blocks.extend([0; blocks::BYTES]);
        program
    }

    /// Adds a table, and gives its offset.
    pub fn table(&mut self, values: impl Iterator<Item = f64>) -> u32 {
        let offset = self.tables.len();
        self.tables.extend(values.map(|value| value as f32));
        offset as u32
    }
}

impl Recorder<'_> {
    /// The present term's sides: one for like molecules, else two.
    pub fn sides(&self) -> Range<u32> {
        0..self.term.targets.len() as u32
    }

    /// Adds a uniform block, and gives its offset.
    pub fn block(&mut self, items: &[impl Pod]) -> usize {
        let blocks = &mut self.program.blocks;
        let offset = blocks.len().next_multiple_of(UNIFORM_ALIGNMENT);
        blocks.resize(offset, 0);
        blocks.extend_from_slice(bytemuck::cast_slice(items));
        offset
    }

    /// A step of the present term, with no blocks yet.
    pub fn step(
        &self,
        kernel: Kernel,
        banks: impl Into<Vec<Bank>>,
        groups: [usize; 2],
        bytes: usize,
    ) -> Step {
        Step {
            kernel,
            blocks: Vec::new(),
            jobs: groups[1],
            species: Vec::new(),
            banks: banks.into(),
            groups,
            term: self.term_index,
            bytes,
            products: 0,
        }
    }

    /// Adds a step with an invocation for each job and each point of the plan's grid. A job moves as much
    /// as so many `slots`.
    pub fn at_each_point(
        &mut self,
        kernel: Kernel,
        jobs: &[impl Pod],
        (banks, slots): (&[Bank], usize),
        species: Option<usize>,
    ) {
        let volume = self.plan.grid.volume();
        let bytes = TEXEL * volume * slots * jobs.len();
        let step = Step {
            blocks: vec![self.block(jobs)],
            species: species.into_iter().collect(),
            ..self.step(kernel, banks, [volume / WORKGROUP, jobs.len()], bytes)
        };
        self.program.steps.push(step);
    }

    /// The slot of one side's deviation on the grid of its gain.
    pub fn deviation(&self, side: u32) -> Slot {
        (self.term.targets[side as usize].resize).map_or(Slot::input(side), |_| Slot::resized(side))
    }

    /// Gathers each side's deviation, and takes it to the grid of its gain.
    fn gather(&mut self) {
        let (grid, mut routes) = (self.plan.grid, Vec::new());
        for (side, target) in (0..).zip(&self.term.targets) {
            let (input, species) = (Slot::input(side), target.species);
            let job = DeviationJob {
                species: species as u32,
                output: input.index,
            };
            let kernel = Kernel::Deviation(grid);
            self.at_each_point(kernel, &[job], (&[input.bank], 3), Some(species));
            routes.extend(target.resize.map(|resize| Route {
                slots: [input, Slot::resized(side)],
                grids: [grid, target.grid],
                operations: resize.down.map(Operation::Matrix),
            }));
        }
        self.routes(&routes);
    }
}
