//! Parses a formula by recursive descent, with the precedence of mathematics: `-x^2` is `-(x^2)`,
//! and `2^3^2` is `2^(3^2)`.

use boltzmix_core::limits::{MAX_FORMULA_CHARS, MAX_NESTING};

use super::expression::{BINARY, Binary, CONSTANTS, Expression, UNARY, VARIABLES};
use crate::wording::{DECIMAL_COMMA, has_decimal_comma, quote, suggest};

type Parsed = Result<Expression, String>;

/// The expression in `text`, and whether it uses each variable.
pub fn parse(text: &str) -> Result<(Expression, [bool; 3]), String> {
    if text.chars().count() > MAX_FORMULA_CHARS {
        return Err(format!(
            "it is longer than the limit of {MAX_FORMULA_CHARS} characters"
        ));
    }
    let mut parser = Parser {
        text,
        rest: text.trim(),
        uses: [false; 3],
        depth: 0,
    };
    let expression = parser.sum()?;
    if !parser.rest.is_empty() {
        return Err(parser.expected("an operator such as *"));
    }
    Ok((expression, parser.uses))
}

struct Parser<'a> {
    text: &'a str,
    /// What is still to read; never starts with a space.
    rest: &'a str,
    uses: [bool; 3],
    depth: usize,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed {
        self.chain(Self::product, [("+", |a, b| a + b), ("-", |a, b| a - b)])
    }

    fn product(&mut self) -> Parsed {
        self.chain(Self::signed, [("*", |a, b| a * b), ("/", |a, b| a / b)])
    }

    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Parsed,
        operators: [(&str, Binary); 2],
    ) -> Parsed {
        let mut left = operand(self)?;
        while let Some((_, operator)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            left = Expression::Binary(*operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed {
        if self.eat("-") {
            return Ok(Expression::Unary(|x| -x, Box::new(self.power()?)));
        }
        self.eat("+");
        self.power()
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if self.eat("^") || self.eat("**") {
            let exponent = self.nested(Self::signed)?;
            return Ok(Expression::Binary(f64::powf, Box::new([base, exponent])));
        }
        Ok(base)
    }

    fn atom(&mut self) -> Parsed {
        match self.rest.chars().next() {
            Some('(') => self.enclosed("(", ")"),
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            _ => Err(self.expected("a number, a name or `(`")),
        }
    }

    fn number(&mut self) -> Parsed {
        let mut end = self
            .rest
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = end.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            end = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        }
        let token = self.take_until(end);
        let value = token
            .parse()
            .map_err(|_| format!("{} is not a number", quote(token)))?;
        Ok(Expression::Number(value))
    }

    fn name(&mut self) -> Parsed {
        let name = self.take_until(self.rest.trim_start_matches(char::is_alphanumeric));
        // Letter case matters here alone: `T` would be a temperature.
        if let Some(index) = VARIABLES
            .iter()
            .position(|&known| name.parse() == Ok(known))
        {
            self.uses[index] = true;
            return Ok(Expression::Variable(index));
        }
        if let Some(value) = look_up(CONSTANTS, name) {
            Ok(Expression::Number(value))
        } else if let Some(function) = look_up(UNARY, name) {
            Ok(Expression::Unary(
                function,
                Box::new(self.enclosed("(", ")")?),
            ))
        } else if let Some(function) = look_up(BINARY, name) {
            let arguments = [self.enclosed("(", ",")?, self.enclosed("", ")")?];
            Ok(Expression::Binary(function, Box::new(arguments)))
        } else if self.rest.starts_with('(') {
            let known: Vec<_> = UNARY
                .iter()
                .map(|f| f.0)
                .chain(BINARY.iter().map(|f| f.0))
                .collect();
            Err(format!(
                "unknown function {}; {}",
                quote(name),
                suggest(name, &known)
            ))
        } else {
            let rule = "the variables are x, y in two dimensions, and t in a boundary";
            Err(format!("unknown variable {}; {rule}", quote(name)))
        }
    }

    fn enclosed(&mut self, open: &str, close: &str) -> Parsed {
        self.require(open)?;
        let inside = self.nested(Self::sum)?;
        self.require(close)?;
        Ok(inside)
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_NESTING {
            return Err(format!("it nests deeper than the limit of {MAX_NESTING}"));
        }
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    fn take_until(&mut self, end: &'a str) -> &'a str {
        let token = &self.rest[..self.rest.len() - end.len()];
        self.rest = end.trim_start();
        token
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let end = self.rest.strip_prefix(symbol);
        end.map(|end| self.take_until(end)).is_some()
    }

    fn require(&mut self, symbol: &str) -> Result<(), String> {
        if self.eat(symbol) {
            Ok(())
        } else {
            Err(self.expected(&quote(symbol)))
        }
    }

    fn expected(&self, what: &str) -> String {
        if self.rest.starts_with(',') && has_decimal_comma(self.text) {
            DECIMAL_COMMA.to_owned()
        } else if self.rest.is_empty() {
            format!("{what} is missing at the end")
        } else {
            format!("{what} is missing before {}", quote(self.rest))
        }
    }
}

/// Whether `text` starts with a variable, a constant or a function.
pub fn starts_with_name(text: &str) -> bool {
    let name = text.split(|c: char| !c.is_alphanumeric()).next();
    let name = name.unwrap_or_default();
    VARIABLES.iter().any(|&known| name.parse() == Ok(known))
        || look_up(CONSTANTS, name).is_some()
        || text[name.len()..].starts_with('(')
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    let row = table
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name));
    row.map(|&(_, value)| value)
}
