//! The figures of the Krook–Wu solution, in the paper's units.

use crate::checks::krook_wu::{Evolution, Row, Slice, TIMES};
use crate::plot::{Colour, Figure, LinePlot, Quantity, Series};

/// Each species' f along the middle of its box: exact as lines, computed as symbols.
pub fn krook_wu_slices(mass_ratio: f64, slices: &[Slice]) -> Figure {
    let panel = |species: usize| {
        let curves = |(index, slice): (usize, &Slice)| {
            let colour = Colour::Ramp(index as f64 / (TIMES.len() - 1) as f64);
            let exact = Series::new(&slice.exact[0], &slice.exact[1], colour)
                .label(format!("t = {}", slice.time));
            [
                exact,
                Series::new(&slice.found[0], &slice.found[1], colour).symbols(),
            ]
        };
        let own = slices
            .iter()
            .filter(|slice| slice.species == species)
            .enumerate();
        LinePlot::new(Quantity::new("v_x", ""), Quantity::new("f", ""))
            .title(format!("species {}", species + 1))
            .series(own.flat_map(curves))
    };
    Figure::new(
        format!("Krook–Wu solution, mass ratio {mass_ratio}: exact (lines) and computed (symbols)"),
        2,
        [0, 1].map(panel),
    )
}

/// Each species' error against the points, with as many radial points, and the error of each time
/// scheme against the step.
pub fn krook_wu_errors(rows: &[Row], runs: &[Evolution]) -> Figure {
    let mut rows: Vec<&Row> = rows.iter().filter(|row| row.radial == row.points).collect();
    rows.sort_by(|a, b| a.mass_ratio.total_cmp(&b.mass_ratio));
    let in_velocity = |species: usize| {
        let curve = |(index, rows): (usize, &[&Row])| {
            let (points, errors): (Vec<f64>, Vec<f64>) = rows
                .iter()
                .map(|row| (row.points as f64, row.errors[species]))
                .unzip();
            Series::new(&points, &errors, Colour::Index(index))
                .marked()
                .label(format!("mass ratio {}", rows[0].mass_ratio))
        };
        let curves = rows
            .chunk_by(|a, b| a.mass_ratio == b.mass_ratio)
            .enumerate()
            .map(curve);
        LinePlot::new(
            Quantity::new("N", ""),
            Quantity::new("largest error in ∂f/∂t", ""),
        )
        .title(format!("species {}", species + 1))
        .log_y()
        .series(curves)
    };
    let curve = |(runs, colour): (&[Evolution], Colour)| {
        let (steps, errors): (Vec<f64>, Vec<f64>) =
            runs.iter().map(|run| (run.step, run.error)).unzip();
        Series::new(&steps, &errors, colour)
            .marked()
            .label(format!("{:?}", runs[0].scheme))
    };
    let curves = runs
        .chunk_by(|a, b| a.scheme == b.scheme)
        .zip([Colour::Black, Colour::Index(5)])
        .map(curve);
    let in_time = LinePlot::new(
        Quantity::new("time step", ""),
        Quantity::new("relative error in f", ""),
    )
    .title("evolution")
    .log_x()
    .log_y()
    .series(curves);
    let panels: Vec<LinePlot> = (0..2)
        .filter(|_| !rows.is_empty())
        .map(in_velocity)
        .chain([in_time])
        .collect();
    Figure::new("Errors against the Krook–Wu solution", panels.len(), panels)
}
