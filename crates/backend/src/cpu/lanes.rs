//! SIMD vectors of complex numbers, for whichever instruction set the processor has.

use aligned_vec::{AVec, ConstAlign};

use super::real::Real;
use super::transpose::{Tile, Transpose};

/// The real and imaginary parts of several neighbouring grid points.
pub type Pack<S> = [<S as Lanes>::Vector; 2];

/// Storage that starts on a cache line. The vector types promise no alignment, and a vector that
/// straddles two lines touches both.
pub type Aligned<T> = AVec<T, ConstAlign<64>>;

/// `count` zeros.
pub fn zeros<T: bytemuck::Zeroable>(count: usize) -> Aligned<T> {
    Aligned::from_iter(0, (0..count).map(|_| T::zeroed()))
}

/// An instruction set at one precision.
pub trait Lanes: Copy + Send + 'static {
    /// One value.
    type Real: Real;
    /// As many as a register holds.
    type Vector: bytemuck::Pod + Send;
    /// Their number.
    const WIDTH: usize = size_of::<Self::Vector>() / size_of::<Self::Real>();

    /// One value in every lane.
    fn splat(self, value: Self::Real) -> Self::Vector;
    /// `a + b`.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a − b`.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a · b`.
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a / b`.
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a · b + c`.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// `c − a · b`.
    fn negate_mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// Transposes the first [`Self::WIDTH`] rows.
    fn transpose(self, rows: &mut Tile<Self::Vector>);
    /// Runs an `#[inline(always)]` closure with the instruction set enabled.
    ///
    /// The `FnOnce` bound matters: any other closure is called through a shim that is not inlined,
    /// and then neither are the intrinsics in it.
    fn vectorized(self, work: impl FnOnce());
}

macro_rules! precision {
    ($name:ident: $real:ty, $vector:ident, $splat:ident, $transpose:ident; $($operation:ident($($value:ident),+) = $method:ident,)+) => {
        #[doc = concat!("An instruction set on ", stringify!($real), ".")]
        #[derive(Clone, Copy)]
        pub struct $name<S>(pub S);

        impl<S: Transpose> Lanes for $name<S> {
            type Real = $real;
            type Vector = S::$vector;

            #[inline(always)]
            fn splat(self, value: $real) -> S::$vector {
                self.0.$splat(value)
            }

            $(
                #[inline(always)]
                fn $operation(self, $($value: S::$vector),+) -> S::$vector {
                    self.0.$method($($value),+)
                }
            )+

            #[inline(always)]
            fn transpose(self, rows: &mut Tile<S::$vector>) {
                self.0.$transpose(rows);
            }

            #[inline(always)]
            fn vectorized(self, work: impl FnOnce()) {
                self.0.vectorize(work);
            }
        }
    };
}

precision! {
    Double: f64, f64s, splat_f64s, doubles;
    add(a, b) = add_f64s,
    sub(a, b) = sub_f64s,
    mul(a, b) = mul_f64s,
    div(a, b) = div_f64s,
    mul_add(a, b, c) = mul_add_e_f64s,
    negate_mul_add(a, b, c) = negate_mul_add_e_f64s,
}

precision! {
    Single: f32, f32s, splat_f32s, singles;
    add(a, b) = add_f32s,
    sub(a, b) = sub_f32s,
    mul(a, b) = mul_f32s,
    div(a, b) = div_f32s,
    mul_add(a, b, c) = mul_add_e_f32s,
    negate_mul_add(a, b, c) = negate_mul_add_e_f32s,
}

/// A pack of zeros.
#[inline(always)]
pub fn zero<S: Lanes>() -> Pack<S> {
    bytemuck::Zeroable::zeroed()
}

/// The sum and the difference of two packs.
#[inline(always)]
pub fn butterfly<S: Lanes>(simd: S, [a, b]: Pack<S>, [c, d]: Pack<S>) -> [Pack<S>; 2] {
    [
        [simd.add(a, c), simd.add(b, d)],
        [simd.sub(a, c), simd.sub(b, d)],
    ]
}

/// `value · factor`, in complex arithmetic.
#[inline(always)]
pub fn multiply<S: Lanes>(simd: S, [re, im]: Pack<S>, [cos, sin]: Pack<S>) -> Pack<S> {
    [
        simd.negate_mul_add(im, sin, simd.mul(re, cos)),
        simd.mul_add(re, sin, simd.mul(im, cos)),
    ]
}

/// `sum + value · factor`, in complex arithmetic.
#[inline(always)]
pub fn multiply_add<S: Lanes>(
    simd: S,
    [re, im]: Pack<S>,
    [cos, sin]: Pack<S>,
    sum: Pack<S>,
) -> Pack<S> {
    [
        simd.negate_mul_add(im, sin, simd.mul_add(re, cos, sum[0])),
        simd.mul_add(re, sin, simd.mul_add(im, cos, sum[1])),
    ]
}

/// `sum + value · factor` for a real factor.
#[inline(always)]
pub fn scale_add<S: Lanes>(simd: S, [re, im]: Pack<S>, factor: S::Vector, sum: Pack<S>) -> Pack<S> {
    [
        simd.mul_add(re, factor, sum[0]),
        simd.mul_add(im, factor, sum[1]),
    ]
}

/// Exchanges the axes of a plane that is stored as lines of `length` packs, one after another.
pub fn transpose_plane<S: Lanes>(
    simd: S,
    length: usize,
    input: &[Pack<S>],
    output: &mut [Pack<S>],
) {
    let new_length = input.len() / length * S::WIDTH;
    simd.vectorized(
        #[inline(always)]
        || {
            for (i, line) in input.chunks_exact(length).enumerate() {
                for (j, tile) in line.chunks_exact(S::WIDTH).enumerate() {
                    let image = &mut output[j * new_length + i * S::WIDTH..][..S::WIDTH];
                    for part in 0..2 {
                        let mut rows: Tile<S::Vector> = bytemuck::Zeroable::zeroed();
                        (0..S::WIDTH).for_each(|row| rows[row] = tile[row][part]);
                        simd.transpose(&mut rows);
                        (0..S::WIDTH).for_each(|row| image[row][part] = rows[row]);
                    }
                }
            }
        },
    );
}

/// The vector at the start of `values`.
#[inline(always)]
pub fn load<S: Lanes>(values: &[S::Real]) -> S::Vector {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..S::WIDTH]))
}
