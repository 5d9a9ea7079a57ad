//! Three-dimensional operators made of one pass along each axis.
//!
//! A grid here is complex: its real part belongs to one node and its imaginary part to another.
//! Every linear step of the collision operator is real, so the two never mix.

use super::lanes::{Lanes, Pack, transpose_plane, zero};
use super::passes::{Columns, Line};
use crate::velocity::Grid;

/// Applies passes to planes and whole grids. Each operator on a plane also transposes it.
pub struct Separable<S: Lanes> {
    /// The instruction set.
    pub simd: S,
    /// The grid.
    pub grid: Grid,
    /// Packs in a row.
    pub row: usize,
    /// Packs in a plane.
    pub plane: usize,
    staging: [Vec<Pack<S>>; 2],
}

impl<S: Lanes> Separable<S> {
    /// `grid.across` must be a multiple of the vector width.
    pub fn new(simd: S, grid: Grid) -> Self {
        let (row, plane) = (grid.across / S::WIDTH, grid.plane() / S::WIDTH);
        Self {
            simd,
            grid,
            row,
            plane,
            staging: [(); 2].map(|()| vec![zero::<S>(); plane]),
        }
    }

    /// Zeros for `planes` planes.
    pub fn zeros(&self, planes: usize) -> Vec<Pack<S>> {
        vec![zero::<S>(); planes * self.plane]
    }

    /// Applies `line` along x.
    pub fn along(&self, line: Line, input: &[Pack<S>], output: &mut [Pack<S>]) {
        Columns::dense(self.grid.along, self.plane).apply(self.simd, line, input, output);
    }

    /// Applies `lines` along the slow and then the fast axis of one plane.
    pub fn across(&mut self, lines: [Line; 2], input: &[Pack<S>], output: &mut [Pack<S>]) {
        let (columns, staging) = (
            Columns::dense(self.grid.across, self.row),
            &mut self.staging[0],
        );
        columns.apply(self.simd, lines[0], input, staging);
        transpose_plane(self.simd, staging, self.grid.across);
        columns.apply(self.simd, lines[1], staging, output);
    }

    /// Multiplies both axes of one plane by `matrix` and transforms them.
    pub fn transfer_across(&mut self, matrix: &[f64], input: &[Pack<S>], output: &mut [Pack<S>]) {
        let (columns, [first, second]) = (
            Columns::dense(self.grid.across, self.row),
            &mut self.staging,
        );
        columns.apply(self.simd, Line::Matrix(matrix), input, first);
        columns.apply(self.simd, Line::Forward, first, second);
        transpose_plane(self.simd, second, self.grid.across);
        columns.apply(self.simd, Line::Matrix(matrix), second, first);
        columns.apply(self.simd, Line::Forward, first, output);
    }

    /// Applies one operator along x and another along y and z, to a whole grid.
    pub fn whole(
        &mut self,
        [along, across]: [Line; 2],
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        self.along(along, input, scratch);
        for (from, to) in scratch
            .chunks_exact(self.plane)
            .zip(output.chunks_exact_mut(self.plane))
        {
            self.across([across; 2], from, to);
        }
    }

    /// Stores the values of one node in the real (0) or imaginary (1) part of a grid.
    #[inline(always)]
    pub fn pack(values: &[f64], part: usize, packs: &mut [Pack<S>]) {
        for (pack, lanes) in packs.iter_mut().zip(values.chunks_exact(S::WIDTH)) {
            pack[part] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(lanes));
        }
    }

    /// The reverse of [`Self::pack`].
    #[inline(always)]
    pub fn unpack(packs: &[Pack<S>], part: usize, values: &mut [f64]) {
        for (pack, lanes) in packs.iter().zip(values.chunks_exact_mut(S::WIDTH)) {
            lanes.copy_from_slice(bytemuck::cast_slice(&pack[part..=part]));
        }
    }
}
