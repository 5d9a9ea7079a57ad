//! The gain term of one pair of species at two nodes.

use super::factors::Factors;
use super::lanes::{Aligned, Lanes, Pack, multiply_add, scale_add, vectorized, zero, zeros};
use super::passes::Line;
use super::separable::{BLOCK, Separable};
use super::tally::{Part, Tally};
use crate::collision::{Plan, Product, Shell, Term};
use crate::velocity::{Grid, Maxwellian, wave_number};

/// The most products that share their shifts along x and z: a direction and its image in y.
const TWINS: usize = 2;

/// Working storage. Pairs of entries are heavy, then light.
pub struct Gain<S: Lanes> {
    passes: Separable<S>,
    /// The spectra; for a light species in its own box, its values in the same order.
    sources: [Aligned<Pack<S>>; 2],
    /// The sources after their shift along x.
    shifted: [Aligned<Pack<S>>; 2],
    /// Each twin's product, transformed along y and z.
    transformed: [[Aligned<Pack<S>>; 2]; TWINS],
    /// The spectra of the gain terms.
    sums: [Aligned<Pack<S>>; 2],
    /// The sum of an isotropic shell's products.
    shell_sum: Aligned<Pack<S>>,
    /// One plane of each source after its shift along z too.
    turned: [Aligned<Pack<S>>; 2],
    /// One plane of each factor, and of their product.
    planes: [Aligned<Pack<S>>; 3],
    /// A shell's weights by k_y, |k_z|, |k_x| and coefficient.
    weights: [Aligned<S::f64s>; 2],
}

/// A product, and its place in the group whose sum shares a weight.
struct Member<'a> {
    product: &'a Product,
    factors: Factors,
    starts: bool,
    ends: bool,
}

impl<S: Lanes> Gain<S> {
    /// Allocates for a grid.
    pub fn new(simd: S, grid: Grid) -> Self {
        let passes = Separable::new(simd, grid);
        let volumes = || [(); 2].map(|()| passes.volume());
        Self {
            sources: volumes(),
            shifted: volumes(),
            transformed: [(); TWINS].map(|()| volumes()),
            sums: volumes(),
            shell_sum: passes.volume(),
            turned: [(); 2].map(|()| zeros(passes.plane)),
            planes: [(); 3].map(|()| zeros(passes.plane)),
            weights: [(); 2].map(|()| zeros(0)),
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
        let sides = term.targets.len();
        for (side, deviation) in deviations.into_iter().enumerate().take(sides) {
            let line = term.zoom_of(side).map_or(Line::Forward, |_| Line::Copy);
            self.passes.analyse(
                [line; 2],
                deviation,
                &mut self.shifted[0],
                &mut self.sources[side],
            );
            self.sums[side].fill(zero::<S>());
            tally.lap(Part::Prepare, 5);
        }
        let same = |axis: usize| {
            move |a: &Product, b: &Product| {
                (0..2).all(|side| a.tables[side][axis] == b.tables[side][axis])
            }
        };
        for shell in shells {
            (0..sides)
                .for_each(|side| self.expand_weights(side, &shell.gain[side], term.coefficients));
            tally.lap(Part::Weigh, 0);
            let mut done = 0;
            for products in shell.products.chunk_by(same(0)) {
                for side in 0..2 {
                    let line = shift(plan, term, &products[0], side, 0);
                    self.passes.scatter(
                        line,
                        &self.sources[side.min(sides - 1)],
                        &mut self.shifted[side],
                    );
                }
                tally.lap(Part::ShiftAlong, 4);
                for twins in products.chunk_by(same(2)).flat_map(|run| run.chunks(TWINS)) {
                    let member = |(index, product)| Member {
                        product,
                        factors: Factors::new(plan.grid, term, product, &bases),
                        starts: !term.is_isotropic() || index == 0,
                        ends: !term.is_isotropic() || index + 1 == shell.products.len(),
                    };
                    let members: Vec<Member> = (done..).zip(twins).map(member).collect();
                    done += twins.len();
                    (0..plan.grid.along).for_each(|x| self.multiply(plan, term, &members, x));
                    tally.lap(Part::Product, 4);
                    for (twin, member) in
                        members.iter().enumerate().filter(|(_, member)| member.ends)
                    {
                        (0..sides).for_each(|side| {
                            self.accumulate(plan, term, twin, side, member.product.direction.unit)
                        });
                        tally.lap(Part::Weigh, 3 * sides as u64);
                    }
                }
            }
        }
    }

    /// One target's gain on its grid.
    pub fn values(&mut self, plan: &Plan, term: &Term, side: usize) -> &[Pack<S>] {
        let phases = term
            .zoom_of(side)
            .map_or(plan.unshifted, |zoom| zoom.phases);
        let lines = [0, 1].map(|axis| Line::Inverse(&plan.tables[phases[axis]]));
        let [scratch, values] = &mut self.shifted;
        self.passes
            .synthesise(lines, &self.sums[side], scratch, values);
        values
    }

    /// In the plane at `x`: finishes the shifts, multiplies, and transforms each sum that ends.
    fn multiply(&mut self, plan: &Plan, term: &Term, members: &[Member], x: usize) {
        let (simd, place, first) = (self.passes.simd, self.passes.place(x), members[0].product);
        let inside = first.window[0].contains(&x);
        for side in (0..2).filter(|_| inside) {
            let line = shift(plan, term, first, side, 2);
            self.passes.turn(
                line,
                &self.shifted[side][place.clone()],
                &mut self.turned[side],
            );
        }
        for (member, transformed) in members.iter().zip(&mut self.transformed) {
            let [heavy, light, own_sum] = &mut self.planes;
            let alone = member.starts && member.ends;
            if alone && !inside {
                transformed
                    .iter_mut()
                    .for_each(|grid| grid[place.clone()].fill(zero::<S>()));
                continue;
            }
            let sum = if alone {
                &mut own_sum[..]
            } else {
                &mut self.shell_sum[place.clone()]
            };
            if member.starts {
                sum.fill(zero::<S>());
            }
            if inside {
                for (side, plane) in [&mut *heavy, &mut *light].into_iter().enumerate() {
                    shift(plan, term, member.product, side, 1).apply(
                        simd,
                        plan.grid.across,
                        &self.turned[side],
                        plane,
                    );
                }
                member.factors.add_product(simd, x, [heavy, light], sum);
            }
            let grids = 1 + usize::from(term.zoom.is_some());
            for (side, grid) in transformed[..grids]
                .iter_mut()
                .enumerate()
                .filter(|_| member.ends)
            {
                self.passes
                    .across(forward(plan, term, side, 1), sum, &mut grid[place.clone()]);
            }
        }
    }

    /// Finishes one twin's transform along x and adds it, weighted, to one target's spectrum.
    fn accumulate(
        &mut self,
        plan: &Plan,
        term: &Term,
        twin: usize,
        side: usize,
        direction: [f64; 3],
    ) {
        let Separable {
            simd, grid, plane, ..
        } = self.passes;
        let input = &self.transformed[twin][usize::from(term.zoom_of(side).is_some())];
        let (count, zs) = (term.coefficients, grid.across / 2 + 1);
        let per_line = (grid.along / 2 + 1) * count;
        let mut along_y = [zero::<S>()[0]; 64];
        let lanes: &mut [f64] = bytemuck::cast_slice_mut(&mut along_y);
        (0..grid.across).for_each(|y| lanes[y] = wave_number(grid.across, y) as f64 * direction[1]);
        let blocks = self.sums[side].chunks_exact_mut(BLOCK * grid.along);
        for (first, sums) in (0..plane).step_by(BLOCK).zip(blocks) {
            let block = self
                .passes
                .gather(forward(plan, term, side, 0), input, first);
            let lines = block
                .chunks_exact(grid.along)
                .zip(sums.chunks_exact_mut(grid.along));
            let weights = &self.weights[side];
            vectorized(
                simd,
                #[inline(always)]
                || {
                    for (index, (line, sums)) in (first..).zip(lines) {
                        let (y, kz) = (
                            index / grid.across,
                            wave_number(grid.across, index % grid.across),
                        );
                        let weights = &weights[(y * zs + kz.unsigned_abs()) * per_line..];
                        let offset =
                            simd.add_f64s(along_y[y], simd.splat_f64s(kz as f64 * direction[2]));
                        for (x, (&value, sum)) in line.iter().zip(sums).enumerate() {
                            let kx = wave_number(grid.along, x);
                            *sum = match &weights[kx.unsigned_abs() * count..][..count] {
                                [only] => scale_add(simd, value, *only, *sum),
                                coefficients => {
                                    let tau = simd.add_f64s(
                                        offset,
                                        simd.splat_f64s(kx as f64 * direction[0]),
                                    );
                                    multiply_add(simd, value, weight(simd, coefficients, tau), *sum)
                                }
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
        self.weights[side].resize(row * zs * xs * count, zero::<S>()[0]);
        for (index, line) in self.weights[side].chunks_exact_mut(xs * count).enumerate() {
            let lanes: &mut [f64] = bytemuck::cast_slice_mut(line);
            for lane in 0..S::WIDTH {
                let ky = wave_number(grid.across, index / zs * S::WIDTH + lane);
                let across = ky.unsigned_abs().pow(2) + (index % zs).pow(2);
                for (kx, entry) in lanes.chunks_exact_mut(count * S::WIDTH).enumerate() {
                    for (power, &coefficient) in table[(across + kx * kx) * count..][..count]
                        .iter()
                        .enumerate()
                    {
                        entry[power * S::WIDTH + lane] = coefficient;
                    }
                }
            }
        }
    }
}

/// The operator that shifts one factor of a product along an axis.
fn shift<'a>(plan: &'a Plan, term: &Term, product: &Product, side: usize, axis: usize) -> Line<'a> {
    let table = &plan.tables[product.tables[side][axis]];
    term.zoom_of(side)
        .map_or(Line::Inverse(table), |_| Line::Matrix(table))
}

/// The operator that takes a product to one target's spectrum along an axis.
fn forward<'a>(plan: &'a Plan, term: &Term, side: usize, axis: usize) -> Line<'a> {
    term.zoom_of(side).map_or(Line::Forward, |zoom| {
        Line::Zoom(&plan.tables[zoom.modes[axis]])
    })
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
