//! Transposes of square tiles of SIMD vectors.

use pulp::Simd;

/// Room for as many vectors as the widest has lanes. Narrower ones use the first few.
pub type Tile<V> = [V; 16];

/// An instruction set that can transpose a tile.
pub trait Transpose: Simd {
    /// Of f64.
    #[inline(always)]
    fn doubles(self, rows: &mut Tile<Self::f64s>) {
        by_swaps::<f64>(bytemuck::cast_slice_mut(rows));
    }

    /// Of f32.
    #[inline(always)]
    fn singles(self, rows: &mut Tile<Self::f32s>) {
        by_swaps::<f32>(bytemuck::cast_slice_mut(rows));
    }
}

#[inline(always)]
fn by_swaps<T>(values: &mut [T]) {
    let width = values.len() / size_of::<Tile<u8>>();
    for row in 0..width {
        for column in 0..row {
            values.swap(row * width + column, column * width + row);
        }
    }
}

impl Transpose for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Transpose for pulp::aarch64::Neon {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256, __m256d, __m512, __m512d};

    use super::Tile;
    use pulp::cast;
    use pulp::x86::{V3, V4};

    impl super::Transpose for V3 {
        #[inline(always)]
        fn doubles(self, rows: &mut Tile<Self::f64s>) {
            let avx = self.avx;
            let [a, b, c, d, ..]: Tile<__m256d> = cast(*rows);
            let (ab_even, ab_odd) = (avx._mm256_unpacklo_pd(a, b), avx._mm256_unpackhi_pd(a, b));
            let (cd_even, cd_odd) = (avx._mm256_unpacklo_pd(c, d), avx._mm256_unpackhi_pd(c, d));
            rows[0] = cast(avx._mm256_permute2f128_pd::<0x20>(ab_even, cd_even));
            rows[1] = cast(avx._mm256_permute2f128_pd::<0x20>(ab_odd, cd_odd));
            rows[2] = cast(avx._mm256_permute2f128_pd::<0x31>(ab_even, cd_even));
            rows[3] = cast(avx._mm256_permute2f128_pd::<0x31>(ab_odd, cd_odd));
        }

        #[inline(always)]
        fn singles(self, rows: &mut Tile<Self::f32s>) {
            let avx = self.avx;
            let mut from: Tile<__m256> = cast(*rows);
            let mut to = from;
            // Two rounds transpose the 4 × 4 quarters, and a third exchanges two of them.
            for _ in 0..2 {
                for pair in 0..4 {
                    let first = pair / 2 * 4 + pair % 2;
                    to[2 * pair] = avx._mm256_unpacklo_ps(from[first], from[first + 2]);
                    to[2 * pair + 1] = avx._mm256_unpackhi_ps(from[first], from[first + 2]);
                }
                from = to;
            }
            for row in 0..4 {
                to[row] = avx._mm256_permute2f128_ps::<0x20>(from[row], from[row + 4]);
                to[row + 4] = avx._mm256_permute2f128_ps::<0x31>(from[row], from[row + 4]);
            }
            *rows = cast(to);
        }
    }

    impl super::Transpose for V4 {
        #[inline(always)]
        fn doubles(self, rows: &mut Tile<Self::f64s>) {
            let avx = self.avx512f;
            let mut from: Tile<__m512d> = cast(*rows);
            let mut to = from;
            // Three rounds, each of which parts the even members of two rows from the odd ones.
            for pair in 0..4 {
                to[pair] = avx._mm512_unpacklo_pd(from[2 * pair], from[2 * pair + 1]);
                to[pair + 4] = avx._mm512_unpackhi_pd(from[2 * pair], from[2 * pair + 1]);
            }
            for _ in 0..2 {
                from = to;
                for pair in 0..4 {
                    to[pair] = avx._mm512_shuffle_f64x2::<0x88>(from[2 * pair], from[2 * pair + 1]);
                    to[pair + 4] =
                        avx._mm512_shuffle_f64x2::<0xdd>(from[2 * pair], from[2 * pair + 1]);
                }
            }
            *rows = cast(to);
        }

        #[inline(always)]
        fn singles(self, rows: &mut Tile<Self::f32s>) {
            let low: [u32; 16] = std::array::from_fn(|lane| (lane / 2 + lane % 2 * 16) as u32);
            let (avx, halves) = (self.avx512f, [low, low.map(|lane| lane + 8)]);
            let mut to: Tile<__m512> = cast(*rows);
            // Four perfect shuffles, each of which interleaves a row with the one eight below it.
            for _ in 0..4 {
                let from = to;
                for (row, to) in to.iter_mut().enumerate() {
                    *to = avx._mm512_permutex2var_ps(
                        from[row / 2],
                        cast(halves[row % 2]),
                        from[row / 2 + 8],
                    );
                }
            }
            *rows = cast(to);
        }
    }
}
