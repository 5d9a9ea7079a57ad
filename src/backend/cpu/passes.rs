//! One-dimensional operators applied to lines of packs that lie one after another.

use super::fft::{Fft, Size, two_stages};
use super::lanes::{Lanes, Pack, Stacked, multiply, scale_add, zero};

/// The outputs of a matrix that are summed side by side. It divides every grid size.
const TILE: usize = 4;

/// An operator on one line.
#[derive(Clone, Copy)]
pub enum Line<'a, T> {
    /// No change.
    Copy,
    /// The forward FFT.
    Forward,
    /// These phases, then the inverse FFT.
    Inverse(&'a [T]),
    /// This matrix, stored as `[input][output]`.
    Matrix(&'a [T]),
    /// The spectrum in a wider box, by the `modes` of [`crate::collision::Term::zoom`].
    Zoom(&'a [T]),
}

impl<T: Copy> Line<'_, T> {
    /// The length of the line that this makes of one of `points`.
    pub fn outputs(self, points: usize) -> usize {
        match self {
            Self::Matrix(table) | Self::Zoom(table) => table.len() / points,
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
    ) -> &'o [Pack<S>] {
        let output = &mut output[..input.len() / points * self.outputs(points)];
        match self {
            Self::Copy => output.copy_from_slice(input),
            Self::Matrix(matrix) => by_matrix(simd, points, matrix, input, output),
            Self::Zoom(modes) => zoom(simd, points, modes, input, output),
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

/// The sums over a line with one tile of each row of a matrix, whose rows are `per_row` tiles.
#[inline(always)]
fn tile_sums<S: Lanes>(
    simd: S,
    line: &[Pack<S>],
    tiles: &[[S::Real; TILE]],
    per_row: usize,
) -> [Pack<S>; TILE] {
    let mut sums = [zero::<S>(); TILE];
    for (point, &value) in line.iter().enumerate() {
        let entries = &tiles[point * per_row];
        for offset in 0..TILE {
            sums[offset] = scale_add(simd, value, simd.splat(entries[offset]), sums[offset]);
        }
    }
    sums
}

fn by_matrix<S: Lanes>(
    simd: S,
    points: usize,
    matrix: &[S::Real],
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) {
    let (outputs, (tiles, _)) = (matrix.len() / points, matrix.as_chunks::<TILE>());
    simd.vectorized(
        #[inline(always)]
        || {
            for (line, output) in input
                .chunks_exact(points)
                .zip(output.chunks_exact_mut(outputs))
            {
                for (tile, sums) in output.as_chunks_mut().0.iter_mut().enumerate() {
                    *sums = tile_sums(simd, line, &tiles[tile..], outputs / TILE);
                }
            }
        },
    );
}

/// The cosines need only the even part of a line and the sines its odd part, which halves the work.
fn zoom<S: Lanes>(
    simd: S,
    points: usize,
    modes: &[S::Real],
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) {
    let (half, (tiles, _)) = (points / 2, modes.as_chunks::<TILE>());
    let outputs = modes.len() / points;
    let (per_row, waves) = (outputs / TILE, outputs / 2);
    simd.vectorized(
        #[inline(always)]
        || {
            let Stacked([even, odd]) = &mut Stacked([[zero::<S>(); 32]; 2]);
            let (even, odd) = (&mut even[..half], &mut odd[..half]);
            for (line, output) in input
                .chunks_exact(points)
                .zip(output.chunks_exact_mut(outputs))
            {
                for point in 0..half {
                    let ([a, b], [c, d]) = (line[point], line[points - 1 - point]);
                    even[point] = [simd.add(a, c), simd.add(b, d)];
                    odd[point] = [simd.sub(a, c), simd.sub(b, d)];
                }
                for tile in 0..waves.div_ceil(TILE) {
                    let cosines = tile_sums(simd, even, &tiles[tile..], per_row);
                    let sines = tile_sums(simd, odd, &tiles[half * per_row + tile..], per_row);
                    for offset in 0..TILE {
                        let (wave, [a, b], [c, d]) =
                            (tile * TILE + offset, cosines[offset], sines[offset]);
                        if wave < waves {
                            output[wave] = [simd.add(a, d), simd.sub(b, c)];
                            output[if wave == 0 { 0 } else { outputs - wave }] =
                                [simd.sub(a, d), simd.add(b, c)];
                        }
                    }
                }
                output[waves] = zero::<S>();
            }
        },
    );
}
