//! The product of two shifted distributions, each a Maxwellian plus a deviation.

use std::ops::Range;

use super::lanes::{Lanes, Pack, vectorized};
use crate::collision::{Product, Term};
use crate::velocity::{Grid, Maxwellian, coordinate};

/// The subtracted Maxwellians at the shifted points of one product, and its window and weight.
pub struct Factors {
    /// By species, node, axis and point.
    bases: [[[[f64; 64]; 3]; 2]; 2],
    /// The direction's weight along z, zero outside the window.
    weight: [f64; 64],
    rows: Range<usize>,
    across: usize,
}

impl Factors {
    /// For the Maxwellians `bases[side][node]`.
    pub fn new(grid: Grid, term: &Term, product: &Product, bases: &[[Maxwellian; 2]; 2]) -> Self {
        let mut factors = Self {
            bases: [[[[0.0; 64]; 3]; 2]; 2],
            weight: [0.0; 64],
            rows: product.window[1].clone(),
            across: grid.across,
        };
        factors.weight[product.window[2].clone()].fill(product.direction.weight);
        for (side, node, axis) in (0..12).map(|index| (index / 6, index / 3 % 2, index % 3)) {
            let (base, points) = (&bases[side][node], grid.shape()[axis]);
            let (stretch, shift) = ([1.0, term.ratio][side], product.shifts[side][axis]);
            let scale = if axis == 0 { base.density } else { 1.0 };
            for point in product.window[axis].clone().filter(|_| base.density != 0.0) {
                factors.bases[side][node][axis][point] =
                    scale * base.factor(axis, stretch * coordinate(points, point) + shift);
            }
        }
        factors
    }

    /// Adds `(M + d)(M′ + d′) − M M′` in the plane at `x`, written so that nothing cancels.
    pub fn add_product<S: Lanes>(
        &self,
        simd: S,
        x: usize,
        [heavy, light]: [&[Pack<S>]; 2],
        sum: &mut [Pack<S>],
    ) {
        vectorized(
            simd,
            #[inline(always)]
            || {
                for (line, sum) in sum.chunks_exact_mut(self.across).enumerate() {
                    let lanes = |values: &[f64; 64]| -> S::f64s {
                        bytemuck::pod_read_unaligned(bytemuck::cast_slice(
                            &values[line * S::WIDTH..][..S::WIDTH],
                        ))
                    };
                    let weight = lanes(&self.weight);
                    let [heavy, light] =
                        [heavy, light].map(|plane| &plane[line * self.across..][..self.across]);
                    for node in 0..2 {
                        let ([heavy_x, heavy_y, heavy_z], [light_x, light_y, light_z]) =
                            (&self.bases[0][node], &self.bases[1][node]);
                        let heavy_xz = simd.mul_f64s(simd.splat_f64s(heavy_x[x]), lanes(heavy_z));
                        let light_xz = simd.mul_f64s(simd.splat_f64s(light_x[x]), lanes(light_z));
                        for y in self.rows.clone() {
                            let heavy_base = simd.mul_f64s(heavy_xz, simd.splat_f64s(heavy_y[y]));
                            let light_whole = simd.mul_add_e_f64s(
                                light_xz,
                                simd.splat_f64s(light_y[y]),
                                light[y][node],
                            );
                            let value = simd.mul_add_e_f64s(
                                heavy[y][node],
                                light_whole,
                                simd.mul_f64s(heavy_base, light[y][node]),
                            );
                            sum[y][node] = simd.mul_add_e_f64s(value, weight, sum[y][node]);
                        }
                    }
                }
            },
        );
    }
}
