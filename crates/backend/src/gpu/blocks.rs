//! The uniform data of a step.
//!
//! All invocations of a workgroup read the same job and matrix entries, which uniform memory serves
//! far faster than storage memory does.

use std::collections::HashMap;

use boltzmix_core::collision::{Plan, TILE, TableId};
use boltzmix_core::limits::MAX_POINTS;

use super::types::{Bases, LineJob, UNIFORM_ALIGNMENT};

/// The most products, or carriers, in a step.
pub const PRODUCTS: usize = 24;
/// The most jobs in a step: a power of two, for a bisection.
pub const JOBS: usize = 64;
/// The vectors of four in a block: room for two matrices of the longest axis.
pub const VECTORS: usize = 2 * MAX_POINTS * MAX_POINTS / 4;
/// The size of a binding. Blocks are stored no longer than they are, so bindings overlap.
pub const BYTES: usize = 16 * VECTORS;
/// The most quartets in a dispatch. Only the smallest grids would have room for more, and FXC's time grows
/// with the length of the list of their [`Bases`].
pub const QUARTETS: usize = 32;

const _: () =
    assert!(JOBS * size_of::<LineJob>() <= BYTES && QUARTETS * UNIFORM_ALIGNMENT <= BYTES);
const _: () = assert!(2 * size_of::<Bases>() == UNIFORM_ALIGNMENT);

/// A matrix from an axis of so many `inputs`, laid out for shaders/matrix.wgsl.
fn vectors(matrix: &[f64], inputs: usize) -> Vec<[f32; 4]> {
    let (half, (rows, _)) = (inputs / 2, matrix.as_chunks::<TILE>());
    let tiles = (0..half).flat_map(|row| (row..rows.len()).step_by(inputs));
    let pairs = |index: usize| {
        let ([a, b, c, d], [e, f, g, h]) = (rows[index], rows[index + half]);
        [[a, b, e, f], [c, d, g, h]].map(|vector| vector.map(|value| value as f32))
    };
    tiles.flat_map(pairs).collect()
}

/// Matrices for one length of axis, each held once.
#[derive(Default)]
pub struct Block {
    /// Their values.
    pub vectors: Vec<[f32; 4]>,
    known: HashMap<TableId, u32>,
}

impl Block {
    /// Where it has a matrix for an axis of so many `inputs`, unless there is no room for it.
    pub fn place(&mut self, plan: &Plan, table: TableId, inputs: usize) -> Option<u32> {
        if let Some(&offset) = self.known.get(&table) {
            return Some(offset);
        }
        let (offset, vectors) = (self.vectors.len(), vectors(&plan.tables[table], inputs));
        if offset + vectors.len() > VECTORS {
            return None;
        }
        self.vectors.extend(vectors);
        self.known.insert(table, offset as u32);
        Some(offset as u32)
    }
}
