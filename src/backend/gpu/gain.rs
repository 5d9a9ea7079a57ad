//! Records the gain term: shifts, products and weights, a batch of products at a time.

use super::blocks::NO_PHASES;
use super::program::{LANES, LEVEL_SPECTRA, Move, Recorder, SPECTRA, SUMS, has_level_spectra};
use super::source::{Kernel, fold};
use super::types::{self, AccumulateJob, ProductJob, Summand};
use crate::collision::{Product, TableId};

/// The most products summed before one forward transform.
const GROUP: usize = 8;

/// Products that are summed and then share a weight for each side.
struct Group<'a> {
    products: &'a [Product],
    weights: Vec<u32>,
}

impl Recorder<'_> {
    /// Adds the steps that leave the present term's gain in the partial sums.
    pub fn gain(&mut self) {
        let term = self.term;
        let size = if term.is_isotropic() {
            GROUP.min(self.width)
        } else {
            1
        };
        let padding = 4 * self.quads() - term.coefficients;
        let mut batch: Vec<Group> = Vec::new();
        for shell in &term.shells {
            let padded =
                |table: &Vec<f64>| {
                    let rows = table.chunks_exact(term.coefficients);
                    self.program.table(rows.flat_map(|row| {
                        row.iter().copied().chain(std::iter::repeat_n(0.0, padding))
                    }))
                };
            let weights: Vec<u32> = shell.gain.iter().map(padded).collect();
            for products in shell.products.chunks(size) {
                if batch
                    .iter()
                    .map(|group| group.products.len())
                    .sum::<usize>()
                    + products.len()
                    > self.width
                {
                    self.batch(&std::mem::take(&mut batch));
                }
                batch.push(Group {
                    products,
                    weights: weights.clone(),
                });
            }
        }
        self.batch(&batch);
    }

    /// Vectors of four coefficients in a weight; the same for all terms, so that one kernel serves.
    fn quads(&self) -> usize {
        self.plan
            .terms
            .iter()
            .map(|term| term.coefficients.div_ceil(4))
            .max()
            .unwrap_or(1)
    }

    fn batch(&mut self, groups: &[Group]) {
        let [first, second, shifted, transformed] = self.regions();
        let (grids, each) = (self.term.grids(), 0..groups.len() as u32);
        self.shift(groups.iter().flat_map(|group| group.products));
        // The region that the shifts have left free.
        let plain = self.term.zoom.map_or(shifted, |_| second);
        let mut next = 0;
        let job = |(index, group): (u32, &Group)| {
            let (first_product, products) = (next, group.products.len() as u32);
            next += products;
            let windows = || group.products.iter().map(|product| &product.window[0]);
            ProductJob {
                first_product,
                products,
                output: transformed + index,
                plain_output: plain + index,
                start_x: windows()
                    .map(|window| window.start as u32)
                    .fold(u32::MAX, u32::min),
                end_x: windows().map(|window| window.end as u32).fold(0, u32::max),
            }
        };
        let jobs: Vec<ProductJob> = (0..).zip(groups).map(job).collect();
        self.step(Kernel::Product(grids[0]), grids[0].volume(), jobs.clone())
            .products = next as usize;
        if fold(grids[0].across) > 1 {
            self.forward_across(
                grids[0],
                jobs.iter().map(|job| (job.plain_output, job.output, 2)),
            );
        }

        let mut inputs = [transformed; 2];
        if let Some(zoom) = self.term.zoom {
            let route = |index: u32| {
                (
                    [second, shifted, first, second].map(|region| region + index),
                    zoom.transfer,
                )
            };
            self.multiply_all(grids, &each.clone().map(route).collect::<Vec<_>>());
            self.forward_across(
                grids[1],
                each.map(|index| (second + index, first + index, 2)),
            );
            inputs[1] = first;
        }

        let share = groups.len().div_ceil(LANES as usize);
        for side in self.sides() {
            let (grid, mut sums) = (grids[side as usize], Vec::new());
            let summand = |(index, (group, job)): (u32, (&Group, &ProductJob))| Summand {
                input: inputs[side as usize] + index,
                weights: group.weights[side as usize],
                product: job.first_product,
            };
            let summands: Vec<Summand> = (0..).zip(groups.iter().zip(&jobs)).map(summand).collect();
            for (lane, summands) in (0..).zip(summands.chunks(share)) {
                sums.push(AccumulateJob {
                    first_summand: self.program.store(summands).start,
                    summands: summands.len() as u32,
                    output: SUMS + side * LANES + lane,
                    continues: (lane < self.lanes_used).into(),
                });
            }
            self.step(Kernel::Accumulate(grid, self.quads()), grid.volume(), sums);
        }
        self.lanes_used = self.lanes_used.max(groups.len().div_ceil(share) as u32);
        self.program.blocks.close();
    }

    /// Shifts both species along x, and a light one in its own box along y and z too.
    fn shift<'a>(&mut self, products: impl Iterator<Item = &'a Product>) {
        let [first, second, shifted, spare] = self.regions();
        let (own_box, [grid, light_grid]) = (self.term.zoom.is_some(), self.term.grids());
        // With one box, the shifts by FFT may fill two regions.
        let (mut by_fft, mut by_matrix) = (Vec::new(), [Vec::new(), Vec::new(), Vec::new()]);
        for product in products {
            let [heavy, light] = product.tables;
            let is_level = product.is_level && has_level_spectra(grid);
            let spectra = if is_level { LEVEL_SPECTRA } else { SPECTRA };
            let heavy_slot = once(&mut by_fft, first, spectra, heavy[0]);
            let light_slot = if own_box {
                let passes = by_matrix
                    .iter_mut()
                    .zip([second, spare, shifted])
                    .zip(light);
                passes.fold(self.deviation(1), |source, ((moves, region), table)| {
                    once(moves, region, source, table)
                })
            } else {
                once(
                    &mut by_fft,
                    first,
                    spectra + self.term.partner(0) as u32,
                    light[0],
                )
            };
            let shifted_by_fft = if own_box { heavy } else { light };
            let [heavy, light] = [heavy, shifted_by_fft].map(|[_, y, z]| {
                let mut phases = |id| self.program.blocks.phases(self.plan, id);
                if is_level {
                    [phases(y), NO_PHASES]
                } else {
                    [phases(z), phases(y)]
                }
            });
            let phases = [heavy[0], heavy[1], light[0], light[1]];
            self.program.blocks.push(types::Product::new(
                product,
                [heavy_slot, light_slot],
                phases,
                if is_level { 1 } else { 2 },
            ));
        }
        self.inverse_along(grid, by_fft);
        for (axis, moves) in by_matrix.into_iter().enumerate().filter(|_| own_box) {
            self.multiply([light_grid, grid], axis, moves);
        }
    }
}

/// The slot of a region that holds `source` after `table`. Products share most such moves.
fn once(moves: &mut Vec<Move>, region: u32, source: u32, table: TableId) -> u32 {
    let known = moves
        .iter()
        .position(|known| (known.0, known.2) == (source, table));
    let slot = region + known.unwrap_or(moves.len()) as u32;
    moves.extend(known.is_none().then_some((source, slot, table)));
    slot
}
