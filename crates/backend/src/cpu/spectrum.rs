//! The spectrum of one species' gain, to which each product is added with its weight.

use boltzmix_core::limits::MAX_POINTS;
use boltzmix_core::velocity::{Grid, wave_number};

use super::lanes::{Aligned, Lanes, Pack, load, multiply_add, scale_add, zero, zeros};
use super::passes::Line;
use super::real::Real;
use super::separable::{BLOCK, Separable, packs};

/// A sum of weighted products at two nodes.
pub struct Spectrum<S: Lanes> {
    /// The sum, by lines along x.
    pub modes: Aligned<Pack<S>>,
    grid: Grid,
    /// The present shell's weights by k_y, |k_z|, |k_x| and coefficient, short of the Nyquist modes,
    /// which are dropped.
    weights: Aligned<S::Vector>,
    coefficients: usize,
}

impl<S: Lanes> Spectrum<S> {
    /// In this storage.
    pub fn new(modes: Aligned<Pack<S>>) -> Self {
        Self {
            modes,
            grid: Grid::cube(0),
            weights: zeros(0),
            coefficients: 0,
        }
    }

    /// Starts a sum on a grid.
    pub fn clear(&mut self, grid: Grid) {
        self.grid = grid;
        self.modes[..grid.along * packs::<S>(grid)].fill(zero::<S>());
    }

    /// Lays a table of so many `coefficients` for each |k|² out for vector loads.
    pub fn set_weights(&mut self, table: &[f64], coefficients: usize) {
        let Grid { along, across } = self.grid;
        let (xs, zs) = (along / 2, across / 2);
        self.coefficients = coefficients;
        self.weights
            .resize(across / S::WIDTH * zs * xs * coefficients, zero::<S>()[0]);
        for (index, line) in self.weights.chunks_exact_mut(xs * coefficients).enumerate() {
            let lanes: &mut [S::Real] = bytemuck::cast_slice_mut(line);
            for lane in 0..S::WIDTH {
                let ky = wave_number(across, index / zs * S::WIDTH + lane);
                let square = ky.unsigned_abs().pow(2) + (index % zs).pow(2);
                for (kx, entry) in lanes.chunks_exact_mut(coefficients * S::WIDTH).enumerate() {
                    let own = &table[(square + kx * kx) * coefficients..][..coefficients];
                    for (power, &coefficient) in own.iter().enumerate() {
                        entry[power * S::WIDTH + lane] = Real::narrow(coefficient);
                    }
                }
            }
        }
    }

    /// Finishes a product's transform along x, from so many planes, and adds it with its weight.
    pub fn add(
        &mut self,
        passes: &mut Separable<S>,
        along: (Line<S::Real>, usize),
        input: &[Pack<S>],
        direction: [f64; 3],
    ) {
        // A fixed count unrolls the polynomial. Zero stands for any other.
        let add = match self.coefficients {
            1 => Self::add_with::<1>,
            2 => Self::add_with::<2>,
            3 => Self::add_with::<3>,
            4 => Self::add_with::<4>,
            _ => Self::add_with::<0>,
        };
        add(self, passes, along, input, direction);
    }

    fn add_with<const COUNT: usize>(
        &mut self,
        passes: &mut Separable<S>,
        (line, planes): (Line<S::Real>, usize),
        input: &[Pack<S>],
        direction: [f64; 3],
    ) {
        let (simd, Grid { along, across }, weights) = (passes.simd, self.grid, &self.weights);
        let coefficients = self.coefficients;
        let [xs, ys, zs]: [[S::Real; MAX_POINTS]; 3] = [0, 1, 2].map(|axis| {
            let points = self.grid.shape()[axis];
            std::array::from_fn(|index| {
                Real::narrow(wave_number(points, index) as f64 * direction[axis])
            })
        });
        let blocks = self.modes.chunks_exact_mut(BLOCK * along);
        for (first, sums) in (0..packs::<S>(self.grid)).step_by(BLOCK).zip(blocks) {
            let block = passes.gather(line, planes, input, first);
            let lines = block.chunks_exact(along).zip(sums.chunks_exact_mut(along));
            let (y, first_z) = (first / across, first % across);
            simd.vectorized(
                #[inline(always)]
                || {
                    let count = if COUNT == 0 { coefficients } else { COUNT };
                    for (z, (line, sums)) in
                        (first_z..).zip(lines).filter(|own| 2 * own.0 != across)
                    {
                        let weights =
                            &weights[(y * across / 2 + z.min(across - z)) * (along / 2) * count..];
                        let offset = simd.add(load::<S>(&ys[y * S::WIDTH..]), simd.splat(zs[z]));
                        for (kx, own) in (0..along / 2).zip(weights.chunks_exact(count)) {
                            let step = simd.splat(xs[kx]);
                            sums[kx] =
                                add_weighted(simd, line[kx], own, simd.add(offset, step), sums[kx]);
                            if kx > 0 {
                                let x = along - kx;
                                sums[x] = add_weighted(
                                    simd,
                                    line[x],
                                    own,
                                    simd.sub(offset, step),
                                    sums[x],
                                );
                            }
                        }
                    }
                },
            );
        }
    }
}

/// `sum` plus `value` times the weight whose real part has the even powers of τ, and whose imaginary
/// part has the odd ones.
#[inline(always)]
fn add_weighted<S: Lanes>(
    simd: S,
    value: Pack<S>,
    coefficients: &[S::Vector],
    tau: S::Vector,
    sum: Pack<S>,
) -> Pack<S> {
    let square = simd.mul(tau, tau);
    match *coefficients {
        [only] => scale_add(simd, value, only, sum),
        [a, b] => multiply_add(simd, value, [a, simd.mul(b, tau)], sum),
        [a, b, c] => multiply_add(
            simd,
            value,
            [simd.mul_add(c, square, a), simd.mul(b, tau)],
            sum,
        ),
        [a, b, c, d] => {
            let weight = [
                simd.mul_add(c, square, a),
                simd.mul(simd.mul_add(d, square, b), tau),
            ];
            multiply_add(simd, value, weight, sum)
        }
        _ => {
            let [mut re, mut im] = zero::<S>();
            for pair in coefficients.chunks(2).rev() {
                re = simd.mul_add(re, square, pair[0]);
                if let [_, odd] = pair {
                    im = simd.mul_add(im, square, *odd);
                }
            }
            multiply_add(simd, value, [re, simd.mul(im, tau)], sum)
        }
    }
}
