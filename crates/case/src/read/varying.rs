//! Reads numbers that may be formulas, and checks them wherever they will be used.

use boltzmix_core::limits::{Bounds, VELOCITY};
use boltzmix_core::space::{Dimension, Point};

use crate::error::Result;
use crate::formula::starts_with_name;
use crate::text::{Node, Value};
use crate::units::{self, Unit};
use crate::wording::{has_decimal_comma, number, out_of_bounds};
use crate::{Formula, Solve};

/// Even intervals that a formula is tried on; as many uneven points are added.
const INTERVALS: u32 = 2000;

/// The same for the times of a formula that varies along a boundary too.
const INTERVALS_WITH_PLACES: u32 = 50;

const STEADY: &str = "the boundaries of a steady run are constant; to let them vary in t, use solve: Transient(end: …)";

const UNIT_OF_FORMULA: &str = "one unit may follow a number or a whole formula in brackets, as in \"(20 + 5*x/1e-3) degC\"; x, y and t are SI";

/// What a formula may depend on.
#[derive(Clone, Copy)]
pub enum Extent<'a> {
    /// Nothing; the text says why.
    Fixed(&'static str),
    /// x, from 0 to this length.
    Space(f64),
    /// t, from 0 to this time.
    Time(f64),
    /// x and y, at these places inside a plane region.
    Area(&'a [Point]),
    /// x and y at these places on a boundary, and t up to the end of a transient.
    Curve(&'a [Point], Option<f64>),
}

impl<'a> Extent<'a> {
    /// What a boundary may depend on. That of a plane region has `places`.
    pub fn of_boundary(solve: &Solve, places: Option<&'a [Point]>) -> Self {
        match (solve, places) {
            (Solve::Steady { .. }, None) => Self::Fixed(STEADY),
            (Solve::Transient { end, .. }, None) => Self::Time(*end),
            (Solve::Steady { .. }, Some(places)) => Self::Curve(places, None),
            (Solve::Transient { end, .. }, Some(places)) => Self::Curve(places, Some(*end)),
        }
    }

    /// The kind of domain whose places it has.
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Fixed(_) | Self::Time(_) => Dimension::Point,
            Self::Space(_) => Dimension::Line,
            Self::Area(_) | Self::Curve(..) => Dimension::Plane,
        }
    }

    /// Why a formula cannot use a variable.
    fn objection(self, variable: char) -> Option<&'static str> {
        match (self, variable) {
            (Self::Fixed(reason), _) => Some(reason),
            (Self::Space(_), 'y' | 't') => Some("the variable of the initial state is x"),
            (Self::Time(_), 'x' | 'y') => Some("the variable of a boundary is t"),
            (Self::Area(_), 't') => Some("the variables of the initial state are x and y"),
            (Self::Curve(_, None), 't') => Some(STEADY),
            _ => None,
        }
    }

    /// Times that cover the extent, as far as a formula can tell them apart.
    pub fn times(self, formula: &Formula) -> Vec<f64> {
        match self {
            Self::Time(end) | Self::Curve(_, Some(end)) if formula.varies_in_time() => {
                let has_places = formula.varies_in_space();
                cover(
                    end,
                    if has_places {
                        INTERVALS_WITH_PLACES
                    } else {
                        INTERVALS
                    },
                )
            }
            _ => vec![0.0],
        }
    }

    /// Places that cover the extent, if it lies in space.
    pub fn places(self) -> Vec<Point> {
        match self {
            Self::Space(length) => cover(length, INTERVALS)
                .into_iter()
                .map(|x| [x, 0.0])
                .collect(),
            Self::Area(places) | Self::Curve(places, _) => places.to_vec(),
            Self::Fixed(_) | Self::Time(_) => Vec::new(),
        }
    }

    /// Places and times that cover the extent, each with the formula's value there.
    pub fn sample(self, formula: &Formula) -> impl Iterator<Item = ((Point, f64), f64)> {
        let places = match formula.varies_in_space() {
            true => self.places(),
            false => vec![[0.0; 2]],
        };
        let times = self.times(formula);
        (0..places.len() * times.len()).map(move |index| {
            let (place, time) = (places[index % places.len()], times[index / places.len()]);
            ((place, time), formula.at(place, time))
        })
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
        let Some((([x, y], t), value)) = self
            .sample(formula)
            .find(|&(_, value)| !bounds.contains(value))
        else {
            return Ok(());
        };
        let coordinate = |variable: char| match variable {
            'x' => format!("x = {} m", number(x)),
            'y' => format!("y = {} m", number(y)),
            _ => format!("t = {} s", number(t)),
        };
        let location = match formula
            .variables()
            .map(coordinate)
            .collect::<Vec<_>>()
            .join(", ")
        {
            nowhere if nowhere.is_empty() => nowhere,
            coordinates => format!(" at {coordinates}"),
        };
        let error = node.error(format!(
            "{quantity}{}{location}",
            out_of_bounds(value, bounds)
        ));
        Err(match bounds.unit {
            "" => error,
            unit => error.with_hint(format!("a plain number is SI: this one is in {unit}")),
        })
    }
}

/// Points from 0 to `end`. Even ones hit poles at round values; irrational offsets defeat aliasing.
fn cover(end: f64, intervals: u32) -> Vec<f64> {
    let steps = (0..intervals)
        .map(f64::from)
        .flat_map(|i| [i, i + (i * std::f64::consts::SQRT_2).fract()]);
    let points = steps.map(|step| end * (step / f64::from(intervals)));
    points.chain([end]).collect()
}

impl Node {
    /// A number or a formula that stays within `bounds` over `extent`.
    pub(super) fn formula(&self, bounds: Bounds, extent: Extent) -> Result<Formula> {
        let formula = match (&self.value, self.word()) {
            (Value::Number(value), _) => Formula::constant(*value),
            (_, Some(text)) => {
                Formula::parse(text).or_else(|cause| self.quantity(text, bounds.unit, &cause))?
            }
            _ => return Err(self.mismatch("a number")),
        };
        for variable in formula.variables() {
            if let Some(reason) = extent.objection(variable) {
                return Err(self
                    .error(format!("cannot vary with {variable}"))
                    .with_hint(reason));
            }
        }
        extent.check(self, "", &formula, bounds)?;
        Ok(formula)
    }

    /// A number or a formula in brackets, and a unit like `si`. As a plain formula, `text` has
    /// failed with this `cause`.
    fn quantity(&self, text: &str, si: &str, cause: &str) -> Result<Formula> {
        let invalid =
            |cause: &str| self.error(format!("is not a valid number or formula: {cause}"));
        let is_unit = |rest: &str| {
            let rest = rest.strip_prefix('[').unwrap_or(rest).trim_end_matches(']');
            let is_word = rest.starts_with(|c: char| c.is_alphabetic() || c == '°');
            Unit::parse(rest).is_some_and(|unit| unit != Unit::SI)
                || is_word && !starts_with_name(rest) && !rest.contains(['+', '('])
        };
        let Some((value, unit)) = units::split(text).filter(|(_, rest)| is_unit(rest)) else {
            let last = text.rsplit(' ').next().and_then(Unit::parse);
            return Err(match last.filter(|unit| *unit != Unit::SI) {
                Some(_) if !has_decimal_comma(text) => invalid(cause).with_hint(UNIT_OF_FORMULA),
                _ => invalid(cause),
            });
        };
        let unit =
            Unit::of(unit, si).map_err(|own| self.error(own.predicate).with_hint(own.hint))?;
        let formula = Formula::parse(value).map_err(|cause| invalid(&cause))?;
        Ok(match formula.is_constant() {
            true => Formula::constant(unit.to_si(formula.eval(0.0))),
            false => Formula::sum([
                formula.times(&Formula::constant(unit.scale)),
                Formula::constant(unit.zero),
            ]),
        })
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
