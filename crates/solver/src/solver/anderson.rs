//! Anderson mixing: the combination of recent iterates whose update is least.

use boltzmix_backend::{Backend, DeviceError, Field};
use nalgebra::{DMatrix, DVector};

/// One iterate's update, and the iterate plus that update.
#[derive(Clone, Copy)]
struct Entry {
    update: Field,
    result: Field,
}

/// The recent history of a fixed-point iteration.
pub struct Anderson {
    depth: usize,
    /// Oldest first.
    entries: Vec<Entry>,
    /// The dot products of their updates.
    gram: DMatrix<f64>,
    spare: Vec<Entry>,
}

impl Anderson {
    /// Keeps up to `depth` iterates, and allocates them as they come.
    pub fn new(depth: usize) -> Self {
        Self {
            depth,
            entries: Vec::new(),
            gram: DMatrix::zeros(0, 0),
            spare: Vec::new(),
        }
    }

    /// Forgets the history.
    pub fn restart(&mut self) {
        self.keep_newest(0);
    }

    /// Forgets the history, and gives its memory back.
    pub fn release(&mut self, backend: &mut dyn Backend) {
        self.restart();
        for entry in self.spare.drain(..) {
            backend.release(entry.update);
            backend.release(entry.result);
        }
    }

    /// The field to put the next update in. [`Self::mix`] must follow.
    pub fn next_update(&mut self, backend: &mut dyn Backend) -> Result<Field, DeviceError> {
        self.keep_newest(self.depth - 1);
        if self.spare.is_empty() {
            self.spare.push(Entry {
                update: backend.allocate()?,
                result: backend.allocate()?,
            });
        }
        Ok(self.spare[0].update)
    }

    /// Sets `next` to the mixed successor of `state`, and gives the update's squared norm.
    pub fn mix(
        &mut self,
        backend: &mut dyn Backend,
        state: Field,
        next: Field,
    ) -> Result<f64, DeviceError> {
        let entry = self.spare.remove(0);
        backend.combine(entry.result, 0.0, &[(1.0, state), (1.0, entry.update)]);
        self.entries.push(entry);
        let pairs: Vec<(Field, Field)> = self
            .entries
            .iter()
            .map(|other| (entry.update, other.update))
            .collect();
        let (dots, last) = (backend.dots(&pairs)?, pairs.len() - 1);
        self.gram = DMatrix::from_fn(last + 1, last + 1, |i, j| {
            if i.max(j) == last {
                dots[i.min(j)]
            } else {
                self.gram[(i, j)]
            }
        });

        let weights = weights(&self.gram);
        let terms: Vec<(f64, Field)> = weights
            .iter()
            .zip(&self.entries)
            .map(|(&weight, entry)| (weight, entry.result))
            .collect();
        backend.combine(next, 0.0, &terms);
        Ok(dots[last])
    }

    /// Sets `next` to the last result, unmixed, and forgets the older ones.
    pub fn retreat(&mut self, backend: &mut dyn Backend, next: Field) {
        self.keep_newest(1);
        backend.combine(next, 0.0, &[(1.0, self.entries[0].result)]);
    }

    fn keep_newest(&mut self, count: usize) {
        let dropped = self.entries.len().saturating_sub(count);
        self.spare.extend(self.entries.drain(..dropped));
        self.gram = self
            .gram
            .clone()
            .remove_rows(0, dropped)
            .remove_columns(0, dropped);
    }
}

/// The weights that sum to one and make the combined update least, from the updates' dot products.
pub fn weights(gram: &DMatrix<f64>) -> DVector<f64> {
    // The ridge is above the rounding of f32 dot products, and the same on every device so
    // that all take the same path.
    const RIDGE: f64 = 1e-6;
    let (scales, count) = (
        gram.diagonal().map(|square| square.sqrt().recip()),
        gram.nrows(),
    );
    let scaled = gram.map_with_location(|i, j, dot| {
        dot * scales[i] * scales[j] + if i == j { RIDGE } else { 0.0 }
    });
    (scaled.lu().solve(&scales))
        .map(|weights| weights.component_mul(&scales))
        .map(|weights| &weights / weights.sum())
        .filter(|weights| weights.iter().all(|weight| weight.is_finite()))
        .unwrap_or_else(|| DVector::from_fn(count, |index, _| f64::from(index + 1 == count)))
}
