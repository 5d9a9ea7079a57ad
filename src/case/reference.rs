//! Reads a table of reference values.

use std::collections::HashSet;

use csv::StringRecord;

use super::Reference;
use super::error::Result;
use super::sheet::Sheet;
use super::text::Place;
use super::wording::quote;
use crate::limits::MAX_COLUMNS;

/// The table in the file at `start`.
pub fn parse(label: &str, start: &Place, warnings: &mut Vec<String>) -> Result<Reference> {
    let is_header = |row: &StringRecord| row.len() > 1 && row.iter().any(is_abscissa);
    let sheet = Sheet::find(start, is_header).ok_or_else(|| {
        let hint = "name the columns as in profiles.csv, in the same letter case: x,n_Ar,T_Ar";
        start
            .error("this table has no header with a column `x` or `t`")
            .with_hint(hint)
    })?;
    sheet.check_comments()?;
    let table = &sheet.place;
    let mut columns = columns(&sheet.header, table)?;
    if columns.len() > MAX_COLUMNS {
        return Err(table.error(format!(
            "this table is over the limit of {MAX_COLUMNS} columns"
        )));
    }
    let numeric = numeric_columns(&sheet);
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
    for row in sheet.rows() {
        sheet.check_length(&row, false)?;
        for (index, _, values) in &mut columns {
            values.push(sheet.number(&row, *index)?);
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

fn is_abscissa(name: &str) -> bool {
    matches!(name, "x" | "t")
}

/// The columns in which some cell starts like a number.
fn numeric_columns(sheet: &Sheet) -> HashSet<usize> {
    let is_numeric = |cell: &str| {
        cell.trim_start_matches(['+', '-', '−', '.'])
            .starts_with(char::is_numeric)
    };
    let mut columns = HashSet::new();
    for row in sheet.rows() {
        columns.extend((0..row.len()).filter(|&index| is_numeric(&row[index])));
    }
    columns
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
