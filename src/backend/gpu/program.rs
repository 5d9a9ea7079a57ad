//! The collision operator as a list of kernel runs over numbered slots. It needs no device.

use std::ops::{Range, RangeInclusive};

use super::blocks::{self, Blocks};
use super::source::{Kernel, fold};
use super::types::{DeviationJob, Job, LossJob, MatrixJob, ShiftXJob, ShiftYzJob, WeighJob};
use crate::collision::{Plan, TableId, Term};
use crate::velocity::Grid;

/// Partial sums per gain spectrum, which lets that many workgroups add to it at once.
pub const LANES: u32 = 4;

// The slots of one pair of nodes. A side is the heavy or the light species of a term.
/// For each side, its deviation and then f itself.
pub const INPUTS: u32 = 0;
/// For each side, the deviation's spectrum, and in the end the gain.
pub const SPECTRA: u32 = 4;
/// For each side, the deviation's spectrum along x and y alone, for level products.
pub const LEVEL_SPECTRA: u32 = 6;
/// For each side whose gain has a coarser grid, the deviation on that.
const RESIZED: u32 = 8;
/// For each side, the [`LANES`] partial sums.
pub const SUMS: u32 = 10;
const FIXED_SLOTS: u32 = SUMS + 2 * LANES;
/// These follow, each with a slot per product in flight.
const REGIONS: usize = 4;

/// The fewest and the most products in flight. The loss term needs four slots of a region.
pub const WIDTHS: RangeInclusive<usize> = 4..=blocks::PRODUCTS;

/// The slots that a pair of nodes needs with `width` products in flight.
pub fn slots(width: usize) -> usize {
    FIXED_SLOTS as usize + REGIONS * width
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
    /// The byte offset of its block.
    pub block: usize,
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
    /// The jobs of all steps, and their parts. A kernel sees this as an array of its own kind.
    pub jobs: Vec<u8>,
    /// Phases and products.
    pub blocks: Blocks,
    /// Matrices and weights, each starting on a multiple of four.
    pub tables: Vec<f32>,
}

/// From one slot to another, with a table.
pub type Move = (u32, u32, TableId);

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
    /// The partial sums that hold something so far.
    pub lanes_used: u32,
    /// Where each of the plan's matrices starts, once it is needed.
    matrices: Vec<Option<u32>>,
}

impl Program {
    /// Records a plan with `width` products in flight.
    pub fn record(plan: &Plan, width: usize) -> Self {
        let program = Self {
            steps: Vec::new(),
            jobs: Vec::new(),
            blocks: Blocks::new(),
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
            lanes_used: 0,
            matrices: Vec::new(),
        };
        for (index, term) in plan.terms.iter().enumerate() {
            (recorder.term, recorder.term_index, recorder.lanes_used) = (term, index, 0);
            recorder.sides().for_each(|side| recorder.spectra(side));
            recorder.gain();
            recorder.sides().for_each(|side| recorder.gain_values(side));
            recorder.loss();
        }
        recorder.program
    }

    /// Adds jobs or their parts, and gives their indices in an array of that kind.
    pub fn store<T: bytemuck::Pod>(&mut self, items: &[T]) -> Range<u32> {
        let first = self.jobs.len().div_ceil(size_of::<T>());
        self.jobs.resize(first * size_of::<T>(), 0);
        self.jobs.extend_from_slice(bytemuck::cast_slice(items));
        first as u32..(first + items.len()) as u32
    }

    /// Adds a table, and gives its offset in vectors of four.
    pub fn table(&mut self, values: impl IntoIterator<Item = f64>) -> u32 {
        let offset = self.tables.len() / 4;
        self.tables
            .extend(values.into_iter().map(|value| value as f32));
        self.tables
            .resize(self.tables.len().next_multiple_of(4), 0.0);
        offset as u32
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

    /// Adds a step that reads grids of so many `points`. Its transforms, if it has any, are inverse.
    pub fn step<J: Job>(
        &mut self,
        kernel: Kernel,
        points: usize,
        jobs: impl IntoIterator<Item = J>,
    ) -> &mut Step {
        let jobs: Vec<J> = jobs.into_iter().collect();
        let stored = self.program.store(&jobs);
        self.program.steps.push(Step {
            kernel,
            jobs: stored,
            block: self.program.blocks.offset(),
            term: self.term_index,
            species: [0, self.term.partner(0)].map(|side| self.term.targets[side].species as u32),
            ratio: self.term.ratio as f32,
            sign: -1.0,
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

    /// Adds forward transforms of planes: from one slot to another, along so many axes.
    pub fn forward_across(&mut self, grid: Grid, moves: impl IntoIterator<Item = (u32, u32, u32)>) {
        let job = |(input, output, axes)| ShiftYzJob {
            input,
            output,
            phases: blocks::NO_PHASES,
            axes,
        };
        self.step(
            Kernel::ShiftYz(grid),
            grid.volume(),
            moves.into_iter().map(job),
        )
        .sign = 1.0;
    }

    /// Adds inverse transforms along x, with phases.
    pub fn inverse_along(&mut self, grid: Grid, moves: impl IntoIterator<Item = Move>) {
        let job = |(input, output, id)| ShiftXJob {
            input,
            output,
            phases: self.program.blocks.phases(self.plan, id),
        };
        let jobs: Vec<ShiftXJob> = moves.into_iter().map(job).collect();
        self.step(Kernel::ShiftX(grid), grid.volume(), jobs);
    }

    /// Adds multiplications of one axis by matrices, on the way from one grid to another.
    pub fn multiply(
        &mut self,
        grids: [Grid; 2],
        axis: usize,
        moves: impl IntoIterator<Item = Move>,
    ) {
        let [from, to] = grids.map(Grid::shape);
        let lines: usize = to[..axis].iter().chain(&from[axis + 1..]).product();
        let job = |(input, output, id): Move| {
            self.matrices.resize(self.matrices.len().max(id + 1), None);
            let matrix = *self.matrices[id]
                .get_or_insert_with(|| self.program.table(self.plan.tables[id].iter().copied()));
            MatrixJob {
                input,
                output,
                matrix,
                lines: lines as u32,
            }
        };
        let jobs: Vec<MatrixJob> = moves.into_iter().map(job).collect();
        self.step(
            Kernel::Matrix(from[axis], to[axis]),
            lines * from[axis],
            jobs,
        );
    }

    /// Adds the three multiplications that take some slots to another grid. Each list of `slots`
    /// holds the input, two spare ones and the output.
    pub fn multiply_all(&mut self, grids: [Grid; 2], routes: &[([u32; 4], [TableId; 3])]) {
        for axis in 0..3 {
            let moves = routes
                .iter()
                .map(|(slots, ids)| (slots[axis], slots[axis + 1], ids[axis]));
            self.multiply(grids, axis, moves);
        }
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
            self.step(Kernel::Deviation(whole), whole.volume(), jobs);
        }
        let (grid, input) = (target.grid, self.deviation(side));
        if let Some(resize) = target.resize {
            self.multiply_all(
                [whole, grid],
                &[([INPUTS + 2 * side, a, b, input], resize.down)],
            );
        }
        // A light species in its own box is shifted by matrices, which need no spectrum.
        if self.term.zoom_of(side as usize).is_some() {
            return;
        }
        let kinds =
            &[(a, SPECTRA, 2), (b, LEVEL_SPECTRA, 1)][..1 + usize::from(has_level_spectra(grid))];
        self.forward_across(
            grid,
            kinds.iter().map(|&(spare, _, axes)| (input, spare, axes)),
        );
        let job = |&(input, first, _): &(u32, u32, u32)| ShiftXJob {
            input,
            output: first + side,
            phases: blocks::NO_PHASES,
        };
        self.step(Kernel::ShiftX(grid), grid.volume(), kinds.iter().map(job))
            .sign = 1.0;
    }

    /// Adds up one side's partial sums, and returns them to velocity space on the plan's grid.
    fn gain_values(&mut self, side: u32) {
        let (target, [a, b, ..]) = (&self.term.targets[side as usize], self.regions());
        let (grid, [along, across, _]) = (target.grid, target.unshifted);
        let sum = WeighJob {
            first_input: SUMS + side * LANES,
            inputs: self.lanes_used,
            output: a,
            weights: self.program.table(vec![1.0; grid.octant().count()]),
        };
        self.step(Kernel::Weigh(grid), grid.volume(), [sum]);
        self.inverse_along(grid, [(a, b, along)]);
        let job = ShiftYzJob {
            input: b,
            output: SPECTRA + side,
            phases: self.program.blocks.phases(self.plan, across),
            axes: 2,
        };
        self.step(Kernel::ShiftYz(grid), grid.volume(), [job]);
        if let Some(resize) = target.resize {
            self.multiply_all(
                [grid, self.plan.grid],
                &[([job.output, a, b, job.output], resize.up)],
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
        self.multiply_all([grid; 2], &each.clone().map(analysis).collect::<Vec<_>>());
        let weights: Vec<u32> = (term.targets.iter())
            .map(|target| self.program.table(target.loss.iter().copied()))
            .collect();
        let weigh = |slot: u32| WeighJob {
            first_input: a + slot,
            inputs: 1,
            output: a + slot,
            weights: weights[slot as usize / 2],
        };
        self.step(Kernel::Weigh(grid), grid.volume(), each.clone().map(weigh));
        let synthesis = |slot: u32| {
            (
                [a, b, a, b].map(|region| region + slot),
                target(slot).synthesis,
            )
        };
        self.multiply_all([grid; 2], &each.map(synthesis).collect::<Vec<_>>());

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
        self.step(Kernel::Loss(grid), grid.volume(), self.sides().map(add));
    }
}
