//! The collision operator as a list of kernel runs over numbered slots. It needs no device.

use std::ops::Range;

use bytemuck::Pod;

use super::banks::{Bank, Layout, Slot, TEXEL};
use super::blocks;
use super::passes::Route;
use super::source::{Kernel, WORKGROUP};
use super::types::{DeviationJob, LossJob, UNIFORM_ALIGNMENT, WeighJob};
use crate::collision::{Plan, Term};

/// One dispatch, to be repeated for each batch of quads. It binds its arguments, its blocks, the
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
    /// Its workgroups for one quad.
    pub groups: [usize; 2],
    /// Its term's place in the plan.
    pub term: usize,
    /// The bytes of grids that it reads and writes for one quad.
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
}

/// Adds the steps of one term after another to a program.
pub struct Recorder<'a> {
    /// The operator.
    pub plan: &'a Plan,
    /// The present term.
    pub term: &'a Term,
    /// Its place in the plan.
    term_index: usize,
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
            recorder.levels();
            let modes = recorder.gain();
            recorder.gain_values(modes);
            recorder.frequencies();
            recorder.sides().for_each(|side| recorder.loss(side));
        }
        program.blocks.extend([0; blocks::BYTES]);
        program
    }

    /// Adds a table, and gives its offset.
    pub fn table(&mut self, values: &[f64]) -> u32 {
        self.tables.extend(super::narrow(values));
        (self.tables.len() - values.len()) as u32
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
    fn at_each_point(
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
                tables: resize.down,
            }));
        }
        self.multiply_all(&routes);
    }

    /// Returns each side's gain from its `modes` to velocity space, on the plan's grid.
    fn gain_values(&mut self, modes: Bank) {
        let route = |side: u32| {
            let target = &self.term.targets[side as usize];
            Route {
                slots: [modes.gain(side), Bank::Outer.gain(side)],
                grids: [target.grid, self.plan.grid],
                tables: target.gain_synthesis,
            }
        };
        self.multiply_all(&self.sides().map(route).collect::<Vec<_>>());
    }

    /// Convolves for the collision frequencies. Work slot 2·side + i of [`Bank::Outer`] takes the
    /// convolution of input i of that side's partner.
    fn frequencies(&mut self) {
        let (term, grid, each) = (self.term, self.plan.grid, 0..2 * self.sides().end);
        let analysis = |own: u32| {
            let partner = term.partner(own as usize / 2);
            let input = Slot::input(partner as u32).after(own % 2);
            Route {
                slots: [input, Bank::Outer.work(own)],
                grids: [grid; 2],
                tables: term.targets[partner].analysis,
            }
        };
        self.multiply_all(&each.clone().map(analysis).collect::<Vec<_>>());
        let weights: Vec<u32> = (term.targets.iter())
            .map(|target| self.program.table(&target.loss))
            .collect();
        let weigh = |own: u32| WeighJob {
            slot: Bank::Outer.work(own).index,
            weights: weights[own as usize / 2],
            ..Default::default()
        };
        let jobs: Vec<WeighJob> = each.clone().map(weigh).collect();
        let banks = [Bank::Outer, Bank::Middle];
        self.at_each_point(Kernel::Weigh(grid), &jobs, (&banks, 2), None);
        let synthesis = |own: u32| Route {
            slots: [Bank::Middle, Bank::Outer].map(|bank| bank.work(own)),
            grids: [grid; 2],
            tables: term.targets[own as usize / 2].synthesis,
        };
        self.multiply_all(&each.map(synthesis).collect::<Vec<_>>());
    }

    /// Adds one side's gain minus its loss to the result.
    fn loss(&mut self, side: u32) {
        let (terms, species) = (&self.plan.terms, self.term.targets[side as usize].species);
        let absent = |terms: &[Term]| {
            let mut targets = terms.iter().flat_map(|term| &term.targets);
            targets.all(|target| target.species != species).into()
        };
        let job = LossJob {
            species: species as u32,
            deviation: Slot::input(side).index,
            gain: Bank::Outer.gain(side).index,
            frequencies: Bank::Outer.work(2 * side).index,
            starts: absent(&terms[..self.term_index]),
            ends: absent(&terms[self.term_index + 1..]),
        };
        let (kernel, banks) = (Kernel::Loss(self.plan.grid), [Bank::Kept, Bank::Outer]);
        self.at_each_point(kernel, &[job], (&banks, 8), Some(species));
    }
}
