//! Numbers that may vary with place or time.

mod expression;
mod parser;
mod table;

use std::sync::Arc;

use boltzmix_core::space::Point;
use expression::{Expression, Operator, VARIABLES};
pub(super) use parser::starts_with_name;
use serde::{Deserialize, Serialize};
pub(super) use table::{Interpolant, Table};

/// A number, a formula in x, y and t, or a table of values in space.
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
    Table(Arc<Table>),
    /// What no text can stand for.
    Joined(Operator, Arc<[Formula; 2]>),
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

    /// A table, with the `interpolant` of its places.
    pub(super) fn tabulated(table: Arc<Table>, interpolant: Arc<Interpolant>) -> Self {
        let [x, y] = table.places.each_ref().map(|places| !places.is_empty());
        Self {
            expression: Arc::new(Expression::Table(Arc::clone(&table), interpolant)),
            written: Written::Table(table),
            uses: [x, y, false],
        }
    }

    pub(super) fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        (terms.into_iter())
            .reduce(|sum, term| {
                (sum.plus_column(&term)).unwrap_or_else(|| sum.joined(Operator::Plus, &term))
            })
            .unwrap_or(Self::constant(0.0))
    }

    /// The sum of two columns of one table, or of one and a number, as a column. Every species'
    /// share holds the total density, which would otherwise hold every species' column.
    fn plus_column(&self, other: &Self) -> Option<Self> {
        let (table, interpolant, added) = match (&*self.expression, &*other.expression) {
            (Expression::Table(table, interpolant), added)
            | (added, Expression::Table(table, interpolant)) => (table, interpolant, added),
            _ => return None,
        };
        let mut sum = Table::clone(table);
        match added {
            Expression::Number(added) => sum.values.iter_mut().for_each(|value| *value += added),
            Expression::Table(added, same) if Arc::ptr_eq(interpolant, same) => {
                (sum.values.iter_mut().zip(&added.values)).for_each(|(own, added)| *own += added);
            }
            _ => return None,
        }
        sum.column = "a sum of columns".into();
        Some(Self::tabulated(Arc::new(sum), Arc::clone(interpolant)))
    }

    pub(super) fn times(&self, factor: &Self) -> Self {
        self.joined(Operator::Times, factor)
    }

    pub(super) fn over(&self, divisor: &Self) -> Self {
        self.joined(Operator::Over, divisor)
    }

    fn joined(&self, operator: Operator, other: &Self) -> Self {
        let (symbol, function) = operator.meaning();
        if self.is_constant() && other.is_constant() {
            return Self::constant(function(self.eval(0.0), other.eval(0.0)));
        }
        // An absent species must stay recognisably so.
        if self.is(0.0) && operator != Operator::Plus {
            return self.clone();
        }
        let operands = self.as_operand().zip(other.as_operand());
        let text = operands.and_then(|(a, b)| Self::parse(&format!("{a}{symbol}{b}")).ok());
        text.unwrap_or_else(|| {
            let parts = [self, other].map(|own| Expression::Shared(Arc::clone(&own.expression)));
            Self {
                written: Written::Joined(operator, Arc::new([self.clone(), other.clone()])),
                expression: Arc::new(Expression::Binary(function, Box::new(parts))),
                uses: [0, 1, 2].map(|index| self.uses[index] || other.uses[index]),
            }
        })
    }

    /// Text that stands for this formula inside a longer one.
    fn as_operand(&self) -> Option<String> {
        match &self.written {
            Written::Number(value) => Some(format!("{value:e}")),
            Written::Text(text) => Some(format!("({text})")),
            Written::Table(_) | Written::Joined(..) => None,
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
            Written::Table(table) => {
                let interpolant = Interpolant::new(&table.places).ok_or("a table has no extent")?;
                Ok(Self::tabulated(table, Arc::new(interpolant)))
            }
            Written::Joined(operator, operands) => Ok(operands[0].joined(operator, &operands[1])),
        }
    }
}
