//! Records the gain term: shifts, products and weights, a batch of products at a time.

use std::collections::HashMap;

use boltzmix_core::collision::{MAX_CARRIERS, Product};
use bytemuck::Zeroable;

use super::banks::{Bank, Slot, TEXEL};
use super::blocks::PRODUCTS;
use super::fft;
use super::passes::{AXES, Operation, Route};
use super::program::{Recorder, Step};
use super::shifts::Shifts;
use super::source::{Kernel, WORKGROUP};
use super::types::{self, AccumulateJob, NO_SLOT, ProductJob, Summand};

/// Products of one bundle that wait for their batch.
struct Run<'a> {
    products: &'a [Product],
    /// The first of their sums.
    output: Slot,
    /// The same of the bundle's earlier products.
    earlier: Option<Slot>,
}

/// A sum that waits for its weight.
struct Carrier {
    direction: [f64; 3],
    /// Each side's table.
    weights: Vec<u32>,
}

impl Recorder<'_> {
    /// Adds the steps that make the modes of the present term's gain, and gives their bank.
    pub fn gain(&mut self) -> Bank {
        let (mut waiting, mut carriers, mut modes) = (Vec::<Run>::new(), Vec::new(), None);
        for shell in &self.term.shells {
            let weights: Vec<u32> = shell
                .gain
                .iter()
                .map(|own| self.program.table(own.iter().copied()))
                .collect();
            for bundle in &shell.bundles {
                let is_full = carriers.len() + bundle.carriers.len() > self.layout.carried();
                let in_flight: usize = waiting.iter().map(|own| own.products.len()).sum();
                if is_full || in_flight + bundle.products.len() > self.layout.width {
                    self.multiply_batch(&std::mem::take(&mut waiting));
                }
                if is_full {
                    modes = self.weigh(&std::mem::take(&mut carriers), modes);
                }
                let output = Slot::carrier(carriers.len());
                waiting.push(self.all_but_last_run(&bundle.products, output));
                carriers.extend(bundle.carriers.iter().map(|&direction| Carrier {
                    direction,
                    weights: weights.clone(),
                }));
            }
        }
        self.multiply_batch(&waiting);
        self.weigh(&carriers, modes).expect("a term has carriers")
    }

    /// Splits a bundle into runs that fit a batch, whose sums end at `output`. It adds all but the last.
    fn all_but_last_run<'a>(&mut self, products: &'a [Product], output: Slot) -> Run<'a> {
        let count = products.len().div_ceil(self.layout.width);
        let place = |left: usize| [output, self.layout.unfinished()][left % 2];
        let run = |(index, products): (usize, &'a [Product])| Run {
            products,
            output: place(count - 1 - index),
            earlier: (index > 0).then(|| place(count - index)),
        };
        let mut runs: Vec<Run> =
            (products.chunks(self.layout.width).enumerate().map(run)).collect();
        let last = runs.pop().expect("a bundle has products");
        runs.chunks(1).for_each(|run| self.multiply_batch(run));
        last
    }

    /// Forms some products, and adds them into their carriers' sums.
    fn multiply_batch(&mut self, batch: &[Run]) {
        let Some(bank) = batch.first().map(|run| run.output.bank) else {
            return;
        };
        let (plan, term, mut shifts) = (self.plan, self.term, Shifts::default());
        let (grid, shifted_sides) = (term.grids()[0], 2 - usize::from(term.zoom.is_some()));
        let mut factors = [types::Product::zeroed(); PRODUCTS];
        let mut shares = [[0.0f32; MAX_CARRIERS]; PRODUCTS];
        for (index, product) in batch.iter().flat_map(|run| run.products).enumerate() {
            if product.window.iter().any(|axis| axis.is_empty()) {
                continue;
            }
            let slots = [0, 1].map(|side| shifts.factor(self, product, side).index);
            let phases = [0, 1].map(|side| match side < shifted_sides {
                true => (self.program.phases).place(&plan.tables[product.tables[side][0]], 1.0),
                false => NO_SLOT,
            });
            factors[index] = types::Product::new(product, slots, phases);
            (shares[index].iter_mut().zip(&product.shares))
                .for_each(|(share, &own)| *share = own as f32);
        }
        shifts.rounds.into_iter().for_each(|own| self.passes(own));

        let (mut products, mut texels) = (0, 0);
        let job = |run: &Run| {
            let (first, carriers) = (products, run.products[0].shares.len());
            products += run.products.len();
            texels += texels_read(&factors[first..products], shifted_sides, grid.along)
                + grid.volume() * carriers * (1 + usize::from(run.earlier.is_some()));
            ProductJob {
                first_product: first as u32,
                products: run.products.len() as u32,
                first_output: run.output.index,
                carriers: carriers as u32,
                first_earlier: run.earlier.map_or(NO_SLOT, |slot| slot.index),
                ratio: term.ratio as f32,
                ..Default::default()
            }
        };
        let jobs: Vec<ProductJob> = batch.iter().map(job).collect();
        let block: [&[u8]; 2] = [
            bytemuck::cast_slice(&factors),
            bytemuck::cast_slice(&shares),
        ];
        let carriers = term.most_carriers().next_power_of_two();
        let groups = grid.plane() / fft::product_lines(grid.along);
        let step = Step {
            blocks: vec![self.block(&jobs), self.block(&block.concat())],
            species: [0, term.partner(0)]
                .map(|side| term.targets[side].species)
                .into(),
            products,
            ..self.step(
                Kernel::PhaseProduct(grid, carriers, shifted_sides),
                [Bank::Outer, bank.other(), bank],
                [groups, jobs.len()],
                TEXEL * texels,
            )
        };
        self.program.steps.push(step);
    }

    /// Transforms the carriers' sums, and adds them with their weights to each side's modes. Those are in
    /// the bank `modes` if there are any yet; this gives their new one.
    fn weigh(&mut self, carriers: &[Carrier], mut modes: Option<Bank>) -> Option<Bank> {
        let (term, width) = (self.term, self.layout.width);
        // Within one box both sides have the same modes, which the product kernel has made along x.
        let (boxes, axes) = term.zoom.map_or((1, &AXES[..2]), |_| (2, &AXES));
        for (carriers, done) in carriers.chunks(width).zip((0..).step_by(width)) {
            let route = |index: usize| {
                let side = index / carriers.len();
                Route {
                    slots: [
                        Slot::carrier(done + index % carriers.len()),
                        Bank::Outer.work(index as u32),
                    ],
                    grids: [term.grids()[0], term.targets[side].grid],
                    operations: (term.zoom_of(side)).map_or([Operation::Forward; 3], |zoom| {
                        zoom.modes.map(Operation::Modes)
                    }),
                }
            };
            self.routes_along(
                axes,
                &(0..boxes * carriers.len()).map(route).collect::<Vec<_>>(),
            );
            for side in self.sides() {
                let first = Bank::Outer.work(side % boxes as u32 * carriers.len() as u32);
                self.accumulate(side, carriers, first, modes);
            }
            modes = Some(modes.map_or(Bank::Kept, Bank::other));
        }
        modes
    }

    /// Adds the modes of some carriers, from the slot `first` on, to one side's `earlier` ones.
    fn accumulate(&mut self, side: u32, carriers: &[Carrier], first: Slot, earlier: Option<Bank>) {
        let mut last = NO_SLOT;
        let summand = |carrier: &Carrier| {
            let weights = carrier.weights[side as usize];
            let is_new = std::mem::replace(&mut last, weights) != weights;
            Summand {
                direction: carrier.direction.map(|part| part as f32),
                new_weights: if is_new { weights } else { NO_SLOT },
            }
        };
        let summands: Vec<Summand> = carriers.iter().map(summand).collect();
        let output = earlier.map_or(Bank::Kept, Bank::other).gain(side);
        let job = AccumulateJob {
            first_input: first.index,
            inputs: carriers.len() as u32,
            output: output.index,
            earlier: earlier.map_or(NO_SLOT, |bank| bank.gain(side).index),
        };
        let grid = self.term.targets[side as usize].grid;
        let slots = carriers.len() + 1 + usize::from(earlier.is_some());
        let step = Step {
            blocks: vec![self.block(&[job]), self.block(&summands)],
            ..self.step(
                Kernel::Accumulate(grid, self.term.coefficients),
                [first.bank, output.bank.other(), output.bank],
                [grid.volume() / WORKGROUP, 1],
                TEXEL * slots * grid.volume(),
            )
        };
        self.program.steps.push(step);
    }

    /// Returns each side's gain from its `modes` to velocity space, on the plan's grid.
    pub fn gain_values(&mut self, modes: Bank) {
        let (plan, term) = (self.plan, self.term);
        let (mut inverses, mut refinements) = (Vec::new(), Vec::new());
        for (side, target) in (0..).zip(&term.targets) {
            let phases = (term.zoom_of(side as usize)).map_or(target.unshifted, |zoom| zoom.phases);
            let inverse = |id| Operation::Inverse(self.program.phases.place(&plan.tables[id], 1.0));
            // The deviation on the coarser grid is not needed again.
            let (result, coarse) = (Bank::Outer.gain(side), Slot::resized(side));
            inverses.push(Route {
                slots: [modes.gain(side), target.resize.map_or(result, |_| coarse)],
                grids: [target.grid; 2],
                operations: phases.map(inverse),
            });
            refinements.extend(target.resize.map(|resize| Route {
                slots: [coarse, result],
                grids: [target.grid, plan.grid],
                operations: resize.up.map(Operation::Matrix),
            }));
        }
        self.routes(&inverses);
        self.routes(&refinements);
    }
}

/// The texels that a job's `products` read. A factor that is still to be shifted has whole lines of so many
/// points `along` x. Products that read one slot have the same lines, which the cache serves after the first.
fn texels_read(products: &[types::Product], shifted_sides: usize, along: usize) -> usize {
    let mut by_slot = HashMap::new();
    for product in products {
        let [x, y, z] = [0, 1, 2].map(|axis| (product.end[axis] - product.start[axis]) as usize);
        for (side, slot) in [product.heavy_slot, product.light_slot]
            .into_iter()
            .enumerate()
        {
            let texels: &mut usize = by_slot.entry(slot).or_default();
            *texels = (*texels).max(y * z * if side < shifted_sides { along } else { x });
        }
    }
    by_slot.values().sum()
}
