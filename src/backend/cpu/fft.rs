//! FFTs of one line in each SIMD lane, as two stages of short transforms that fit in registers.

use pulp::Simd;

use super::lanes::{Pack, multiply, multiply_add, zero};

/// (cos, −sin) of a turn in 192 steps, a multiple of every size.
const TWIDDLES: [[f64; 2]; 192] = {
    let mut table = [[0.0; 2]; 192];
    let mut step = 0;
    while step < 96 {
        table[step] = [sine(48 - step as i32), -sine(48 - (48 - step as i32).abs())];
        table[step + 96] = [-table[step][0], -table[step][1]];
        step += 1;
    }
    table
};

/// sin(2π · steps/192) within a quarter turn of zero, by its series, since `sin` is not `const`.
const fn sine(steps: i32) -> f64 {
    let angle = std::f64::consts::PI * steps as f64 / 96.0;
    let (mut sum, mut order) = (1.0, 30.0);
    while order > 0.0 {
        sum = 1.0 - sum * angle * angle / (order * (order + 1.0));
        order -= 2.0;
    }
    sum * angle
}

/// Sets `output` to the forward transform of `load(0)`, … `load(A·B − 1)`, passed through `finish`.
#[inline(always)]
pub fn two_stages<S: Simd, const A: usize, const B: usize>(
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
            let [cos, sin] = TWIDDLES[192 / (A * B) * offset * wave];
            row[wave] = multiply(
                simd,
                part[wave],
                [simd.splat_f64s(cos), simd.splat_f64s(sin)],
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
    fn transform<S: Simd>(
        simd: S,
        load: impl Fn(usize) -> Pack<S> + Copy,
        first: usize,
        step: usize,
    ) -> [Pack<S>; N];
}

impl Fft<1> for Size<1> {
    #[inline(always)]
    fn transform<S: Simd>(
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
    fn transform<S: Simd>(
        simd: S,
        load: impl Fn(usize) -> Pack<S> + Copy,
        first: usize,
        step: usize,
    ) -> [Pack<S>; 3] {
        let a = load(first);
        let [sum, difference] = butterfly(simd, load(first + step), load(first + 2 * step), 0);
        let (cos, sin) = (
            simd.splat_f64s(TWIDDLES[64][0]),
            simd.splat_f64s(TWIDDLES[64][1]),
        );
        let re = simd.mul_add_e_f64s(sum[0], cos, a[0]);
        let im = simd.mul_add_e_f64s(sum[1], cos, a[1]);
        [
            [simd.add_f64s(a[0], sum[0]), simd.add_f64s(a[1], sum[1])],
            [
                simd.negate_mul_add_e_f64s(difference[1], sin, re),
                simd.mul_add_e_f64s(difference[0], sin, im),
            ],
            [
                simd.mul_add_e_f64s(difference[1], sin, re),
                simd.negate_mul_add_e_f64s(difference[0], sin, im),
            ],
        ]
    }
}

/// `even ± twiddle · odd`.
#[inline(always)]
fn butterfly<S: Simd>(simd: S, even: Pack<S>, odd: Pack<S>, twiddle: usize) -> [Pack<S>; 2] {
    let ([a, b], [c, d]) = (even, odd);
    match twiddle {
        0 => [
            [simd.add_f64s(a, c), simd.add_f64s(b, d)],
            [simd.sub_f64s(a, c), simd.sub_f64s(b, d)],
        ],
        48 => [
            [simd.add_f64s(a, d), simd.sub_f64s(b, c)],
            [simd.sub_f64s(a, d), simd.add_f64s(b, c)],
        ],
        _ => {
            let [cos, sin] = TWIDDLES[twiddle];
            let sum = multiply_add(
                simd,
                odd,
                [simd.splat_f64s(cos), simd.splat_f64s(sin)],
                even,
            );
            let two = simd.splat_f64s(2.0);
            [
                sum,
                [
                    simd.mul_add_e_f64s(two, a, simd.neg_f64s(sum[0])),
                    simd.mul_add_e_f64s(two, b, simd.neg_f64s(sum[1])),
                ],
            ]
        }
    }
}

macro_rules! radix_two {
    ($($size:literal: $($k:literal)+;)+) => {$(
        impl Fft<$size> for Size<$size> {
            #[inline(always)]
            fn transform<S: Simd>(simd: S, load: impl Fn(usize) -> Pack<S> + Copy, first: usize, step: usize) -> [Pack<S>; $size] {
                const HALF: usize = $size / 2;
                let even = Size::<HALF>::transform(simd, load, first, 2 * step);
                let odd = Size::<HALF>::transform(simd, load, first + step, 2 * step);
                let mut line = [zero::<S>(); $size];
                $([line[$k], line[$k + HALF]] = butterfly(simd, even[$k], odd[$k], 192 / $size * $k);)+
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
