//! Three-dimensional operators made of one pass along each axis.
//!
//! A grid here is complex: its real part belongs to one node and its imaginary part to another.
//! Every linear step of the collision operator is real, so the two never mix.
//!
//! Every pass runs through memory in order. A plane is a row of lines along its slow axis, with
//! its fast axis across the lanes: y and z for values, k_z and k_y for spectra. Values are stored
//! *by planes*, and spectra *by lines* along x, one for each pack of a plane.

use boltzmix_core::velocity::Grid;

use super::lanes::{Aligned, Lanes, Pack, transpose_plane, zeros};
use super::passes::{Line, Parts};
use super::real::Real;

/// The lines along x that move to or from planes together. It divides every grid size.
pub const BLOCK: usize = 4;

/// Packed values are so many times their true size. That is exact, and keeps the products of
/// deviations that are mere rounding out of f32's subnormal range.
pub const HEADROOM: f64 = (1u64 << 32) as f64;

/// Applies passes to planes and whole grids, up to some size. Each operator on a plane also
/// transposes it. A `grid` is that of the input.
pub struct Separable<S: Lanes> {
    /// The instruction set.
    pub simd: S,
    /// Packs from one plane to the next. The gap keeps a line along x out of a single cache set.
    stride: usize,
    along: usize,
    staging: [Aligned<Pack<S>>; 2],
    /// For [`Line::apply`].
    pub parts: Parts<S>,
}

/// The packs in a plane, whose rows must be a multiple of the vector width.
pub fn packs<S: Lanes>(grid: Grid) -> usize {
    grid.plane() / S::WIDTH
}

/// The lines along x of a grid, and the points of each.
fn lines_of<S: Lanes>(grid: Grid) -> [usize; 2] {
    [packs::<S>(grid), grid.along]
}

impl<S: Lanes> Separable<S> {
    /// For grids no larger than `grid`.
    pub fn new(simd: S, grid: Grid) -> Self {
        Self {
            simd,
            stride: packs::<S>(grid) + BLOCK,
            along: grid.along,
            parts: Parts::default(),
            staging: [(); 2].map(|()| zeros(2 * packs::<S>(grid).max(BLOCK * grid.along))),
        }
    }

    /// A grid of zeros, with room for either order.
    pub fn volume(&self) -> Aligned<Pack<S>> {
        self.volumes(1)
    }

    /// So many, one after another.
    pub fn volumes(&self, count: usize) -> Aligned<Pack<S>> {
        zeros(count * self.along * self.stride)
    }

    /// Where a grid stored by planes has the one at `x`.
    pub fn place(&self, grid: Grid, x: usize) -> std::ops::Range<usize> {
        self.plane(packs::<S>(grid), x)
    }

    /// The same for planes of so many `packs`.
    pub fn plane(&self, packs: usize, x: usize) -> std::ops::Range<usize> {
        x * self.stride..x * self.stride + packs
    }

    /// Applies `line` along x to so many lines of so many points, and stores them by planes.
    pub fn scatter(
        &mut self,
        line: Line<S::Real>,
        [count, points]: [usize; 2],
        lines: &[Pack<S>],
        planes: &mut [Pack<S>],
    ) {
        let (along, [staging, _]) = (line.outputs(points), &mut self.staging);
        let blocks = lines.chunks_exact(BLOCK * points);
        for (first, block) in (0..count).step_by(BLOCK).zip(blocks) {
            let staging = line.apply(self.simd, points, block, staging, &mut self.parts);
            let places = planes.chunks_exact_mut(self.stride).zip(0..along);
            self.simd.vectorized(
                #[inline(always)]
                || {
                    for (plane, x) in places {
                        for (offset, value) in plane[first..first + BLOCK].iter_mut().enumerate() {
                            *value = staging[offset * along + x];
                        }
                    }
                },
            );
        }
    }

    /// Applies `line` to [`BLOCK`] lines along x, from `first` on, of a grid stored in `along` planes.
    pub fn gather(
        &mut self,
        line: Line<S::Real>,
        along: usize,
        planes: &[Pack<S>],
        first: usize,
    ) -> &[Pack<S>] {
        let [staging, lines] = &mut self.staging;
        let staging = &mut staging[..BLOCK * along];
        let places = planes.chunks_exact(self.stride).zip(0..along);
        self.simd.vectorized(
            #[inline(always)]
            || {
                for (plane, x) in places {
                    for (offset, value) in plane[first..first + BLOCK].iter().enumerate() {
                        staging[offset * along + x] = *value;
                    }
                }
            },
        );
        line.apply(self.simd, along, staging, lines, &mut self.parts)
    }

    /// Applies `line` along the slow axis of a plane of `across`² points, and transposes it.
    pub fn turn(
        &mut self,
        line: Line<S::Real>,
        across: usize,
        input: &[Pack<S>],
        output: &mut [Pack<S>],
    ) {
        let applied = line.apply(
            self.simd,
            across,
            input,
            &mut self.staging[0],
            &mut self.parts,
        );
        transpose_plane(self.simd, line.outputs(across), applied, output);
    }

    /// Applies `line` along both axes of such a plane.
    pub fn across(
        &mut self,
        line: Line<S::Real>,
        across: usize,
        input: &[Pack<S>],
        output: &mut [Pack<S>],
    ) {
        let [first, second] = &mut self.staging;
        let applied = line.apply(self.simd, across, input, first, &mut self.parts);
        transpose_plane(self.simd, line.outputs(across), applied, second);
        line.apply(
            self.simd,
            across,
            &second[..applied.len()],
            output,
            &mut self.parts,
        );
    }

    /// Applies one operator along x and another along y and z to values, which gives a spectrum.
    pub fn analyse(
        &mut self,
        lines: [Line<S::Real>; 2],
        grid: Grid,
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        self.each_plane(lines[1], grid, input, scratch);
        let across = lines[1].outputs(grid.across);
        self.gather_all(
            lines[0],
            lines_of::<S>(Grid { across, ..grid }),
            scratch,
            output,
        );
    }

    /// Like [`Self::analyse`], with the operator `level` along one axis and `other` along the rest. The
    /// result is in the order that the remaining passes take: by planes if that axis is x, and with no
    /// transpose if it is z.
    pub fn analyse_level(
        &mut self,
        (axis, [level, other]): (usize, [Line<S::Real>; 2]),
        grid: Grid,
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        let across = grid.across;
        if axis == 0 {
            self.analyse([level, other], grid, input, scratch, output);
            let lines = [packs::<S>(grid), level.outputs(grid.along)];
            self.scatter(Line::Copy, lines, output, scratch);
            return output.copy_from_slice(&scratch[..output.len()]);
        }
        let made = across * level.outputs(across) / S::WIDTH;
        for x in 0..grid.along {
            let (plane, result) = (
                &input[self.place(grid, x)],
                &mut scratch[self.plane(made, x)],
            );
            if axis == 1 {
                self.turn(level, across, plane, output);
                other.apply(self.simd, across, &output[..made], result, &mut self.parts);
            } else {
                self.turn(other, across, plane, output);
                self.turn(level, across, &output[..plane.len()], result);
            }
        }
        self.gather_all(other, [made, grid.along], scratch, output);
    }

    /// The reverse of [`Self::analyse`], from a spectrum to values.
    pub fn synthesise(
        &mut self,
        lines: [Line<S::Real>; 2],
        grid: Grid,
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        self.scatter(lines[0], lines_of::<S>(grid), input, scratch);
        let along = lines[0].outputs(grid.along);
        self.each_plane(lines[1], Grid { along, ..grid }, scratch, output);
    }

    /// The same from values to values, which are left in `output`.
    pub fn resize(
        &mut self,
        lines: [Line<S::Real>; 2],
        grid: Grid,
        input: &[Pack<S>],
        scratch: &mut [Pack<S>],
        output: &mut [Pack<S>],
    ) {
        let made = outputs(lines, grid);
        self.analyse(lines, grid, input, scratch, output);
        self.scatter(Line::Copy, lines_of::<S>(made), output, scratch);
        self.each_plane(Line::Copy, made, scratch, output);
    }

    /// Stores the values of one node in the real (0) or imaginary (1) part of a grid.
    pub fn pack(&self, grid: Grid, values: &[f64], part: usize, packs: &mut [Pack<S>]) {
        self.simd.vectorized(
            #[inline(always)]
            || {
                for (row, first) in values.chunks_exact(grid.across).zip(self.row_starts(grid)) {
                    for (line, values) in row.chunks_exact(S::WIDTH).enumerate() {
                        let lanes: &mut [S::Real] = bytemuck::cast_slice_mut(
                            &mut packs[first + line * grid.across][part..=part],
                        );
                        for (lane, value) in lanes.iter_mut().zip(values) {
                            *lane = Real::narrow(HEADROOM * value);
                        }
                    }
                }
            },
        );
    }

    /// The reverse of [`Self::pack`].
    pub fn unpack(&self, grid: Grid, packs: &[Pack<S>], part: usize, values: &mut [f64]) {
        self.simd.vectorized(
            #[inline(always)]
            || {
                for (row, first) in values
                    .chunks_exact_mut(grid.across)
                    .zip(self.row_starts(grid))
                {
                    for (line, values) in row.chunks_exact_mut(S::WIDTH).enumerate() {
                        let lanes: &[S::Real] =
                            bytemuck::cast_slice(&packs[first + line * grid.across][part..=part]);
                        for (lane, value) in lanes.iter().zip(values) {
                            *value = lane.widen() / HEADROOM;
                        }
                    }
                }
            },
        );
    }

    /// The first pack of each row along z.
    fn row_starts(&self, grid: Grid) -> impl Iterator<Item = usize> {
        (0..grid.along).flat_map(move |x| self.place(grid, x).take(grid.across))
    }

    /// The reverse of [`Self::scatter`].
    fn gather_all(
        &mut self,
        line: Line<S::Real>,
        [count, points]: [usize; 2],
        planes: &[Pack<S>],
        lines: &mut [Pack<S>],
    ) {
        let blocks = lines.chunks_exact_mut(BLOCK * line.outputs(points));
        for (first, block) in (0..count).step_by(BLOCK).zip(blocks) {
            block.copy_from_slice(self.gather(line, points, planes, first));
        }
    }

    fn each_plane(
        &mut self,
        line: Line<S::Real>,
        grid: Grid,
        input: &[Pack<S>],
        output: &mut [Pack<S>],
    ) {
        for x in 0..grid.along {
            let place = self.place(grid, x);
            self.across(
                line,
                grid.across,
                &input[place.clone()],
                &mut output[place.start..],
            );
        }
    }
}

/// The grid that an operator along x and another across it make of `grid`.
fn outputs<T: Copy>([along, across]: [Line<T>; 2], grid: Grid) -> Grid {
    Grid {
        along: along.outputs(grid.along),
        across: across.outputs(grid.across),
    }
}
