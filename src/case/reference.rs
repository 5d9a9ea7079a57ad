//! Reads a table of reference values.

use csv::StringRecord;
use serde::{Deserialize, Deserializer};

use super::Reference;
use super::columns::{self, Column};
use super::error::Result;
use super::sheet::Sheet;
use super::text::Place;
use super::wording::quote;

const ABSCISSAE: [&str; 2] = ["x", "t"];

/// The table in the file at `start`, about some `species` in a run that lasts until `end`.
pub fn parse(
    label: &str,
    start: &Place,
    species: &[&str],
    end: f64,
    warnings: &mut Vec<String>,
) -> Result<Reference> {
    let unplaced = |place: &Place| {
        place
            .error("this table has no header with a column `x` or `t`")
            .with_hint("name the columns as in profiles.csv: x,n_Ar,T_Ar")
    };
    let is_header = |row: &StringRecord| {
        row.len() > 1 && row.iter().any(|cell| columns::names(cell, &ABSCISSAE))
    };
    let sheet = Sheet::find(start, is_header).ok_or_else(|| unplaced(start))?;
    sheet.check_comments()?;
    let table = &sheet.place;
    let mut columns = columns::of(&sheet, species, end)?;
    if !columns.iter().any(is_abscissa) {
        return Err(unplaced(table));
    }
    let numeric = numeric_columns(&sheet);
    columns.retain(|column| {
        let is_data = is_abscissa(column) || numeric[column.index];
        if !is_data {
            let name = quote(&column.name);
            warnings.push(format!(
                "{table}: column {name} has no numbers, and is skipped"
            ));
        }
        is_data
    });

    let (mut values, mut skipped) = (vec![Vec::new(); columns.len()], Vec::new());
    for row in sheet.rows() {
        sheet.check_length(&row, true)?;
        let cell = |column: &Column| match column.value(&sheet, &row) {
            // Nothing is drawn of such a column, so it may hold remarks between its numbers.
            Err(_) if !column.is_known => Ok(None),
            cell => cell,
        };
        let cells: Vec<Option<f64>> = columns.iter().map(cell).collect::<Result<_>>()?;
        if (columns.iter().zip(&cells)).any(|(own, cell)| is_abscissa(own) && cell.is_none()) {
            skipped.push(sheet.place_of(&row));
            continue;
        }
        (values.iter_mut().zip(cells)).for_each(|(own, cell)| own.push(cell.unwrap_or(f64::NAN)));
    }
    warnings.extend(skipped.first().map(|first| {
        let count = skipped.len();
        format!("{first}: this row has no x or t, and is skipped; the table has {count} like it")
    }));
    if columns.len() < 2 || values[0].is_empty() {
        return Err(table.error("this table has no values to draw"));
    }
    let names = columns.into_iter().map(|column| column.name);
    Ok(Reference {
        label: label.to_owned(),
        columns: names.zip(values).collect(),
    })
}

/// Reads stored columns, whose gaps JSON has as `null`.
pub fn with_gaps<'de, D: Deserializer<'de>>(
    stored: D,
) -> std::result::Result<Vec<(String, Vec<f64>)>, D::Error> {
    let columns = Vec::<(String, Vec<Option<f64>>)>::deserialize(stored)?.into_iter();
    let filled =
        |cells: Vec<Option<f64>>| cells.iter().map(|own| own.unwrap_or(f64::NAN)).collect();
    Ok(columns.map(|(name, cells)| (name, filled(cells))).collect())
}

fn is_abscissa(column: &Column) -> bool {
    ABSCISSAE.contains(&column.name.as_str())
}

/// For each column, whether some cell starts like a number.
fn numeric_columns(sheet: &Sheet) -> Vec<bool> {
    let is_numeric = |cell: &str| {
        cell.trim_start_matches(['+', '-', '−', '.'])
            .starts_with(char::is_numeric)
    };
    let mut columns = vec![false; sheet.header.len()];
    for row in sheet.rows() {
        (columns.iter_mut().zip(&row)).for_each(|(column, cell)| *column |= is_numeric(cell));
    }
    columns
}
