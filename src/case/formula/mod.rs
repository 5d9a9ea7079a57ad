//! Numbers that may vary with place or time.

mod expression;
mod parser;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::space::Point;
use expression::{Expression, VARIABLES};

/// A number, or a formula in x, y and t.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Formula {
    written: Written,
    expression: Arc<Expression>,
    uses: [bool; 3],
}

/// A formula as it is stored: a plain number whenever it is constant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Written {
    Number(f64),
    Text(String),
}

impl Formula {
    /// The same value everywhere.
    pub fn constant(value: f64) -> Self {
        Self {
            written: Written::Number(value),
            expression: Arc::new(Expression::Number(value)),
            uses: [false; 3],
        }
    }

    /// The value at a place in metres and a time in seconds.
    pub fn at(&self, [x, y]: Point, time: f64) -> f64 {
        self.expression.eval([x, y, time])
    }

    /// The value of a formula of no more than one variable, where that is `at`.
    pub fn eval(&self, at: f64) -> f64 {
        self.expression.eval([at; 3])
    }

    /// Whether it is this number everywhere and always.
    pub fn is(&self, value: f64) -> bool {
        self.is_constant() && self.eval(0.0) == value
    }

    /// Whether the value is independent of every variable.
    pub fn is_constant(&self) -> bool {
        matches!(self.written, Written::Number(_))
    }

    /// Whether it uses x or y.
    pub fn varies_in_space(&self) -> bool {
        self.uses[0] || self.uses[1]
    }

    /// Whether it uses t.
    pub fn varies_in_time(&self) -> bool {
        self.uses[2]
    }

    /// The variables that it uses.
    pub(super) fn variables(&self) -> impl Iterator<Item = char> {
        let all = VARIABLES.into_iter().zip(self.uses);
        all.filter_map(|(name, is_used)| is_used.then_some(name))
    }

    /// Parses `text`, or says what is wrong with it.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let (expression, uses) = parser::parse(text)?;
        Ok(match uses.contains(&true) {
            true => Self {
                written: Written::Text(text.to_owned()),
                expression: Arc::new(expression),
                uses,
            },
            false => Self::constant(expression.eval([0.0; 3])),
        })
    }

    /// Text that stands for this formula inside a longer one.
    pub(super) fn as_operand(&self) -> String {
        match &self.written {
            Written::Number(value) => format!("{value:e}"),
            Written::Text(text) => format!("({text})"),
        }
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written
    }
}

impl From<Formula> for Written {
    fn from(formula: Formula) -> Self {
        formula.written
    }
}

impl TryFrom<Written> for Formula {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        match written {
            Written::Number(value) => Ok(Self::constant(value)),
            Written::Text(text) => Self::parse(&text),
        }
    }
}
