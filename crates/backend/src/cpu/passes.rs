//! One-dimensional operators applied to lines of packs that lie one after another.

use boltzmix_core::collision::TILE;
use boltzmix_core::limits::MAX_POINTS;

use super::fft::{Fft, Size, two_stages};
use super::lanes::{Lanes, Pack, butterfly, multiply, scale_add, zero};

/// An operator on one line.
#[derive(Clone, Copy)]
pub enum Line<'a, T> {
    /// No change.
    Copy,
    /// The forward FFT.
    Forward,
    /// These phases, then the inverse FFT.
    Inverse(&'a [T]),
    /// This matrix of [`boltzmix_core::collision::Tables`], which has no shift.
    Matrix(&'a [T]),
    /// This one, which has. The flag tells whether the line is even.
    Shift(&'a [T], Way, bool),
    /// The spectrum in a wider box, by the `modes` of [`boltzmix_core::collision::Term::zoom`].
    Zoom(&'a [T]),
}

/// The shifts that a matrix makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// Its own.
    Forward,
    /// The opposite one.
    Backward,
    /// That and then its own, on a line of twice the length.
    Both,
}

/// Room for the even and the odd part of a line, and for what a matrix makes of the first.
#[repr(align(64))]
pub struct Parts<S: Lanes> {
    even: [Pack<S>; MAX_POINTS / 2],
    odd: [Pack<S>; MAX_POINTS / 2],
    of_even: [[Pack<S>; TILE]; MAX_POINTS / TILE],
}

impl<S: Lanes> Default for Parts<S> {
    fn default() -> Self {
        Self {
            even: [zero::<S>(); _],
            odd: [zero::<S>(); _],
            of_even: [[zero::<S>(); _]; _],
        }
    }
}

impl<T: Copy> Line<'_, T> {
    /// The length of the line that this makes of one of `points`.
    pub fn outputs(self, points: usize) -> usize {
        match self {
            Self::Shift(table, Way::Both, _) => 2 * table.len() / points,
            Self::Matrix(table) | Self::Zoom(table) | Self::Shift(table, ..) => {
                table.len() / points
            }
            _ => points,
        }
    }

    /// Applies this to every line of `points` packs in `input`, and gives the part of `output` filled.
    pub fn apply<'o, S: Lanes<Real = T>>(
        self,
        simd: S,
        points: usize,
        input: &[Pack<S>],
        output: &'o mut [Pack<S>],
        parts: &mut Parts<S>,
    ) -> &'o [Pack<S>] {
        let output = &mut output[..input.len() / points * self.outputs(points)];
        match self {
            Self::Copy => output.copy_from_slice(input),
            Self::Matrix(matrix) => by_matrix(simd, points, matrix, input, output, parts),
            Self::Shift(matrix, way, is_even) => {
                shift(simd, points, matrix, (way, is_even), input, output, parts)
            }
            Self::Zoom(modes) => zoom(simd, points, modes, input, output, parts),
            Self::Forward => by_fft(simd, points, None, input, output),
            Self::Inverse(phases) => by_fft(simd, points, Some(phases), input, output),
        }
        output
    }
}

fn by_fft<S: Lanes>(
    simd: S,
    points: usize,
    phases: Option<&[S::Real]>,
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) {
    let transform = match points {
        8 => transform::<S, 4, 2>,
        12 => transform::<S, 4, 3>,
        16 => transform::<S, 4, 4>,
        24 => transform::<S, 4, 6>,
        32 => transform::<S, 8, 4>,
        48 => transform::<S, 8, 6>,
        64 => transform::<S, 8, 8>,
        _ => unreachable!("grid sizes are checked on input"),
    };
    transform(simd, phases, input, output);
}

fn transform<S: Lanes, const A: usize, const B: usize>(
    simd: S,
    phases: Option<&[S::Real]>,
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) where
    Size<A>: Fft<A>,
    Size<B>: Fft<B>,
{
    let outputs = output.as_chunks_mut::<A>().0.as_chunks_mut::<B>().0;
    simd.vectorized(
        #[inline(always)]
        || {
            for (line, output) in input.chunks_exact(A * B).zip(outputs) {
                let Some(phases) = phases else {
                    two_stages(
                        simd,
                        #[inline(always)]
                        |point| line[point],
                        |value| value,
                        output,
                    );
                    continue;
                };
                let phases = &phases.as_chunks::<2>().0[..A * B];
                // Exchanging the real and imaginary parts on both sides inverts a transform.
                let exchange = |[re, im]: Pack<S>| [im, re];
                two_stages(
                    simd,
                    #[inline(always)]
                    |wave| {
                        let [cos, sin] = phases[wave];
                        exchange(multiply(
                            simd,
                            line[wave],
                            [simd.splat(cos), simd.splat(sin)],
                        ))
                    },
                    exchange,
                    output,
                );
            }
        },
    );
}

/// The sums over a line with the rows of one tile of a matrix.
#[inline(always)]
fn tile_sums<S: Lanes>(simd: S, line: &[Pack<S>], rows: &[[S::Real; TILE]]) -> [Pack<S>; TILE] {
    let mut sums = [zero::<S>(); TILE];
    for (values, rows) in line.as_chunks::<2>().0.iter().zip(rows.as_chunks::<2>().0) {
        for point in 0..2 {
            for offset in 0..TILE {
                let entry = simd.splat(rows[point][offset]);
                sums[offset] = scale_add(simd, values[point], entry, sums[offset]);
            }
        }
    }
    sums
}

/// For each line, and each tile of the first `count` outputs of a matrix, hands `store` the line's part
/// of `output`, the tile's first output, and the sums U and V of [`boltzmix_core::collision::Tables`].
#[inline(always)]
fn by_parts<S: Lanes>(
    simd: S,
    (points, matrix): (usize, &[S::Real]),
    (count, is_even): (usize, bool),
    input: &[Pack<S>],
    output: &mut [Pack<S>],
    parts: &mut Parts<S>,
    store: impl Fn(&mut [Pack<S>], usize, [&[Pack<S>; TILE]; 2]),
) {
    let (half, (tiles, _)) = (points / 2, matrix.as_chunks::<TILE>());
    let (odds, length) = (
        if is_even { 0 } else { half },
        output.len() * points / input.len(),
    );
    simd.vectorized(
        #[inline(always)]
        || {
            let Parts { even, odd, of_even } = parts;
            let (even, odd) = (&mut even[..half], &mut odd[..half]);
            let of_even = &mut of_even[..count.div_ceil(TILE)];
            for (line, output) in (input.chunks_exact(points)).zip(output.chunks_exact_mut(length))
            {
                for point in 0..half {
                    [even[point], odd[point]] =
                        butterfly(simd, line[point], line[points - 1 - point]);
                }
                // With U and V in one loop, the sums would not fit AVX2's registers.
                for (tile, sums) in of_even.iter_mut().enumerate() {
                    *sums = tile_sums(simd, even, &tiles[tile * points..]);
                }
                for (tile, of_even) in of_even.iter().enumerate() {
                    let of_odd = tile_sums(simd, &odd[..odds], &tiles[tile * points + half..]);
                    store(output, tile * TILE, [of_even, &of_odd]);
                }
            }
        },
    );
}

/// Stores U + V from `first` on, and U − V in the mirror image of those places.
#[inline(always)]
fn store_images<S: Lanes>(
    simd: S,
    output: &mut [Pack<S>],
    first: usize,
    [even, odd]: [&[Pack<S>; TILE]; 2],
    way: Way,
) {
    let last = output.len() - TILE - first;
    for offset in 0..TILE {
        let [sum, difference] = butterfly(simd, even[offset], odd[offset]);
        if way != Way::Backward {
            output[first..][..TILE][offset] = sum;
        }
        if way != Way::Forward {
            output[last..][..TILE][TILE - 1 - offset] = difference;
        }
    }
}

fn by_matrix<S: Lanes>(
    simd: S,
    points: usize,
    matrix: &[S::Real],
    input: &[Pack<S>],
    output: &mut [Pack<S>],
    parts: &mut Parts<S>,
) {
    by_parts(
        simd,
        (points, matrix),
        (matrix.len() / points / 2, false),
        input,
        output,
        parts,
        #[inline(always)]
        |output, first, sums| store_images(simd, output, first, sums, Way::Both),
    );
}

fn shift<S: Lanes>(
    simd: S,
    points: usize,
    matrix: &[S::Real],
    (way, is_even): (Way, bool),
    input: &[Pack<S>],
    output: &mut [Pack<S>],
    parts: &mut Parts<S>,
) {
    let count = matrix.len() / points;
    let start = if way == Way::Both { count } else { 0 };
    by_parts(
        simd,
        (points, matrix),
        (count, is_even),
        input,
        output,
        parts,
        #[inline(always)]
        |output, first, sums| store_images(simd, output, start + first, sums, way),
    );
}

/// Here U has the cosines and V the sines.
fn zoom<S: Lanes>(
    simd: S,
    points: usize,
    modes: &[S::Real],
    input: &[Pack<S>],
    output: &mut [Pack<S>],
    parts: &mut Parts<S>,
) {
    let outputs = modes.len() / points;
    by_parts(
        simd,
        (points, modes),
        (outputs / 2, false),
        input,
        output,
        parts,
        #[inline(always)]
        |output, first, [cosines, sines]| {
            for offset in 0..TILE {
                let (wave, [a, b], [c, d]) = (first + offset, cosines[offset], sines[offset]);
                if 2 * wave < outputs {
                    output[wave] = [simd.add(a, d), simd.sub(b, c)];
                    output[if wave == 0 { 0 } else { outputs - wave }] =
                        [simd.sub(a, d), simd.add(b, c)];
                }
            }
            output[outputs / 2] = zero::<S>();
        },
    );
}
