//! Reads the table of a pair potential.

use boltzmix_core::gas::Tabulated;
use csv::StringRecord;

use super::error::Result;
use super::sheet::heading::{self, Suffix};
use super::sheet::{Label, Remarks, Sheet};
use super::text::Place;
use super::units::Unit;
use super::wording::quote;
use super::{columns, potential_units};

const SYMBOLS: [&str; 2] = ["r", "V"];

/// For r and for V, the names that a header may use.
const NAMES: [&[&str]; 2] = [
    &["r", "distance", "radius", "separation"],
    &["v", "u", "e", "phi", "potential", "energy"],
];

/// What may stand between V and its unit, as in `V(R)/k_B (K)`.
const OF_ENERGY: [&str; 6] = ["(R)", "(r)", "/k_B", "/kB", "/k_b", "/kb"];

const LAYOUT: &str = "give two columns under the header `r,V`, in metres and kelvin or with units, as in `r (Å),V (eV)`";

/// The potential in the file at `start`.
pub fn parse(file: &str, start: &Place, warnings: &mut Vec<String>) -> Result<Tabulated> {
    let is_header = |row: &StringRecord| (0..2).all(|column| find(row, column).is_some());
    let sheet = Sheet::of_numbers(start, is_header)?
        .ok_or_else(|| start.error("this is no table of r and V").with_hint(LAYOUT))?;
    warnings.extend_from_slice(&sheet.warnings);
    let has_names = is_header(&sheet.header);
    if !has_names && sheet.header.iter().skip(2).any(|name| !name.is_empty()) {
        let error = sheet
            .place
            .error("this table has more than two columns, and none named r and V");
        return Err(error.with_hint(LAYOUT));
    }
    let columns = [0, 1].map(|column| {
        find(&sheet.header, column)
            .filter(|_| has_names)
            .unwrap_or(column)
    });
    let remarks = Remarks::of(&sheet, |name| {
        let column = meaning(name).or(name.eq_ignore_ascii_case("length").then_some(0))?;
        Some(SYMBOLS[column].to_owned())
    });
    let [length, energy] = [0, 1].map(|column| unit(&sheet, &remarks, columns[column], column));
    let (length, energy) = (length?, energy?);

    // No collision gets to r = 0.
    let mut rows = sheet.rows().peekable();
    rows.next_if(|row| sheet.number(row, columns[0]).is_ok_and(|r| r == 0.0));
    let (mut places, mut values) = (Vec::new(), Vec::new());
    for row in rows {
        sheet.check_length(&row)?;
        places.push(sheet.place_of(&row));
        values.push([
            length.to_si(sheet.number(&row, columns[0])?),
            energy.to_si(sheet.number(&row, columns[1])?),
        ]);
    }
    Tabulated::new(file, &values).map_err(|flaw| {
        let place = places.get(flaw.row).unwrap_or(&sheet.place);
        place.error(flaw.cause).with_hint(flaw.hint)
    })
}

/// Whether a heading is that of r (0) or of V (1).
fn meaning(cell: &str) -> Option<usize> {
    let name = heading::name_and_rest(cell).0;
    let column =
        (NAMES.iter()).position(|names| names.iter().any(|own| own.eq_ignore_ascii_case(name)));
    column.filter(|_| cell.len() <= heading::LONGEST)
}

/// The place in a header of r (0) or of V (1).
fn find(header: &StringRecord, column: usize) -> Option<usize> {
    header.iter().position(|cell| meaning(cell) == Some(column))
}

/// The unit of r (0) or of V (1), which is at `index` in a row.
fn unit(sheet: &Sheet, remarks: &Remarks, index: usize, column: usize) -> Result<Unit> {
    let (cell, symbol) = (&sheet.header[index], SYMBOLS[column]);
    let parse = |text: &str| potential_units::of(text, column);
    let mut labels: Vec<Label> = sheet.labels(index).collect();
    if labels.is_empty() && in_heading(cell, column, true).is_none() {
        labels = remarks.stated(symbol).to_vec();
    }
    let own = in_heading(cell, column, !labels.is_empty());
    labels.splice(
        0..0,
        own.map(|text| Label {
            text,
            place: sheet.place.clone(),
        }),
    );
    if labels.is_empty() {
        // With no header to say otherwise, any unit in the line above the numbers may be theirs.
        let mut caption = sheet.caption().filter(|_| meaning(cell).is_none());
        let is_other = |own: &Label| match parse(&own.text) {
            Some(unit) => !unit.is_si() && own.text != "A",
            None => {
                heading::is_foreign_unit(&own.text)
                    && potential_units::of(&own.text, 1 - column).is_none()
            }
        };
        if let Some(doubt) =
            (caption.find(is_other).map(|own| own.unclear())).or_else(|| remarks.doubt(parse))
        {
            return Err(doubt.with_hint(LAYOUT));
        }
    }
    columns::agreed(symbol, &labels, |label| {
        parse(&label.text).ok_or_else(|| {
            let message = format!("{} is no unit of {symbol}", quote(&label.text));
            label.place.error(message).with_hint(LAYOUT)
        })
    })
}

/// The unit in a heading such as `V/eV` or `V_LJ (K)`. A word after the name counts as one, unless
/// it is a qualifier, or the column `has_unit` elsewhere and the word looks like none.
fn in_heading(cell: &str, column: usize, has_unit: bool) -> Option<String> {
    let mut rest = heading::name_and_rest(cell).1.replace(" / ", "/");
    if column == 1 {
        rest = (OF_ENERGY.iter()).fold(rest, |rest, own| rest.replacen(own, "", 1));
        rest = rest.replacen("/k (", " (", 1).replacen("/k [", " [", 1);
    }
    let (mut rest, mut unknown) = (rest.as_str(), None);
    loop {
        let words = match Suffix::of(rest) {
            Suffix::None => return unknown.filter(|_| !has_unit),
            Suffix::Unit(unit) => return Some(unit.to_owned()),
            Suffix::Word(words) => words,
        };
        let (unit, (word, after)) = (heading::spelled_out(words), heading::name_and_rest(words));
        let is_factor =
            word.trim_start_matches(['x', 'X']).starts_with("10") || word.starts_with("1e");
        if word.is_empty() || is_factor || potential_units::of(&unit, column).is_some() {
            return Some(unit);
        }
        if !heading::is_qualifier(word) {
            if heading::is_like_unit(word) {
                return Some(unit);
            }
            unknown.get_or_insert_with(|| word.to_owned());
        }
        rest = after;
    }
}
