//! Records the gain term: shifts, products and weights, a batch of products at a time.

use bytemuck::Zeroable;

use super::blocks::PRODUCTS;
use super::passes::{LineMove, MATRIX_AXES, MatrixMove, PlaneMove, Transform};
use super::program::{LEVEL_SPECTRA, Recorder, SPECTRA, SUMS, has_level_spectra};
use super::source::Kernel;
use super::types::{self, AccumulateJob, NO_SLOT, ProductJob, Summand};
use crate::collision::{MAX_CARRIERS, Product, TableId};

/// A product that waits for its batch.
struct Waiting<'a> {
    product: &'a Product,
    /// The slot of its bundle's first sum.
    output: u32,
    /// Whether it is that bundle's first.
    starts: bool,
}

/// A sum that waits for its weight.
struct Carrier {
    direction: [f64; 3],
    /// Each side's table.
    weights: Vec<u32>,
}

impl Recorder<'_> {
    /// Adds the steps that leave the spectra of the present term's gain in [`SUMS`].
    pub fn gain(&mut self) {
        let (mut waiting, mut carriers, mut continues) = (Vec::new(), Vec::new(), false);
        let carried = self.carried();
        for shell in &self.term.shells {
            let weights: Vec<u32> = shell
                .gain
                .iter()
                .map(|own| self.program.table(own))
                .collect();
            for bundle in &shell.bundles {
                if carriers.len() + bundle.carriers.len() > carried.len() {
                    self.multiply_batch(&std::mem::take(&mut waiting));
                    self.weigh(&std::mem::take(&mut carriers), continues);
                    continues = true;
                }
                for (index, product) in bundle.products.iter().enumerate() {
                    if waiting.len() == self.width {
                        self.multiply_batch(&std::mem::take(&mut waiting));
                    }
                    waiting.push(Waiting {
                        product,
                        output: carried.start + carriers.len() as u32,
                        starts: index == 0,
                    });
                }
                carriers.extend(bundle.carriers.iter().map(|&direction| Carrier {
                    direction,
                    weights: weights.clone(),
                }));
            }
        }
        self.multiply_batch(&waiting);
        self.weigh(&carriers, continues);
    }

    /// Forms some products, and adds them into their carriers' sums.
    fn multiply_batch(&mut self, batch: &[Waiting]) {
        let products: Vec<&Product> = batch.iter().map(|own| own.product).collect();
        let slots = self.shift(&products);
        let mut factors = [types::Product::zeroed(); PRODUCTS];
        let mut shares = [[0.0f32; MAX_CARRIERS]; PRODUCTS];
        for (index, product) in products.into_iter().enumerate() {
            factors[index] = types::Product::new(product, slots[index]);
            (shares[index].iter_mut().zip(&product.shares))
                .for_each(|(share, &own)| *share = own as f32);
        }
        let mut next = 0;
        let job = |run: &[Waiting]| {
            next += run.len() as u32;
            ProductJob {
                first_product: next - run.len() as u32,
                products: run.len() as u32,
                first_output: run[0].output,
                carriers: run[0].product.shares.len() as u32,
                continues: (!run[0].starts).into(),
            }
        };
        let jobs: Vec<ProductJob> = batch
            .chunk_by(|a, b| a.output == b.output)
            .map(job)
            .collect();
        let block: [&[u8]; 2] = [
            bytemuck::cast_slice(&factors),
            bytemuck::cast_slice(&shares),
        ];
        let grid = self.term.grids()[0];
        let kernel = Kernel::Product(grid, self.term.most_carriers().next_power_of_two());
        self.step(kernel, grid.volume(), jobs, &block.concat())
            .products = batch.len();
    }

    /// Shifts the factors of some products, and gives their slots.
    fn shift(&mut self, products: &[&Product]) -> Vec<[u32; 2]> {
        // With one box, both factors are shifted by FFT, and may fill two regions at each stage.
        let [first, spare, second, last] = self.regions();
        let (own_box, grids) = (self.term.zoom.is_some(), self.term.grids());
        let (mut lines, mut planes) = (Vec::<LineMove>::new(), Vec::new());
        let mut matrices = [Vec::new(), Vec::new(), Vec::new()];
        let mut slot = |product: &Product, side: usize| {
            let [x, y, z] = product.tables[side];
            if own_box && side == 1 {
                let passes = matrices
                    .iter_mut()
                    .zip([last, spare, last])
                    .zip(MATRIX_AXES);
                return passes.fold(self.deviation(1), |input, ((moves, region), axis)| {
                    let (table, shift) = (product.tables[1][axis], product.shifts[1][axis]);
                    sampled(moves, region, input, table, shift)
                });
            }
            let is_level = product.is_level && has_level_spectra(grids[0]);
            let spectra = if is_level { LEVEL_SPECTRA } else { SPECTRA };
            let input = spectra + side.min(self.term.partner(0)) as u32;
            let known = (lines.iter()).position(|own| (own.0, own.2) == (input, Some(x)));
            let between = first + known.unwrap_or(lines.len()) as u32;
            lines.extend(known.is_none().then_some((input, between, Some(x))));
            let output = second + planes.len() as u32;
            planes.push(PlaneMove {
                slots: [between, output],
                phases: if is_level {
                    [Some(y), None]
                } else {
                    [Some(z), Some(y)]
                },
                is_level,
                planes: product.window[0].clone(),
            });
            output
        };
        let slots = products
            .iter()
            .map(|own| [slot(own, 0), slot(own, 1)])
            .collect();
        self.along(Transform::Inverse, grids[0], lines);
        self.across(Transform::Inverse, grids[0], planes);
        for (moves, axis) in matrices.iter().zip(MATRIX_AXES) {
            self.multiply([grids[1], grids[0]], axis, moves);
        }
        slots
    }

    /// Transforms the carriers' sums, and adds them to each side's spectrum with their weights.
    fn weigh(&mut self, carriers: &[Carrier], continues: bool) {
        let ([a, b, ..], grids) = (self.regions(), self.term.grids());
        for (carriers, done) in carriers.chunks(self.width).zip((0..).step_by(self.width)) {
            let (first, each) = (self.carried().start + done, 0..carriers.len() as u32);
            for side in self.sides() {
                let (grid, zoom) = (grids[side as usize], self.term.zoom_of(side as usize));
                if let Some(zoom) = zoom {
                    let route = |own| ([first, b, a, b].map(|slot| slot + own), zoom.transfer);
                    self.multiply_all(grids, each.clone().map(route));
                }
                if side == 0 || zoom.is_some() {
                    let input = zoom.map_or(first, |_| b);
                    let planes =
                        (each.clone()).map(|own| PlaneMove::plain(grid, [input + own, a + own]));
                    self.across(Transform::Forward, grid, planes);
                    let lines = each.clone().map(|own| (a + own, b + own, None));
                    self.along(Transform::Forward, grid, lines);
                }
                let mut last = NO_SLOT;
                let summand = |carrier: &Carrier| {
                    let weights = carrier.weights[side as usize];
                    let is_new = std::mem::replace(&mut last, weights) != weights;
                    Summand {
                        direction: carrier.direction.map(|own| own as f32),
                        new_weights: if is_new { weights } else { NO_SLOT },
                    }
                };
                let summands: Vec<Summand> = carriers.iter().map(summand).collect();
                let job = AccumulateJob {
                    first_input: b,
                    inputs: each.end,
                    output: SUMS + side,
                    continues: (continues || done > 0).into(),
                };
                let kernel = Kernel::Accumulate(grid, self.term.coefficients);
                self.step(kernel, grid.volume(), [job], &summands);
            }
        }
    }
}

/// The slot of a region that holds `input` after a `shift` by `table`. Products share most such moves,
/// and one move makes two opposite shifts.
fn sampled(
    moves: &mut Vec<MatrixMove>,
    region: u32,
    input: u32,
    table: TableId,
    shift: f64,
) -> u32 {
    let taken = moves.iter().flat_map(|own| own.outputs);
    let free = (taken.filter(|&slot| slot != NO_SLOT).max()).map_or(region, |last| last + 1);
    let known = (moves.iter()).position(|own| (own.input, own.table) == (input, table));
    let index = known.unwrap_or(moves.len());
    moves.extend(known.is_none().then_some(MatrixMove {
        input,
        outputs: [if shift == 0.0 { free } else { NO_SLOT }; 2],
        table,
    }));
    let output = &mut moves[index].outputs[usize::from(shift < 0.0)];
    *output = free.min(*output);
    *output
}
