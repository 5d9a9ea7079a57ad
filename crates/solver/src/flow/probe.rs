//! A flow at the places in a user's table.

use std::path::Path;
use std::{fmt, io};

use boltzmix_case::{InputError, points};
use boltzmix_core::space::Point;
use boltzmix_core::text::number;

use super::{Flow, write_rows};

/// Rows that are held in memory at once.
const BATCH: usize = 4096;

/// A flow at some places. It prints as CSV, with a row of [`Flow::fields`] for each.
#[derive(Clone, Debug)]
pub struct Probe<'a> {
    flow: &'a Flow,
    places: Vec<Point>,
}

impl Flow {
    /// This flow at the places in a table with the columns `x` and, in a plane region, `y`.
    pub fn probe(&self, table: impl AsRef<Path>) -> Result<Probe<'_>, InputError> {
        let places = points::read(table.as_ref(), self.domain().coordinates())?;
        Ok(Probe { flow: self, places })
    }
}

impl Probe<'_> {
    /// Each `[x, y]` in metres, in the order of the table.
    pub fn places(&self) -> &[[f64; 2]] {
        &self.places
    }

    /// Says so if some places are outside the gas.
    pub fn warning(&self) -> Option<String> {
        let mut outside = (1..)
            .zip(&self.places)
            .filter(|(_, place)| !self.flow.contains(**place));
        let (first, _) = outside.next()?;
        Some(format!(
            "NaN is given for {} of {} points, outside the gas; the first is point {first}. \
             The domain has {}",
            1 + outside.count(),
            self.places.len(),
            extent(self.flow)
        ))
    }
}

/// With no line end after the last row.
impl fmt::Display for Probe<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // A table with no places still gets its header.
        let batches = (self.places.chunks(BATCH)).chain(self.places.is_empty().then_some(&[][..]));
        for (index, batch) in batches.enumerate() {
            let text = rows(self.flow, batch, index == 0).map_err(|_| fmt::Error)?;
            let gap = if index == 0 { "" } else { "\n" };
            write!(
                formatter,
                "{gap}{}",
                String::from_utf8_lossy(&text).trim_end()
            )?;
        }
        Ok(())
    }
}

/// Where the gas of a flow lies, as in "x from 0 to 0.001 m".
pub fn extent(flow: &Flow) -> String {
    let axes = ["x", "y"].into_iter().zip(flow.bounds());
    let ranges: Vec<String> = axes
        .take(flow.domain().coordinates())
        .map(|(axis, [low, high])| format!("{axis} from {} to {} m", number(low), number(high)))
        .collect();
    ranges.join(" and ")
}

fn rows(flow: &Flow, places: &[Point], with_header: bool) -> io::Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    write_rows(&mut csv, flow.time(), &flow.fields(places), with_header)?;
    csv.into_inner().map_err(|error| error.into_error())
}
