//! Finds the columns of `profiles.csv` in a user's table, in any letter case and any unit.

use std::collections::HashSet;

use csv::StringRecord;

use super::error::Result;
use super::sheet::Sheet;
use super::units::{self, Unit};
use super::wording::quote;
use crate::limits::MAX_COLUMNS;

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
const ALIASES: &[(&str, &str)] = &[
    ("time", "t"),
    ("density", "n"),
    ("temperature", "T"),
    ("pressure", "p"),
    ("u", "ux"),
    ("v", "uy"),
    ("w", "uz"),
];

/// A column `t` or `T` with no value under this many seconds or kelvins, nor within the run, is a
/// temperature.
const LEAST_TEMPERATURE: f64 = 1.0;

/// More bytes than any quantity, species and unit have together.
const LONGEST_HEADING: usize = 256;

/// A column that has a header.
pub struct Column {
    /// Its place in a row.
    pub index: usize,
    /// As in `profiles.csv`, if it `is_known`; otherwise as written.
    pub name: String,
    pub is_known: bool,
    unit: Unit,
    si: &'static str,
}

/// What a header says.
struct Heading<'a> {
    /// The name, without the unit.
    written: &'a str,
    quantity: &'static str,
    species: Option<&'a str>,
    unit: Option<&'a str>,
}

impl Column {
    /// Its number in a row, in SI units. The cell may have a unit of its own.
    pub fn number(&self, sheet: &Sheet, row: &StringRecord) -> Result<f64> {
        match units::split(row.get(self.index).unwrap_or_default()) {
            Some((value, unit)) if self.is_known && Unit::parse(unit).is_some() => {
                let unit = unit_of(sheet, row, self.index, unit, self.si)?;
                Ok(unit.to_si(sheet.place_of(row).number(value)?))
            }
            _ => Ok(self.unit.to_si(sheet.number(row, self.index)?)),
        }
    }

    /// The same, or `None` for a gap.
    pub fn value(&self, sheet: &Sheet, row: &StringRecord) -> Result<Option<f64>> {
        (!Sheet::is_gap(row, self.index))
            .then(|| self.number(sheet, row))
            .transpose()
    }
}

/// The header of a quantity in `profiles.csv`, for a species or for the mixture.
pub fn name(quantity: &str, species: Option<&str>) -> String {
    species.map_or(quantity.into(), |name| format!("{quantity}_{name}"))
}

/// Whether a cell of a header names one of some `quantities`, in either letter case.
pub fn names(cell: &str, quantities: &[&str]) -> bool {
    // With the wrong delimiter, the rest of the line would pass for a unit.
    let heading = Heading::of(cell, &[]).filter(|_| !cell.contains([';', '\t', '|']));
    heading.is_some_and(|heading| {
        (quantities.iter()).any(|own| own.eq_ignore_ascii_case(heading.quantity))
    })
}

/// The columns of a sheet about some `species`, in a run that lasts until `end`.
pub fn of(sheet: &Sheet, species: &[&str], end: f64) -> Result<Vec<Column>> {
    if sheet.header.len() > MAX_COLUMNS {
        let message = format!("this table is over the limit of {MAX_COLUMNS} columns");
        return Err(sheet.place.error(message));
    }
    // A name as in `profiles.csv` wins over another spelling, such as a count `N` beside `n`.
    let cells: HashSet<&str> = sheet.header.iter().collect();
    let heading = |cell| {
        Heading::of(cell, species).filter(|own| own.name() == cell || !cells.contains(&*own.name()))
    };
    let headings: Vec<_> = sheet.header.iter().map(heading).collect();
    let written = || headings.iter().flatten().map(|heading| heading.written);
    let has_lost_case = (headings.iter().flatten())
        .any(|own| !own.written.starts_with(own.quantity))
        || [char::is_uppercase, char::is_lowercase]
            .into_iter()
            .any(|is_of_case| !written().any(|name| name.contains(is_of_case)));

    let mut columns: Vec<Column> = Vec::new();
    for (index, heading) in headings.into_iter().enumerate() {
        let column = match heading {
            _ if sheet.header[index].is_empty() => continue,
            Some(heading) => heading.column(sheet, index, has_lost_case.then_some(end))?,
            None => Column {
                index,
                name: sheet.header[index].to_owned(),
                is_known: false,
                unit: Unit::SI,
                si: "",
            },
        };
        columns.push(column);
    }
    distinct(sheet, columns)
}

/// The columns of some `quantities` alone. Nothing in the others matters.
pub fn only(sheet: &Sheet, quantities: &[&str]) -> Result<Vec<Column>> {
    let headings = sheet.header.iter().enumerate();
    let columns = headings
        .filter_map(|(index, cell)| Some((index, Heading::of(cell, &[])?)))
        .filter(|(_, heading)| quantities.contains(&heading.quantity))
        .map(|(index, heading)| heading.column(sheet, index, None));
    distinct(sheet, columns.collect::<Result<_>>()?)
}

fn distinct(sheet: &Sheet, columns: Vec<Column>) -> Result<Vec<Column>> {
    let mut seen = HashSet::new();
    match (columns.iter()).find(|column| column.is_known && !seen.insert(&column.name)) {
        Some(again) => Err((sheet.place).error(format!("duplicate column {}", quote(&again.name)))),
        None => Ok(columns),
    }
}

impl<'a> Heading<'a> {
    /// Of `T_Ar`, `T_Ar (K)`, `T_Ar [K]`, `T_Ar/K` or `T_Ar in K`. A species' name may hold any of these
    /// signs, so the longest name wins.
    fn of(cell: &'a str, species: &[&'a str]) -> Option<Self> {
        // The search below takes the square of the length.
        if cell.len() > LONGEST_HEADING {
            return None;
        }
        let cuts = ["(", "[", "/", ",", " in "].map(|sign| {
            let cuts = cell.match_indices(sign);
            cuts.map(move |(at, _)| (at, at + if "([".contains(sign) { 0 } else { sign.len() }))
        });
        let mut cuts: Vec<(usize, usize)> = cuts.into_iter().flatten().collect();
        cuts.push((cell.len(), cell.len()));
        cuts.sort_unstable();
        cuts.into_iter().rev().find_map(|(end, start)| {
            let written = cell[..end].trim_end();
            let (quantity, species) = match quantity(written) {
                Some(quantity) => (quantity, None),
                None => written.split_once(['_', ' ']).and_then(|(own, name)| {
                    Some((quantity(own)?, Some(among(name, species.iter().copied())?)))
                })?,
            };
            Some(Self {
                written,
                quantity,
                species,
                unit: Sheet::unit_in(&cell[start..]),
            })
        })
    }

    fn name(&self) -> String {
        name(self.quantity, self.species)
    }

    /// If the header has lost its letter case, `end` tells the time t from the temperature T.
    fn column(mut self, sheet: &Sheet, index: usize, end: Option<f64>) -> Result<Column> {
        let below = (sheet.units.as_ref()).and_then(|row| Sheet::unit_in(row.get(index)?));
        let unit = self.unit.or(below);
        if self.quantity.eq_ignore_ascii_case("t") {
            let is_early = |end: f64| {
                let values = sheet.rows();
                let mut values = values.filter_map(|row| row.get(index)?.parse::<f64>().ok());
                values.any(|value| value <= end.max(LEAST_TEMPERATURE))
            };
            let is_time = match (unit.and_then(Unit::parse), end) {
                _ if self.species.is_some() => false,
                _ if self.written.len() > 1 => self.quantity == "t",
                (Some(unit), _) => unit.is_like("s"),
                (None, Some(end)) => is_early(end),
                (None, None) => self.quantity == "t",
            };
            self.quantity = if is_time { "t" } else { "T" };
        }
        let row = QUANTITIES.iter().find(|row| row.1.contains(&self.quantity));
        let si = row.map_or("", |row| row.0);
        let convert = |unit: Option<&str>, row: &StringRecord| {
            unit.map(|unit| unit_of(sheet, row, index, unit, si))
                .transpose()
        };
        let units_row = sheet.units.as_ref().unwrap_or(&sheet.header);
        let unit = match (
            convert(self.unit, &sheet.header)?,
            convert(below, units_row)?,
        ) {
            (Some(one), Some(other)) if one != other => {
                let message = format!("column {} has two units", quote(self.written));
                return Err(sheet.place_of(units_row).error(message));
            }
            (one, other) => one.or(other).unwrap_or(Unit::SI),
        };
        Ok(Column {
            index,
            name: self.name(),
            is_known: true,
            unit,
            si,
        })
    }
}

/// The unit `written` in a row and a column.
fn unit_of(
    sheet: &Sheet,
    row: &StringRecord,
    column: usize,
    written: &str,
    si: &str,
) -> Result<Unit> {
    // A header that was put in one letter case takes its units along. Only the SI one is safe to
    // restore, since MM could be mm or Mm.
    let written = match written.replace('^', "") {
        plain if plain.eq_ignore_ascii_case(&si.replace('²', "2").replace('³', "3")) => si,
        _ => written,
    };
    Unit::of(written, si).map_err(|fault| {
        let message = format!(
            "column {} {}",
            quote(&sheet.header[column]),
            fault.predicate
        );
        sheet.place_of(row).error(message).with_hint(fault.hint)
    })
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
