//! The units that the heading of a potential's table names.

use super::units::Unit;

/// Those of r and of V that need no conversion.
const PLAIN: [&str; 2] = ["m", "K"];

/// For r and for V, what else a heading may call a unit, in lower case.
const SPELLINGS: [&[(&str, &[&str])]; 2] = [
    &[
        ("m", &["m", "metres", "meters"]),
        ("nm", &["nm"]),
        ("pm", &["pm"]),
        ("Å", &["å", "ang", "angstrom", "angstroms", "ångström"]),
        ("bohr", &["bohr", "bohrs", "a0", "au", "a.u."]),
    ],
    &[
        ("K", &["kelvin"]),
        ("eV", &["ev"]),
        ("meV", &["mev"]),
        ("kJ/mol", &["kj/mol"]),
        ("kcal/mol", &["kcal/mol"]),
        (
            "hartree",
            &["hartree", "hartrees", "ha", "eh", "au", "a.u."],
        ),
    ],
];

/// The spellings of cm⁻¹, and its energy over Boltzmann's constant: hc/k, which is exact.
const WAVE_NUMBER: [&str; 4] = ["cm-1", "cm^-1", "cm⁻¹", "1/cm"];
const KELVIN_PER_WAVE_NUMBER: f64 = 1.438_776_877_503_934;

/// Spellings that only their surroundings tell from a word, or that blanks would cut in two.
const PHRASES: [(&str, &str); 6] = [
    ("(A)", " Å"),
    ("[A]", " Å"),
    (" mol-1", "/mol"),
    (" mol^-1", "/mol"),
    (" mol⁻¹", "/mol"),
    (" / ", "/"),
];

/// Each unit of r (0) or of V (1) in a text such as `r (Å)`, `V/eV` or `r in nm, V in kJ/mol`, as it
/// is written and as what it stands for.
pub fn named(text: &str, column: usize) -> Vec<(String, Unit)> {
    let text = (PHRASES.iter()).fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    let unit = |word: &str| {
        // In `V/eV` the name comes first, but `eV/Å` is a unit of something else.
        let word = match word.split_once('/') {
            Some((_, rest)) if of(word, column).or(Unit::parse(word)).is_none() => rest,
            _ => word,
        };
        Some((word.to_owned(), of(word, column)?))
    };
    let words = text.split(|c: char| c.is_whitespace() || ",;:|\"()[]（）_".contains(c));
    words.filter_map(unit).collect()
}

fn of(word: &str, column: usize) -> Option<Unit> {
    let lower = word.to_lowercase();
    if column == 1 && WAVE_NUMBER.contains(&&*lower) {
        let mut unit = Unit::parse(PLAIN[column])?;
        unit.scale = KELVIN_PER_WAVE_NUMBER;
        return Some(unit);
    }
    let spelled = (SPELLINGS[column].iter()).find(|(_, others)| others.contains(&&*lower));
    // Here `in` is no inch, and `F` is a force.
    let word =
        Some(spelled.map_or(word, |own| own.0)).filter(|own| !["in", "F", "C"].contains(own));
    Unit::of(word?, PLAIN[column]).ok()
}
