//! When a steady iteration has arrived.

use serde::{Deserialize, Serialize};

/// What a run's error estimates say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// Go on.
    Unsettled,
    /// The estimate is within the tolerance.
    Converged,
    /// The estimate no longer falls, at a level that rounding explains.
    AtFloor,
}

/// Watches a falling error estimate.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Watch {
    /// The last clear improvement.
    best: Option<f64>,
    /// Iterations since then.
    stalled: usize,
}

impl Watch {
    /// Takes the next estimate. `floor` bounds what rounding can explain, and `patience` is how
    /// many iterations may pass without a clear improvement.
    pub fn judge(&mut self, estimate: f64, tolerance: f64, floor: f64, patience: usize) -> Verdict {
        self.stalled += 1;
        if self.best.is_none_or(|best| estimate < 0.7 * best) {
            (self.best, self.stalled) = (Some(estimate), 0);
        }
        if estimate <= tolerance {
            Verdict::Converged
        } else if self.stalled >= patience && estimate <= floor {
            Verdict::AtFloor
        } else {
            Verdict::Unsettled
        }
    }
}

/// The error that remains after a sequence of changes, summed as a geometric series at the slowest
/// rate seen lately. A small change alone proves nothing: a slow iteration makes only small ones.
/// Changes up to `floor` may be rounding.
pub fn remaining_error(changes: &[f64], floor: f64) -> f64 {
    /// No rate is trusted to be faster than this.
    const FASTEST: f64 = 0.5;
    /// The error over the last change, where the changes do not fall: as rounding, and otherwise.
    const STALLED: [f64; 2] = [10.0, 1e3];
    // One change can be small by chance.
    let last = changes[changes.len() - 1];
    let change = last.max(0.25 * changes[changes.len().saturating_sub(2)]);
    let rate_over = |window: usize| {
        let window = window.min(changes.len() - 1);
        let rate = (last / changes[changes.len() - 1 - window]).powf(1.0 / window as f64);
        (window >= 2 && rate < 1.0).then_some(rate.max(FASTEST))
    };
    match rate_over(3).or(rate_over(changes.len() / 2)) {
        Some(rate) => change * rate / (1.0 - rate),
        None => change * STALLED[usize::from(change > floor)],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_iteration_is_further_from_its_limit_than_its_changes_say() {
        for rate in [0.85f64, 0.99, 0.9999] {
            let changes: Vec<f64> = (0..20).map(|step| 0.1 * rate.powi(step)).collect();
            let true_error = changes[19] * rate / (1.0 - rate);
            assert!((remaining_error(&changes, 0.0) / true_error - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_stall_counts_as_the_floor_only_where_rounding_explains_it() {
        let last_verdict = |estimate| {
            let mut watch = Watch::default();
            (0..10).map(|_| watch.judge(estimate, 1e-9, 1e-5, 6)).last()
        };
        assert_eq!(last_verdict(1e-6), Some(Verdict::AtFloor));
        assert_eq!(last_verdict(1e-3), Some(Verdict::Unsettled));
    }
}
