//! Reads the `.species` and `.vss` files of the DSMC code SPARTA.
//!
//! As in SPARTA, lines about species that the case does not use are not checked.

use std::collections::BTreeMap;
use std::ops::Range;

use super::error::Result;
use super::text::Place;
use super::wording::{out_of_bounds, quote};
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
    /// By its first word, the bytes of each line of data, without the comment.
    lines: BTreeMap<String, Vec<Range<usize>>>,
}

impl GasFile {
    /// Finds the lines of data in the file at `start`.
    pub fn new(start: Place) -> Result<Self> {
        let (text, mut lines) = (start.rest(), BTreeMap::<_, Vec<_>>::new());
        let data = (text.lines()).map(|line| line.split('#').next().unwrap_or_default());
        let named = data.filter_map(|data| Some((data.split_whitespace().next()?, data)));
        for (count, (name, data)) in named.enumerate() {
            if count == limits::MAX_GAS_LINES {
                let message = format!("the file is over the limit of {count} lines of data");
                return Err(start.of(name).error(message));
            }
            let offset = data.as_ptr().addr() - text.as_ptr().addr();
            let own = lines.entry(canonical(name).to_owned()).or_default();
            own.push(offset..offset + data.len());
        }
        Ok(Self { start, lines })
    }

    /// The species that the file has lines for.
    pub fn names(&self) -> Vec<&str> {
        self.lines.keys().map(String::as_str).collect()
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

    fn lines_of(&self, name: &str) -> impl Iterator<Item = Vec<&str>> {
        let lines = self.lines.get(name).into_iter().flatten();
        lines.map(|bytes| {
            let words = self.start.rest()[bytes.clone()].split_whitespace();
            words.take(COLUMNS).collect()
        })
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
    // A name may hold digits and commas, as `C4H4,1,3_cyclo` does, and `e` is the electron.
    let is_name = |word: &&str| {
        !word.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c))
            || word.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c))
    };
    words.get(1).copied().filter(is_name)
}
