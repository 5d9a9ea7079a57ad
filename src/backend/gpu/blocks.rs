//! The uniform data of the FFT kernels: one block for each batch of products.
//!
//! All invocations of a workgroup read the same phases, which uniform memory serves far faster
//! than storage memory does. A block is laid out like `Block` in shaders/line.wgsl.

use std::collections::HashMap;
use std::f64::consts::TAU;

use bytemuck::Zeroable;

use super::types::{Product, UNIFORM_ALIGNMENT};
use crate::collision::{Plan, TableId};
use crate::limits::{MAX_POINTS, TURN};

/// The most products in a block.
pub const PRODUCTS: usize = 24;
/// The vectors of the longest axis's phases.
const LONGEST: usize = MAX_POINTS / 4 + 1;
/// The vectors that every block starts with.
const FIXED: usize = LONGEST + TURN / 4;
/// Room for six tables of the longest axis for each product, and for the fixed ones.
pub const PHASE_VECTORS: usize = (6 * PRODUCTS + 2) * LONGEST + FIXED;
/// The size of a binding. Blocks are stored no longer than they are, so bindings overlap.
pub const BYTES: usize = PRODUCTS * size_of::<Product>() + 16 * PHASE_VECTORS;
/// Where every block has phases that are all one.
pub const NO_PHASES: u32 = 0;
/// Where it has (cos, −sin) at each step of half a turn.
pub const ROOTS: usize = LONGEST;

/// The finished blocks, and the one being filled.
#[derive(Default)]
pub struct Blocks {
    bytes: Vec<u8>,
    products: Vec<Product>,
    phases: Vec<[f32; 4]>,
    known: HashMap<TableId, u32>,
}

impl Blocks {
    /// With an empty first block.
    pub fn new() -> Self {
        let roots = (0..TURN / 2).step_by(2).map(|step| {
            let [a, b] = [step, step + 1].map(|step| -TAU * step as f64 / TURN as f64);
            [a.cos(), a.sin(), b.cos(), b.sin()].map(|value| value as f32)
        });
        Self {
            phases: std::iter::repeat_n([1.0, 0.0, 1.0, 0.0], LONGEST)
                .chain(roots)
                .collect(),
            ..Default::default()
        }
    }

    /// The byte offset of the present block.
    pub fn offset(&self) -> usize {
        self.bytes.len()
    }

    /// Where the present block has a table's phases, from wave number zero to the Nyquist mode.
    pub fn phases(&mut self, plan: &Plan, id: TableId) -> u32 {
        *self.known.entry(id).or_insert_with(|| {
            let (offset, (vectors, _)) = (self.phases.len(), plan.tables[id].as_chunks::<4>());
            self.phases.extend(
                vectors[..=vectors.len() / 2]
                    .iter()
                    .map(|vector| vector.map(|value| value as f32)),
            );
            offset as u32
        })
    }

    /// Adds a product to the present block.
    pub fn push(&mut self, product: Product) {
        self.products.push(product);
    }

    /// Finishes the present block and starts the next.
    pub fn close(&mut self) {
        self.products.resize(PRODUCTS, Product::zeroed());
        let mut bytes = std::mem::take(&mut self.bytes);
        bytes.extend_from_slice(bytemuck::cast_slice(&self.products));
        bytes.extend_from_slice(bytemuck::cast_slice(&self.phases));
        bytes.resize(bytes.len().next_multiple_of(UNIFORM_ALIGNMENT), 0);
        *self = Self {
            bytes,
            ..Self::new()
        };
    }

    /// All blocks, with room for a binding at the last.
    pub fn into_bytes(mut self) -> Vec<u8> {
        let length = self.offset() + BYTES;
        self.close();
        self.bytes.resize(length, 0);
        self.bytes
    }
}
