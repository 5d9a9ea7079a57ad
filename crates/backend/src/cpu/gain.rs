//! The gain term of one pair of species at two nodes.

use boltzmix_core::collision::{Bundle, Plan, Shell, TableId, Term, Zoom};
use boltzmix_core::limits::MAX_POINTS;
use boltzmix_core::velocity::Maxwellian;

use super::factors::{Axes, Factors};
use super::lanes::{Aligned, Lanes, Pack, scale_add, zero, zeros};
use super::passes::Line;
use super::real::Real;
use super::separable::{BLOCK, Separable, packs};
use super::shifts::{Pass, runs};
use super::spectrum::Spectrum;
use super::tally::{Part, Tally};

/// The place among the sources of the one with no level axis.
const WHOLE: usize = 3;

/// Working storage. Pairs of entries are heavy, then light, and a light one has room for two shifts.
pub struct Gain<S: Lanes> {
    passes: Separable<S>,
    /// What the shifts start from, for [`runs`] with each level axis and then for the others. These are
    /// spectra along the remaining axes, or values for a light species in its own box.
    sources: [[Aligned<Pack<S>>; 4]; 2],
    /// The sources after their shift along x.
    shifted: [Aligned<Pack<S>>; 2],
    /// One plane of each after its shift along z too.
    turned: [Aligned<Pack<S>>; 2],
    /// The same after its shift along y.
    planes: [Aligned<Pack<S>>; 2],
    /// One plane of each product that has the same shift along x.
    products: Aligned<Pack<S>>,
    /// Each carrier's sum of products, and the planes that hold any. The others stand for zeros.
    carried: Vec<(Aligned<Pack<S>>, [bool; MAX_POINTS])>,
    /// The spectra of the gain terms.
    sums: [Spectrum<S>; 2],
}

/// One of the products that have the same shift along x.
struct Member<'a, S: Lanes> {
    factors: Factors<'a, S::Real>,
    along_z: Pass<'a, S::Real>,
    along_y: Pass<'a, S::Real>,
    /// Its share, if its bundle has just one carrier. It is then added straight into that sum.
    only_share: Option<S::Real>,
}

impl<S: Lanes> Gain<S> {
    /// Allocates for a plan.
    pub fn new(simd: S, plan: &Plan) -> Self {
        let passes = Separable::new(simd, plan.grid);
        let volumes = || [(); 2].map(|()| passes.volume());
        let planes = || [1, 2].map(|count| zeros(count * packs::<S>(plan.grid)));
        Self {
            sources: [(); 2].map(|()| [(); 4].map(|()| zeros(0))),
            shifted: [1, 2].map(|count| passes.volumes(count)),
            turned: planes(),
            planes: planes(),
            products: zeros(0),
            carried: (0..plan.most_carriers())
                .map(|_| (passes.volume(), [false; MAX_POINTS]))
                .collect(),
            sums: volumes().map(Spectrum::new),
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
            self.prepare(plan, term, side, deviation);
            self.sums[side].clear(grids[side]);
            tally.lap(Part::Prepare, 5);
        }
        for shell in shells {
            for (sum, table) in self.sums.iter_mut().zip(&shell.gain) {
                sum.set_weights(table, term.coefficients);
            }
            tally.lap(Part::Weigh, 0);
            for bundle in &shell.bundles {
                self.carry(plan, term, bundle, &bases, tally);
                self.weigh(plan, term, bundle);
                tally.lap(Part::Weigh, (5 * sides * bundle.carriers.len()) as u64);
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
            &mut self.sums[side].modes,
        );
        &self.sums[side].modes
    }

    /// Makes the sources of one side.
    fn prepare(&mut self, plan: &Plan, term: &Term, side: usize, deviation: &[Pack<S>]) {
        let (passes, [scratch, resized]) = (&mut self.passes, &mut self.shifted);
        let deviation = term.targets[side].resize.map_or(deviation, |resize| {
            let lines = matrices(plan, resize.down);
            passes.resize(lines, plan.grid, deviation, scratch, resized);
            resized
        });
        // Every shell has the same directions.
        let bundles = term.shells.iter().take(1).flat_map(|shell| &shell.bundles);
        let mut levels: Vec<Option<usize>> = (bundles
            .flat_map(|bundle| runs(plan, &bundle.products)))
        .map(|(_, level)| level)
        .collect();
        levels.sort();
        levels.dedup();
        let zoom = term.zoom_of(side);
        let line = zoom.map_or(Line::Forward, |_| Line::Copy);
        let unshifted = |axis: usize| {
            let matrix = |zoom: Zoom| Line::Matrix(Real::table(&plan.tables, zoom.unshifted[axis]));
            (axis, [zoom.map_or(Line::Copy, matrix), line])
        };
        for level in levels {
            let (grid, source) = (
                term.grids()[side],
                &mut self.sources[side][level.unwrap_or(WHOLE)],
            );
            if source.is_empty() {
                *source = passes.volume();
            }
            match level {
                Some(axis) => {
                    passes.analyse_level(unshifted(axis), grid, deviation, scratch, source)
                }
                None => passes.analyse([line; 2], grid, deviation, scratch, source),
            }
        }
    }

    /// Adds a bundle's products into its carriers' sums.
    fn carry(
        &mut self,
        plan: &Plan,
        term: &Term,
        bundle: &Bundle,
        bases: &[[Maxwellian; 2]; 2],
        tally: &mut Tally,
    ) {
        let (grids, mut first) = (term.grids(), 0);
        let axes = Axes::new(term, &bundle.products, bases);
        for (run, level) in runs(plan, &bundle.products) {
            let along_x = Pass::new(plan, term, &bundle.products, first, 0);
            first += run.len();
            for (side, line) in along_x.lines.into_iter().enumerate() {
                let Some(line) = line.filter(|_| level != Some(0)) else {
                    continue;
                };
                let source = &self.sources[side.min(term.partner(0))][level.unwrap_or(WHOLE)];
                let lines = [source_packs::<S>(term, side, level), grids[side].along];
                (self.passes).scatter(line, lines, source, &mut self.shifted[side]);
            }
            tally.lap(Part::ShiftAlong, 4);
            let member = |index: usize| Member {
                factors: axes.of(&run[index]),
                along_z: Pass::new(plan, term, run, index, 2),
                along_y: Pass::new(plan, term, run, index, 1),
                only_share: (bundle.carriers.len() == 1)
                    .then(|| Real::narrow(run[index].shares[0])),
            };
            let members: Vec<Member<S>> = (0..run.len()).map(member).collect();
            let shares = |carrier: usize| -> Vec<(usize, S::Real)> {
                let all = run.iter().map(|own| own.shares[carrier]).enumerate();
                (all.filter(|own| own.1 != 0.0))
                    .map(|(member, share)| (member, Real::narrow(share)))
                    .collect()
            };
            let shares: Vec<_> = match bundle.carriers.len() {
                1 => Vec::new(),
                count => (0..count).map(shares).collect(),
            };
            let size = packs::<S>(grids[0]);
            if self.products.len() < size * run.len() {
                self.products = zeros(size * run.len());
            }
            for x in run[0].window[0].clone() {
                self.multiply(
                    term,
                    &members,
                    level,
                    [x, x + along_x.twin * grids[0].along],
                );
                let sums = self.carried.iter_mut().zip(&shares);
                for ((sum, holds), shares) in sums.filter(|sum| !sum.1.is_empty()) {
                    let sum = &mut sum[self.passes.place(grids[0], x)];
                    let continues = std::mem::replace(&mut holds[x], true);
                    add_planes(self.passes.simd, &self.products, shares, sum, continues);
                }
            }
            tally.lap(Part::Product, 2 + 2 * bundle.carriers.len() as u64);
        }
    }

    /// Finishes the shifts of the heavy and the light plane at `xs`, and forms each member's product.
    fn multiply(
        &mut self,
        term: &Term,
        members: &[Member<S>],
        level: Option<usize>,
        xs: [usize; 2],
    ) {
        let (simd, grids) = (self.passes.simd, term.grids());
        let (across, lines) = (grids[0].across, grids[0].across / S::WIDTH);
        for (member, product) in members.iter().zip(self.products.chunks_mut(lines * across)) {
            let (along_z, along_y) = (&member.along_z, &member.along_y);
            for (side, grid) in grids.into_iter().enumerate() {
                let volume = match level {
                    Some(0) => &self.sources[side.min(term.partner(0))][0],
                    _ => &self.shifted[side],
                };
                let plane = &volume[self
                    .passes
                    .plane(source_packs::<S>(term, side, level), xs[side])];
                if let Some(line) = along_z.lines[side].filter(|_| level != Some(2)) {
                    (self.passes).turn(line, grid.across, plane, &mut self.turned[side]);
                }
                if let Some(line) = along_y.lines[side].filter(|_| level != Some(1)) {
                    let size = lines * grid.across;
                    let turned = match level {
                        Some(2) => plane,
                        _ => &self.turned[side][side * along_z.twin * size..][..size],
                    };
                    line.apply(
                        simd,
                        grid.across,
                        turned,
                        &mut self.planes[side],
                        &mut self.passes.parts,
                    );
                }
            }
            // The last pass leaves the light factor's two shifts line by line, and a turn plane by plane.
            let ([heavy, light], first, stride) = match level {
                Some(1) => (&self.turned, along_z.twin * lines * across, across),
                _ => (&self.planes, along_y.twin * across, along_y.twins * across),
            };
            let light = (&light[first..], stride);
            let (factors, place) = (&member.factors, [xs[0], across]);
            let Some(share) = member.only_share else {
                let output = (product, Real::narrow(1.0));
                factors.multiply::<S, false>(simd, place, heavy, light, output);
                continue;
            };
            let (sum, holds) = &mut self.carried[0];
            let sum = &mut sum[self.passes.place(grids[0], xs[0])];
            if !std::mem::replace(&mut holds[xs[0]], true) {
                sum.fill(zero::<S>());
            }
            factors.multiply::<S, true>(simd, place, heavy, light, (sum, share));
        }
    }

    /// Transforms each carrier's sum, adds it to the spectra with its weight, and clears it.
    fn weigh(&mut self, plan: &Plan, term: &Term, bundle: &Bundle) {
        let (grids, outputs) = (term.grids(), 1 + usize::from(term.zoom.is_some()));
        for ((carried, holds), &direction) in self.carried.iter_mut().zip(&bundle.carriers) {
            for (x, holds) in holds[..grids[0].along].iter_mut().enumerate() {
                let (plane, holds) = (
                    &carried[self.passes.place(grids[0], x)],
                    std::mem::take(holds),
                );
                for (side, transformed) in self.shifted[..outputs].iter_mut().enumerate() {
                    let output = &mut transformed[self.passes.place(grids[side], x)];
                    match holds {
                        true => (self.passes).across(
                            forward(plan, term, side, 1),
                            grids[0].across,
                            plane,
                            output,
                        ),
                        false => output.fill(zero::<S>()),
                    }
                }
            }
            for (side, sum) in self.sums[..term.targets.len()].iter_mut().enumerate() {
                let along = (forward(plan, term, side, 0), grids[0].along);
                sum.add(
                    &mut self.passes,
                    along,
                    &self.shifted[side.min(outputs - 1)],
                    direction,
                );
            }
        }
    }
}

/// The packs in a plane of one side's source. A `level` axis has the points of the heavy grid already.
fn source_packs<S: Lanes>(term: &Term, side: usize, level: Option<usize>) -> usize {
    let [heavy, own] = [0, side].map(|side| term.grids()[side].across);
    let fast = match level {
        Some(1 | 2) => heavy,
        _ => own,
    };
    own * fast / S::WIDTH
}

/// Adds to a plane some of the `planes` that lie one after another, each times its share. Unless it
/// `continues`, the plane starts from zero.
fn add_planes<S: Lanes>(
    simd: S,
    planes: &[Pack<S>],
    shares: &[(usize, S::Real)],
    sum: &mut [Pack<S>],
    continues: bool,
) {
    let (planes, sums) = (
        planes.as_chunks::<BLOCK>().0,
        sum.as_chunks_mut::<BLOCK>().0,
    );
    let size = sums.len();
    simd.vectorized(
        #[inline(always)]
        || {
            for (index, sum) in sums.iter_mut().enumerate() {
                let mut total = if continues {
                    *sum
                } else {
                    [zero::<S>(); BLOCK]
                };
                for &(plane, share) in shares {
                    let (values, share) = (&planes[plane * size + index], simd.splat(share));
                    for offset in 0..BLOCK {
                        total[offset] = scale_add(simd, values[offset], share, total[offset]);
                    }
                }
                *sum = total;
            }
        },
    );
}

/// The operators along x and across it, from a matrix for each axis.
pub fn matrices<T: Real>(plan: &Plan, ids: [TableId; 3]) -> [Line<'_, T>; 2] {
    [0, 1].map(|axis| Line::Matrix(T::table(&plan.tables, ids[axis])))
}

/// The operator that takes a product to one target's spectrum along an axis.
fn forward<'a, T: Real>(plan: &'a Plan, term: &Term, side: usize, axis: usize) -> Line<'a, T> {
    (term.zoom_of(side)).map_or(Line::Forward, |zoom| {
        Line::Zoom(T::table(&plan.tables, zoom.modes[axis]))
    })
}
