//! The ways in which a unit follows a name: `x (mm)`, `x [mm]`, `x/mm`, `x, mm`, `x in mm`, `x_mm`.

use boltzmix_core::gas::{molecular, noble};

use super::cells::{self, BRACKETS, Delimiter};
use crate::units::Unit;

/// More bytes than any name and unit have together. Reading a heading takes the square of its length.
pub const LONGEST: usize = 256;

/// Units and systems of units that are in use but not converted, or only in a potential.
#[rustfmt::skip]
const FOREIGN_UNITS: &[&str] = &[
    "rankine", "mil", "mils", "thou", "yd", "yard", "yards", "furlong", "furlongs", "mph", "kmh", "kph", "fps", "knots",
    "psia", "psig", "barg", "inhg", "dyn", "amagat", "erg", "ry", "ryd", "rydberg", "au", "a.u.", "a0", "ang", "bohrs",
    "ha", "eh", "hartrees", "wavenumber", "wavenumbers", "mfp", "cgs", "imperial", "reduced", "arbitrary", "arb",
    "dimensionless", "nondimensional", "non-dimensional",
];

/// Units that are more often a word or the name of a column.
const WORDS: [&str; 9] = ["in", "u", "N", "h", "g", "L", "min", "1", "#"];

/// What commonly follows a name, and is no unit.
#[rustfmt::skip]
const QUALIFIERS: &[&str] = &[
    "err", "error", "std", "stdev", "sd", "se", "sem", "var", "rms", "unc", "uncertainty", "min", "max", "mean", "avg",
    "ref", "wall", "inf", "th", "exp", "sim", "dsmc", "fit", "exact", "calc", "model", "note", "tot", "total", "lj", "int",
    "pair", "pot", "potential", "energy", "distance", "ij",
];

/// The arguments in `T(x)` or `V(r)`.
const ARGUMENTS: [&str; 8] = [
    "(x)", "(y)", "(t)", "(r)", "(x,t)", "(x, t)", "(x,y)", "(x, y)",
];

/// What follows the name in a heading.
#[derive(Clone, Copy, PartialEq)]
pub enum Suffix<'a> {
    None,
    /// In brackets, or after a slash, a comma or `in`.
    Unit(&'a str),
    /// After an underscore, a blank or the like, where `T_degC` has a unit and `T_wall` has none.
    Word(&'a str),
}

impl<'a> Suffix<'a> {
    pub fn of(rest: &'a str) -> Self {
        // COMSOL adds the time or a parameter, as in `T (K) @ t=0.1`.
        let parameter = rest.split_once('@').filter(|own| own.1.contains('='));
        let rest = parameter.map_or(rest, |own| own.0).trim_end();
        let rest = (ARGUMENTS
            .iter()
            .find_map(|argument| rest.strip_prefix(argument)))
        .unwrap_or(rest);
        // R turns `x (mm)` into `x..mm.`.
        let word = rest.trim_start_matches(|c: char| c.is_whitespace() || "_.:=-".contains(c));
        let after = |sign: &str| word.strip_prefix(sign).map(unbracketed);
        match ["/", ",", "in ", "in_", "IN "].into_iter().find_map(after) {
            Some("") => Self::None,
            Some(unit) => Self::Unit(unit),
            None if unbracketed(word).is_empty() => Self::None,
            None if word.starts_with(opens) => Self::Unit(unbracketed(word)),
            None => Self::Word(word.trim_end_matches(['.', '_'])),
        }
    }
}

/// The word that a heading starts with, and the rest.
pub fn name_and_rest(cell: &str) -> (&str, &str) {
    cell.split_at(
        cell.find(|c: char| !c.is_alphanumeric())
            .unwrap_or(cell.len()),
    )
}

/// The unit that a [`Suffix::Word`] such as `m_per_s` would be.
pub fn spelled_out(word: &str) -> String {
    word.replace('_', " ").replace("per ", "/")
}

/// Whether a [`Suffix::Word`] tells which value is meant, as in `T_err`, `T_2` or `V_HeAr`.
pub fn is_qualifier(word: &str) -> bool {
    let is_gas = |name: &str| noble::find(name).is_some() || molecular::is_molecular(name);
    let is_pair = |word: &str| {
        word.split_at_checked(2)
            .is_some_and(|(one, other)| is_gas(one) && is_gas(other))
    };
    word.split(['_', ' ', '-']).all(|word| {
        QUALIFIERS.iter().any(|own| own.eq_ignore_ascii_case(word))
            || word.len() <= 2 && word.parse::<u8>().is_ok()
            || is_gas(word)
            || is_pair(word)
    })
}

pub fn opens(c: char) -> bool {
    BRACKETS.iter().any(|pair| pair.0 == c)
}

pub fn closes(c: char) -> bool {
    BRACKETS.iter().any(|pair| pair.1 == c)
}

/// A text without the brackets around it.
pub fn unbracketed(text: &str) -> &str {
    let text = text.trim();
    let within = |&(open, close): &(char, char)| text.strip_prefix(open)?.strip_suffix(close);
    BRACKETS.iter().find_map(within).unwrap_or(text).trim()
}

/// Whether a word is a unit that a case cannot convert.
pub fn is_foreign_unit(word: &str) -> bool {
    let lower = word.to_lowercase();
    let is_degrees = lower.starts_with('°')
        || lower
            .strip_prefix("deg")
            .is_some_and(|scale| scale.len() <= 2);
    Unit::parse(word).is_none() && (is_degrees || FOREIGN_UNITS.contains(&&*lower))
}

/// Whether a text looks like a unit, understood or not: `mm`, `MM`, `degR`, `1e-3 eV`.
pub fn is_like_unit(text: &str) -> bool {
    let is_unit = |word: &str| {
        let is_known = |word: &str| !WORDS.contains(&word) && Unit::parse(word).is_some();
        is_known(word) || word.len() > 1 && is_known(&word.to_lowercase()) || is_foreign_unit(word)
    };
    let text = unbracketed(text);
    let is_scaled = text.starts_with(|c: char| c.is_ascii_digit() || c == '×');
    is_unit(text) || is_scaled && text.split_whitespace().skip(1).any(is_unit)
}

/// Splits a line of headings at each separator that is outside quotes and brackets.
pub fn outside_brackets(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    // A `<` is as often a sign.
    let step = |c: char| i32::from(opens(c) && c != '<') - i32::from(closes(c) && c != '>');
    let are_paired = line.chars().map(step).sum::<i32>() == 0;
    let (mut depth, mut is_quoted) = (0, false);
    let cells = line.split(|c| {
        is_quoted ^= c == '"';
        depth += if are_paired && !is_quoted { step(c) } else { 0 };
        depth <= 0 && !is_quoted && is_separator(c)
    });
    cells.collect()
}

/// The headings of a line in which blanks part the headings, and also each name from its unit.
pub fn between_blanks(line: &str) -> Vec<&str> {
    let offset = |word: &str| word.as_ptr().addr() - line.as_ptr().addr();
    let mut headings: Vec<&str> = Vec::new();
    let mut previous = "";
    for word in outside_brackets(line, |c| Delimiter::Blanks.is(c)) {
        if word.is_empty() {
            continue;
        }
        let is_link = |word: &str| ["in", "IN", "per", "/", "@", "=", ":"].contains(&word);
        // The `mol-1` of `kJ mol-1`, or the `C` of `deg C`.
        let is_factor = (word.contains(['-', '−', '^', '⁻'])
            || ["deg", "degree", "degrees"].contains(&previous)
            || cells::is_plain_number(previous))
            && Unit::parse(word).is_some();
        let goes_on = word.starts_with(opens)
            || word.starts_with(['/', '@', '°'])
            || is_link(word)
            || is_link(previous)
            || is_factor
            || previous.ends_with(',')
                && !headings.last().is_some_and(|last| last.contains(' '))
                && is_like_unit(word);
        match headings.last_mut() {
            Some(last) if goes_on => *last = &line[offset(last)..offset(word) + word.len()],
            _ => headings.push(word),
        }
        previous = word;
    }
    headings
        .into_iter()
        .map(|heading| heading.trim_end_matches([',', ';']))
        .collect()
}
