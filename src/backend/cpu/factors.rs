//! The product of two shifted distributions, each a Maxwellian plus a deviation.

use std::ops::Range;

use super::lanes::{Lanes, Pack, load};
use super::real::Real;
use super::separable::HEADROOM;
use crate::collision::{Product, Term};
use crate::limits::MAX_POINTS;
use crate::velocity::{Maxwellian, coordinate};

/// A value at each point of an axis.
type Axis<T> = [T; MAX_POINTS];

/// The subtracted Maxwellians at the shifted points of one product, and its window and weight.
pub struct Factors<S: Lanes> {
    /// By species, node, axis and point.
    bases: [[[Axis<S::Real>; 3]; 2]; 2],
    /// The direction's weight along z, zero outside the window.
    weight: Axis<S::Real>,
    rows: Range<usize>,
    across: usize,
}

impl<S: Lanes> Factors<S> {
    /// For the Maxwellians `bases[side][node]`.
    pub fn new(term: &Term, product: &Product, bases: &[[Maxwellian; 2]; 2]) -> Self {
        let [grid, _] = term.grids();
        let mut factors = Self {
            bases: bytemuck::Zeroable::zeroed(),
            weight: bytemuck::Zeroable::zeroed(),
            rows: product.window[1].clone(),
            across: grid.across,
        };
        factors.weight[product.window[2].clone()]
            .fill(Real::narrow(product.direction.weight / HEADROOM));
        for (side, node, axis) in (0..12).map(|index| (index / 6, index / 3 % 2, index % 3)) {
            let (base, points) = (&bases[side][node], grid.shape()[axis]);
            let (stretch, shift) = ([1.0, term.ratio][side], product.shifts[side][axis]);
            let scale = if axis == 0 {
                HEADROOM * base.density
            } else {
                1.0
            };
            let least = S::Real::NEGLIGIBLE * (base.beta / std::f64::consts::PI).sqrt();
            for point in product.window[axis].clone().filter(|_| base.density != 0.0) {
                let factor = base.factor(axis, stretch * coordinate(points, point) + shift);
                factors.bases[side][node][axis][point] =
                    Real::narrow(if factor < least { 0.0 } else { scale * factor });
            }
        }
        factors
    }

    /// Adds `(M + d)(M′ + d′) − M M′` in the plane at `x`, written so that nothing cancels.
    pub fn add_product(
        &self,
        simd: S,
        x: usize,
        [heavy, light]: [&[Pack<S>]; 2],
        sum: &mut [Pack<S>],
    ) {
        simd.vectorized(
            #[inline(always)]
            || {
                for (line, sum) in sum.chunks_exact_mut(self.across).enumerate() {
                    let lanes = |values: &Axis<S::Real>| load::<S>(&values[line * S::WIDTH..]);
                    let weight = lanes(&self.weight);
                    let [heavy, light] =
                        [heavy, light].map(|plane| &plane[line * self.across..][..self.across]);
                    for node in 0..2 {
                        let ([heavy_x, heavy_y, heavy_z], [light_x, light_y, light_z]) =
                            (&self.bases[0][node], &self.bases[1][node]);
                        let heavy_xz = simd.mul(simd.splat(heavy_x[x]), lanes(heavy_z));
                        let light_xz = simd.mul(simd.splat(light_x[x]), lanes(light_z));
                        for y in self.rows.clone() {
                            let heavy_base = simd.mul(heavy_xz, simd.splat(heavy_y[y]));
                            let light_whole =
                                simd.mul_add(light_xz, simd.splat(light_y[y]), light[y][node]);
                            let value = simd.mul_add(
                                heavy[y][node],
                                light_whole,
                                simd.mul(heavy_base, light[y][node]),
                            );
                            sum[y][node] = simd.mul_add(value, weight, sum[y][node]);
                        }
                    }
                }
            },
        );
    }
}
