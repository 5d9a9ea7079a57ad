//! FFTs of one line in each SIMD lane, as two stages of short transforms that fit in registers.

use boltzmix_core::limits::TURN;

use super::lanes::{Lanes, Pack, butterfly, multiply, zero};
use super::real::Real;

/// The factor that turns clockwise by so many steps.
#[inline(always)]
fn twiddle<S: Lanes>(simd: S, steps: usize) -> Pack<S> {
    let [cos, sin] = S::Real::TWIDDLES[steps];
    [simd.splat(cos), simd.splat(sin)]
}

/// Sets `output` to the forward transform of `load(0)`, … `load(A·B − 1)`, passed through `finish`.
#[inline(always)]
pub fn two_stages<S: Lanes, const A: usize, const B: usize>(
    simd: S,
    load: impl Fn(usize) -> Pack<S> + Copy,
    finish: impl Fn(Pack<S>) -> Pack<S>,
    output: &mut [[Pack<S>; A]; B],
) where
    Size<A>: Fft<A>,
    Size<B>: Fft<B>,
{
    for (offset, row) in output.iter_mut().enumerate() {
        let part = Size::<A>::transform(simd, load, offset, B);
        row[0] = part[0];
        for wave in 1..A {
            row[wave] = multiply(
                simd,
                part[wave],
                twiddle(simd, TURN / (A * B) * offset * wave),
            );
        }
    }
    for wave in 0..A {
        let part = Size::<B>::transform(
            simd,
            #[inline(always)]
            |offset| output[offset][wave],
            0,
            1,
        );
        for (row, value) in output.iter_mut().zip(part) {
            row[wave] = finish(value);
        }
    }
}

/// A length whose FFT fits in registers.
pub struct Size<const N: usize>;

/// The forward transform of one length.
pub trait Fft<const N: usize> {
    /// Transforms `load(first)`, `load(first + step)`, ….
    fn transform<S: Lanes>(
        simd: S,
        load: impl Fn(usize) -> Pack<S> + Copy,
        first: usize,
        step: usize,
    ) -> [Pack<S>; N];
}

impl Fft<1> for Size<1> {
    #[inline(always)]
    fn transform<S: Lanes>(
        _: S,
        load: impl Fn(usize) -> Pack<S> + Copy,
        first: usize,
        _: usize,
    ) -> [Pack<S>; 1] {
        [load(first)]
    }
}

impl Fft<3> for Size<3> {
    #[inline(always)]
    fn transform<S: Lanes>(
        simd: S,
        load: impl Fn(usize) -> Pack<S> + Copy,
        first: usize,
        step: usize,
    ) -> [Pack<S>; 3] {
        let a = load(first);
        let [sum, difference] = butterfly(simd, load(first + step), load(first + 2 * step));
        let [cos, sin] = twiddle(simd, TURN / 3);
        let re = simd.mul_add(sum[0], cos, a[0]);
        let im = simd.mul_add(sum[1], cos, a[1]);
        [
            [simd.add(a[0], sum[0]), simd.add(a[1], sum[1])],
            [
                simd.negate_mul_add(difference[1], sin, re),
                simd.mul_add(difference[0], sin, im),
            ],
            [
                simd.mul_add(difference[1], sin, re),
                simd.negate_mul_add(difference[0], sin, im),
            ],
        ]
    }
}

/// `even ± twiddle · odd`.
#[inline(always)]
fn twiddled<S: Lanes>(simd: S, even: Pack<S>, odd: Pack<S>, steps: usize) -> [Pack<S>; 2] {
    let ([a, b], [c, d]) = (even, odd);
    match steps {
        0 => butterfly(simd, even, odd),
        _ if steps == TURN / 4 => [
            [simd.add(a, d), simd.sub(b, c)],
            [simd.sub(a, d), simd.add(b, c)],
        ],
        _ => {
            let turned = multiply(simd, odd, twiddle(simd, steps));
            butterfly(simd, even, turned)
        }
    }
}

macro_rules! radix_two {
    ($($size:literal: $($k:literal)+;)+) => {$(
        impl Fft<$size> for Size<$size> {
            #[inline(always)]
            fn transform<S: Lanes>(simd: S, load: impl Fn(usize) -> Pack<S> + Copy, first: usize, step: usize) -> [Pack<S>; $size] {
                const HALF: usize = $size / 2;
                let even = Size::<HALF>::transform(simd, load, first, 2 * step);
                let odd = Size::<HALF>::transform(simd, load, first + step, 2 * step);
                let mut line = [zero::<S>(); $size];
                $([line[$k], line[$k + HALF]] = twiddled(simd, even[$k], odd[$k], TURN / $size * $k);)+
                line
            }
        }
    )+};
}

// The butterflies are spelt out because the optimiser leaves long loops rolled.
radix_two! {
    2: 0;
    4: 0 1;
    6: 0 1 2;
    8: 0 1 2 3;
}
