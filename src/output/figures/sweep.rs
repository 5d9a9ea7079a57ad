//! The figure of a sweep: the boundary fluxes against the value that is varied.

use super::columns_for;
use crate::math::{largest, span};
use crate::output::fluxes::{self, Flux};
use crate::output::sweep::{Point, Sweep};
use crate::plot::{Colour, Figure, Label, LinePlot, Quantity, Series};

/// Values whose sizes differ by this factor get a logarithmic axis.
const DECADES: f64 = 30.0;
/// A flux that stays below this share of the heat flux is the noise of one that is zero.
const NEGLIGIBLE: f64 = 1e-3;

/// One panel for each flux that the flow has, with the points that were solved.
pub fn sweep(sweep: &Sweep) -> Figure {
    let (name, abscissa) = match varying_numbers(&sweep.points) {
        Some(numbers) => (sweep.path.clone(), numbers),
        None => (
            format!("{}, by row", sweep.path),
            (1..=sweep.points.len()).map(|row| row as f64).collect(),
        ),
    };
    let mut points: Vec<(f64, &Point)> = abscissa
        .into_iter()
        .zip(&sweep.points)
        .filter(|(_, point)| point.is_solved)
        .collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (abscissa, points): (Vec<f64>, Vec<&Point>) = points.into_iter().unzip();
    let column = |header: &str| -> Vec<f64> {
        points
            .iter()
            .map(|point| point.get(header).unwrap_or(f64::NAN))
            .collect()
    };
    let axes = |ordinate: Quantity| {
        let plot = LinePlot::new(Quantity::labelled(&name, ""), ordinate);
        if spans_decades(&abscissa) && abscissa[0] > 0.0 {
            plot.log_x()
        } else {
            plot
        }
    };

    let panel = |flux: &Flux| {
        // Species may pass each other with no net flow.
        let owners: Vec<(String, String)> = match points.first() {
            Some(point) if flux.is_by_species() => point
                .species
                .iter()
                .map(|name| (format!("_{name}"), format!("{name}, ")))
                .collect(),
            _ => vec![Default::default()],
        };
        let mut curves = Vec::new();
        let sides = fluxes::boundaries(sweep.telling().filter(|net| net.flux.name == flux.name));
        for (suffix, owner) in owners {
            curves.extend(sides.iter().map(|side| {
                (
                    format!("{owner}{side}"),
                    column(&format!("{side}_{}{suffix}", flux.name)),
                )
            }));
        }
        curves.retain(|(_, values)| values.iter().any(|value| value.is_finite()));
        let is_log = curves.iter().all(|(_, values)| spans_decades(values));
        let is_flipped = is_log && curves.iter().any(|(_, values)| values[0] < 0.0);
        let series = curves
            .into_iter()
            .enumerate()
            .map(|(index, (label, mut values))| {
                values
                    .iter_mut()
                    .filter(|_| is_flipped)
                    .for_each(|value| *value = value.abs());
                let series = Series::new(&abscissa, &values, Colour::Index(index))
                    .marked()
                    .label(label);
                // The two ends often agree, and the dashes let the first curve show through.
                if index % 2 == 1 {
                    series.dashed()
                } else {
                    series
                }
            });
        let bar = if is_flipped { "|" } else { "" };
        let plot = axes(Quantity::labelled(
            Label::from(bar).then(Label::math(flux.label)).then(bar),
            flux.unit,
        ))
        .series(series);
        if is_log {
            plot.log_y()
        } else {
            plot.y_covering([0.0; 2])
        }
    };
    let size = |name: &str| {
        let own = sweep
            .telling()
            .filter(|net| net.flux.name == name && net.species.is_none());
        largest(own.map(|net| net.value.abs()))
    };
    let has_coefficients = sweep.telling().any(|net| net.flux.unit.is_empty());
    let is_noise = |flux: &Flux| {
        flux.name == "energy" && size("energy") < NEGLIGIBLE * size("heat")
            || has_coefficients && !flux.unit.is_empty()
    };
    let mut panels: Vec<LinePlot> = fluxes::kinds(sweep.telling())
        .filter(|flux| !is_noise(flux))
        .map(panel)
        .collect();
    if panels.is_empty() {
        let iterations = Series::new(&abscissa, &column("iterations"), Colour::Black).marked();
        panels.push(axes(Quantity::new("iterations", "")).series([iterations]));
    }
    Figure::new(&sweep.title, columns_for(panels.len()), panels)
}

/// Whether the values have one sign, and sizes far apart.
fn spans_decades(values: &[f64]) -> bool {
    let (low, high) = span(values.iter().copied());
    low.is_finite() && low * high > 0.0 && (high / low).max(low / high) >= DECADES
}

/// The values as numbers. Of tuples and the like, it is the one number in which they differ.
fn varying_numbers(points: &[Point]) -> Option<Vec<f64>> {
    let numbers_in = |point: &Point| -> Vec<f64> {
        let words = point
            .value
            .split(|c: char| !c.is_alphanumeric() && !".+-".contains(c));
        words.filter_map(|word| word.parse().ok()).collect()
    };
    let rows: Vec<Vec<f64>> = points.iter().map(numbers_in).collect();
    let solved = || {
        rows.iter()
            .zip(points)
            .filter(|(_, point)| point.is_solved)
            .map(|(row, _)| row)
    };
    let first = solved().next()?;
    if solved().any(|row| row.len() != first.len()) {
        return None;
    }
    let varies = |&part: &usize| first.len() == 1 || solved().any(|row| row[part] != first[part]);
    let [part] = (0..first.len()).filter(varies).collect::<Vec<_>>()[..] else {
        return None;
    };
    Some(
        rows.iter()
            .map(|row| row.get(part).copied().unwrap_or(f64::NAN))
            .collect(),
    )
}
