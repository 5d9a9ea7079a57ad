//! Numbers that may vary with place or time.

mod expression;
mod parser;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use expression::Expression;

/// A number, or a formula in one variable.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Formula {
    written: Written,
    expression: Arc<Expression>,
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
        }
    }

    /// The value where the variable (x in m, or t in s) is `at`.
    pub fn eval(&self, at: f64) -> f64 {
        self.expression.eval(at)
    }

    /// Whether the value is independent of the variable.
    pub fn is_constant(&self) -> bool {
        matches!(self.written, Written::Number(_))
    }

    /// Parses `text`, or says what is wrong with it. Also returns the variable that it uses.
    pub(super) fn parse(text: &str) -> Result<(Self, Option<char>), String> {
        let (expression, variable) = parser::parse(text)?;
        let formula = match variable {
            Some(_) => Self {
                written: Written::Text(text.to_owned()),
                expression: Arc::new(expression),
            },
            None => Self::constant(expression.eval(0.0)),
        };
        Ok((formula, variable))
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
            Written::Text(text) => Ok(Self::parse(&text)?.0),
        }
    }
}
