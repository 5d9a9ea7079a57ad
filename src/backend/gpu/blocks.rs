//! The uniform data of a step.
//!
//! All invocations of a workgroup read the same phases or matrix entries, which uniform memory serves
//! far faster than storage memory does.

use std::collections::HashMap;
use std::f64::consts::TAU;

use crate::collision::{Plan, TILE, TableId};
use crate::limits::{MAX_POINTS, TURN};

/// The most products, or carriers, in a step.
pub const PRODUCTS: usize = 24;
/// The vectors of four in a block: room for two matrices of the longest axis.
pub const VECTORS: usize = 2 * MAX_POINTS * MAX_POINTS / 4;
/// The size of a binding. Blocks are stored no longer than they are, so bindings overlap.
pub const BYTES: usize = 16 * VECTORS;
/// The vectors of the longest axis's phases.
const LONGEST: usize = MAX_POINTS / 4 + 1;
/// Where a block of phases has some that are all one.
pub const NO_PHASES: u32 = 0;
/// Where it has (cos, −sin) at each step of half a turn.
pub const ROOTS: usize = LONGEST;

// Both factors of each product have phases along two axes.
const _: () = assert!((4 * PRODUCTS + 1) * LONGEST + TURN / 4 <= VECTORS);

/// Tables, each held once.
#[derive(Default)]
pub struct Block {
    /// Their values.
    pub vectors: Vec<[f32; 4]>,
    known: HashMap<TableId, u32>,
}

impl Block {
    /// With what the FFT kernels always need.
    pub fn of_phases() -> Self {
        let roots = (0..TURN / 2).step_by(2).map(|step| {
            let [a, b] = [step, step + 1].map(|step| -TAU * step as f64 / TURN as f64);
            [a.cos(), a.sin(), b.cos(), b.sin()]
        });
        let ones = std::iter::repeat_n([1.0, 0.0, 1.0, 0.0], LONGEST);
        Self {
            vectors: ones.chain(roots).map(narrow).collect(),
            known: HashMap::new(),
        }
    }

    /// Where it has a table's phases, from wave number zero to the Nyquist mode.
    pub fn phases(&mut self, plan: &Plan, id: Option<TableId>) -> u32 {
        id.map_or(NO_PHASES, |id| {
            let (vectors, _) = plan.tables[id].as_chunks::<4>();
            self.table(id, vectors[..=vectors.len() / 2].iter().copied())
        })
    }

    /// Where it has a matrix of so many `inputs`, laid out for shaders/matrix.wgsl.
    pub fn matrix(&mut self, plan: &Plan, id: TableId, inputs: usize) -> u32 {
        let (rows, _) = plan.tables[id].as_chunks::<TILE>();
        let tiles = (0..inputs / 2).flat_map(|row| (row..rows.len()).step_by(inputs));
        let pairs = |index: usize| {
            let ([a, b, c, d], [e, f, g, h]) = (rows[index], rows[index + inputs / 2]);
            [[a, b, e, f], [c, d, g, h]]
        };
        self.table(id, tiles.flat_map(pairs))
    }

    /// Whether it has a table, or room for it.
    pub fn admits(&self, plan: &Plan, id: TableId) -> bool {
        self.known.contains_key(&id) || self.vectors.len() + plan.tables[id].len() / 4 <= VECTORS
    }

    fn table(&mut self, id: TableId, vectors: impl Iterator<Item = [f64; 4]>) -> u32 {
        *self.known.entry(id).or_insert_with(|| {
            let offset = self.vectors.len();
            self.vectors.extend(vectors.map(narrow));
            offset as u32
        })
    }
}

fn narrow(vector: [f64; 4]) -> [f32; 4] {
    vector.map(|value| value as f32)
}
