//! Reads a table of reference values, as a program or a spreadsheet saves it.

use std::collections::HashSet;

use csv::{ReaderBuilder, StringRecord, Trim};

use super::Reference;
use super::error::Result;
use super::text::Place;
use super::wording::quote;
use crate::limits::MAX_COLUMNS;

/// How far down the header may be.
const MAX_PREAMBLE_LINES: usize = 100;

/// The table in the file at `start`. Titles above the header, `#` lines and empty rows are skipped.
pub fn parse(label: &str, start: &Place, warnings: &mut Vec<String>) -> Result<Reference> {
    let (table, delimiter) = find_header(start).ok_or_else(|| {
        let hint = "name the columns as in profiles.csv, in the same letter case: x,n_Ar,T_Ar";
        start
            .error("this table has no header with a column `x` or `t`")
            .with_hint(hint)
    })?;
    let text = table.rest();
    let mut rows = rows(text, delimiter).filter(|row| row.iter().any(|cell| !cell.is_empty()));
    let header = rows.next().unwrap_or_default();
    let mut columns = columns(&header, &table)?;
    if columns.len() > MAX_COLUMNS {
        return Err(table.error(format!(
            "this table is over the limit of {MAX_COLUMNS} columns"
        )));
    }
    let numeric = numeric_columns(text, delimiter);
    columns.retain(|(index, name, _)| {
        let is_data = is_abscissa(name) || numeric.contains(index);
        if !is_data {
            warnings.push(format!(
                "{table}: column {} has no numbers, and is skipped",
                quote(name)
            ));
        }
        is_data
    });
    for row in rows {
        let offset = row
            .position()
            .map_or(0, |position| position.byte() as usize);
        // A row's position is before the comments and empty lines that lead up to it.
        let mut lines = text.get(offset..).unwrap_or(text).lines();
        let line = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
        let place = table.of(line.unwrap_or(text));
        let is_stray = |(index, cell): (usize, &str)| {
            !cell.is_empty() && header.get(index).is_none_or(str::is_empty)
        };
        if row.iter().enumerate().any(is_stray) {
            let hint = "every column needs a header, and a decimal comma splits a number in two";
            return Err(place
                .error("this row has more values than the header has names")
                .with_hint(hint));
        }
        for (index, name, values) in &mut columns {
            let value = place.number(row.get(*index).unwrap_or_default());
            values.push(
                value.map_err(|error| error.with_hint(format!("see column {}", quote(name))))?,
            );
        }
    }
    if columns.len() < 2 || columns[0].2.is_empty() {
        return Err(table.error("this table has no values to draw"));
    }
    let columns = columns
        .into_iter()
        .map(|(_, name, values)| (name, values))
        .collect();
    Ok(Reference {
        label: label.to_owned(),
        columns,
    })
}

/// The first line that names an abscissa among other columns, and the delimiter that shows it.
fn find_header(start: &Place) -> Option<(Place, u8)> {
    let is_header = |row: StringRecord| row.len() > 1 && row.iter().any(is_abscissa);
    start
        .rest()
        .lines()
        .take(MAX_PREAMBLE_LINES)
        .find_map(|line| {
            // NumPy writes the header as a comment.
            let line = line.trim_start_matches(['#', ' ']);
            let mut delimiters = b",;\t|".iter().copied();
            let delimiter = delimiters
                .find(|&delimiter| rows(line, delimiter).next().is_some_and(is_header))?;
            Some((start.of(line), delimiter))
        })
}

fn is_abscissa(name: &str) -> bool {
    matches!(name, "x" | "t")
}

/// The columns in which some cell starts like a number.
fn numeric_columns(text: &str, delimiter: u8) -> HashSet<usize> {
    let is_numeric = |cell: &str| {
        cell.trim_start_matches(['+', '-', '−', '.'])
            .starts_with(char::is_numeric)
    };
    let mut columns = HashSet::new();
    for row in rows(text, delimiter).skip(1) {
        columns.extend((0..row.len()).filter(|&index| is_numeric(&row[index])));
    }
    columns
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .comment(Some(b'#'))
        .trim(Trim::All)
        .from_reader(text.as_bytes());
    // Rows of any length, read from valid text in memory, cannot fail.
    reader.into_records().map_while(std::result::Result::ok)
}

/// Each named column's index and name, with room for its values.
fn columns(header: &StringRecord, place: &Place) -> Result<Vec<(usize, String, Vec<f64>)>> {
    let mut seen = HashSet::new();
    let named = header
        .iter()
        .enumerate()
        .filter(|(_, name)| !name.is_empty());
    named
        .map(|(index, name)| {
            if !seen.insert(name) {
                return Err(place.error(format!("duplicate column {}", quote(name))));
            }
            Ok((index, name.to_owned(), Vec::new()))
        })
        .collect()
}
