//! A parsed formula, and the functions that it may call.

use std::f64::consts::{E, PI};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Interpolant, Table};

pub type Unary = fn(f64) -> f64;
pub type Binary = fn(f64, f64) -> f64;

pub const VARIABLES: [char; 3] = ['x', 'y', 't'];

pub const CONSTANTS: &[(&str, f64)] = &[("pi", PI), ("π", PI), ("e", E)];

pub const UNARY: &[(&str, Unary)] = &[
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("sqrt", f64::sqrt),
    ("abs", f64::abs),
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("erf", libm::erf),
    ("erfc", libm::erfc),
    ("sign", |x| step(x) - step(-x)),
    ("step", step),
    ("heaviside", step),
];

// Unlike `f64::min` and `f64::max`, these pass NaN on, so that validation sees it.
pub const BINARY: &[(&str, Binary)] = &[
    ("min", |a, b| if a < b || a.is_nan() { a } else { b }),
    ("max", |a, b| if a > b || a.is_nan() { a } else { b }),
    ("pow", f64::powf),
    ("mod", f64::rem_euclid),
];

fn step(x: f64) -> f64 {
    if x.is_nan() { x } else { f64::from(x >= 0.0) }
}

/// What joins two formulas.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operator {
    Plus,
    Times,
    Over,
}

impl Operator {
    /// Its symbol and its function.
    pub fn meaning(self) -> (char, Binary) {
        match self {
            Self::Plus => ('+', |a, b| a + b),
            Self::Times => ('*', |a, b| a * b),
            Self::Over => ('/', |a, b| a / b),
        }
    }
}

#[derive(Debug)]
pub enum Expression {
    Number(f64),
    /// An index into [`VARIABLES`].
    Variable(usize),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    Table(Arc<Table>, Arc<Interpolant>),
    Shared(Arc<Expression>),
}

impl Expression {
    pub fn eval(&self, at: [f64; 3]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => at[*index],
            Self::Unary(function, argument) => function(argument.eval(at)),
            Self::Binary(function, arguments) => {
                function(arguments[0].eval(at), arguments[1].eval(at))
            }
            Self::Table(table, interpolant) => interpolant.at([at[0], at[1]]).apply(&table.values),
            Self::Shared(expression) => expression.eval(at),
        }
    }
}
