//! The CSV files of a run. No header begins with a species' name, which a spreadsheet could take for a formula.

use std::io::{self, Write};

use boltzmix_solver::flow::{Flow, Table, cell, write_rows};

use super::fluxes;
use crate::checks::study::Estimate;

/// A user's text as a cell, behind an apostrophe if a spreadsheet would take it for a formula.
pub fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// One row for each flow and each of `samples` places, with the columns that `tabulate` gives.
pub fn write_sampled(
    out: &mut dyn Write,
    flows: &[Flow],
    samples: usize,
    tabulate: fn(&Flow, &[f64]) -> Table,
) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    for (index, flow) in flows.iter().enumerate() {
        let table = tabulate(flow, &flow.places(samples));
        write_rows(&mut csv, flow.time(), &table, index == 0)?;
    }
    csv.flush()
}

/// One row for each snapshot, with the net fluxes at both ends.
pub fn write_boundaries(out: &mut dyn Write, flows: &[Flow]) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    for (index, flow) in flows.iter().enumerate() {
        let (names, values): (Vec<_>, Vec<_>) = fluxes::columns(flow).into_iter().unzip();
        if index == 0 {
            csv.write_record(["t".into()].into_iter().chain(names))?;
        }
        csv.write_record(flow.time().into_iter().chain(values).map(cell))?;
    }
    csv.flush()
}

/// A table of loads, whose headers begin with the names of boundaries.
pub fn write_loads(out: &mut dyn Write, mut table: Table) -> io::Result<()> {
    (table.columns.iter_mut()).for_each(|column| column.name = text(&column.name));
    let mut csv = csv::Writer::from_writer(out);
    write_rows(&mut csv, None, &table, true)?;
    csv.flush()
}

/// One row for each estimate of a study, with the change that each refinement made.
pub fn write_study(out: &mut dyn Write, estimates: &[&Estimate]) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let changes = estimates.iter().take(1).flat_map(|first| &first.changes);
    let settings = changes.map(|(setting, _)| setting.field());
    csv.write_record(["quantity", "value", "error"].into_iter().chain(settings))?;
    for estimate in estimates {
        let changes = estimate.changes.iter().map(|&(_, change)| change);
        let numbers = [estimate.value, estimate.error].into_iter().chain(changes);
        csv.write_record([text(&estimate.name)].into_iter().chain(numbers.map(cell)))?;
    }
    csv.flush()
}
