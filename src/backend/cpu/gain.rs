//! The gain term of one pair of species at two nodes.

use super::factors::Factors;
use super::lanes::{Aligned, Lanes, Pack, zero, zeros};
use super::passes::Line;
use super::real::Real;
use super::separable::{Separable, packs};
use super::spectrum::Spectrum;
use super::tally::{Part, Tally};
use crate::collision::{Plan, Product, Shell, TableId, Term};
use crate::velocity::{Grid, Maxwellian};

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
    sums: [Spectrum<S>; 2],
    /// The sum of an isotropic shell's products.
    shell_sum: Aligned<Pack<S>>,
    /// One plane of each source after its shift along z too.
    turned: [Aligned<Pack<S>>; 2],
    /// One plane of each factor, and of their product.
    planes: [Aligned<Pack<S>>; 3],
}

/// A product, and its place in the group whose sum shares a weight.
struct Member<'a, S: Lanes> {
    product: &'a Product,
    factors: Factors<S>,
    starts: bool,
    ends: bool,
}

impl<S: Lanes> Gain<S> {
    /// Allocates for grids no larger than `grid`.
    pub fn new(simd: S, grid: Grid) -> Self {
        let passes = Separable::new(simd, grid);
        let volumes = || [(); 2].map(|()| passes.volume());
        Self {
            sources: volumes(),
            shifted: volumes(),
            transformed: [(); TWINS].map(|()| volumes()),
            sums: volumes().map(Spectrum::new),
            shell_sum: passes.volume(),
            turned: [(); 2].map(|()| zeros(packs::<S>(grid))),
            planes: [(); 3].map(|()| zeros(packs::<S>(grid))),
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
        let (sides, grids) = (term.targets.len(), term.grids());
        for (side, deviation) in deviations.into_iter().enumerate().take(sides) {
            let line = term.zoom_of(side).map_or(Line::Forward, |_| Line::Copy);
            let ([scratch, resized], source) = (&mut self.shifted, &mut self.sources[side]);
            let deviation = term.targets[side].resize.map_or(deviation, |resize| {
                self.passes.resize(
                    matrices(plan, resize.down),
                    plan.grid,
                    deviation,
                    scratch,
                    resized,
                );
                resized
            });
            self.passes
                .analyse([line; 2], grids[side], deviation, scratch, source);
            self.sums[side].clear(grids[side]);
            tally.lap(Part::Prepare, 5);
        }
        let same = |axis: usize| {
            move |a: &Product, b: &Product| {
                (0..2).all(|side| a.tables[side][axis] == b.tables[side][axis])
            }
        };
        for shell in shells {
            for (sum, table) in self.sums.iter_mut().zip(&shell.gain) {
                sum.set_weights(table, term.coefficients);
            }
            tally.lap(Part::Weigh, 0);
            let mut done = 0;
            for products in shell.products.chunk_by(same(0)) {
                for (side, grid) in grids.into_iter().enumerate() {
                    let line = shift(plan, term, &products[0], side, 0);
                    self.passes.scatter(
                        line,
                        grid,
                        &self.sources[side.min(sides - 1)],
                        &mut self.shifted[side],
                    );
                }
                tally.lap(Part::ShiftAlong, 4);
                for twins in products.chunk_by(same(2)).flat_map(|run| run.chunks(TWINS)) {
                    let member = |(index, product)| Member {
                        product,
                        factors: Factors::new(term, product, &bases),
                        starts: !term.is_isotropic() || index == 0,
                        ends: !term.is_isotropic() || index + 1 == shell.products.len(),
                    };
                    let members: Vec<Member<S>> = (done..).zip(twins).map(member).collect();
                    done += twins.len();
                    (0..grids[0].along).for_each(|x| self.multiply(plan, term, &members, x));
                    tally.lap(Part::Product, 4);
                    for (twin, member) in
                        members.iter().enumerate().filter(|(_, member)| member.ends)
                    {
                        for (side, sum) in self.sums[..sides].iter_mut().enumerate() {
                            let input =
                                &self.transformed[twin][usize::from(term.zoom_of(side).is_some())];
                            let along = (forward(plan, term, side, 0), grids[0].along);
                            sum.add(
                                &mut self.passes,
                                along,
                                input,
                                member.product.direction.unit,
                            );
                        }
                        tally.lap(Part::Weigh, 3 * sides as u64);
                    }
                }
            }
        }
    }

    /// One target's gain on the plan's grid.
    pub fn values(&mut self, plan: &Plan, term: &Term, side: usize) -> &[Pack<S>] {
        let target = &term.targets[side];
        let phases = term
            .zoom_of(side)
            .map_or(target.unshifted, |zoom| zoom.phases);
        let lines = [0, 1].map(|axis| Line::Inverse(Real::table(&plan.tables, phases[axis])));
        let [scratch, values] = &mut self.shifted;
        self.passes
            .synthesise(lines, target.grid, &self.sums[side].modes, scratch, values);
        let Some(resize) = target.resize else {
            return values;
        };
        self.passes.resize(
            matrices(plan, resize.up),
            target.grid,
            values,
            scratch,
            &mut self.shell_sum,
        );
        &self.shell_sum
    }

    /// In the plane at `x`: finishes the shifts, multiplies, and transforms each sum that ends.
    fn multiply(&mut self, plan: &Plan, term: &Term, members: &[Member<S>], x: usize) {
        let (simd, grids, first) = (self.passes.simd, term.grids(), members[0].product);
        let places = grids.map(|grid| self.passes.place(grid, x));
        let (inside, outputs) = (
            first.window[0].contains(&x),
            1 + usize::from(term.zoom.is_some()),
        );
        for side in (0..2).filter(|_| inside) {
            let (line, plane) = (
                shift(plan, term, first, side, 2),
                &self.shifted[side][places[side].clone()],
            );
            self.passes
                .turn(line, grids[side].across, plane, &mut self.turned[side]);
        }
        for (member, transformed) in members.iter().zip(&mut self.transformed) {
            let [heavy, light, own_sum] = &mut self.planes;
            let alone = member.starts && member.ends;
            if alone && !inside {
                for (grid, place) in transformed[..outputs].iter_mut().zip(places.clone()) {
                    grid[place].fill(zero::<S>());
                }
                continue;
            }
            let sum = match alone {
                true => &mut own_sum[..places[0].len()],
                false => &mut self.shell_sum[places[0].clone()],
            };
            if member.starts {
                sum.fill(zero::<S>());
            }
            if inside {
                for (side, plane) in [&mut *heavy, &mut *light].into_iter().enumerate() {
                    let (line, across) = (
                        shift(plan, term, member.product, side, 1),
                        grids[side].across,
                    );
                    line.apply(
                        simd,
                        across,
                        &self.turned[side][..grids[0].across / S::WIDTH * across],
                        plane,
                    );
                }
                member.factors.add_product(simd, x, [heavy, light], sum);
            }
            for side in (0..outputs).filter(|_| member.ends) {
                let output = &mut transformed[side][places[side].clone()];
                self.passes
                    .across(forward(plan, term, side, 1), grids[0].across, sum, output);
            }
        }
    }
}

/// The operators along x and across it, from a matrix for each axis.
pub fn matrices<T: Real>(plan: &Plan, ids: [TableId; 3]) -> [Line<'_, T>; 2] {
    [0, 1].map(|axis| Line::Matrix(T::table(&plan.tables, ids[axis])))
}

/// The operator that shifts one factor of a product along an axis.
fn shift<'a, T: Real>(
    plan: &'a Plan,
    term: &Term,
    product: &Product,
    side: usize,
    axis: usize,
) -> Line<'a, T> {
    let table = T::table(&plan.tables, product.tables[side][axis]);
    match term.zoom_of(side) {
        Some(_) => Line::Matrix(table),
        None => Line::Inverse(table),
    }
}

/// The operator that takes a product to one target's spectrum along an axis.
fn forward<'a, T: Real>(plan: &'a Plan, term: &Term, side: usize, axis: usize) -> Line<'a, T> {
    (term.zoom_of(side)).map_or(Line::Forward, |zoom| {
        Line::Zoom(T::table(&plan.tables, zoom.modes[axis]))
    })
}
