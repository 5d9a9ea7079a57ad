//! Anderson mixing of states that are lists on the host.

use std::collections::VecDeque;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use crate::solver::anderson;

/// The values that one thread mixes at a time.
const RUN: usize = 1 << 12;

/// The recent results of a fixed-point iteration, oldest first, each with a measure of its update.
pub struct History {
    depth: usize,
    entries: VecDeque<(Vec<f64>, DVector<f64>)>,
}

impl History {
    /// Keeps up to `depth` of them.
    pub fn new(depth: usize) -> Self {
        Self {
            depth,
            entries: VecDeque::new(),
        }
    }

    /// Forgets all but so many.
    pub fn keep_newest(&mut self, count: usize) {
        self.entries
            .drain(..self.entries.len().saturating_sub(count));
    }

    /// Takes the next `result`, and gives the combination whose update is least.
    pub fn mix(&mut self, result: Vec<f64>, update: DVector<f64>) -> Vec<f64> {
        self.keep_newest(self.depth - 1);
        let mut mixed = vec![0.0; result.len()];
        self.entries.push_back((result, update));
        let (entries, count) = (&self.entries, self.entries.len());
        let gram = DMatrix::from_fn(count, count, |i, j| entries[i].1.dot(&entries[j].1));
        let (weights, newest) = (anderson::weights(&gram), &entries[count - 1].0);
        // Differences keep the rounding of a weak flow below that of the whole Maxwellian.
        mixed
            .par_chunks_mut(RUN)
            .enumerate()
            .for_each(|(run, sums)| {
                let newest = &newest[run * RUN..];
                for ((result, _), weight) in entries.iter().zip(&weights).take(count - 1) {
                    (sums.iter_mut().zip(&result[run * RUN..]).zip(newest))
                        .for_each(|((sum, own), newest)| *sum += weight * (own - newest));
                }
                (sums.iter_mut().zip(newest)).for_each(|(sum, newest)| *sum += newest);
            });
        mixed
    }

    /// The last result, unmixed. It forgets the older ones.
    pub fn retreat(&mut self) -> Vec<f64> {
        self.keep_newest(1);
        self.entries[0].0.clone()
    }
}
