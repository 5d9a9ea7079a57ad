//! Reads the table of a pair potential.

use csv::StringRecord;

use super::error::Result;
use super::potential_units;
use super::sheet::Sheet;
use super::text::Place;
use super::units::Unit;
use super::wording::quote;
use crate::gas::Tabulated;

/// For r and for V, the names that a header may use.
const NAMES: [&[&str]; 2] = [
    &["r", "distance", "radius", "separation"],
    &["v", "u", "e", "phi", "potential", "energy"],
];

const LAYOUT: &str = "give two columns under the header `r,V`, in metres and kelvin or with units, as in `r (Å),V (eV)`";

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
    let is_number = |cell: &str| cell.starts_with(char::is_numeric) && !cell.starts_with("1/");
    let is_units = |row: &StringRecord| !row.iter().any(is_number);
    let below = rows.first().is_some_and(is_units).then(|| rows.remove(0));
    let [length, energy] = [0, 1].map(|column| match is_header(&sheet.header) {
        true => unit_in_header(&sheet, below.as_ref(), columns[column], column),
        false => unit_above(&sheet.place, column),
    });
    let (length, energy) = (length?, energy?);
    if rows
        .first()
        .is_some_and(|row| sheet.number(row, columns[0]).is_ok_and(|r| r == 0.0))
    {
        rows.remove(0);
    }
    let values = |row: &StringRecord| {
        sheet.check_length(row, true)?;
        Ok([
            length.to_si(sheet.number(row, columns[0])?),
            energy.to_si(sheet.number(row, columns[1])?),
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

/// The unit of r (0) or of V (1), whose cells in the header and in any row `below` are at `index`.
fn unit_in_header(
    sheet: &Sheet,
    below: Option<&StringRecord>,
    index: usize,
    column: usize,
) -> Result<Unit> {
    let mut named = potential_units::named(&sheet.header[index], column);
    if let Some(row) = below
        && let Some(cell) = row.get(index).and_then(Sheet::unit_in)
    {
        let own = potential_units::named(&format!("({cell})"), column);
        // A table in lower case has `k` for the kelvin.
        if own.is_empty() && cell != "k" {
            let message = format!("{} is no unit of {}", quote(cell), ["r", "V"][column]);
            return Err(sheet.place_of(row).error(message).with_hint(LAYOUT));
        }
        named.extend(own);
    }
    agreed(&named, &sheet.place)
}

/// The same in a table with no header, from the line above its `first` row. A title may mention
/// any unit, so the line must name r and V, or else hold nothing but units.
fn unit_above(first: &Place, column: usize) -> Result<Unit> {
    let mut above = first.before().lines().rev();
    let line = (above.find(|line| words(line).next().is_some())).unwrap_or_default();
    let (named, place) = (potential_units::named(line, column), first.of(line));
    let has_name = |names: &&[&str]| words(line).any(|word| is_among(word, names));
    let count = |column| potential_units::named(line, column).len();
    let is_units = count(0) + count(1) >= line.trim_start_matches('#').split_whitespace().count();
    match named.first() {
        _ if named.iter().any(|(_, unit)| unit.scale == 1.0) => Ok(Unit::SI),
        Some((written, _)) if !is_units && !NAMES.iter().all(has_name) => {
            let message = format!(
                "it is unclear whether {} is a unit of this table",
                quote(written)
            );
            Err(place.error(message).with_hint(LAYOUT))
        }
        _ => agreed(&named, &place),
    }
}

/// The one unit that is `named`, or else the SI one.
fn agreed(named: &[(String, Unit)], place: &Place) -> Result<Unit> {
    match named.windows(2).find(|two| two[0].1 != two[1].1) {
        Some([one, other]) => {
            let (one, other) = (quote(&one.0), quote(&other.0));
            Err(place.error(format!("a column has two units, {one} and {other}")))
        }
        _ => Ok(named.first().map_or(Unit::SI, |own| own.1)),
    }
}
