//! The figure of the distribution function.

use super::section::{Section, velocity_axes};
use super::timed;
use crate::math::largest;
use crate::output::wording::with_unit;
use crate::plot::{ColourScale, Figure, Grid, HeatMap, Label, Quantity};

const VELOCITIES: [&str; 3] = ["v_x", "v_y", "v_z"];
/// A departure below this share of f is rounding, and must not fill the colour bar.
const LEAST_DEPARTURE: f64 = 1e-9;
/// How far below its peak a logarithmic scale reaches.
const LOG_RANGE: f64 = 1e-6;

/// The greatest sizes of f and of its departure, where the colour bars end.
pub(super) fn peaks(values: &[Vec<f64>; 2]) -> [f64; 2] {
    values
        .each_ref()
        .map(|values| largest(values.iter().map(|value| value.abs())))
}

/// f over its departure from the local Maxwellian, a column for each of one species' sections.
/// `fixed` holds the ends of each section's colour bars, if they are not to be its own.
pub fn sections_figure(sections: &[Section], fixed: Option<&[[f64; 2]]>) -> Figure {
    let (whole, departures): (Vec<HeatMap>, Vec<HeatMap>) = sections
        .iter()
        .enumerate()
        .map(|(index, section)| panels(section, fixed.map(|peaks| peaks[index])).into())
        .unzip();
    let (first, case) = (&sections[0], &sections[0].problem.case);
    let title = format!(
        "{}: {}",
        case.title, case.gas.species[first.view.species].name
    );
    Figure::new(
        timed(&title, first.time),
        sections.len().max(2),
        whole.into_iter().chain(departures),
    )
}

fn panels(section: &Section, fixed: Option<[f64; 2]>) -> [HeatMap; 2] {
    let velocity = |axis: usize| Quantity::new(VELOCITIES[axis], "m/s");
    let (across, up, unit) = match velocity_axes(section.view.plane) {
        Some([across, up, _]) => (velocity(across), velocity(up), "s³/m⁶"),
        None => (Quantity::new("x", "m"), velocity(0), "s/m⁴"),
    };
    let [x_range, y_range] = section.ranges;
    let map = |name, values, colours, range| {
        let grid = Grid {
            values,
            columns: section.width(),
            x_range,
            y_range,
        };
        HeatMap::new(
            across.clone(),
            up.clone(),
            Quantity::new(name, unit),
            grid,
            colours,
            range,
        )
        .title(caption(section))
    };
    let values = section.values();
    let [peak, swing] = fixed.unwrap_or_else(|| peaks(&values));
    let swing = swing.max(LEAST_DEPARTURE * peak);
    let (colours, least) = match section.view.log {
        true => (ColourScale::Log, LOG_RANGE * peak),
        false => (ColourScale::Sequential, 0.0),
    };
    let [whole, departure] = values;
    [
        map("f", whole, colours, [least, peak]),
        map(
            "f − f_{Maxwell}",
            departure,
            ColourScale::Diverging,
            [-swing, swing],
        ),
    ]
}

/// Where the plane lies.
fn caption(section: &Section) -> Label {
    let Some((axis, speed)) = section.cut else {
        return Label::math("integrated over v_y and v_z");
    };
    let [x, y] = section.view.place.map(|part| with_unit(part, "m"));
    let place = match section.problem.survey.region.dimension {
        0 => String::new(),
        1 => format!("x = {x}, "),
        _ => format!("({x}, {y}), "),
    };
    let text = format!(" = {} m/s", speed.round() + 0.0);
    let [place, text] = [place, text].map(|text| text.replace('-', "−"));
    Label::from(place)
        .then(Label::math(VELOCITIES[axis]))
        .then(text)
}
