//! The product of two shifted distributions, each a Maxwellian plus a deviation.

use std::ops::Range;

use super::lanes::{Lanes, Pack, load, zero};
use super::real::Real;
use super::separable::HEADROOM;
use crate::collision::{Product, Term};
use crate::limits::MAX_POINTS;
use crate::velocity::{Maxwellian, coordinate};

/// A value at each point of an axis.
type Axis<T> = [T; MAX_POINTS];

/// The subtracted Maxwellians at the shifted points of one product, and its window.
pub struct Factors<S: Lanes> {
    /// By species, node, axis and point.
    bases: [[[Axis<S::Real>; 3]; 2]; 2],
    /// Along z, the scale of a product within the window, and zero outside it.
    mask: Axis<S::Real>,
    rows: Range<usize>,
    across: usize,
}

impl<S: Lanes> Factors<S> {
    /// For the Maxwellians `bases[side][node]`.
    pub fn new(term: &Term, product: &Product, bases: &[[Maxwellian; 2]; 2]) -> Self {
        let [grid, _] = term.grids();
        let mut factors = Self {
            bases: bytemuck::Zeroable::zeroed(),
            mask: bytemuck::Zeroable::zeroed(),
            rows: product.window[1].clone(),
            across: grid.across,
        };
        factors.mask[product.window[2].clone()].fill(Real::narrow(HEADROOM.recip()));
        for (side, node, axis) in (0..12).map(|index| (index / 6, index / 3 % 2, index % 3)) {
            let (base, points) = (&bases[side][node], grid.shape()[axis]);
            let (stretch, shift) = ([1.0, term.ratio][side], product.shifts[side][axis]);
            let scale = if axis == 0 {
                HEADROOM * base.density
            } else {
                1.0
            };
            let least = S::Real::NEGLIGIBLE * (base.beta / std::f64::consts::PI).sqrt();
            let first = stretch * coordinate(points, 0) + shift;
            let values = &mut factors.bases[side][node][axis][..points];
            base.walk(
                axis,
                [first, 2.0 * stretch / points as f64],
                points,
                |point, factor| {
                    values[point] = Real::narrow(if factor < least { 0.0 } else { scale * factor });
                },
            );
        }
        factors
    }

    /// Sets `(M + d)(M′ + d′) − M M′` in the plane at `x`, written so that nothing cancels. The light
    /// factor's lines are `stride` apart.
    pub fn multiply(
        &self,
        simd: S,
        x: usize,
        heavy: &[Pack<S>],
        (light, stride): (&[Pack<S>], usize),
        product: &mut [Pack<S>],
    ) {
        simd.vectorized(
            #[inline(always)]
            || {
                for (line, product) in product.chunks_exact_mut(self.across).enumerate() {
                    let lanes = |values: &Axis<S::Real>| load::<S>(&values[line * S::WIDTH..]);
                    let (mask, rows) = (lanes(&self.mask), self.rows.clone());
                    for y in (0..rows.start).chain(rows.end..self.across) {
                        product[y] = zero::<S>();
                    }
                    let heavy = &heavy[line * self.across..][rows.clone()];
                    let light = &light[line * stride..][rows.clone()];
                    let product = &mut product[rows.clone()];
                    for node in 0..2 {
                        let ([heavy_x, heavy_y, heavy_z], [light_x, light_y, light_z]) =
                            (&self.bases[0][node], &self.bases[1][node]);
                        let heavy_xz = simd.mul(simd.splat(heavy_x[x]), lanes(heavy_z));
                        let light_xz = simd.mul(simd.splat(light_x[x]), lanes(light_z));
                        let (heavy_y, light_y) = (&heavy_y[rows.clone()], &light_y[rows.clone()]);
                        for y in 0..product.len() {
                            let heavy_base = simd.mul(heavy_xz, simd.splat(heavy_y[y]));
                            let light_whole =
                                simd.mul_add(light_xz, simd.splat(light_y[y]), light[y][node]);
                            let value = simd.mul_add(
                                heavy[y][node],
                                light_whole,
                                simd.mul(heavy_base, light[y][node]),
                            );
                            product[y][node] = simd.mul(value, mask);
                        }
                    }
                }
            },
        );
    }
}
