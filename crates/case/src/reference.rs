//! Reads a table of reference values.

use std::cmp::Reverse;

use csv::StringRecord;
use serde::{Deserialize, Deserializer};

use super::columns::{self, Column};
use super::error::Result;
use super::sheet::{self, Sheet};
use super::text::Place;
use super::units;
use super::wording::{number, quote};
use super::{Reference, column_names};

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
        row.len() > 1 && row.iter().any(|cell| column_names::names(cell, &ABSCISSAE))
    };
    let sheet = Sheet::find(start, is_header)?.ok_or_else(|| unplaced(start))?;
    warnings.extend_from_slice(&sheet.warnings);
    let table = &sheet.place;
    let numeric = numeric_columns(&sheet);
    let (columns, remarks): (Vec<Column>, Vec<Column>) =
        (columns::of(&sheet, species, end, &["x"]).into_iter())
            .partition(|column| is_abscissa(column) || numeric[column.index]);
    if !columns.iter().any(is_abscissa) {
        return Err(unplaced(table));
    }
    warnings.extend((!remarks.is_empty()).then(|| {
        let names = columns::listed(remarks.iter());
        format!("{table}: these columns have no numbers, and are skipped: {names}")
    }));
    for column in columns.iter().filter(|column| column.is_known) {
        column.check()?;
        check_time(&sheet, column, end)?;
    }

    let rows = rows(&sheet, &columns, warnings)?;
    if columns.len() < 2 || rows.is_empty() {
        return Err(table.error("this table has no values to draw"));
    }
    let values = transposed(rows, columns.len(), sheet.size());
    let names = columns.into_iter().map(|column| column.name);
    Ok(Reference {
        label: label.to_owned(),
        columns: names.zip(values).collect(),
    })
}

/// A table without times is drawn over the last state, so COMSOL's `T (K) @ t=0.1` must name that.
fn check_time(sheet: &Sheet, column: &Column, end: f64) -> Result<()> {
    let heading = &sheet.header[column.index];
    let time = heading
        .split_once("@ t=")
        .map(|own| units::argument(own.1, "s").map(number));
    match time {
        Some(time) if end > 0.0 && time != Ok(number(end)) => {
            let message = format!("column {} is not of the run's last time", quote(heading));
            Err((sheet.place.error(message)).with_hint("give the times in a column `t`"))
        }
        _ => Ok(()),
    }
}

/// The values of each row that has a place, as far as its cells reach. A gap is NaN.
fn rows(sheet: &Sheet, columns: &[Column], warnings: &mut Vec<String>) -> Result<Vec<Vec<f64>>> {
    let abscissae: Vec<&Column> = columns
        .iter()
        .filter(|column| is_abscissa(column))
        .collect();
    let (mut rows, mut skipped) = (Vec::new(), Vec::new());
    for row in sheet.rows() {
        sheet.check_length(&row)?;
        let cell = |column: &Column| match column.value(sheet, &row) {
            // Nothing is drawn of such a column, so it may hold remarks between its numbers.
            Err(_) if !column.is_known => Ok(f64::NAN),
            cell => Ok(cell?.unwrap_or(f64::NAN)),
        };
        let reached = columns.iter().take_while(|column| column.index < row.len());
        let cells = reached.map(cell).collect::<Result<_>>()?;
        match abscissae
            .iter()
            .any(|place| Sheet::is_gap(&row, place.index))
        {
            true => skipped.push(sheet.place_of(&row)),
            false => rows.push(cells),
        }
    }
    warnings.extend(skipped.first().map(|first| {
        let count = skipped.len();
        format!("{first}: this row has no x or t, and is skipped; the table has {count} like it")
    }));
    Ok(rows)
}

/// The columns of some `rows`. Short rows are filled with gaps, unless that makes more cells than
/// the file has `bytes`. Then the longest rows come first, and each column ends with the last row
/// that reaches it.
fn transposed(mut rows: Vec<Vec<f64>>, width: usize, bytes: usize) -> Vec<Vec<f64>> {
    match rows.len().saturating_mul(width) <= bytes {
        true => rows.iter_mut().for_each(|row| row.resize(width, f64::NAN)),
        false => rows.sort_by_key(|row| Reverse(row.len())),
    }
    let mut columns = vec![Vec::new(); width];
    for row in rows {
        (columns.iter_mut().zip(row)).for_each(|(column, value)| column.push(value));
    }
    columns
}

/// Reads stored columns, whose gaps JSON has as `null`.
pub fn with_gaps<'de, D: Deserializer<'de>>(
    stored: D,
) -> std::result::Result<Vec<(String, Vec<f64>)>, D::Error> {
    let columns = Vec::<(String, Vec<Option<f64>>)>::deserialize(stored)?.into_iter();
    let filled =
        |cells: Vec<Option<f64>>| cells.iter().map(|cell| cell.unwrap_or(f64::NAN)).collect();
    Ok(columns.map(|(name, cells)| (name, filled(cells))).collect())
}

fn is_abscissa(column: &Column) -> bool {
    column.is_known && ABSCISSAE.contains(&column.name.as_str())
}

/// For each column, whether some cell starts like a number.
fn numeric_columns(sheet: &Sheet) -> Vec<bool> {
    let mut columns = vec![false; sheet.header.len()];
    for row in sheet.rows() {
        (columns.iter_mut().zip(&row))
            .for_each(|(column, cell)| *column |= sheet::starts_like_number(cell));
    }
    columns
}
