//! Three-dimensional operators made of one pass along each axis.
//!
//! A grid here is complex: its real part belongs to one node and its imaginary part to another.
//! Every linear step of the collision operator is real, so the two never mix.
//!
//! Every pass runs through memory in order. A plane is a row of lines along its slow axis, with
//! its fast axis across the lanes: y and z for values, k_z and k_y for spectra. Values are stored
//! *by planes*, and spectra *by lines* along x, one for each pack of a plane.

use super::lanes::{Aligned, Lanes, Pack, transpose_plane, vectorized, zeros};
use super::passes::Line;
use crate::velocity::Grid;

/// The lines along x that move to or from planes together. It divides every grid size.
pub const BLOCK: usize = 4;

/// Applies passes to planes and whole grids. Each operator on a plane also transposes it.
pub struct Separable<S: Lanes> {
    /// The instruction set.
    pub simd: S,
    /// The grid.
    pub grid: Grid,
    /// Lines in a plane.
    pub row: usize,
    /// Packs in a plane.
    pub plane: usize,
    /// Packs from one plane to the next. The gap keeps a line along x out of a single cache set.
    stride: usize,
    staging: [Aligned<Pack<S>>; 2],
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
            stride: plane + BLOCK,
            staging: [(); 2].map(|()| zeros(plane.max(BLOCK * grid.along))),
        }
    }

    /// A grid of zeros, with room for either order.
    pub fn volume(&self) -> Aligned<Pack<S>> {
        zeros(self.grid.along * self.stride)
    }

    /// Where a grid stored by planes has the one at `x`.
    pub fn place(&self, x: usize) -> std::ops::Range<usize> {
        x * self.stride..x * self.stride + self.plane
    }

    /// Applies `line` along x to a grid stored by lines, and stores it by planes.
    pub fn scatter(&mut self, line: Line, lines: &[Pack<S>], planes: &mut [Pack<S>]) {
        let (along, [staging, _]) = (self.grid.along, &mut self.staging);
        let blocks = lines.chunks_exact(BLOCK * along);
        for (first, block) in (0..self.plane).step_by(BLOCK).zip(blocks) {
            line.apply(self.simd, along, block, staging);
            let places = planes.chunks_exact_mut(self.stride).enumerate();
            vectorized(
                self.simd,
                #[inline(always)]
                || {
                    for (x, plane) in places {
                        for (offset, value) in plane[first..first + BLOCK].iter_mut().enumerate() {
                            *value = staging[offset * along + x];
                        }
                    }
                },
            );
        }
    }

    /// Applies `line` to [`BLOCK`] lines along x of a grid stored by planes, from `first` on.
    pub fn gather(&mut self, line: Line, planes: &[Pack<S>], first: usize) -> &[Pack<S>] {
        let along = self.grid.along;
        let [staging, lines] = self
            .staging
            .each_mut()
            .map(|packs| &mut packs[..BLOCK * along]);
        let places = planes.chunks_exact(self.stride).enumerate();
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                for (x, plane) in places {
                    for (offset, value) in plane[first..first + BLOCK].iter().enumerate() {
                        staging[offset * along + x] = *value;
                    }
                }
            },
        );
        line.apply(self.simd, along, staging, lines);
        lines
    }

    /// Applies `line` along the slow axis of a plane, and transposes it.
    pub fn turn(&mut self, line: Line, input: &[Pack<S>], output: &mut [Pack<S>]) {
        let staging = &mut self.staging[0][..self.plane];
        line.apply(self.simd, self.grid.across, input, staging);
        transpose_plane(self.simd, self.grid.across, staging, output);
    }

    /// Applies `line` along both axes of a plane.
    pub fn across(&mut self, line: Line, input: &[Pack<S>], output: &mut [Pack<S>]) {
        let (across, plane) = (self.grid.across, self.plane);
        let [first, second] = self.staging.each_mut().map(|packs| &mut packs[..plane]);
        line.apply(self.simd, across, input, first);
        transpose_plane(self.simd, across, first, second);
        line.apply(self.simd, across, second, output);
    }

    /// Applies one operator along x and another along y and z to values, which gives a spectrum.
    pub fn analyse(
        &mut self,
        [along, across]: [Line; 2],
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        self.each_plane(across, input, scratch);
        let blocks = output.chunks_exact_mut(BLOCK * self.grid.along);
        for (first, block) in (0..self.plane).step_by(BLOCK).zip(blocks) {
            block.copy_from_slice(self.gather(along, scratch, first));
        }
    }

    /// The same from a spectrum to values.
    pub fn synthesise(
        &mut self,
        [along, across]: [Line; 2],
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        self.scatter(along, input, scratch);
        self.each_plane(across, scratch, output);
    }

    /// Stores the values of one node in the real (0) or imaginary (1) part of a grid.
    #[inline(always)]
    pub fn pack(&self, values: &[f64], part: usize, packs: &mut [Pack<S>]) {
        let rows = values.chunks_exact(self.grid.across);
        for (row, first) in rows.zip(self.row_starts()) {
            for (line, lanes) in row.chunks_exact(S::WIDTH).enumerate() {
                packs[first + line * self.grid.across][part] =
                    bytemuck::pod_read_unaligned(bytemuck::cast_slice(lanes));
            }
        }
    }

    /// The reverse of [`Self::pack`].
    #[inline(always)]
    pub fn unpack(&self, packs: &[Pack<S>], part: usize, values: &mut [f64]) {
        let rows = values.chunks_exact_mut(self.grid.across);
        for (row, first) in rows.zip(self.row_starts()) {
            for (line, lanes) in row.chunks_exact_mut(S::WIDTH).enumerate() {
                lanes.copy_from_slice(bytemuck::cast_slice(
                    &packs[first + line * self.grid.across][part..=part],
                ));
            }
        }
    }

    /// The first pack of each row along z.
    fn row_starts(&self) -> impl Iterator<Item = usize> {
        (0..self.grid.along).flat_map(|x| self.place(x).take(self.grid.across))
    }

    fn each_plane(&mut self, line: Line, input: &[Pack<S>], output: &mut [Pack<S>]) {
        for x in 0..self.grid.along {
            let place = self.place(x);
            self.across(line, &input[place.clone()], &mut output[place]);
        }
    }
}
