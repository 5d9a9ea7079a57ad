//! Reads a table of places.

use std::path::Path;

use csv::StringRecord;

use super::error::{InputError, Result};
use super::sheet::Sheet;
use super::text::{Place, encoding};
use super::wording::quote;
use crate::space::Point;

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
    let is_header = |row: &StringRecord| row.iter().any(|name| names_axis(name, "x"));
    let sheet = Sheet::find(&start, is_header).ok_or_else(|| {
        (start.error("this table has no header with a column `x`")).with_hint(&hint)
    })?;
    sheet.check_comments()?;
    let column = |axis: &&str| {
        let names = sheet.header.iter().enumerate();
        let mut found = names.filter(|(_, name)| names_axis(name, axis));
        match (found.next(), found.next()) {
            (Some((index, _)), None) => Ok(index),
            (Some(_), Some(_)) => Err(sheet.place.error(format!("duplicate column `{axis}`"))),
            (None, _) => Err((sheet.place)
                .error(format!("this table has no column `{axis}`"))
                .with_hint(&hint)),
        }
    };
    let columns: Vec<usize> = axes.iter().map(column).collect::<Result<_>>()?;
    let place = |row: StringRecord| {
        sheet.check_length(&row, true)?;
        let mut place = [0.0; 2];
        for (part, &column) in place.iter_mut().zip(&columns) {
            *part = sheet.number(&row, column)?;
        }
        Ok(place)
    };
    sheet.rows().map(place).collect()
}

/// Whether a header is that of an axis, in either letter case, and with no unit but the metre.
fn names_axis(header: &str, axis: &str) -> bool {
    let header = header.to_lowercase().replace(' ', "");
    (header.strip_prefix(axis)).is_some_and(|unit| ["", "(m)", "[m]", "/m"].contains(&unit))
}
