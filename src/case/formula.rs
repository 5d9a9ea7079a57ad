//! Numbers that may vary with place or time.

use serde::{Deserialize, Serialize};

/// A number, or a formula in one variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Formula(f64);

impl Formula {
    /// The same value everywhere.
    pub fn constant(value: f64) -> Self {
        Self(value)
    }

    /// The value where the variable (x in m, or t in s) is `at`.
    pub fn eval(&self, _at: f64) -> f64 {
        self.0
    }

    /// Whether the value is independent of the variable.
    pub fn is_constant(&self) -> bool {
        true
    }
}
