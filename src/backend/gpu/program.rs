//! The collision operator as a list of kernel runs over numbered slots. It needs no device.

use std::iter::once;
use std::ops::{Range, RangeInclusive};

use bytemuck::Pod;

use super::blocks;
use super::passes::{PlaneMove, Transform};
use super::source::{Kernel, fold};
use super::types::{DeviationJob, Job, LossJob, UNIFORM_ALIGNMENT, WeighJob};
use crate::collision::{Plan, Term};
use crate::velocity::Grid;

// The slots of one pair of nodes. A side is the heavy or the light species of a term.
/// For each side, its deviation and then f itself.
pub const INPUTS: u32 = 0;
/// For each side, the deviation's spectrum, and in the end the gain.
pub const SPECTRA: u32 = 4;
/// For each side, the deviation's spectrum along x and y alone, for level products.
pub const LEVEL_SPECTRA: u32 = 6;
/// For each side whose gain has a coarser grid, the deviation on that.
const RESIZED: u32 = 8;
/// For each side, the spectrum of its gain.
pub const SUMS: u32 = 10;
const FIXED_SLOTS: u32 = SUMS + 2;
/// These follow, each with a slot per product in flight, and then the carriers' sums.
const REGIONS: usize = 4;

/// The block of a kernel that has none.
const NO_BLOCK: &[u8] = &[];

/// The fewest and the most products in flight. The loss term needs four slots of a region.
pub const WIDTHS: RangeInclusive<usize> = 4..=blocks::PRODUCTS;

/// The slots that a pair of nodes needs with `width` products in flight.
pub fn slots(plan: &Plan, width: usize) -> usize {
    FIXED_SLOTS as usize + REGIONS * width + plan.most_carriers().max(width)
}

/// Whether a grid has [`LEVEL_SPECTRA`]. A folded plane is always transformed along both axes.
pub fn has_level_spectra(grid: Grid) -> bool {
    fold(grid.across) == 1
}

/// One dispatch, to be repeated for each batch of node pairs.
pub struct Step {
    /// The kernel.
    pub kernel: Kernel,
    /// Its jobs in [`Program::jobs`].
    pub jobs: Range<u32>,
    /// The byte offset of its block, if it has one.
    pub block: Option<usize>,
    /// Its term's place in the plan.
    pub term: usize,
    /// The term's heavy and light species.
    pub species: [u32; 2],
    /// The term's ratio of boxes.
    pub ratio: f32,
    /// −1 for inverse transforms.
    pub sign: f32,
    /// The points of the grids that it reads.
    pub points: usize,
    /// The slots read and written, for one pair of nodes.
    pub traffic: usize,
    /// The products that it forms at each node.
    pub products: usize,
}

/// The steps and the tables that they index.
pub struct Program {
    /// In order.
    pub steps: Vec<Step>,
    /// The jobs of all steps. A kernel sees this as an array of its own kind.
    pub jobs: Vec<u8>,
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
    pub program: Program,
    /// The products in flight.
    pub width: usize,
}

impl Program {
    /// Records a plan with `width` products in flight.
    pub fn record(plan: &Plan, width: usize) -> Self {
        let program = Self {
            steps: Vec::new(),
            jobs: Vec::new(),
            blocks: vec![0; blocks::BYTES],
            tables: Vec::new(),
        };
        let Some(term) = plan.terms.first() else {
            return program;
        };
        let mut recorder = Recorder {
            plan,
            term,
            term_index: 0,
            program,
            width,
        };
        for (index, term) in plan.terms.iter().enumerate() {
            (recorder.term, recorder.term_index) = (term, index);
            recorder.sides().for_each(|side| recorder.spectra(side));
            recorder.gain();
            recorder.sides().for_each(|side| recorder.gain_values(side));
            recorder.loss();
        }
        recorder.program
    }

    /// Adds jobs, and gives their indices in an array of that kind.
    fn store<T: Pod>(&mut self, items: &[T]) -> Range<u32> {
        let first = self.jobs.len().div_ceil(size_of::<T>());
        self.jobs.resize(first * size_of::<T>(), 0);
        self.jobs.extend_from_slice(bytemuck::cast_slice(items));
        first as u32..(first + items.len()) as u32
    }

    /// Adds a block, and gives its offset.
    fn block(&mut self, bytes: &[u8]) -> usize {
        let offset = (self.blocks.len() - blocks::BYTES).next_multiple_of(UNIFORM_ALIGNMENT);
        self.blocks.resize(offset + bytes.len() + blocks::BYTES, 0);
        self.blocks[offset..][..bytes.len()].copy_from_slice(bytes);
        offset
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

    /// The first slot of each region.
    pub fn regions(&self) -> [u32; REGIONS] {
        std::array::from_fn(|region| FIXED_SLOTS + (region * self.width) as u32)
    }

    /// The slots of the carriers' sums.
    pub fn carried(&self) -> Range<u32> {
        FIXED_SLOTS + (REGIONS * self.width) as u32..slots(self.plan, self.width) as u32
    }

    /// Adds a step that reads grids of so many `points`, and a uniform `block` unless that is empty.
    pub fn step<J: Job>(
        &mut self,
        kernel: Kernel,
        points: usize,
        jobs: impl IntoIterator<Item = J>,
        block: &[impl Pod],
    ) -> &mut Step {
        let jobs: Vec<J> = jobs.into_iter().collect();
        let stored = self.program.store(&jobs);
        let block = (!block.is_empty()).then(|| self.program.block(bytemuck::cast_slice(block)));
        self.program.steps.push(Step {
            kernel,
            jobs: stored,
            block,
            term: self.term_index,
            species: [0, self.term.partner(0)].map(|side| self.term.targets[side].species as u32),
            ratio: self.term.ratio as f32,
            sign: 1.0,
            points,
            products: 0,
            traffic: jobs.iter().map(J::traffic).sum::<u32>() as usize,
        });
        self.program
            .steps
            .last_mut()
            .expect("a step was just pushed")
    }

    /// The slot of one side's deviation on the grid of its gain.
    pub fn deviation(&self, side: u32) -> u32 {
        (self.term.targets[side as usize].resize).map_or(INPUTS + 2 * side, |_| RESIZED + side)
    }

    /// Gathers one side's deviation, and makes the spectra that its shifts start from.
    fn spectra(&mut self, side: u32) {
        let (whole, target, [a, b, ..]) = (
            self.plan.grid,
            &self.term.targets[side as usize],
            self.regions(),
        );
        if side == 0 {
            let jobs = self.sides().map(|side| DeviationJob {
                output: INPUTS + 2 * side,
            });
            self.step(Kernel::Deviation(whole), whole.volume(), jobs, NO_BLOCK);
        }
        let (grid, input) = (target.grid, self.deviation(side));
        if let Some(resize) = target.resize {
            self.multiply_all(
                [whole, grid],
                once(([INPUTS + 2 * side, a, b, input], resize.down)),
            );
        }
        // A light species in its own box is shifted by matrices, which need no spectrum.
        if self.term.zoom_of(side as usize).is_some() {
            return;
        }
        let kinds = [(a, SPECTRA, false), (b, LEVEL_SPECTRA, true)];
        let kinds = &kinds[..1 + usize::from(has_level_spectra(grid))];
        let planes = kinds.iter().map(|&(spare, _, is_level)| PlaneMove {
            is_level,
            ..PlaneMove::plain(grid, [input, spare])
        });
        self.across(Transform::Forward, grid, planes);
        let lines = (kinds.iter()).map(|&(spare, first, _)| (spare, first + side, None));
        self.along(Transform::Forward, grid, lines);
    }

    /// Returns one side's gain to velocity space, on the plan's grid.
    fn gain_values(&mut self, side: u32) {
        let (target, [a, b, ..]) = (&self.term.targets[side as usize], self.regions());
        let (grid, [along, across, _], output) = (target.grid, target.unshifted, SPECTRA + side);
        self.along(Transform::Inverse, grid, [(SUMS + side, a, Some(along))]);
        let planes = PlaneMove {
            phases: [Some(across); 2],
            ..PlaneMove::plain(grid, [a, output])
        };
        self.across(Transform::Inverse, grid, [planes]);
        if let Some(resize) = target.resize {
            self.multiply_all(
                [grid, self.plan.grid],
                once(([output, a, b, output], resize.up)),
            );
        }
    }

    /// Convolves for the collision frequencies, and adds gain minus loss to the result.
    fn loss(&mut self) {
        // Slot 2·side + i of a region holds the convolution of input i of that side's partner.
        let (plan, term, [a, b, ..]) = (self.plan, self.term, self.regions());
        let (grid, each) = (plan.grid, 0..2 * self.sides().end);
        let target = |slot: u32| &term.targets[slot as usize / 2];
        let partner = |slot: u32| 2 * term.partner(slot as usize / 2) as u32 + slot % 2;
        let analysis = |slot: u32| {
            (
                [INPUTS + partner(slot), a + slot, b + slot, a + slot],
                target(partner(slot)).analysis,
            )
        };
        self.multiply_all([grid; 2], each.clone().map(analysis));
        let weights: Vec<u32> = (term.targets.iter())
            .map(|target| self.program.table(&target.loss))
            .collect();
        let weigh = |slot: u32| WeighJob {
            slot: a + slot,
            weights: weights[slot as usize / 2],
        };
        self.step(
            Kernel::Weigh(grid),
            grid.volume(),
            each.clone().map(weigh),
            NO_BLOCK,
        );
        let synthesis = |slot: u32| {
            (
                [a, b, a, b].map(|region| region + slot),
                target(slot).synthesis,
            )
        };
        self.multiply_all([grid; 2], each.map(synthesis));

        let term_index = self.term_index;
        let add = |side: u32| {
            let species = target(2 * side).species;
            let absent = |terms: &[Term]| {
                terms
                    .iter()
                    .flat_map(|term| &term.targets)
                    .all(|target| target.species != species)
            };
            let (starts, ends) = (
                absent(&plan.terms[..term_index]).into(),
                absent(&plan.terms[term_index + 1..]).into(),
            );
            LossJob {
                deviation: INPUTS + 2 * side,
                gain: SPECTRA + side,
                frequencies: b + 2 * side,
                starts,
                ends,
            }
        };
        self.step(
            Kernel::Loss(grid),
            grid.volume(),
            self.sides().map(add),
            NO_BLOCK,
        );
    }
}
