//! Tells the name of a molecular gas, which the solver can only treat as monatomic.

/// What that costs. A monatomic gas has the conductivity 15/4 μk/m, and Eucken's rule gives a
/// diatomic one 19/4. Sound travels as √γ, with γ = 5/3 in place of 7/5.
pub const ERROR: &str = "as a monatomic gas, air keeps its viscosity, but its conductivity is about 20 % low and its speed of sound 9 % high; larger molecules fare worse";

/// Words, and formulas in any letter case.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "air", "dry air", "nitrogen", "oxygen", "hydrogen", "deuterium", "water", "water vapour", "water vapor",
    "steam", "methane", "ethane", "propane", "ammonia", "ozone", "silane", "chlorine", "fluorine",
    "carbon dioxide", "carbon monoxide", "n2", "o2", "h2", "d2", "co2", "h2o", "ch4", "nh3", "n2o", "sf6",
];

/// The elements of common molecules, with those of two letters first.
const ELEMENTS: &[&str] = &["Cl", "Br", "Si", "H", "D", "C", "N", "O", "F", "S", "I"];

/// Whether `name` is a usual word for such a gas, or a formula of several atoms. A database may add
/// an isomer's name after a comma.
pub fn is_molecular(name: &str) -> bool {
    let words = name.replace(['_', '-'], " ");
    NAMES.iter().any(|known| known.eq_ignore_ascii_case(&words))
        || (name.split(',').next().and_then(atoms)).is_some_and(|atoms| atoms > 1)
}

fn atoms(formula: &str) -> Option<usize> {
    let (mut rest, mut atoms) = (formula.trim_end_matches(['+', '-']), 0);
    while !rest.is_empty() {
        let counted = ELEMENTS
            .iter()
            .find_map(|element| rest.strip_prefix(element))?;
        rest = counted.trim_start_matches(char::is_numeric);
        // Only whether there are several matters.
        atoms += match &counted[..counted.len() - rest.len()] {
            "" | "1" => 1,
            _ => 2,
        };
    }
    Some(atoms)
}
