//! A table of moments as CSV.

use std::io::{self, Write};

use super::Table;

/// The shortest text that reads back as the same number.
pub fn cell(value: f64) -> String {
    format!("{value:e}")
}

/// The rows of a table, after the `time` if there is one.
pub fn write_rows(
    csv: &mut csv::Writer<impl Write>,
    time: Option<f64>,
    Table { columns }: &Table,
    with_header: bool,
) -> io::Result<()> {
    if with_header {
        let names = columns.iter().map(|column| column.name.as_str());
        csv.write_record(time.map(|_| "t").into_iter().chain(names))?;
    }
    for row in 0..columns[0].values.len() {
        let values = columns.iter().map(|column| column.values[row]);
        csv.write_record(time.into_iter().chain(values).map(cell))?;
    }
    Ok(())
}
