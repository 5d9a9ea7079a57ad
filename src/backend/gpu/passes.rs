//! Records passes that multiply one axis of some slots by a matrix.

use std::ops::Range;

use super::banks::{Bank, Slot, TEXEL};
use super::blocks::{Block, JOBS, Table};
use super::program::{Recorder, Step};
use super::source::{Kernel, WORKGROUP, matrix_tile};
use super::types::{LineJob, NO_SLOT};
use crate::collision::TableId;
use crate::velocity::Grid;

/// The axes in the order of their passes. Only the first has lines that lie apart in memory, and it
/// has the fewest passes.
pub const AXES: [usize; 3] = [2, 1, 0];

/// A multiplication by a matrix.
#[derive(Clone)]
pub struct Move {
    /// The slot that it reads.
    pub input: Slot,
    /// The bank that it writes.
    pub bank: Bank,
    /// The slots there for its result and for that of its mirror image, where they are wanted. A matrix
    /// with no shift has the same for both.
    pub outputs: [u32; 2],
    /// The matrix.
    pub table: Table,
    /// The axis.
    pub axis: usize,
    /// The points of that axis before and after.
    pub points: [usize; 2],
    /// The part of the result that is needed. That of the mirror image is its mirror image.
    pub needed: [Range<usize>; 3],
}

/// The three passes that take a slot to another grid, or to its modes, with no shift.
pub struct Route {
    /// The input and the output.
    pub slots: [Slot; 2],
    /// Their grids.
    pub grids: [Grid; 2],
    /// A matrix for each axis.
    pub tables: [TableId; 3],
}

impl Move {
    /// Moves with the same of these can share a dispatch.
    fn kind(&self) -> (bool, [usize; 2], [Bank; 2]) {
        let is_shift = matches!(self.table, Table::Shift(_));
        (is_shift, self.points, [self.input.bank, self.bank])
    }

    /// Its job but for its place in a dispatch, given the `steps` of the texels along each axis.
    fn job(&self, steps: [[u32; 2]; 3]) -> LineJob {
        let ([forward, backward], points) = (self.outputs, self.points[1]);
        let outputs = match forward == backward {
            true => 0..points / 2,
            false => self.needed[self.axis].clone(),
        };
        // Outputs come in pairs, and tiles must not pass the end of the line.
        let (first, tile) = (outputs.start / 2 * 2, matrix_tile(points));
        let tiles = (outputs.end - first).div_ceil(tile);
        let [slow, fast] = [[1, 2], [0, 2], [0, 1]][self.axis];
        let offset = |axis: usize, own: usize| self.needed[axis].start as u32 * steps[axis][own];
        LineJob {
            origin: [0, 1].map(|own| offset(slow, own) + offset(fast, own)),
            step: steps[self.axis],
            next_line: steps[fast],
            next_run: steps[slow],
            run: self.needed[fast].len() as u32,
            lines: (self.needed[fast].len() * self.needed[slow].len()) as u32,
            first_output: first.min(points - tiles * tile) as u32,
            tiles: tiles as u32,
            input: self.input.index,
            forward,
            backward,
            wanted: [outputs.start, outputs.end].map(|own| own as u32),
            ..Default::default()
        }
    }
}

impl Recorder<'_> {
    /// Adds moves of which none needs another's result.
    pub fn multiply(&mut self, mut moves: Vec<Move>) {
        moves.sort_by_key(|own| (own.kind(), own.table));
        for mut alike in moves.chunk_by(|a, b| a.kind() == b.kind()) {
            while !alike.is_empty() {
                alike = &alike[self.multiply_first(alike)..];
            }
        }
    }

    /// Adds as many moves of one kind as a dispatch can take, and counts them.
    fn multiply_first(&mut self, moves: &[Move]) -> usize {
        let (is_shift, [from, to], banks) = moves[0].kind();
        let (mut block, mut jobs, mut groups, mut texels) = (Block::default(), Vec::new(), 0, 0);
        for own in moves.iter().take(JOBS) {
            let job = own.job(self.layout.steps());
            let (lines, tiles) = (job.lines as usize, job.tiles as usize);
            let more = lines.div_ceil(WORKGROUP) * tiles;
            if groups > 0 && groups + more > self.most_groups {
                break;
            }
            let Some(table) = block.place(self.plan, own.table, from) else {
                break;
            };
            jobs.push(LineJob {
                table,
                first_group: groups as u32,
                ..job
            });
            let outputs = own.outputs.iter().filter(|&&slot| slot != NO_SLOT).count();
            texels += lines * (from + outputs * (job.wanted[1] - job.wanted[0]) as usize);
            groups += more;
        }
        let kernel = match is_shift {
            true => Kernel::Shift(to),
            false => Kernel::Matrix(from, to),
        };
        let step = Step {
            blocks: vec![self.block(&jobs), self.block(&block.vectors)],
            jobs: jobs.len(),
            ..self.step(kernel, banks, [groups, 1], TEXEL * texels)
        };
        self.program.steps.push(step);
        jobs.len()
    }

    /// Adds routes, each through the work slots of its own number. None may start in [`Bank::Outer`] or
    /// end in [`Bank::Middle`].
    pub fn multiply_all(&mut self, routes: &[Route]) {
        for (pass, axis) in AXES.into_iter().enumerate() {
            let of_route = |(index, route): (u32, &Route)| {
                let ([first, last], [from, to]) = (route.slots, route.grids.map(Grid::shape));
                let stops = [
                    first,
                    Bank::Outer.work(index),
                    Bank::Middle.work(index),
                    last,
                ];
                let shape = |own| {
                    if AXES[..=pass].contains(&own) {
                        to
                    } else {
                        from
                    }
                };
                Move {
                    input: stops[pass],
                    bank: stops[pass + 1].bank,
                    outputs: [stops[pass + 1].index; 2],
                    table: Table::Matrix(route.tables[axis]),
                    axis,
                    points: [from[axis], to[axis]],
                    needed: [0, 1, 2].map(|own| 0..shape(own)[own]),
                }
            };
            self.multiply((0..).zip(routes).map(of_route).collect());
        }
    }
}
