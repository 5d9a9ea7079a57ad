//! The product of two shifted distributions, each a Maxwellian plus a deviation.

use std::ops::Range;

use boltzmix_core::collision::{Product, Term};
use boltzmix_core::limits::MAX_POINTS;
use boltzmix_core::velocity::{Maxwellian, coordinate};

use super::lanes::{Lanes, Pack, load, zero};
use super::real::Real;
use super::separable::HEADROOM;

/// What the products with one shift along an axis need of it.
struct Axis<T> {
    /// The component of their direction.
    component: f64,
    /// By species, node and point, the factor of the subtracted Maxwellian at the shifted point.
    bases: [[[T; MAX_POINTS]; 2]; 2],
    /// The scale of a product within the window, and zero outside it.
    mask: [T; MAX_POINTS],
    window: Range<usize>,
}

/// Those of a bundle's products, none of them made twice.
pub struct Axes<T>([Vec<Axis<T>>; 3]);

/// The three of one product.
pub struct Factors<'a, T>([&'a Axis<T>; 3]);

impl<T: Real> Axis<T> {
    fn new(term: &Term, product: &Product, axis: usize, bases: &[[Maxwellian; 2]; 2]) -> Self {
        let (points, window) = (term.grids()[0].shape()[axis], product.window[axis].clone());
        let mut own = Self {
            component: product.direction[axis],
            bases: bytemuck::Zeroable::zeroed(),
            mask: bytemuck::Zeroable::zeroed(),
            window: window.clone(),
        };
        own.mask[window].fill(T::narrow(HEADROOM.recip()));
        for (side, node) in (0..4).map(|index| (index / 2, index % 2)) {
            let (base, values) = (&bases[side][node], &mut own.bases[side][node]);
            let (stretch, shift) = ([1.0, term.ratio][side], product.shifts[side][axis]);
            let scale = if axis == 0 {
                HEADROOM * base.density
            } else {
                1.0
            };
            let least = T::NEGLIGIBLE * (base.beta / std::f64::consts::PI).sqrt();
            let places = [
                stretch * coordinate(points, 0) + shift,
                2.0 * stretch / points as f64,
            ];
            base.walk(axis, places, points, |point, factor| {
                values[point] = T::narrow(if factor < least { 0.0 } else { scale * factor });
            });
        }
        own
    }
}

impl<T: Real> Axes<T> {
    /// For some products at one relative speed, and the Maxwellians `bases[side][node]`.
    pub fn new(term: &Term, products: &[Product], bases: &[[Maxwellian; 2]; 2]) -> Self {
        Self([0, 1, 2].map(|axis| {
            let mut all: Vec<Axis<T>> = Vec::with_capacity(products.len());
            for product in products {
                if all
                    .iter()
                    .all(|own| own.component != product.direction[axis])
                {
                    all.push(Axis::new(term, product, axis, bases));
                }
            }
            all
        }))
    }

    /// Those of one of the products.
    pub fn of(&self, product: &Product) -> Factors<'_, T> {
        Factors([0, 1, 2].map(|axis| {
            (self.0[axis]
                .iter()
                .find(|own| own.component == product.direction[axis]))
            .expect("every product was given")
        }))
    }
}

impl<T: Real> Factors<'_, T> {
    /// Sets `(M + d)(M′ + d′) − M M′` in the plane at `x`, written so that nothing cancels, or `ADDS` it.
    /// It is multiplied by `share`. Lines have `across` packs, and those of the light factor are `stride` apart.
    pub fn multiply<S: Lanes<Real = T>, const ADDS: bool>(
        &self,
        simd: S,
        [x, across]: [usize; 2],
        heavy: &[Pack<S>],
        (light, stride): (&[Pack<S>], usize),
        (product, share): (&mut [Pack<S>], T),
    ) {
        let [xs, ys, zs] = self.0;
        simd.vectorized(
            #[inline(always)]
            || {
                let rows = ys.window.clone();
                let [[a, b], [c, d]] = &ys.bases;
                let along_y = [
                    [&a[rows.clone()], &b[rows.clone()]],
                    [&c[rows.clone()], &d[rows.clone()]],
                ];
                for line in 0..across / S::WIDTH {
                    let product = &mut product[line * across..][..across];
                    for y in (0..rows.start).chain(rows.end..across).filter(|_| !ADDS) {
                        product[y] = zero::<S>();
                    }
                    let (first, mut xz) = (line * S::WIDTH, [zero::<S>(); 2]);
                    for (side, node) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        let z = load::<S>(&zs.bases[side][node][first..]);
                        xz[side][node] = simd.mul(simd.splat(xs.bases[side][node][x]), z);
                    }
                    let mask = simd.mul(load::<S>(&zs.mask[first..]), simd.splat(share));
                    let heavy = &heavy[line * across..][rows.clone()];
                    let light = &light[line * stride..][rows.clone()];
                    let product = &mut product[rows.clone()];
                    for y in 0..product.len() {
                        for node in 0..2 {
                            let heavy_base = simd.mul(xz[0][node], simd.splat(along_y[0][node][y]));
                            let light_y = simd.splat(along_y[1][node][y]);
                            let light_whole = simd.mul_add(xz[1][node], light_y, light[y][node]);
                            let of_base = simd.mul(heavy_base, light[y][node]);
                            let value = simd.mul_add(heavy[y][node], light_whole, of_base);
                            product[y][node] = match ADDS {
                                true => simd.mul_add(value, mask, product[y][node]),
                                false => simd.mul(value, mask),
                            };
                        }
                    }
                }
            },
        );
    }
}
