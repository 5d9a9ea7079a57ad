//! What the terminal shows of a sweep.

use boltzmix_core::text::Table;
use boltzmix_core::text::number;

use crate::output::fluxes::{self, SIDES};
use crate::output::sweep::Sweep;
use crate::output::wording::bound;

/// A table for each gradient along a channel, or else for each boundary of a plane region; for a
/// slab, that of its left end.
pub fn of(sweep: &Sweep) -> String {
    let mut boundaries =
        fluxes::boundaries(sweep.telling().filter(|net| net.flux.is_along_channel()));
    // Coefficients say more than the rates before them.
    boundaries.drain(..usize::from(boundaries.len() > 1));
    if boundaries.is_empty() && sweep.points.iter().any(|point| point.has_surface) {
        boundaries = fluxes::boundaries(sweep.telling());
    }
    if boundaries.is_empty() {
        boundaries = vec![SIDES[0]];
    }
    let tables: Vec<String> = boundaries
        .iter()
        .map(|name| table(sweep, name).to_string())
        .collect();
    tables.join("\n\n")
}

fn table(sweep: &Sweep, boundary: &str) -> Table {
    let fluxes: Vec<String> = fluxes::kinds(
        sweep
            .telling()
            .filter(|net| net.boundary == boundary && net.species.is_none()),
    )
    .map(|flux| format!("{boundary}_{}", flux.name))
    .collect();
    let numbers = ["iterations", "knudsen"]
        .into_iter()
        .chain(fluxes.iter().map(String::as_str));
    let paths = sweep
        .parameters
        .iter()
        .map(|parameter| parameter.path.as_str());
    let mut table = Table::new(paths.chain(["status"]).chain(numbers.clone()));
    for (values, point) in sweep.rows() {
        let cells = numbers.clone().map(|name| match point.bound(name) {
            Some(most) => bound(most),
            None => point.get(name).map_or(String::new(), number),
        });
        let words = values
            .into_iter()
            .map(String::from)
            .chain([point.status_name()]);
        table.row(words.chain(cells));
    }
    table
}
