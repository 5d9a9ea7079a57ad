//! Reads the table of a pair potential.

use csv::StringRecord;

use super::error::Result;
use super::sheet::Sheet;
use super::text::Place;
use super::wording::quote;
use crate::gas::Tabulated;

/// For r and for V: the names that a header may use,
const NAMES: [&[&str]; 2] = [
    &["r", "distance", "radius", "separation"],
    &["v", "u", "e", "phi", "potential", "energy"],
];
/// the spellings of the right unit,
const UNITS: [&[&str]; 2] = [&["m", "metres", "meters"], &["k", "kelvin"]];
/// and those of the wrong ones.
const WRONG_UNITS: [&[&str]; 2] = [
    &["Å", "å", "angstrom", "nm", "pm", "bohr", "a0"],
    &["ev", "mev", "hartree", "eh", "j", "kj", "kcal", "cm"],
];

const LAYOUT: &str = "give two columns, r in metres and V in kelvin, under the header `r,V`";

/// The potential in the file at `start`.
pub fn parse(file: &str, start: &Place) -> Result<Tabulated> {
    let is_header = |row: &StringRecord| (0..2).all(|column| find(row, column).is_some());
    let sheet = Sheet::of_numbers(start, is_header)
        .ok_or_else(|| start.error("this is no table of r and V").with_hint(LAYOUT))?;
    sheet.check_comments()?;
    let columns = [0, 1].map(|column| find(&sheet.header, column).unwrap_or(column));
    let mut rows: Vec<StringRecord> = sheet.rows().collect();
    if !is_header(&sheet.header) && sheet.header.iter().skip(2).any(|name| !name.is_empty()) {
        let error = sheet
            .place
            .error("this table has more than two columns, and none named r and V");
        return Err(error.with_hint(LAYOUT));
    }
    // Below the header there may be a row of units, and no collision gets to r = 0.
    let is_units = |row: &StringRecord| !row.iter().any(|cell| cell.starts_with(char::is_numeric));
    let has_units = rows.first().is_some_and(is_units);
    if let Some(first) = rows.get(usize::from(has_units)) {
        check_units(&sheet.place_of(first), 1 + usize::from(has_units))?;
    }
    rows.drain(..usize::from(has_units));
    if rows
        .first()
        .is_some_and(|row| sheet.number(row, columns[0]).is_ok_and(|r| r == 0.0))
    {
        rows.remove(0);
    }
    let values = |row: &StringRecord| {
        sheet.check_length(row, true)?;
        Ok([
            sheet.number(row, columns[0])?,
            sheet.number(row, columns[1])?,
        ])
    };
    let values: Vec<[f64; 2]> = rows.iter().map(values).collect::<Result<_>>()?;
    Tabulated::new(file, &values).map_err(|flaw| {
        let place = rows.get(flaw.row).map(|row| sheet.place_of(row));
        (place.as_ref().unwrap_or(&sheet.place).error(flaw.cause)).with_hint(flaw.hint)
    })
}

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

fn is_among(word: &str, known: &[&str]) -> bool {
    known.iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// The place in a header of r (0) or of V (1).
fn find(header: &StringRecord, column: usize) -> Option<usize> {
    let names = |cell: &str| {
        words(cell)
            .next()
            .is_some_and(|name| is_among(name, NAMES[column]))
    };
    header.iter().position(names)
}

/// Refuses a wrong unit in so many `lines` above the first row, unless they name the right one too.
fn check_units(first: &Place, lines: usize) -> Result<()> {
    let above = first
        .before()
        .lines()
        .rev()
        .filter(|line| words(line).next().is_some());
    let heading: Vec<&str> = above.take(lines).flat_map(words).collect();
    for (column, name) in ["r", "V"].into_iter().enumerate() {
        let named = |units: &[&str]| heading.iter().find(|word| is_among(word, units));
        if let (Some(unit), None) = (named(WRONG_UNITS[column]), named(UNITS[column])) {
            let error = first
                .of(unit)
                .error(format!("{} is the wrong unit for {name}", quote(unit)));
            return Err(error.with_hint(LAYOUT));
        }
    }
    Ok(())
}
