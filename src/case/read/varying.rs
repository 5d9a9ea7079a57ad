//! Reads numbers that may be formulas, and checks them wherever they will be used.

use crate::case::error::Result;
use crate::case::text::{Node, Value};
use crate::case::wording::{number, out_of_bounds};
use crate::case::{Formula, Solve};
use crate::limits::{Bounds, VELOCITY};

/// Even intervals that a formula is tried on; as many uneven points are added.
const INTERVALS: u32 = 2000;

/// What a formula may depend on.
#[derive(Clone, Copy)]
pub enum Extent {
    /// Nothing; the text says why.
    Fixed(&'static str),
    /// x, from 0 to this length.
    Space(f64),
    /// t, from 0 to this time.
    Time(f64),
}

impl Extent {
    /// What a boundary may depend on.
    pub fn of_boundary(solve: &Solve) -> Self {
        match *solve {
            Solve::Steady { .. } => Self::Fixed(
                "the boundaries of a steady run are constant; to let them vary in t, use solve: Transient(end: …)",
            ),
            Solve::Transient { end, .. } => Self::Time(end),
        }
    }

    /// Points that cover the extent, each with the formula's value there.
    pub fn sample(self, formula: &Formula) -> impl Iterator<Item = (f64, f64)> {
        let (end, intervals) = match self {
            Self::Space(end) | Self::Time(end) if !formula.is_constant() => (end, INTERVALS),
            _ => (0.0, 1),
        };
        // Even points hit poles at round values; irrational offsets defeat aliasing.
        let steps = (0..intervals)
            .map(f64::from)
            .flat_map(|i| [i, i + (i * std::f64::consts::SQRT_2).fract()]);
        let points = steps
            .map(move |step| end * (step / f64::from(intervals)))
            .chain([end]);
        points.map(|at| (at, formula.eval(at)))
    }

    /// Checks that `formula`, which comes from `node`, stays within `bounds`. `quantity` goes
    /// between the node's name and the complaint.
    pub fn check(
        self,
        node: &Node,
        quantity: &str,
        formula: &Formula,
        bounds: Bounds,
    ) -> Result<()> {
        let Some((at, value)) = self
            .sample(formula)
            .find(|&(_, value)| !bounds.contains(value))
        else {
            return Ok(());
        };
        let location = match self {
            Self::Space(_) if !formula.is_constant() => format!(" at x = {} m", number(at)),
            Self::Time(_) if !formula.is_constant() => format!(" at t = {} s", number(at)),
            _ => String::new(),
        };
        let error = node.error(format!(
            "{quantity}{}{location}",
            out_of_bounds(value, bounds)
        ));
        Err(match bounds.unit {
            "" => error,
            unit => error.with_hint(format!("all values are SI: this one is in {unit}")),
        })
    }
}

impl Node {
    /// A number or a formula that stays within `bounds` over `extent`.
    pub(super) fn formula(&self, bounds: Bounds, extent: Extent) -> Result<Formula> {
        let (formula, variable) = match (&self.value, self.word()) {
            (Value::Number(value), _) => (Formula::constant(*value), None),
            (_, Some(text)) => Formula::parse(text).map_err(|cause| {
                self.error(format!("is not a valid number or formula: {cause}"))
            })?,
            _ => return Err(self.mismatch("a number")),
        };
        if let Some(variable) = variable {
            let objection = match (extent, variable) {
                (Extent::Fixed(reason), _) => Some(reason),
                (Extent::Space(_), 't') => Some("the variable of the initial state is x"),
                (Extent::Time(_), 'x') => Some("the variable of a boundary is t"),
                _ => None,
            };
            if let Some(reason) = objection {
                return Err(self
                    .error(format!("cannot vary with {variable}"))
                    .with_hint(reason));
            }
        }
        extent.check(self, "", &formula, bounds)?;
        Ok(formula)
    }

    /// The three components of a velocity.
    pub(super) fn velocity(&self, extent: Extent) -> Result<[Formula; 3]> {
        let [x, y, z] = self
            .tuple("(0, 50, 0)")?
            .each_ref()
            .map(|node| node.formula(VELOCITY, extent));
        Ok([x?, y?, z?])
    }
}
