//! One-dimensional operators applied to lines of packs that lie one after another.

use pulp::Simd;

use super::fft::{Fft, Size, two_stages};
use super::lanes::{Pack, Stacked, multiply, scale_add, vectorized, zero};

/// The outputs of a matrix that are summed side by side. It divides every grid size.
const TILE: usize = 4;

/// An operator on one line.
#[derive(Clone, Copy)]
pub enum Line<'a> {
    /// No change.
    Copy,
    /// The forward FFT.
    Forward,
    /// These phases, then the inverse FFT.
    Inverse(&'a [f64]),
    /// This matrix, stored as `[input][output]`.
    Matrix(&'a [f64]),
    /// The spectrum in a wider box, by the `modes` of [`crate::collision::Term::zoom`].
    Zoom(&'a [f64]),
}

impl Line<'_> {
    /// Applies this to every line of `points` packs in `input`.
    pub fn apply<S: Simd>(self, simd: S, points: usize, input: &[Pack<S>], output: &mut [Pack<S>]) {
        let output = &mut output[..input.len()];
        let phases = match self {
            Self::Copy => return output.copy_from_slice(input),
            Self::Matrix(matrix) => return by_matrix(simd, points, matrix, input, output),
            Self::Zoom(modes) => return zoom(simd, points, modes, input, output),
            Self::Forward => None,
            Self::Inverse(phases) => Some(phases),
        };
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
}

fn transform<S: Simd, const A: usize, const B: usize>(
    simd: S,
    phases: Option<&[f64]>,
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) where
    Size<A>: Fft<A>,
    Size<B>: Fft<B>,
{
    let outputs = output.as_chunks_mut::<A>().0.as_chunks_mut::<B>().0;
    vectorized(
        simd,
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
                            [simd.splat_f64s(cos), simd.splat_f64s(sin)],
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
fn tile_sums<S: Simd>(
    simd: S,
    line: &[Pack<S>],
    tiles: &[[f64; TILE]],
    per_row: usize,
) -> [Pack<S>; TILE] {
    let mut sums = [zero::<S>(); TILE];
    for (point, &value) in line.iter().enumerate() {
        let entries = &tiles[point * per_row];
        for offset in 0..TILE {
            sums[offset] = scale_add(simd, value, simd.splat_f64s(entries[offset]), sums[offset]);
        }
    }
    sums
}

fn by_matrix<S: Simd>(
    simd: S,
    points: usize,
    matrix: &[f64],
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) {
    let (tiles, _) = matrix.as_chunks::<TILE>();
    vectorized(
        simd,
        #[inline(always)]
        || {
            for (line, output) in input
                .chunks_exact(points)
                .zip(output.chunks_exact_mut(points))
            {
                for (tile, sums) in output.as_chunks_mut().0.iter_mut().enumerate() {
                    *sums = tile_sums(simd, line, &tiles[tile..], points / TILE);
                }
            }
        },
    );
}

/// The cosines need only the even part of a line and the sines its odd part, which halves the work.
fn zoom<S: Simd>(simd: S, points: usize, modes: &[f64], input: &[Pack<S>], output: &mut [Pack<S>]) {
    let (half, (tiles, _)) = (points / 2, modes.as_chunks::<TILE>());
    let per_row = points / TILE;
    vectorized(
        simd,
        #[inline(always)]
        || {
            let Stacked([even, odd]) = &mut Stacked([[zero::<S>(); 32]; 2]);
            let (even, odd) = (&mut even[..half], &mut odd[..half]);
            for (line, output) in input
                .chunks_exact(points)
                .zip(output.chunks_exact_mut(points))
            {
                for point in 0..half {
                    let ([a, b], [c, d]) = (line[point], line[points - 1 - point]);
                    even[point] = [simd.add_f64s(a, c), simd.add_f64s(b, d)];
                    odd[point] = [simd.sub_f64s(a, c), simd.sub_f64s(b, d)];
                }
                for tile in 0..half.div_ceil(TILE) {
                    let cosines = tile_sums(simd, even, &tiles[tile..], per_row);
                    let sines = tile_sums(simd, odd, &tiles[half * per_row + tile..], per_row);
                    for offset in 0..TILE {
                        let (wave, [a, b], [c, d]) =
                            (tile * TILE + offset, cosines[offset], sines[offset]);
                        if wave < half {
                            output[wave] = [simd.add_f64s(a, d), simd.sub_f64s(b, c)];
                            output[if wave == 0 { 0 } else { points - wave }] =
                                [simd.sub_f64s(a, d), simd.add_f64s(b, c)];
                        }
                    }
                }
                output[half] = zero::<S>();
            }
        },
    );
}
