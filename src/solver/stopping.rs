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
pub fn remaining_error(changes: &[f64]) -> f64 {
    let recent = &changes[changes.len().saturating_sub(4)..];
    let last = recent[recent.len() - 1];
    let rate = if recent.len() < 3 {
        1.0
    } else {
        (last / recent[0]).powf(1.0 / (recent.len() - 1) as f64)
    };
    let rate = if rate.is_nan() {
        0.5
    } else {
        rate.clamp(0.5, 0.9)
    };
    // One change can be small by chance.
    let before = recent[recent.len().saturating_sub(2)];
    last.max(0.25 * before) * rate / (1.0 - rate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_iteration_is_further_from_its_limit_than_its_changes_say() {
        let changes: Vec<f64> = (0..20).map(|step| 0.1 * 0.85f64.powi(step)).collect();
        let true_error = changes[19] * 0.85 / 0.15;
        assert!((remaining_error(&changes) / true_error - 1.0).abs() < 1e-9);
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
