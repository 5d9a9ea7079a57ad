//! Sections as colour maps.

use boltzmix_solver::problem::Problem;
use rayon::prelude::*;

use super::{Bars, Coordinate, Section, Style};
use crate::plot::{ColourScale, Figure, Grid, HeatMap};

/// f over its departure from the local Maxwellian, a column for each of one species' sections.
/// `fixed` holds the ends of each section's colour bars, if they are not to be its own.
pub fn sections_figure(
    problem: &Problem,
    sections: &[Section],
    fixed: Option<&[Bars]>,
    style: &Style,
) -> Figure {
    let sample = |pixels: usize| -> Vec<[Vec<f64>; 2]> {
        sections
            .par_iter()
            .map(|section| section.pixels(pixels))
            .collect()
    };
    let values = sample(HeatMap::PIXELS);
    let own = (sections.iter().zip(&values)).map(|(section, own)| section.least.holding(own));
    let bars: Vec<Bars> = fixed.map_or_else(|| own.collect(), Vec::from);
    let figure = |values: Vec<[Vec<f64>; 2]>| {
        let columns = sections.iter().zip(values).zip(&bars);
        let (whole, departures): (Vec<HeatMap>, Vec<HeatMap>) = columns
            .map(|((section, values), &bars)| panels(section, values, bars, style).into())
            .unzip();
        style.figure(problem, &sections[0], |title| {
            Figure::new(
                title,
                sections.len().max(2),
                whole.into_iter().chain(departures),
            )
        })
    };
    let natural = figure(values);
    // An even count has the edge of a cell at the jump in the middle.
    match ((natural.zoom() * HeatMap::PIXELS as f32).ceil() as usize).next_multiple_of(2) {
        HeatMap::PIXELS => natural,
        pixels => figure(sample(pixels)),
    }
}

fn panels(section: &Section, values: [Vec<f64>; 2], bars: Bars, style: &Style) -> [HeatMap; 2] {
    let (view, units) = (section.view, style.units);
    let axes = Coordinate::of(view.plane);
    let [x_range, y_range] =
        [0, 1].map(|side| section.ranges[side].map(|end| end / units.along(axes[side])));
    let map = |quantity, mut values: Vec<f64>, colours, range| {
        let unit = units.of_f(view.plane);
        values.iter_mut().for_each(|value| *value /= unit);
        let grid = Grid {
            columns: values.len().isqrt(),
            values,
            x_range,
            y_range,
        };
        let [across, up] = axes.map(|coordinate| units.axis(coordinate));
        HeatMap::new(across, up, quantity, grid, colours, range).title(section.caption(units))
    };
    let colours = match view.log {
        true => ColourScale::Log,
        false => ColourScale::Sequential,
    };
    let ([f, departure], [f_title, departure_title]) = (values, units.scales(view.plane));
    let [f_range, departure_range] = bars.ranges(view, style);
    [
        map(f_title, f, colours, f_range),
        map(
            departure_title,
            departure,
            ColourScale::Diverging,
            departure_range,
        ),
    ]
}
