//! The figure of a sweep: the boundary fluxes against the value that is varied.

use boltzmix_case::units;
use boltzmix_core::math::{largest, span};

use super::{columns_for, spread};
use crate::output::fluxes::{self, Flux, Net, SIDES};
use crate::output::sweep::{Point, Sweep};
use crate::plot::{Colour, Figure, Label, LinePlot, Quantity, Series};

/// Values whose sizes differ by this factor get a logarithmic axis.
const DECADES: f64 = 30.0;
/// A flux that stays below this share of the heat flux is the noise of one that is zero.
const NEGLIGIBLE: f64 = 1e-3;
/// The most panels, and the most curves of a second parameter, that stay legible.
const MAX_PANELS: usize = 12;
const MAX_CURVES: usize = 12;

/// The complete points that share a value of the second parameter, along the abscissa.
struct Row<'a> {
    /// That value; empty if there is one parameter.
    value: &'a str,
    points: Vec<(f64, &'a Point)>,
}

/// One column of the table along one row.
struct Curve<'a> {
    row: &'a Row<'a>,
    header: &'a str,
    label: String,
    colour: Colour,
    is_dashed: bool,
}

/// One panel for each flux that the flow has, with a curve for each boundary. With two parameters,
/// one for each flux and boundary, with a curve for each value of the second.
pub fn sweep(sweep: &Sweep) -> Figure {
    let (name, rows) = rows(sweep);
    let mut panels = Vec::new();
    for flux in fluxes::kinds(resolved(sweep)).filter(|flux| !is_noise(sweep, flux)) {
        let columns = columns(sweep, flux);
        let draw = |curves: Vec<Curve>| panel(&name, Label::math(flux.label), flux.unit, curves);
        if sweep.parameters.len() > 1 {
            let each = columns.iter();
            panels.extend(each.map(|own| draw(family(&rows, &own.1)).title(&own.0)));
            continue;
        }
        let curves = columns.iter().enumerate().map(|(index, own)| Curve {
            row: &rows[0],
            header: &own.1,
            label: own.0.clone(),
            colour: Colour::Index(index),
            // The two ends often agree, and the dashes let the first curve show through.
            is_dashed: index % 2 == 1,
        });
        panels.push(draw(curves.collect()));
    }
    if panels.is_empty() {
        panels.push(panel(
            &name,
            "iterations".into(),
            "",
            family(&rows, "iterations"),
        ));
    }
    panels.truncate(MAX_PANELS);
    let title = match sweep.parameters.get(1) {
        Some(second) => format!("{}, by {}", sweep.title, second.path),
        None => sweep.title.clone(),
    };
    Figure::new(&title, columns_for(panels.len()), panels)
}

/// The fluxes that are worth a curve: not those that no point can tell from zero.
fn resolved(sweep: &Sweep) -> impl Iterator<Item = &Net> + Clone {
    (sweep.telling()).filter(|net| !sweep.points[0].has_surface || net.bound().is_none())
}

/// The name of the abscissa, and the rows.
fn rows(sweep: &Sweep) -> (String, Vec<Row<'_>>) {
    let (first, mut solved) = (&sweep.parameters[0], sweep.indexed());
    solved.retain(|(_, point)| point.is_complete());
    let values: Vec<&str> = solved.iter().map(|own| &*first.values[own.0[0]]).collect();
    let (name, abscissa) = match (units::in_first_unit(&values), varying_numbers(&values)) {
        (Some((numbers, unit)), _) => (format!("{} in {unit}", first.path), numbers),
        (None, Some(numbers)) => (first.path.clone(), numbers),
        (None, None) => (
            format!("{}, by row", first.path),
            solved.iter().map(|own| (own.0[0] + 1) as f64).collect(),
        ),
    };
    let seconds = (sweep.parameters.get(1)).map_or(vec![""], |second| {
        second.values.iter().map(String::as_str).collect()
    });
    let row = |(index, value)| {
        let own = (abscissa.iter().zip(&solved)).filter(|(_, own)| own.0[1] == index);
        let mut points: Vec<_> = own.map(|(&x, own)| (x, own.1)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Row { value, points }
    };
    (name, seconds.into_iter().enumerate().map(row).collect())
}

/// The label and the header of each column that shows a flux.
fn columns(sweep: &Sweep, flux: &Flux) -> Vec<(String, String)> {
    let first = sweep.points.iter().find(|point| point.is_complete());
    // Species may pass each other with no net flow.
    let owners: Vec<(String, String)> = match first {
        Some(point) if flux.is_by_species() => (point.species.iter())
            .map(|name| (format!("_{name}"), format!("{name}, ")))
            .collect(),
        _ => vec![Default::default()],
    };
    let mut sides = fluxes::boundaries(resolved(sweep).filter(|net| net.flux.name == flux.name));
    if sweep.parameters.len() > 1 && sides == SIDES && !first.is_some_and(|own| own.has_surface) {
        sides.pop();
    }
    let of_owner = |(suffix, owner): (String, String)| {
        let column = move |side| {
            (
                format!("{owner}{side}"),
                format!("{side}_{}{suffix}", flux.name),
            )
        };
        sides.iter().map(column)
    };
    owners.into_iter().flat_map(of_owner).collect()
}

/// One column's curve for each row.
fn family<'a>(rows: &'a [Row], header: &'a str) -> Vec<Curve<'a>> {
    let last = (rows.len().min(MAX_CURVES) - 1).max(1);
    let curve = |(index, row): (usize, &'a Row)| Curve {
        row,
        header,
        label: row.value.into(),
        colour: Colour::Ramp(index as f64 / last as f64),
        is_dashed: false,
    };
    spread(rows, MAX_CURVES).enumerate().map(curve).collect()
}

fn panel<'a>(
    abscissa: &str,
    ordinate: Label,
    unit: &'static str,
    curves: Vec<Curve<'a>>,
) -> LinePlot {
    let numbers = |curve: Curve<'a>| {
        let points = curve.row.points.iter();
        let value = |point: &Point| point.get(curve.header).unwrap_or(f64::NAN);
        let (x, y): (Vec<f64>, Vec<f64>) = points.map(|(x, point)| (*x, value(point))).unzip();
        (x, y, curve)
    };
    let mut curves: Vec<_> = curves.into_iter().map(numbers).collect();
    curves.retain(|(_, y, _)| y.iter().any(|value| value.is_finite()));
    let all_x: Vec<f64> = curves.iter().flat_map(|curve| curve.0.clone()).collect();
    let is_log = !curves.is_empty() && curves.iter().all(|curve| spans_decades(&curve.1));
    let is_flipped = is_log && curves.iter().any(|curve| curve.1[0] < 0.0);
    let (mut series, mut inaccurate) = (Vec::new(), (Vec::new(), Vec::new()));
    for (x, mut y, curve) in curves {
        (y.iter_mut().filter(|_| is_flipped)).for_each(|value| *value = value.abs());
        let misses = (0..x.len()).filter(|&at| curve.row.points[at].1.is_inaccurate());
        inaccurate.extend(misses.map(|at| (x[at], y[at])));
        let mut line = Series::new(&x, &y, curve.colour).marked();
        if !curve.label.is_empty() {
            line = line.label(curve.label);
        }
        series.push(if curve.is_dashed { line.dashed() } else { line });
    }
    if !inaccurate.0.is_empty() {
        let crosses = Series::new(&inaccurate.0, &inaccurate.1, Colour::Black).crosses();
        series.push(crosses.label("inaccurate"));
    }
    let bar = if is_flipped { "|" } else { "" };
    let ordinate = Quantity::labelled(Label::from(bar).then(ordinate).then(bar), unit);
    let mut plot = LinePlot::new(Quantity::labelled(abscissa, ""), ordinate).series(series);
    if spans_decades(&all_x) && all_x[0] > 0.0 {
        plot = plot.log_x();
    }
    if is_log {
        plot.log_y()
    } else {
        plot.y_covering([0.0; 2])
    }
}

fn is_noise(sweep: &Sweep, flux: &Flux) -> bool {
    let size = |name: &str| {
        let own = (sweep.telling()).filter(|net| net.flux.name == name && net.species.is_none());
        largest(own.map(|net| net.value.abs()))
    };
    let has_coefficients = sweep.telling().any(|net| net.flux.unit.is_empty());
    flux.name == "energy" && size("energy") < NEGLIGIBLE * size("heat")
        || has_coefficients && !flux.unit.is_empty()
}

/// Whether the values have one sign, and sizes far apart.
fn spans_decades(values: &[f64]) -> bool {
    let (low, high) = span(values.iter().copied());
    low.is_finite() && low * high > 0.0 && (high / low).max(low / high) >= DECADES
}

/// The values as numbers. Of tuples and the like, it is the one number in which they differ. All
/// else must be the same, or `1 Pa` and `2 Torr` would share an axis.
fn varying_numbers(values: &[&str]) -> Option<Vec<f64>> {
    let words_of = |value: &&str| -> Vec<String> {
        let words = value.split(|c: char| !c.is_alphanumeric() && !".+-".contains(c));
        words
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect()
    };
    let rows: Vec<Vec<String>> = values.iter().map(words_of).collect();
    let first = rows.first()?;
    if rows.iter().any(|row| row.len() != first.len()) {
        return None;
    }
    let number = |word: &String| word.parse::<f64>().ok();
    let differ = |a: &String, b: &String| a != b && (number(a).is_none() || number(a) != number(b));
    let varies =
        |&part: &usize| first.len() == 1 || rows.iter().any(|row| differ(&row[part], &first[part]));
    let [part] = (0..first.len()).filter(varies).collect::<Vec<_>>()[..] else {
        return None;
    };
    rows.iter().map(|row| number(&row[part])).collect()
}
