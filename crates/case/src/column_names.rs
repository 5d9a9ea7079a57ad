//! The names of the columns of `profiles.csv`, and the other ways in which a header spells them.

use std::collections::HashMap;

use super::sheet::heading::{self, Suffix};
use super::units::Unit;

/// Each SI unit, and the quantities in the result's tables that have it.
#[rustfmt::skip]
const QUANTITIES: &[(&str, &[&str])] = &[
    ("m", &["x", "y"]),
    ("s", &["t"]),
    ("1/m³", &["n", "H"]),
    ("kg/m³", &["rho"]),
    ("m/s", &["ux", "uy", "uz", "vDx", "vDy"]),
    ("K", &["T", "Tx", "Ty", "Tz"]),
    ("Pa", &["p", "Pxx", "Pyy", "Pzz", "Pxy", "Pxz", "Pyz"]),
    ("W/m²", &["qx", "qy", "qz"]),
    ("", &["conc"]),
    ("Pa s", &["mu"]),
    ("m²/s", &["D"]),
];

/// Other names for some of them.
#[rustfmt::skip]
const ALIASES: &[(&str, &str)] = &[
    ("time", "t"), ("density", "n"), ("temperature", "T"), ("temp", "T"), ("pressure", "p"),
    ("u", "ux"), ("v", "uy"), ("w", "uz"),
    ("u_x", "ux"), ("u_y", "uy"), ("u_z", "uz"),
    ("v_x", "ux"), ("v_y", "uy"), ("v_z", "uz"),
];

/// What a cell of a header says.
pub struct Heading<'a> {
    /// The name, without the suffix.
    pub written: &'a str,
    pub quantity: &'static str,
    pub species: Option<&'a str>,
    pub suffix: Suffix<'a>,
}

/// The species that headings may name, by their names in lower case.
pub struct Names<'a>(HashMap<String, Vec<&'a str>>);

impl<'a> Names<'a> {
    pub fn new(species: &[&'a str]) -> Self {
        let mut names = HashMap::<_, Vec<_>>::new();
        for &name in species {
            names
                .entry(name.to_ascii_lowercase())
                .or_default()
                .push(name);
        }
        Self(names)
    }

    /// Of `T_Ar`, `T_Ar (K)` or `T_Ar_K`. A species' name may hold any sign, so the longest name
    /// wins. `T_err` and `T_probe (K)` are other quantities.
    pub fn heading(&self, cell: &'a str) -> Option<Heading<'a>> {
        if cell.len() > heading::LONGEST {
            return None;
        }
        let ends = cell
            .rmatch_indices(|c: char| !c.is_alphanumeric())
            .map(|own| own.0);
        let heading = [cell.len()].into_iter().chain(ends).find_map(|end| {
            let written = &cell[..end];
            let of_species = |(at, _): (usize, &str)| {
                Some((
                    quantity(&written[..at])?,
                    Some(self.species(&written[at + 1..])?),
                ))
            };
            let (quantity, species) = (written
                .match_indices(['_', ' '])
                .take(2)
                .find_map(of_species))
            .or_else(|| Some((quantity(written)?, None)))?;
            Some(Heading {
                written,
                quantity,
                species,
                suffix: Suffix::of(&cell[end..]),
            })
        })?;
        let is_other = match heading.suffix {
            Suffix::Word(_) if heading.has_known_unit() => false,
            Suffix::Word(word) => heading::is_qualifier(word) || word.ends_with(heading::closes),
            _ => false,
        };
        (!is_other).then_some(heading)
    }

    fn species(&self, written: &str) -> Option<&'a str> {
        among(
            written,
            self.0.get(&written.to_ascii_lowercase())?.iter().copied(),
        )
    }
}

impl Heading<'_> {
    /// As in `profiles.csv`.
    pub fn name(&self) -> String {
        name(self.quantity, self.species)
    }

    /// Whether its name is a lone `t` or `T`.
    pub fn is_t(&self) -> bool {
        self.written.eq_ignore_ascii_case("t")
    }

    /// Its suffix, read as a unit.
    pub fn unit(&self) -> Option<String> {
        match self.suffix {
            Suffix::None => None,
            Suffix::Unit(unit) => Some(unit.to_owned()),
            Suffix::Word(word) => Some(heading::spelled_out(word)),
        }
    }

    /// Whether that is one of its quantity's.
    pub fn has_known_unit(&self) -> bool {
        (self.unit()).is_some_and(|unit| Unit::of(&unit, si_unit(self.quantity)).is_ok())
    }
}

/// The header of a quantity in `profiles.csv`, for a species or for the mixture.
pub fn name(quantity: &str, species: Option<&str>) -> String {
    species.map_or(quantity.into(), |name| format!("{quantity}_{name}"))
}

/// Whether a cell of a header names one of some `quantities`, in either letter case.
pub fn names(cell: &str, quantities: &[&str]) -> bool {
    // With the wrong delimiter, the rest of the line would pass for a unit.
    let heading = Names::new(&[])
        .heading(cell)
        .filter(|_| !cell.contains([';', '\t', '|']));
    heading.is_some_and(|heading| {
        let is_sentence = matches!(heading.suffix, Suffix::Word(word) if word.contains(' '))
            && !heading.has_known_unit();
        !is_sentence
            && (quantities.iter()).any(|quantity| quantity.eq_ignore_ascii_case(heading.quantity))
    })
}

pub fn si_unit(quantity: &str) -> &'static str {
    let row = QUANTITIES.iter().find(|row| row.1.contains(&quantity));
    row.map_or("", |row| row.0)
}

fn quantity(written: &str) -> Option<&'static str> {
    let all = QUANTITIES.iter().flat_map(|row| row.1).copied();
    let mut aliases = ALIASES.iter();
    among(written, all).or_else(|| Some(aliases.find(|row| row.0.eq_ignore_ascii_case(written))?.1))
}

/// The name that is `written`, or else the only one that differs from it in letter case alone.
fn among<'a>(written: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let mut alike = (names.clone()).filter(|name| name.eq_ignore_ascii_case(written));
    let exact = names.clone().find(|name| *name == written);
    exact.or(alike.next().filter(|_| alike.next().is_none()))
}
