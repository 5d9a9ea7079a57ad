//! Reads the `.species` and `.vss` files of the DSMC code SPARTA.
//!
//! As in SPARTA, lines about species that the case does not use are not checked.

use super::error::Result;
use super::text::Place;
use super::wording::{has_decimal_comma, out_of_bounds, quote};
use crate::gas::noble::canonical;
use crate::gas::vss::{Given, PARAMETERS};
use crate::limits::{self, Bounds};

/// No column after this many is read.
const COLUMNS: usize = 10;

/// What a `.species` line says of a molecule.
#[derive(PartialEq)]
pub struct Molecule {
    /// Mass, kg.
    pub mass: f64,
    /// Whether it rotates or vibrates.
    pub has_internal_energy: bool,
    /// Whether it is an ion or an electron.
    pub is_charged: bool,
}

/// A file of whitespace-separated columns, with `#` comments.
pub struct GasFile {
    start: Place,
    /// Each line of data, as its start and its length without the comment.
    lines: Vec<(Place, usize)>,
}

impl GasFile {
    /// Finds the lines of data in the file at `start`.
    pub fn new(start: Place) -> Result<Self> {
        let mut lines = Vec::new();
        for line in start.rest().lines() {
            let data = line.split('#').next().unwrap_or_default().trim();
            if data.is_empty() {
                continue;
            }
            if lines.len() == limits::MAX_GAS_LINES {
                let message = format!(
                    "the file is over the limit of {} lines of data",
                    lines.len()
                );
                return Err(start.of(data).error(message));
            }
            lines.push((start.of(data), data.len()));
        }
        Ok(Self { start, lines })
    }

    /// The species that the file has lines for.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<_> = self
            .lines()
            .filter_map(|line| line.split_whitespace().next())
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// From the line `ID amu mass rotdof rotrel vibdof vibrel vibtemp weight charge`.
    pub fn molecule(&self, name: &str) -> Result<Option<Molecule>> {
        self.unique(self.lines_of(name), |words| {
            let is_set = |column: usize| match words.get(column) {
                Some(word) => self.number(word).map(|value| value != 0.0),
                None => Ok(false),
            };
            Ok(Molecule {
                mass: self.bounded(self.column(words, 2, "mass")?, "mass", limits::MASS)?,
                has_internal_energy: is_set(3)? || is_set(5)?,
                is_charged: is_set(9)?,
            })
        })
    }

    /// From the line `ID diam omega tref alpha …` or `ID ID diam omega tref alpha …`.
    pub fn parameters(&self, first: &str, second: &str) -> Result<Option<Given>> {
        let lines_from = |a, b: &'_ str| {
            let lines = self.lines_of(a);
            lines
                .filter(|words| partner(words).map_or(a, canonical) == b)
                .collect::<Vec<_>>()
        };
        let mut lines = lines_from(first, second);
        if first != second {
            lines.extend(lines_from(second, first));
        }
        self.unique(lines.into_iter(), |words| {
            let start = if partner(words).is_some() { 2 } else { 1 };
            let mut parameters = Given::default();
            for (index, (name, bounds)) in PARAMETERS.into_iter().enumerate() {
                let word = self.column(words, start + index, name)?;
                // SPARTA takes a negative value of an unlike pair as a request for the mean.
                if first == second || !self.number(word)?.is_sign_negative() {
                    parameters[index] = Some(self.bounded(word, name, bounds)?);
                }
            }
            Ok(parameters)
        })
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        self.lines
            .iter()
            .map(|(place, length)| &place.rest()[..*length])
    }

    fn lines_of(&self, name: &str) -> impl Iterator<Item = Vec<&str>> {
        let starts_with_name =
            move |line: &&str| line.split_whitespace().next().map(canonical) == Some(name);
        self.lines()
            .filter(starts_with_name)
            .map(|line| line.split_whitespace().take(COLUMNS).collect())
    }

    /// What `lines` say, provided that they agree.
    fn unique<'a, T: PartialEq>(
        &self,
        lines: impl Iterator<Item = Vec<&'a str>>,
        read: impl Fn(&[&str]) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut found = None;
        for words in lines {
            let value = read(&words)?;
            if found.as_ref().is_some_and(|earlier| *earlier != value) {
                let message = format!("duplicate line for {}, with other values", quote(words[0]));
                return Err(self
                    .start
                    .of(words[0])
                    .error(message)
                    .with_hint("remove one of the two"));
            }
            found = Some(value);
        }
        Ok(found)
    }

    fn column<'a>(&self, words: &[&'a str], index: usize, name: &str) -> Result<&'a str> {
        words.get(index).copied().ok_or_else(|| {
            let message = format!("this line has no `{name}`, which is column {}", index + 1);
            self.start.of(words[0]).error(message)
        })
    }

    fn number(&self, word: &str) -> Result<f64> {
        self.start.of(word).number(word)
    }

    fn bounded(&self, word: &str, name: &str, bounds: Bounds) -> Result<f64> {
        let value = self.number(word)?;
        if !bounds.contains(value) {
            return Err(self
                .start
                .of(word)
                .error(format!("`{name}` {}", out_of_bounds(value, bounds))));
        }
        Ok(value)
    }
}

/// The second species of a pair line.
fn partner<'a>(words: &[&'a str]) -> Option<&'a str> {
    let is_name = |word: &&str| word.parse::<f64>().is_err() && !has_decimal_comma(word);
    words.get(1).copied().filter(is_name)
}
