//! Reads a table of places.

use std::path::Path;

use boltzmix_core::space::Point;
use csv::StringRecord;

use super::column_names;
use super::columns::{self, Column};
use super::error::{InputError, Result};
use super::sheet::Sheet;
use super::text::{Place, encoding};
use super::wording::quote;

/// The largest file, which holds over a million places.
const MAX_BYTES: usize = 64 << 20;
const AXES: [&str; 2] = ["x", "y"];

/// The places in a file, in metres, from its column `x` and, for two `axes`, `y`.
pub fn read(path: &Path, axes: usize) -> Result<Vec<Point>> {
    let name = path.to_string_lossy();
    let text = encoding::read(path, MAX_BYTES).map_err(|cause| {
        InputError::new(
            None,
            format!("cannot read the points {}: {cause}", quote(&name)),
        )
    })?;
    let (start, axes) = (Place::file(&name, text), &AXES[..axes]);
    let hint = format!(
        "start it with the line `{}`, and give the places in metres",
        axes.join(",")
    );
    let is_header = |row: &StringRecord| row.iter().any(|name| column_names::names(name, &["x"]));
    let sheet = Sheet::find(&start, is_header)?.ok_or_else(|| {
        (start.error("this table has no header with a column `x`")).with_hint(&hint)
    })?;
    let columns = columns::of(&sheet, &[], 0.0, axes);
    let column = |axis: &&str| {
        columns
            .iter()
            .find(|column| column.is_known && column.name == *axis)
            .ok_or_else(|| {
                (sheet
                    .place
                    .error(format!("this table has no column `{axis}`")))
                .with_hint(&hint)
            })
    };
    let columns: Vec<&Column> = axes.iter().map(column).collect::<Result<_>>()?;
    for column in &columns {
        column.check()?;
    }
    if let Some(place) = sheet.rows_above().first() {
        return Err(place.error("this row is above the header").with_hint(&hint));
    }
    let place = |row: StringRecord| {
        sheet.check_length(&row)?;
        let mut place = [0.0; 2];
        for (part, column) in place.iter_mut().zip(&columns) {
            *part = column.number(&sheet, &row)?;
        }
        Ok(place)
    };
    sheet.rows().map(place).collect()
}
