//! Records passes along one axis of some slots: FFTs within a box, and matrices between two.

use std::ops::Range;

use boltzmix_core::collision::TableId;
use boltzmix_core::velocity::Grid;

use super::banks::{Bank, Slot, TEXEL};
use super::blocks::{Block, JOBS};
use super::fft;
use super::program::{Recorder, Step};
use super::source::{Kernel, WORKGROUP, matrix_tile};
use super::types::{LineJob, NO_SLOT};

/// The axes in the order of their passes. Only the first has lines that lie apart in memory, and it
/// has the fewest passes.
pub const AXES: [usize; 3] = [2, 1, 0];

/// What a pass does to each line. Phases are given by their offset in [`fft::Phases`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    /// An FFT.
    Forward,
    /// These phases, and an inverse FFT.
    Inverse(u32),
    /// An FFT, these phases and an inverse FFT. The conjugate phases give its mirror image.
    Shift(u32),
    /// One of the plan's matrices.
    Matrix(TableId),
    /// One that gives the Fourier modes of another box.
    Modes(TableId),
}

/// An operation on one axis of a slot.
#[derive(Clone)]
pub struct Pass {
    /// The slot that it reads.
    pub input: Slot,
    /// The bank that it writes.
    pub bank: Bank,
    /// The slots there for its result and for that of its mirror image, where they are wanted. A pass
    /// with no shift has the same for both.
    pub outputs: [u32; 2],
    /// The operation.
    pub operation: Operation,
    /// The axis.
    pub axis: usize,
    /// The points of that axis before and after.
    pub points: [usize; 2],
    /// The part of the result that is needed. That of the mirror image is its mirror image.
    pub needed: [Range<usize>; 3],
}

/// The three passes that take a slot to another grid, to its modes or back, with no shift.
pub struct Route {
    /// The input and the output.
    pub slots: [Slot; 2],
    /// Their grids.
    pub grids: [Grid; 2],
    /// One for each axis.
    pub operations: [Operation; 3],
}

impl Pass {
    /// One with no shift, which gives all of a `shape` from so many points of its axis.
    pub fn whole(
        [input, output]: [Slot; 2],
        operation: Operation,
        (axis, from): (usize, usize),
        shape: [usize; 3],
    ) -> Self {
        Self {
            input,
            bank: output.bank,
            outputs: [output.index; 2],
            operation,
            axis,
            points: [from, shape[axis]],
            needed: shape.map(|points| 0..points),
        }
    }

    /// Passes with the same of these can share a dispatch.
    pub fn kind(&self) -> (Kernel, [Bank; 2]) {
        let [from, to] = self.points;
        let kernel = match self.operation {
            Operation::Forward | Operation::Inverse(_) => Kernel::Fft(to),
            Operation::Shift(_) => Kernel::PhaseShift(to),
            Operation::Matrix(_) | Operation::Modes(_) => Kernel::Matrix(from, to),
        };
        (kernel, [self.input.bank, self.bank])
    }

    /// Its job and its workgroups, given the `steps` of the texels along each axis. The job lacks its
    /// place in a dispatch, and that of a matrix in a block.
    pub fn job(&self, steps: [[u32; 2]; 3]) -> (LineJob, usize) {
        let ([forward, backward], points) = (self.outputs, self.points[1]);
        let wanted = match forward == backward {
            true => 0..points / 2,
            false => self.needed[self.axis].clone(),
        };
        let [slow, fast] = [[1, 2], [0, 2], [0, 1]][self.axis];
        let lines = self.needed[fast].len() * self.needed[slow].len();
        let offset = |axis: usize, own: usize| self.needed[axis].start as u32 * steps[axis][own];
        let job = LineJob {
            origin: [0, 1].map(|own| offset(slow, own) + offset(fast, own)),
            step: steps[self.axis],
            next_line: steps[fast],
            next_run: steps[slow],
            run: self.needed[fast].len() as u32,
            lines: lines as u32,
            input: self.input.index,
            forward,
            backward,
            table: NO_SLOT,
            wanted: [wanted.start, wanted.end].map(|own| own as u32),
            ..Default::default()
        };
        match self.operation {
            Operation::Forward => (job, lines.div_ceil(fft::LINES)),
            Operation::Inverse(table) | Operation::Shift(table) => {
                (LineJob { table, ..job }, lines.div_ceil(fft::LINES))
            }
            Operation::Matrix(_) | Operation::Modes(_) => {
                // Outputs come in pairs, and tiles must not pass the end of the line.
                let (first, tile) = (wanted.start / 2 * 2, matrix_tile(points));
                let tiles = (wanted.end - first).div_ceil(tile);
                let job = LineJob {
                    first_output: first.min(points - tiles * tile) as u32,
                    tiles: tiles as u32,
                    to_modes: matches!(self.operation, Operation::Modes(_)).into(),
                    ..job
                };
                (job, lines.div_ceil(WORKGROUP) * tiles)
            }
        }
    }
}

impl Recorder<'_> {
    /// Adds passes of which none needs another's result.
    pub fn passes(&mut self, mut passes: Vec<Pass>) {
        passes.sort_by_key(|pass| (pass.kind(), pass.operation));
        for mut alike in passes.chunk_by(|a, b| a.kind() == b.kind()) {
            while !alike.is_empty() {
                alike = &alike[self.first_passes(alike)..];
            }
        }
    }

    /// Adds as many passes of one kind as a dispatch can take, and counts them.
    fn first_passes(&mut self, passes: &[Pass]) -> usize {
        let (kernel, banks) = passes[0].kind();
        let (mut block, mut jobs, mut groups, mut texels) = (Block::default(), Vec::new(), 0, 0);
        for pass in passes.iter().take(JOBS) {
            let ((mut job, more), from) = (pass.job(self.layout.steps()), pass.points[0]);
            if groups > 0 && groups + more > self.most_groups {
                break;
            }
            if let Operation::Matrix(id) | Operation::Modes(id) = pass.operation {
                let Some(table) = block.place(self.plan, id, from) else {
                    break;
                };
                job.table = table;
            }
            job.first_group = groups as u32;
            jobs.push(job);
            let outputs = pass.outputs.iter().filter(|&&slot| slot != NO_SLOT).count();
            let written = outputs * (job.wanted[1] - job.wanted[0]) as usize;
            texels += job.lines as usize * (from + written);
            groups += more;
        }
        let mut step = Step {
            blocks: vec![self.block(&jobs)],
            jobs: jobs.len(),
            ..self.step(kernel, banks, [groups, 1], TEXEL * texels)
        };
        if !block.vectors.is_empty() {
            step.blocks.push(self.block(&block.vectors));
        }
        self.program.steps.push(step);
        jobs.len()
    }

    /// Adds routes, each through the work slots of its own number. None may start in [`Bank::Outer`] or
    /// end in [`Bank::Middle`].
    pub fn routes(&mut self, routes: &[Route]) {
        self.routes_along(&AXES, routes);
    }

    /// The same along some `axes` only. With two, the routes start in [`Bank::Kept`].
    pub fn routes_along(&mut self, axes: &[usize], routes: &[Route]) {
        for (done, &axis) in axes.iter().enumerate() {
            let of_route = |(index, route): (u32, &Route)| {
                let ([first, last], [from, to]) = (route.slots, route.grids.map(Grid::shape));
                let between = [Bank::Outer, Bank::Middle].map(|bank| bank.work(index));
                let stops = [&[first], &between[AXES.len() - axes.len()..], &[last]].concat();
                let points = |own: usize| match axes[..=done].contains(&own) {
                    true => to[own],
                    false => from[own],
                };
                Pass::whole(
                    [stops[done], stops[done + 1]],
                    route.operations[axis],
                    (axis, from[axis]),
                    [0, 1, 2].map(points),
                )
            };
            self.passes((0..).zip(routes).map(of_route).collect());
        }
    }
}
