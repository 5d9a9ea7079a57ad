//! One-dimensional operators applied down every column of a table of packs.

use pulp::Simd;

use super::fft::{Fft, Size};
use super::lanes::{Pack, multiply_add, scale_add, vectorized, zero};

/// An operator on one line.
#[derive(Clone, Copy)]
pub enum Line<'a> {
    /// The forward FFT.
    Forward,
    /// These phases, then the inverse FFT.
    Inverse(&'a [f64]),
    /// This matrix, stored as `[input][output]`.
    Matrix(&'a [f64]),
}

/// The shape of a pass.
#[derive(Clone, Copy)]
pub struct Columns {
    /// Points in a line.
    pub points: usize,
    /// Lines of packs, side by side. The output has just these.
    pub count: usize,
    /// Packs from one point of an input line to the next.
    pub stride: usize,
}

impl Columns {
    /// Lines that fill the input.
    pub fn dense(points: usize, count: usize) -> Self {
        Self {
            points,
            count,
            stride: count,
        }
    }

    /// Applies `line` to every column.
    pub fn apply<S: Simd>(self, simd: S, line: Line, input: &[Pack<S>], output: &mut [Pack<S>]) {
        let phases = match line {
            Line::Matrix(matrix) => return self.multiply(simd, matrix, input, output),
            Line::Forward => None,
            Line::Inverse(phases) => Some(phases),
        };
        let transform = match self.points {
            8 => Self::transform::<S, 8>,
            12 => Self::transform::<S, 12>,
            16 => Self::transform::<S, 16>,
            24 => Self::transform::<S, 24>,
            32 => Self::transform::<S, 32>,
            48 => Self::transform::<S, 48>,
            64 => Self::transform::<S, 64>,
            _ => unreachable!("grid sizes are checked on input"),
        };
        transform(self, simd, phases, input, output);
    }

    fn transform<S: Simd, const N: usize>(
        self,
        simd: S,
        phases: Option<&[f64]>,
        input: &[Pack<S>],
        output: &mut [Pack<S>],
    ) where
        Size<N>: Fft<N>,
    {
        let Self { count, stride, .. } = self;
        assert!(count + (N - 1) * stride <= input.len() && N * count <= output.len());
        assert!(
            stride <= input.len() && count <= output.len(),
            "the products above cannot overflow"
        );
        vectorized(
            simd,
            #[inline(always)]
            || {
                for column in 0..count {
                    let line = match phases {
                        // SAFETY: the transform asks only for points below N, which the assertion covers.
                        None => Size::<N>::transform(
                            simd,
                            #[inline(always)]
                            |point| unsafe { *input.get_unchecked(column + point * stride) },
                            0,
                            1,
                        ),
                        Some(phases) => {
                            let phases = &phases[..2 * N];
                            // Reading a spectrum backwards makes the forward transform an inverse.
                            Size::<N>::transform(
                                simd,
                                #[inline(always)]
                                |point| {
                                    let wave = (N - point) % N;
                                    let phase = [
                                        simd.splat_f64s(phases[2 * wave]),
                                        simd.splat_f64s(phases[2 * wave + 1]),
                                    ];
                                    // SAFETY: `wave` is below N, which the assertion covers.
                                    let value =
                                        unsafe { *input.get_unchecked(column + wave * stride) };
                                    multiply_add(simd, value, phase, zero::<S>())
                                },
                                0,
                                1,
                            )
                        }
                    };
                    for (point, value) in line.iter().enumerate() {
                        // SAFETY: `point` is below N and `column` below `count`, as asserted.
                        unsafe { *output.get_unchecked_mut(column + point * count) = *value };
                    }
                }
            },
        );
    }

    fn multiply<S: Simd>(self, simd: S, matrix: &[f64], input: &[Pack<S>], output: &mut [Pack<S>]) {
        const TILE: usize = 4;
        let Self {
            points,
            count,
            stride,
        } = self;
        let (tiles, _) = matrix.as_chunks::<TILE>();
        let per_row = points / TILE;
        vectorized(
            simd,
            #[inline(always)]
            || {
                // A copy keeps the line in cache, however the stride falls on the cache's sets.
                let mut line = [zero::<S>(); 64];
                for column in 0..count {
                    for (point, value) in line[..points].iter_mut().enumerate() {
                        *value = input[column + point * stride];
                    }
                    for tile in 0..per_row {
                        let mut sums = [zero::<S>(); TILE];
                        for (point, &value) in line[..points].iter().enumerate() {
                            let entries = &tiles[point * per_row + tile];
                            for offset in 0..TILE {
                                sums[offset] = scale_add(
                                    simd,
                                    value,
                                    simd.splat_f64s(entries[offset]),
                                    sums[offset],
                                );
                            }
                        }
                        for offset in 0..TILE {
                            output[column + (tile * TILE + offset) * count] = sums[offset];
                        }
                    }
                }
            },
        );
    }
}
