//! A run beside the reference table of its case.

use boltzmix_case::Reference;
use boltzmix_core::math::span;
use boltzmix_solver::flow::Flow;
use serde::Serialize;

/// Tables often give their times and places to a few digits only.
const TOLERANCE: f64 = 1e-4;

/// The rows that a curve is compared with.
#[derive(Clone, Copy)]
pub enum Rows {
    /// All of them, against this column.
    All(&'static str),
    /// Those at one time, against x. A table without times describes the last state.
    At { time: f64, is_last: bool },
}

/// The run minus the reference, in one column and in its SI unit.
#[derive(Serialize)]
pub struct Difference {
    /// The header, as in `profiles.csv`.
    pub column: String,
    /// The same without its species.
    #[serde(skip)]
    pub quantity: &'static str,
    /// The rows that were compared.
    pub rows: usize,
    /// The one of the greatest size, with its sign.
    pub largest: f64,
    /// The root of their mean square.
    pub rms: f64,
    /// The reference's greatest value less its least, in those rows.
    pub range: f64,
}

impl Rows {
    /// Those of a flow's profiles.
    pub fn of(flow: &Flow, is_last: bool) -> Self {
        (flow.time()).map_or(Self::All("x"), |time| Self::At { time, is_last })
    }

    fn of_table(self, reference: &Reference) -> Vec<usize> {
        let times = column(reference, "t");
        let belongs = |row: &usize| match (self, times) {
            (Self::All(_), _) => true,
            (Self::At { time, .. }, Some(times)) => (times[*row] - time).abs() <= TOLERANCE * time,
            (Self::At { is_last, .. }, None) => is_last,
        };
        let count = reference.columns.first().map_or(0, |first| first.1.len());
        (0..count).filter(belongs).collect()
    }
}

fn column<'a>(reference: &'a Reference, name: &str) -> Option<&'a [f64]> {
    let found = reference.columns.iter().find(|column| column.0 == name);
    found.map(|column| &column.1[..])
}

/// The abscissae and the values of the column `name`, if the table has any in `rows`.
pub fn points(reference: &Reference, name: &str, rows: Rows) -> Option<(Vec<f64>, Vec<f64>)> {
    let abscissa = match rows {
        Rows::All(abscissa) => abscissa,
        Rows::At { .. } => "x",
    };
    let (abscissa, values) = (column(reference, abscissa)?, column(reference, name)?);
    let points: (Vec<f64>, Vec<f64>) = (rows.of_table(reference).into_iter())
        .filter(|&row| !values[row].is_nan())
        .map(|row| (abscissa[row], values[row]))
        .unzip();
    (!points.0.is_empty()).then_some(points)
}

/// Those of each column that a run's `flows` have too, over the rows that lie in its domain and at its snapshots.
pub fn differences(reference: &Reference, flows: &[Flow]) -> Vec<Difference> {
    let mut pairs = vec![("", Vec::new()); reference.columns.len()];
    for (index, flow) in flows.iter().enumerate() {
        let (rows, places) = compared(reference, flow, index + 1 == flows.len());
        let mut found = flow.profiles(&places).columns;
        if flow.time().is_none() {
            found.extend(flow.coefficients(&places).columns);
        }
        for ((name, wanted), (quantity, pairs)) in reference.columns.iter().zip(&mut pairs) {
            let Some(column) = found
                .iter()
                .find(|column| column.name == *name && name != "x")
            else {
                continue;
            };
            *quantity = column.quantity;
            let both = (column.values.iter().zip(&rows)).map(|(&value, &row)| [value, wanted[row]]);
            pairs.extend(both.filter(|[found, wanted]| (found - wanted).is_finite()));
        }
    }
    let columns = reference.columns.iter().zip(&pairs);
    Vec::from_iter(
        columns.filter_map(|((name, _), (quantity, pairs))| Difference::of(name, quantity, pairs)),
    )
}

/// The rows that describe a flow, and their places.
fn compared(reference: &Reference, flow: &Flow, is_last: bool) -> (Vec<usize>, Vec<f64>) {
    let rows = Rows::of(flow, is_last).of_table(reference).into_iter();
    match (&flow.places(2)[..], column(reference, "x")) {
        (&[everywhere], _) => rows.map(|row| (row, everywhere)).unzip(),
        (&[left, right], Some(places)) if flow.domain().has_profiles() => {
            let margin = TOLERANCE * (right - left);
            rows.filter(|&row| (left - margin..=right + margin).contains(&places[row]))
                .map(|row| (row, places[row].clamp(left, right)))
                .unzip()
        }
        _ => Default::default(),
    }
}

impl Difference {
    /// From the run's value and the reference's in each row; `None` if there is no row.
    fn of(column: &str, quantity: &'static str, pairs: &[[f64; 2]]) -> Option<Self> {
        let differences = || pairs.iter().map(|[found, wanted]| found - wanted);
        let (least, greatest) = span(pairs.iter().map(|[_, wanted]| *wanted));
        Some(Self {
            column: column.into(),
            quantity,
            rows: pairs.len(),
            largest: differences().max_by(|a, b| a.abs().total_cmp(&b.abs()))?,
            rms: differences().fold(0.0, f64::hypot) / (pairs.len() as f64).sqrt(),
            range: greatest - least,
        })
    }
}
