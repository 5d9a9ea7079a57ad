//! The units of a potential's table.

use super::units::Unit;

/// Those of r and of V that need no conversion.
const PLAIN: [&str; 2] = ["m", "K"];

/// For r and for V, what else a heading may call a unit, in lower case.
#[rustfmt::skip]
const SPELLINGS: [&[(&str, &[&str])]; 2] = [
    &[
        ("m", &["m", "metres", "meters"]),
        ("nm", &["nm"]),
        ("pm", &["pm"]),
        ("Å", &["å", "ang", "angstrom", "angstroms", "ångström"]),
        ("bohr", &["bohr", "bohrs", "a0", "a_0", "au", "a.u.", "a.u"]),
    ],
    &[
        ("K", &["k", "kelvin"]),
        ("eV", &["ev"]),
        ("meV", &["mev"]),
        ("kJ/mol", &["kj/mol", "kj mol"]),
        ("kcal/mol", &["kcal/mol", "kcal mol"]),
        ("hartree", &["hartree", "hartrees", "ha", "eh", "e_h", "au", "a.u.", "a.u"]),
        ("1/cm", &["cm-1", "cm^-1", "1/cm"]),
    ],
];

/// The energy of a wave number of 1/m over Boltzmann's constant: hc/k, which is exact.
const KELVIN_METRES: f64 = 1.438_776_877_503_934e-2;

/// The unit of r (0) or of V (1) that is `written`, if it is one.
pub fn of(written: &str, column: usize) -> Option<Unit> {
    let lower = written.to_lowercase();
    let spelled = (SPELLINGS[column].iter()).find(|(_, others)| others.contains(&&*lower));
    let written = match written {
        "A" => "Å",
        // Here `in` is no inch, and `F` is a force.
        "in" | "F" | "C" => return None,
        _ => spelled.map_or(written, |own| own.0),
    };
    match Unit::parse(written) {
        Some(wave_number) if column == 1 && wave_number.is_like("1/m") => {
            let mut unit = Unit::parse(PLAIN[column])?;
            unit.scale = wave_number.scale * KELVIN_METRES;
            Some(unit)
        }
        _ => (Unit::of(written, PLAIN[column]).ok()).filter(|unit| unit.zero == 0.0),
    }
}
