//! The collision operator as a list of kernel runs over numbered slots. It needs no device.

use std::ops::{Range, RangeInclusive};

use super::blocks::{self, Blocks};
use super::source::Kernel;
use super::types::{DeviationJob, Job, LossJob, MatrixJob, Shift, ShiftXJob, ShiftYzJob, WeighJob};
use crate::collision::{Plan, TableId, Term};

/// Partial sums per gain spectrum, which lets that many workgroups add to it at once.
pub const LANES: u32 = 4;

/// The most shifts along x that share one reading of their source.
const SHIFTS_PER_READ: usize = 4;

// The slots of one pair of nodes. A side is the heavy or the light species of a term.
/// For each side, its deviation and then f itself.
pub const INPUTS: u32 = 0;
/// For each side, the deviation's spectrum, and in the end the gain.
pub const SPECTRA: u32 = 4;
/// For each side, the deviation's spectrum along x and y alone, for level products.
pub const LEVEL_SPECTRA: u32 = 6;
/// For each side, the [`LANES`] partial sums.
pub const SUMS: u32 = 8;
const FIXED_SLOTS: u32 = SUMS + 2 * LANES;
/// These follow, each with a slot per product in flight.
const REGIONS: usize = 4;

/// The fewest and the most products in flight. The loss term needs four slots of a region.
pub const WIDTHS: RangeInclusive<usize> = 4..=blocks::PRODUCTS;

/// The slots that a pair of nodes needs with `width` products in flight.
pub fn slots(width: usize) -> usize {
    FIXED_SLOTS as usize + REGIONS * width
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
            recorder.spectra();
            recorder.gain();
            recorder.gain_values();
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

    /// Adds a step whose transforms, if it has any, are inverse ones.
    pub fn step<J: Job>(&mut self, kernel: Kernel, jobs: impl IntoIterator<Item = J>) -> &mut Step {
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
            products: 0,
            traffic: jobs.iter().map(J::traffic).sum::<u32>() as usize,
        });
        self.program
            .steps
            .last_mut()
            .expect("a step was just pushed")
    }

    /// Adds forward transforms of planes: from one slot to another, along so many axes.
    pub fn forward_across(&mut self, moves: impl Iterator<Item = (u32, u32, u32)>) {
        let job = |(input, output, axes)| ShiftYzJob {
            input,
            output,
            phases: blocks::NO_PHASES,
            axes,
        };
        self.step(Kernel::ShiftYz, moves.map(job)).sign = 1.0;
    }

    /// Adds inverse transforms along x, with phases.
    pub fn inverse_along(&mut self, moves: impl IntoIterator<Item = Move>) {
        let shift = |(input, output, id)| {
            let phases = self.program.blocks.phases(self.plan, id);
            (input, Shift { output, phases })
        };
        let shifts = moves.into_iter().map(shift).collect();
        self.along(shifts);
    }

    /// Adds transforms along x, each of an input slot.
    fn along(&mut self, mut shifts: Vec<(u32, Shift)>) -> &mut Step {
        shifts.sort_by_key(|&(input, _)| input);
        let runs = shifts
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|shifts| shifts.chunks(SHIFTS_PER_READ));
        let job = |run: &[(u32, Shift)]| {
            let shifts: Vec<Shift> = run.iter().map(|&(_, shift)| shift).collect();
            ShiftXJob {
                input: run[0].0,
                first_shift: self.program.store(&shifts).start,
                shifts: run.len() as u32,
            }
        };
        let jobs: Vec<ShiftXJob> = runs.map(job).collect();
        self.step(Kernel::ShiftX, jobs)
    }

    /// Adds multiplications of one axis by matrices.
    pub fn multiply(&mut self, axis: usize, moves: impl IntoIterator<Item = Move>) {
        let job = |(input, output, id): Move| {
            self.matrices.resize(self.matrices.len().max(id + 1), None);
            let matrix = *self.matrices[id]
                .get_or_insert_with(|| self.program.table(self.plan.tables[id].iter().copied()));
            MatrixJob {
                input,
                output,
                matrix,
            }
        };
        let jobs: Vec<MatrixJob> = moves.into_iter().map(job).collect();
        self.step(Kernel::Matrix(self.plan.grid.shape()[axis]), jobs);
    }

    fn spectra(&mut self) {
        self.step(
            Kernel::Deviation,
            self.sides().map(|side| DeviationJob {
                output: INPUTS + 2 * side,
            }),
        );
        // A light species in its own box is shifted by matrices, which need no spectrum.
        let sides = if self.term.zoom.is_some() {
            0..1
        } else {
            self.sides()
        };
        let moves = sides.flat_map(|side| {
            [(SPECTRA, 2), (LEVEL_SPECTRA, 1)]
                .map(|(to, axes)| (INPUTS + 2 * side, to + side, axes))
        });
        self.forward_across(moves.clone());
        let in_place = |(_, slot, _)| {
            (
                slot,
                Shift {
                    output: slot,
                    phases: blocks::NO_PHASES,
                },
            )
        };
        self.along(moves.map(in_place).collect()).sign = 1.0;
    }

    /// Adds up the partial sums, and returns them to velocity space.
    fn gain_values(&mut self) {
        let (ones, inputs) = (
            self.program
                .table(vec![1.0; self.plan.grid.octant().count()]),
            self.lanes_used,
        );
        self.step(
            Kernel::Weigh,
            self.sides().map(|side| WeighJob {
                first_input: SUMS + side * LANES,
                inputs,
                output: SPECTRA + side,
                weights: ones,
            }),
        );
        let ([along, across, _], slots) =
            (self.plan.unshifted, self.sides().map(|side| SPECTRA + side));
        self.inverse_along(slots.clone().map(|slot| (slot, slot, along)));
        let phases = self.program.blocks.phases(self.plan, across);
        self.step(
            Kernel::ShiftYz,
            slots.map(|slot| ShiftYzJob {
                input: slot,
                output: slot,
                phases,
                axes: 2,
            }),
        );
    }

    /// Convolves for the collision frequencies, and adds gain minus loss to the result.
    fn loss(&mut self) {
        // Slot 2·side + i of a region holds the convolution of input i of that side's partner.
        let (plan, term, [a, b, ..]) = (self.plan, self.term, self.regions());
        let each = 0..2 * self.sides().end;
        let target = |slot: u32| &term.targets[slot as usize / 2];
        let partner = |slot: u32| 2 * term.partner(slot as usize / 2) as u32 + slot % 2;
        self.multiply(
            0,
            each.clone().map(|slot| {
                (
                    INPUTS + partner(slot),
                    a + slot,
                    target(partner(slot)).analysis[0],
                )
            }),
        );
        for (axis, from, to) in [(1, a, b), (2, b, a)] {
            self.multiply(
                axis,
                each.clone()
                    .map(|slot| (from + slot, to + slot, target(partner(slot)).analysis[axis])),
            );
        }
        let weights: Vec<u32> = term
            .targets
            .iter()
            .map(|target| self.program.table(target.loss.iter().copied()))
            .collect();
        self.step(
            Kernel::Weigh,
            each.clone().map(|slot| WeighJob {
                first_input: a + slot,
                inputs: 1,
                output: a + slot,
                weights: weights[slot as usize / 2],
            }),
        );
        for (axis, from, to) in [(0, a, b), (1, b, a), (2, a, b)] {
            self.multiply(
                axis,
                each.clone()
                    .map(|slot| (from + slot, to + slot, target(slot).synthesis[axis])),
            );
        }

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
        self.step(Kernel::Loss, self.sides().map(add));
    }
}
