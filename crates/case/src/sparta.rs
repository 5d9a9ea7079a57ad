//! Reads the `.species` and `.vss` files of the DSMC code SPARTA.
//!
//! As in SPARTA, lines about species that the case does not use are not checked.

use std::collections::BTreeMap;
use std::ops::Range;

use boltzmix_core::gas::noble::canonical;
use boltzmix_core::gas::vss::{Given, PARAMETERS};
use boltzmix_core::limits::{self, Bounds};

use super::error::Result;
use super::text::Place;
use super::units::{self, DALTON};
use super::wording::{number, out_of_bounds, quote};

/// No column after this many is read.
const COLUMNS: usize = 10;

/// How many times the mass in u and that in kg may differ. SPARTA's own files give the electron
/// 0.001 u, which is 1.8 times its mass.
const MASS_MISMATCH: f64 = 3.0;
/// The smallest atom, of 0.5 Å, has this diameter in centimetres.
const LEAST_IN_CENTIMETRES: f64 = 5e-9;
/// The mass of a ball of so many metres at a tenth of water's density, kg. No lighter particle is
/// that large.
const LEAST_NANOPARTICLE: f64 = 6.5e-24;

const SI_ALONE: &str =
    "gas files are read as with SPARTA's `units si`, in kg and m; convert one for `units cgs`";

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
    /// By its species and their partner, the bytes of each line of data, without the comment.
    lines: BTreeMap<String, BTreeMap<String, Vec<Range<usize>>>>,
}

impl GasFile {
    /// Finds the lines of data in the file at `start`.
    pub fn new(start: Place) -> Result<Self> {
        let (text, mut lines) = (start.rest(), BTreeMap::<_, BTreeMap<_, Vec<_>>>::new());
        let data = (text.lines()).map(|line| line.split('#').next().unwrap_or_default());
        let named = data.filter_map(|data| Some((data.split_whitespace().next()?, data)));
        for (count, (name, data)) in named.enumerate() {
            if count == limits::MAX_GAS_LINES {
                let message = format!("the file is over the limit of {count} lines of data");
                return Err(start.of(name).error(message));
            }
            let offset = data.as_ptr().addr() - text.as_ptr().addr();
            let words: Vec<&str> = data.split_whitespace().take(2).collect();
            let name = species(name);
            let partners = lines.entry(name.to_owned()).or_default();
            let own = partners
                .entry(partner(&words).map_or(name, species).to_owned())
                .or_default();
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
        let lines = self.lines.get(name).into_iter().flat_map(BTreeMap::values);
        self.unique(lines.flatten().map(|bytes| self.words(bytes)), |words| {
            let is_set = |column: usize| match words.get(column) {
                Some(word) => self.number(word).map(|value| value != 0.0),
                None => Ok(false),
            };
            Ok(Molecule {
                mass: self.mass(words)?,
                has_internal_energy: is_set(3)? || is_set(5)?,
                is_charged: is_set(9)?,
            })
        })
    }

    /// From the line `ID diam omega tref alpha …` or `ID ID diam omega tref alpha …`.
    pub fn parameters(&self, first: &str, second: &str) -> Result<Option<Given>> {
        self.unique(self.lines_of(first, second), |words| {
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

    /// Refuses a diameter that must be in centimetres, for a pair whose heavier molecule has this
    /// `mass`. Charged ones may be that far apart when they deflect.
    pub fn check_diameter(&self, first: &str, second: &str, mass: f64) -> Result<()> {
        let is_charged = |name: &str| name == "e" || name.ends_with(['+', '-']);
        let Some(words) = self.lines_of(first, second).next() else {
            return Ok(());
        };
        let word = self.column(
            &words,
            1 + usize::from(partner(&words).is_some()),
            "diameter",
        )?;
        if self.number(word)? >= LEAST_IN_CENTIMETRES
            && mass < LEAST_NANOPARTICLE
            && !(is_charged(first) && is_charged(second))
        {
            let message =
                format!("a diameter of {word} m is too large for a molecule of this mass");
            return Err(self.start.of(word).error(message).with_hint(SI_ALONE));
        }
        Ok(())
    }

    /// The mass in kg, which that in u must not contradict. SPARTA makes no use of the second, so
    /// it may be left at zero.
    fn mass(&self, words: &[&str]) -> Result<f64> {
        let word = self.column(words, 2, "mass")?;
        let mass = self.bounded(word, "mass", limits::MASS)?;
        let weight = self.number(words[1]).unwrap_or_default();
        let ratio = mass / (weight * DALTON);
        if weight > 0.0 && ratio.max(1.0 / ratio) > MASS_MISMATCH {
            let (weight, expected) = (number(weight), weight * DALTON);
            let message = format!(
                "the mass {word} contradicts the {weight} u before it, which is {expected:.3e} kg"
            );
            return Err(self.start.of(word).error(message).with_hint(SI_ALONE));
        }
        Ok(mass)
    }

    /// The lines about a pair, in either order.
    fn lines_of<'a>(
        &'a self,
        first: &'a str,
        second: &'a str,
    ) -> impl Iterator<Item = Vec<&'a str>> {
        let orders = [(first, second), (second, first)]
            .into_iter()
            .take(1 + usize::from(first != second));
        let lines = orders.filter_map(|(one, other)| self.lines.get(one)?.get(other));
        lines.flatten().map(|bytes| self.words(bytes))
    }

    fn words(&self, bytes: &Range<usize>) -> Vec<&str> {
        let words = self.start.rest()[bytes.clone()].split_whitespace();
        words.take(COLUMNS).collect()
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
            (self.start.of(words[0]).error(message)).with_hint("blanks or tabs part the columns")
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

/// The species that a word names. A spreadsheet may have put it in quotes, or joined it to its
/// numbers: such a line is refused, where otherwise it would be skipped as another species'.
fn species(word: &str) -> &str {
    let is_values = |rest: &str| {
        rest.is_empty()
            || rest
                .split([',', ';'])
                .filter(|cell| cell.parse::<f64>().is_ok())
                .count()
                > 2
    };
    let name = word.split_once([',', ';']).filter(|own| is_values(own.1));
    canonical(name.map_or(word, |own| own.0).trim_matches('"'))
}

/// The second species of a pair line.
fn partner<'a>(words: &[&'a str]) -> Option<&'a str> {
    // A name may hold digits and commas, as `C4H4,1,3_cyclo` does, and `e` is the electron.
    let is_name = |word: &&str| {
        !word.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c))
            || word.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c))
                && !(word.contains('.') && units::split(word).is_some())
    };
    words.get(1).copied().filter(is_name)
}
