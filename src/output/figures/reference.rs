//! Finds the rows of a reference table that belong to a curve.

use boltzmix_case::Reference;

/// Tables often give their times to a few digits only.
const TIME_TOLERANCE: f64 = 1e-4;

/// The rows that a curve is compared with.
#[derive(Clone, Copy)]
pub enum Rows {
    /// All of them, against this column.
    All(&'static str),
    /// Those at one time, against x. A table without times describes the last state.
    At { time: f64, is_last: bool },
}

/// The abscissae and the values of the column `name`, if the table has any in `rows`.
pub fn points(reference: &Reference, name: &str, rows: Rows) -> Option<(Vec<f64>, Vec<f64>)> {
    let column = |name: &str| {
        reference
            .columns
            .iter()
            .find(|column| column.0 == name)
            .map(|column| &column.1)
    };
    let times = column("t");
    let belongs = |row: &usize| match (rows, times) {
        (Rows::All(_), _) => true,
        (Rows::At { time, .. }, Some(times)) => (times[*row] - time).abs() <= TIME_TOLERANCE * time,
        (Rows::At { is_last, .. }, None) => is_last,
    };
    let abscissa = column(if let Rows::All(abscissa) = rows {
        abscissa
    } else {
        "x"
    })?;
    let values = column(name)?;
    let points: (Vec<f64>, Vec<f64>) = (0..values.len())
        .filter(|row| belongs(row) && !values[*row].is_nan())
        .map(|row| (abscissa[row], values[row]))
        .unzip();
    (!points.0.is_empty()).then_some(points)
}
