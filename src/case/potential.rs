//! Reads the table of a pair potential.

use csv::StringRecord;

use super::error::Result;
use super::sheet::Sheet;
use super::text::Place;
use super::wording::quote;
use crate::gas::Tabulated;

/// For r and for V: the names that a header may use, and the spellings of the one unit.
const COLUMNS: [(&[&str], &[&str]); 2] = [
    (
        &["r", "distance", "radius", "separation"],
        &["m", "metre", "metres", "meter", "meters"],
    ),
    (
        &["v", "u", "e", "phi", "potential", "energy"],
        &["k", "kelvin"],
    ),
];

/// Words of a header that are no unit: Boltzmann's constant, and the argument in V(r).
const NO_UNITS: [&str; 4] = ["kb", "b", "r", "in"];

const LAYOUT: &str = "give two columns, r in metres and V in kelvin, under the header `r,V`";

/// The potential in the file at `start`.
pub fn parse(file: &str, start: &Place) -> Result<Tabulated> {
    let is_header = |row: &StringRecord| (0..2).all(|column| find(row, column).is_some());
    let sheet = Sheet::of_numbers(start, is_header)
        .ok_or_else(|| start.error("this is no table of r and V").with_hint(LAYOUT))?;
    sheet.check_comments()?;
    let columns = [0, 1].map(|column| find(&sheet.header, column).unwrap_or(column));
    let mut rows: Vec<StringRecord> = sheet.rows().collect();
    if is_header(&sheet.header) {
        let has_units = rows.first().is_some_and(|row| {
            (columns.iter()).all(|&index| {
                row.get(index)
                    .is_some_and(|cell| !cell.contains(char::is_numeric))
            })
        });
        let units = has_units.then(|| rows.remove(0));
        for (column, index) in columns.into_iter().enumerate() {
            check_unit(words(&sheet.header[index]).skip(1), column, &sheet.place)?;
            if let Some(units) = &units {
                check_unit(words(&units[index]), column, &sheet.place_of(units))?;
            }
        }
    } else if sheet.header.iter().skip(2).any(|name| !name.is_empty()) {
        let error = sheet
            .place
            .error("this table has more than two columns, and none named r and V");
        return Err(error.with_hint(LAYOUT));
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
            .is_some_and(|name| is_among(name, COLUMNS[column].0))
    };
    header.iter().position(names)
}

fn check_unit<'a>(
    mut words: impl Iterator<Item = &'a str>,
    column: usize,
    place: &Place,
) -> Result<()> {
    let (names, units) = COLUMNS[column];
    match words.find(|word| {
        ![units, names, &NO_UNITS]
            .iter()
            .any(|known| is_among(word, known))
    }) {
        Some(unit) => Err(place
            .error(format!(
                "{} is the wrong unit for {}",
                quote(unit),
                ["r", "V"][column]
            ))
            .with_hint(LAYOUT)),
        None => Ok(()),
    }
}
