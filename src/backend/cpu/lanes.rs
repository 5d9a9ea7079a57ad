//! SIMD vectors of complex numbers, for whichever instruction set the processor has.

use aligned_vec::{AVec, ConstAlign};
use pulp::Simd;

/// The real and imaginary parts of several neighbouring grid points.
pub type Pack<S> = [<S as Simd>::f64s; 2];

/// Storage that starts on a cache line. The vector types promise no alignment, and a vector that
/// straddles two lines touches both.
pub type Aligned<T> = AVec<T, ConstAlign<64>>;

/// A value on the stack, likewise.
#[repr(align(64))]
pub struct Stacked<T>(pub T);

/// `count` zeros.
pub fn zeros<T: bytemuck::Zeroable>(count: usize) -> Aligned<T> {
    Aligned::from_iter(0, (0..count).map(|_| T::zeroed()))
}

/// An instruction set that can also transpose a square tile of vectors.
pub trait Lanes: Simd {
    /// The f64 values in a vector.
    const WIDTH: usize = size_of::<Self::f64s>() / size_of::<f64>();

    /// Transposes the first [`Self::WIDTH`] rows.
    #[inline(always)]
    fn transpose(self, rows: &mut [Self::f64s; 8]) {
        let values: &mut [f64] = bytemuck::cast_slice_mut(rows);
        for row in 0..Self::WIDTH {
            for column in 0..row {
                values.swap(row * Self::WIDTH + column, column * Self::WIDTH + row);
            }
        }
    }
}

impl Lanes for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Lanes for pulp::aarch64::Neon {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256d, __m512d};

    use pulp::cast;
    use pulp::x86::{V3, V4};

    impl super::Lanes for V3 {
        #[inline(always)]
        fn transpose(self, rows: &mut [Self::f64s; 8]) {
            let avx = self.avx;
            let [a, b, c, d, ..]: [__m256d; 8] = cast(*rows);
            let (ab_even, ab_odd) = (avx._mm256_unpacklo_pd(a, b), avx._mm256_unpackhi_pd(a, b));
            let (cd_even, cd_odd) = (avx._mm256_unpacklo_pd(c, d), avx._mm256_unpackhi_pd(c, d));
            rows[0] = cast(avx._mm256_permute2f128_pd::<0x20>(ab_even, cd_even));
            rows[1] = cast(avx._mm256_permute2f128_pd::<0x20>(ab_odd, cd_odd));
            rows[2] = cast(avx._mm256_permute2f128_pd::<0x31>(ab_even, cd_even));
            rows[3] = cast(avx._mm256_permute2f128_pd::<0x31>(ab_odd, cd_odd));
        }
    }

    impl super::Lanes for V4 {
        #[inline(always)]
        fn transpose(self, rows: &mut [Self::f64s; 8]) {
            let avx = self.avx512f;
            let mut from: [__m512d; 8] = cast(*rows);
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
    }
}

/// A pack of zeros.
#[inline(always)]
pub fn zero<S: Simd>() -> Pack<S> {
    bytemuck::Zeroable::zeroed()
}

/// `value · factor`, in complex arithmetic.
#[inline(always)]
pub fn multiply<S: Simd>(simd: S, [re, im]: Pack<S>, [cos, sin]: Pack<S>) -> Pack<S> {
    [
        simd.negate_mul_add_e_f64s(im, sin, simd.mul_f64s(re, cos)),
        simd.mul_add_e_f64s(re, sin, simd.mul_f64s(im, cos)),
    ]
}

/// `sum + value · factor`, in complex arithmetic.
#[inline(always)]
pub fn multiply_add<S: Simd>(
    simd: S,
    [re, im]: Pack<S>,
    [cos, sin]: Pack<S>,
    sum: Pack<S>,
) -> Pack<S> {
    [
        simd.negate_mul_add_e_f64s(im, sin, simd.mul_add_e_f64s(re, cos, sum[0])),
        simd.mul_add_e_f64s(re, sin, simd.mul_add_e_f64s(im, cos, sum[1])),
    ]
}

/// `sum + value · factor` for a real factor.
#[inline(always)]
pub fn scale_add<S: Simd>(simd: S, [re, im]: Pack<S>, factor: S::f64s, sum: Pack<S>) -> Pack<S> {
    [
        simd.mul_add_e_f64s(re, factor, sum[0]),
        simd.mul_add_e_f64s(im, factor, sum[1]),
    ]
}

/// Exchanges the axes of a square plane of `size`² points, stored as one line after another.
pub fn transpose_plane<S: Lanes>(simd: S, size: usize, input: &[Pack<S>], output: &mut [Pack<S>]) {
    vectorized(
        simd,
        #[inline(always)]
        || {
            for (i, line) in input.chunks_exact(size).enumerate() {
                for (j, tile) in line.chunks_exact(S::WIDTH).enumerate() {
                    let image = &mut output[j * size + i * S::WIDTH..][..S::WIDTH];
                    for part in 0..2 {
                        let mut rows = [zero::<S>()[0]; 8];
                        (0..S::WIDTH).for_each(|row| rows[row] = tile[row][part]);
                        simd.transpose(&mut rows);
                        (0..S::WIDTH).for_each(|row| image[row][part] = rows[row]);
                    }
                }
            }
        },
    );
}

/// Runs an `#[inline(always)]` closure with an instruction set enabled.
///
/// The `FnOnce` bound matters: any other closure is called through a shim that is not inlined,
/// and then neither are the intrinsics in it.
#[inline(always)]
pub fn vectorized<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

/// Like [`vectorized`], for plain loops, with the widest instruction set there is.
#[inline(always)]
pub fn widest(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}
