//! The gain term of one pair of species at two nodes.

use std::ops::Range;

use super::lanes::{Lanes, Pack, multiply_add, scale_add, transpose_plane, vectorized, zero};
use super::passes::{Columns, Line};
use super::separable::Separable;
use super::tally::{Stage, Tally};
use crate::collision::{Plan, Product, Shell, Term};
use crate::velocity::{Grid, Maxwellian, coordinates, wave_number};

/// Working storage. Pairs of entries are heavy, then light.
pub struct Gain<S: Lanes> {
    passes: Separable<S>,
    /// The spectra; for a light species in its own box, its values with each plane transposed.
    sources: [Vec<Pack<S>>; 2],
    /// The sources after their shift along x.
    shifted: [Vec<Pack<S>>; 2],
    /// The product, transformed along y and z.
    transformed: [Vec<Pack<S>>; 2],
    /// The spectra of the gain terms.
    sums: [Vec<Pack<S>>; 2],
    /// The sum of an isotropic shell's products.
    shell_sum: Vec<Pack<S>>,
    planes: [Vec<Pack<S>>; 3],
    lines: [Vec<Pack<S>>; 2],
    /// A shell's weights by |k_x|, |k_z|, k_y and coefficient.
    weights: [Vec<S::f64s>; 2],
}

/// The subtracted Maxwellians at the shifted points of one product, and its window and weight.
struct Factors<S: Lanes> {
    /// By species, axis (x or y) and point: the factor at each of the two nodes.
    slow: [[[[f64; 2]; 64]; 2]; 2],
    /// By species: the factors along z.
    fast: [Vec<Pack<S>>; 2],
    /// The direction's weight along z, zero outside the window.
    weight: Vec<S::f64s>,
}

impl<S: Lanes> Gain<S> {
    /// Allocates for a grid.
    pub fn new(simd: S, grid: Grid) -> Self {
        let passes = Separable::new(simd, grid);
        let volumes = || [(); 2].map(|()| passes.zeros(grid.along));
        Self {
            sources: volumes(),
            shifted: volumes(),
            transformed: volumes(),
            sums: volumes(),
            shell_sum: passes.zeros(grid.along),
            planes: [(); 3].map(|()| passes.zeros(1)),
            lines: [(); 2].map(|()| vec![zero::<S>(); grid.along * passes.row]),
            weights: Default::default(),
            passes,
        }
    }

    /// Sums the shells for `deviations`, which are f minus `bases[side][node]`, less the gain of
    /// the bases alone. [`Self::values`] then gives the result.
    pub fn evaluate<'a>(
        &mut self,
        plan: &Plan,
        term: &Term,
        shells: impl Iterator<Item = &'a Shell>,
        deviations: [&[Pack<S>]; 2],
        bases: [[Maxwellian; 2]; 2],
        tally: &mut Tally,
    ) {
        let (simd, sides) = (self.passes.simd, term.targets.len());
        for (side, deviation) in deviations.into_iter().enumerate().take(sides) {
            if side == 1 && term.transfer.is_some() {
                self.sources[1].copy_from_slice(deviation);
                for plane in self.sources[1].chunks_exact_mut(self.passes.plane) {
                    transpose_plane(simd, plane, plan.grid.across);
                }
            } else {
                self.passes.whole(
                    [Line::Forward; 2],
                    deviation,
                    &mut self.shifted[0],
                    &mut self.sources[side],
                );
            }
            self.sums[side].fill(zero::<S>());
            tally.lap(Stage::Prepare, 5);
        }
        let row = vec![zero::<S>(); self.passes.row];
        let mut factors = Factors {
            slow: [[[[0.0; 2]; 64]; 2]; 2],
            weight: vec![row[0][0]; row.len()],
            fast: [row.clone(), row],
        };
        for shell in shells {
            (0..sides)
                .for_each(|side| self.expand_weights(side, &shell.gain[side], term.coefficients));
            tally.lap(Stage::Weigh, 0);
            let mut shifted_by = None;
            for (index, product) in shell.products.iter().enumerate() {
                let along = product.tables.map(|tables| tables[0]);
                if shifted_by.replace(along) != Some(along) {
                    for side in 0..2 {
                        let source = &self.sources[side.min(sides - 1)];
                        self.passes.along(
                            shift(plan, term, product, side, 0),
                            source,
                            &mut self.shifted[side],
                        );
                    }
                    tally.lap(Stage::ShiftAlong, 4);
                }
                factors.fill(plan.grid, term, product, &bases);
                let starts = !term.is_isotropic() || index == 0;
                let ends = !term.is_isotropic() || index + 1 == shell.products.len();
                self.multiply(plan, term, product, &factors, starts, ends);
                tally.lap(Stage::Product, 3 + u64::from(!starts));
                if ends {
                    (0..sides)
                        .for_each(|side| self.accumulate(plan, term, side, product.direction.unit));
                    tally.lap(Stage::Weigh, 3 * sides as u64);
                }
            }
        }
    }

    /// One target's gain on its grid.
    pub fn values(&mut self, plan: &Plan, side: usize) -> &[Pack<S>] {
        let lines = [0, 1].map(|axis| Line::Inverse(&plan.tables[plan.unshifted[axis]]));
        let [scratch, values] = &mut self.shifted;
        self.passes.whole(lines, &self.sums[side], scratch, values);
        values
    }

    /// Plane by plane: finishes both shifts, multiplies, and if the group of products that share
    /// a weight `ends` here, transforms their sum.
    fn multiply(
        &mut self,
        plan: &Plan,
        term: &Term,
        product: &Product,
        factors: &Factors<S>,
        starts: bool,
        ends: bool,
    ) {
        let size = self.passes.plane;
        for x in 0..plan.grid.along {
            let place = x * size..(x + 1) * size;
            let [heavy, light, own_sum] = &mut self.planes;
            let alone = starts && ends;
            let sum = if alone {
                &mut own_sum[..]
            } else {
                &mut self.shell_sum[place.clone()]
            };
            let inside = product.window[0].contains(&x);
            if alone && !inside {
                self.transformed
                    .iter_mut()
                    .for_each(|grid| grid[place.clone()].fill(zero::<S>()));
                continue;
            }
            if starts {
                sum.fill(zero::<S>());
            }
            if inside {
                for (side, plane) in [&mut *heavy, &mut *light].into_iter().enumerate() {
                    let lines = [2, 1].map(|axis| shift(plan, term, product, side, axis));
                    self.passes
                        .across(lines, &self.shifted[side][place.clone()], plane);
                }
                factors.add_product(
                    self.passes.simd,
                    x,
                    product.window[1].clone(),
                    [heavy, light],
                    sum,
                );
            }
            if ends {
                self.passes.across(
                    [Line::Forward; 2],
                    sum,
                    &mut self.transformed[0][place.clone()],
                );
                if let Some([_, matrix, _]) = term.transfer {
                    self.passes.transfer_across(
                        &plan.tables[matrix],
                        sum,
                        &mut self.transformed[1][place],
                    );
                }
            }
        }
    }

    /// Finishes the transform along x and adds it, weighted, to one target's spectrum.
    fn accumulate(&mut self, plan: &Plan, term: &Term, side: usize, direction: [f64; 3]) {
        let Separable {
            simd,
            grid,
            row,
            plane,
            ..
        } = self.passes;
        let transfer = term.transfer.filter(|_| side == 1);
        let input = &self.transformed[usize::from(transfer.is_some())];
        let strided = Columns {
            points: grid.along,
            count: row,
            stride: plane,
        };
        let mut along_y = [zero::<S>()[0]; 64];
        let lanes: &mut [f64] = bytemuck::cast_slice_mut(&mut along_y);
        (0..grid.across).for_each(|y| lanes[y] = wave_number(grid.across, y) as f64 * direction[1]);
        let (count, [staging, lines]) = (term.coefficients, &mut self.lines);
        for z in 0..grid.across {
            if let Some([matrix, ..]) = transfer {
                strided.apply(
                    simd,
                    Line::Matrix(&plan.tables[matrix]),
                    &input[z * row..],
                    staging,
                );
                Columns::dense(grid.along, row).apply(simd, Line::Forward, staging, lines);
            } else {
                strided.apply(simd, Line::Forward, &input[z * row..], lines);
            }
            let (sums, weights, kz) = (
                &mut self.sums[side],
                &self.weights[side],
                wave_number(grid.across, z),
            );
            vectorized(
                simd,
                #[inline(always)]
                || {
                    for x in 0..grid.along {
                        let kx = wave_number(grid.along, x);
                        let first = (kx.unsigned_abs() * (grid.across / 2 + 1) + kz.unsigned_abs())
                            * row
                            * count;
                        let offset =
                            simd.splat_f64s(kx as f64 * direction[0] + kz as f64 * direction[2]);
                        for y in 0..row {
                            let coefficients = &weights[first + y * count..][..count];
                            let (value, sum) =
                                (lines[x * row + y], &mut sums[x * plane + z * row + y]);
                            *sum = match coefficients {
                                [only] => scale_add(simd, value, *only, *sum),
                                _ => multiply_add(
                                    simd,
                                    value,
                                    weight(simd, coefficients, simd.add_f64s(offset, along_y[y])),
                                    *sum,
                                ),
                            };
                        }
                    }
                },
            );
        }
    }

    /// Lays a table by |k|² out for vector loads.
    fn expand_weights(&mut self, side: usize, table: &[f64], count: usize) {
        let Separable { grid, row, .. } = self.passes;
        let (xs, zs) = (grid.along / 2 + 1, grid.across / 2 + 1);
        self.weights[side].resize(xs * zs * row * count, zero::<S>()[0]);
        let lanes: &mut [f64] = bytemuck::cast_slice_mut(&mut self.weights[side]);
        for (index, line) in lanes.chunks_exact_mut(grid.across * count).enumerate() {
            let partial = (index / zs).pow(2) + (index % zs).pow(2);
            for y in 0..grid.across {
                let square = partial + wave_number(grid.across, y).unsigned_abs().pow(2);
                let first = y / S::WIDTH * count * S::WIDTH + y % S::WIDTH;
                for (power, &coefficient) in table[square * count..][..count].iter().enumerate() {
                    line[first + power * S::WIDTH] = coefficient;
                }
            }
        }
    }
}

/// The operator that shifts one factor of a product along an axis.
fn shift<'a>(plan: &'a Plan, term: &Term, product: &Product, side: usize, axis: usize) -> Line<'a> {
    let table = &plan.tables[product.tables[side][axis]];
    if side == 1 && term.transfer.is_some() {
        Line::Matrix(table)
    } else {
        Line::Inverse(table)
    }
}

/// The complex weight whose real part has the even powers of τ and imaginary part the odd ones.
#[inline(always)]
fn weight<S: Lanes>(simd: S, coefficients: &[S::f64s], tau: S::f64s) -> Pack<S> {
    let square = simd.mul_f64s(tau, tau);
    let [mut re, mut im] = zero::<S>();
    for pair in coefficients.chunks(2).rev() {
        re = simd.mul_add_e_f64s(re, square, pair[0]);
        if let [_, odd] = pair {
            im = simd.mul_add_e_f64s(im, square, *odd);
        }
    }
    [re, simd.mul_f64s(im, tau)]
}

impl<S: Lanes> Factors<S> {
    fn fill(&mut self, grid: Grid, term: &Term, product: &Product, bases: &[[Maxwellian; 2]; 2]) {
        let mut line = [0.0; 64];
        for (side, node, axis) in (0..12).map(|index| (index / 6, index / 3 % 2, index % 3)) {
            let (base, points) = (&bases[side][node], grid.shape()[axis]);
            let (stretch, shift) = ([1.0, term.ratio][side], product.shifts[side][axis]);
            for (value, xi) in line.iter_mut().zip(coordinates(points)) {
                *value = if base.density == 0.0 {
                    0.0
                } else {
                    base.factor(axis, stretch * xi + shift)
                };
            }
            if axis == 2 {
                line.iter_mut().for_each(|value| *value *= base.density);
                Separable::<S>::pack(&line, node, &mut self.fast[side]);
            } else {
                self.slow[side][axis]
                    .iter_mut()
                    .zip(line)
                    .for_each(|(pair, value)| pair[node] = value);
            }
        }
        let lanes: &mut [f64] = bytemuck::cast_slice_mut(&mut self.weight);
        lanes.fill(0.0);
        lanes[product.window[2].clone()].fill(product.direction.weight);
    }

    /// Adds `(M + d)(M′ + d′) − M M′` in one plane, written so that nothing cancels.
    fn add_product(
        &self,
        simd: S,
        x: usize,
        rows: Range<usize>,
        [heavy, light]: [&[Pack<S>]; 2],
        sum: &mut [Pack<S>],
    ) {
        let row = self.weight.len();
        vectorized(
            simd,
            #[inline(always)]
            || {
                for y in rows {
                    let place = y * row..(y + 1) * row;
                    let (heavy, light, sum) = (
                        &heavy[place.clone()],
                        &light[place.clone()],
                        &mut sum[place],
                    );
                    for node in 0..2 {
                        let [heavy_slow, light_slow] = &self.slow;
                        let heavy_slow =
                            simd.splat_f64s(heavy_slow[0][x][node] * heavy_slow[1][y][node]);
                        let light_slow =
                            simd.splat_f64s(light_slow[0][x][node] * light_slow[1][y][node]);
                        for z in 0..row {
                            let heavy_base = simd.mul_f64s(heavy_slow, self.fast[0][z][node]);
                            let light_whole = simd.mul_add_e_f64s(
                                light_slow,
                                self.fast[1][z][node],
                                light[z][node],
                            );
                            let value = simd.mul_add_e_f64s(
                                heavy[z][node],
                                light_whole,
                                simd.mul_f64s(heavy_base, light[z][node]),
                            );
                            sum[z][node] = simd.mul_add_e_f64s(value, self.weight[z], sum[z][node]);
                        }
                    }
                }
            },
        );
    }
}
