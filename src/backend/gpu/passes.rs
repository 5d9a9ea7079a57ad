//! Records passes along the axes of some slots: transforms with phases, and matrices.

use std::ops::Range;

use super::blocks::Block;
use super::program::Recorder;
use super::source::{Kernel, matrix_pairs};
use super::types::{MatrixJob, ShiftXJob, ShiftYzJob};
use crate::collision::TableId;
use crate::velocity::Grid;

/// The axes in the order of their matrices. Only the first has lines that lie apart in memory, and it
/// has the fewest passes.
pub const MATRIX_AXES: [usize; 3] = [2, 1, 0];

/// Which way a transform goes.
#[derive(Clone, Copy)]
pub enum Transform {
    /// To a spectrum.
    Forward = 1,
    /// To values.
    Inverse = -1,
}

/// A transform along x: from one slot to another, with any phases.
pub type LineMove = (u32, u32, Option<TableId>);

/// A transform of planes.
pub struct PlaneMove {
    /// From the one slot to the other.
    pub slots: [u32; 2],
    /// Along the slow and the fast axis of its input.
    pub phases: [Option<TableId>; 2],
    /// Whether it leaves z as it is.
    pub is_level: bool,
    /// The planes that are needed.
    pub planes: Range<usize>,
}

impl PlaneMove {
    /// Of a whole grid, with no phases.
    pub fn plain(grid: Grid, slots: [u32; 2]) -> Self {
        Self {
            slots,
            phases: [None; 2],
            is_level: false,
            planes: 0..grid.along,
        }
    }
}

/// A multiplication by a matrix.
#[derive(Clone, Copy)]
pub struct MatrixMove {
    /// The slot that it reads.
    pub input: u32,
    /// The slots for its result and for that of its mirror image, where they are wanted. A matrix with
    /// no shift has the same for both.
    pub outputs: [u32; 2],
    /// The matrix.
    pub table: TableId,
}

impl Recorder<'_> {
    /// Adds transforms along x.
    pub fn along(&mut self, way: Transform, grid: Grid, moves: impl IntoIterator<Item = LineMove>) {
        let mut block = Block::of_phases();
        let job = |(input, output, id)| ShiftXJob {
            input,
            output,
            phases: block.phases(self.plan, id),
        };
        let jobs: Vec<ShiftXJob> = moves.into_iter().map(job).collect();
        self.step(Kernel::ShiftX(grid), grid.volume(), jobs, &block.vectors)
            .sign = f32::from(way as i8);
    }

    /// Adds transforms of planes.
    pub fn across(
        &mut self,
        way: Transform,
        grid: Grid,
        moves: impl IntoIterator<Item = PlaneMove>,
    ) {
        let mut block = Block::of_phases();
        let job = |own: PlaneMove| ShiftYzJob {
            input: own.slots[0],
            output: own.slots[1],
            phases: own.phases.map(|id| block.phases(self.plan, id)),
            start_x: own.planes.start as u32,
            end_x: own.planes.end as u32,
            axes: if own.is_level { 1 } else { 2 },
            padding: 0,
        };
        let jobs: Vec<ShiftYzJob> = moves.into_iter().map(job).collect();
        self.step(Kernel::ShiftYz(grid), grid.volume(), jobs, &block.vectors)
            .sign = f32::from(way as i8);
    }

    /// Adds multiplications of one axis, on the way from one grid to another.
    pub fn multiply(&mut self, grids: [Grid; 2], axis: usize, moves: &[MatrixMove]) {
        let [from, to] = grids.map(Grid::shape);
        let step: usize = to[axis + 1..].iter().product();
        let lines = step * from[..axis].iter().product::<usize>();
        let mut moves = moves.to_vec();
        moves.sort_by_key(|own| own.table);
        let mut moves = moves.into_iter().peekable();
        while moves.peek().is_some() {
            let (mut block, mut jobs) = (Block::default(), Vec::new());
            while let Some(own) = moves.next_if(|own| block.admits(self.plan, own.table)) {
                let ([forward, backward], matrix) =
                    (own.outputs, block.matrix(self.plan, own.table, from[axis]));
                let outputs = to[axis] / if forward == backward { 2 } else { 1 };
                let firsts = (0..outputs).step_by(2 * matrix_pairs(to[axis]));
                jobs.extend(firsts.map(|first| MatrixJob {
                    input: own.input,
                    forward,
                    backward,
                    matrix,
                    first_output: first as u32,
                    lines: lines as u32,
                    step: step as u32,
                }));
            }
            let kernel = Kernel::Matrix(from[axis], to[axis]);
            self.step(kernel, lines * from[axis], jobs, &block.vectors);
        }
    }

    /// Adds the three multiplications that take some slots to another grid, with no shift. Each route
    /// has the input, two spare slots and the output, and a matrix for each axis.
    pub fn multiply_all(
        &mut self,
        grids: [Grid; 2],
        routes: impl Iterator<Item = ([u32; 4], [TableId; 3])> + Clone,
    ) {
        for (pass, axis) in MATRIX_AXES.into_iter().enumerate() {
            let moves = routes.clone().map(|(slots, ids)| MatrixMove {
                input: slots[pass],
                outputs: [slots[pass + 1]; 2],
                table: ids[axis],
            });
            self.multiply(grids, axis, &moves.collect::<Vec<_>>());
        }
    }
}
