//! Sections along lines, as curves and as a table.

use std::io::{self, Write};

use boltzmix_core::math::evenly_spaced;
use boltzmix_core::text::number;
use boltzmix_solver::Error;
use boltzmix_solver::flow::cell;
use boltzmix_solver::problem::Problem;

use super::{Bars, Coordinate, Section, Style, Units};
use crate::plot::{Colour, Figure, Label, LinePlot, Series};

/// The points along a line: about one to a pixel, and an even number, so that none is on the jump
/// in the middle.
const POINTS: usize = 512;

/// The lines of one species' sections on which one coordinate is constant.
pub struct Cuts<'a> {
    held: Coordinate,
    /// The other coordinate of the plane, and its SI values.
    along: Coordinate,
    places: Vec<f64>,
    lines: Vec<Line<'a>>,
    style: Style,
}

struct Line<'a> {
    section: &'a Section,
    /// The SI value of the coordinate that is held.
    at: f64,
    /// f and its departure.
    values: [Vec<f64>; 2],
}

impl<'a> Cuts<'a> {
    /// Those on which `held`, a coordinate of the sections' plane, has each of some values in the
    /// units of `style`. With no values a velocity plane is cut through the mean velocity.
    pub fn new(
        problem: &Problem,
        sections: &'a [Section],
        held: Coordinate,
        values: &[f64],
        style: Style,
    ) -> Result<Self, Error> {
        let (first, unit) = (&sections[0], style.units.along(held));
        let [low, high] = first.bounds(held);
        if let Some(stray) = (values.iter()).find(|&value| !(low..=high).contains(&(value * unit)))
        {
            let [stray, low, high] = [*stray, low / unit, high / unit].map(number);
            let name = if unit == 1.0 {
                held.unit()
            } else {
                "thermal speeds"
            };
            let species = &problem.case.gas.species[first.view.species].name;
            return Err(Error::Invalid(format!(
                "--cut {held}={stray} is outside the result, in which {species} has {held} from {low} to {high} {name}"
            )));
        }
        let plane = Coordinate::of(first.view.plane);
        let side = usize::from(plane[0] == held);
        let [start, end] = first.ranges[side];
        let places: Vec<f64> = evenly_spaced(start, end, POINTS).collect();
        let mut lines = Vec::new();
        for section in sections {
            let mean = (section.through().zip(held.axis())).map(|(through, axis)| through[axis]);
            let given = values
                .iter()
                .map(|value| section.beside_jump(held, value * unit));
            for at in given.chain(mean.filter(|_| values.is_empty())) {
                let mut axes = [std::slice::from_ref(&at); 2];
                axes[side] = &places;
                let values = section.values(axes);
                lines.push(Line {
                    section,
                    at,
                    values,
                });
            }
        }
        Ok(Self {
            held,
            along: plane[side],
            places,
            lines,
            style,
        })
    }

    /// f beside its departure, with a curve for each line.
    pub fn figure(&self, problem: &Problem) -> Figure {
        let (first, Style { units, .. }) = (self.lines[0].section, self.style);
        let divided =
            |values: &[f64], unit: f64| Vec::from_iter(values.iter().map(|value| value / unit));
        let places = divided(&self.places, units.along(self.along));
        let panel = |part: usize| {
            let curve = |(index, line): (usize, &Line)| {
                let values = divided(&line.values[part], units.of_f(first.view.plane));
                let caption = line
                    .section
                    .through()
                    .map(|_| line.section.caption(units).then(", "));
                let label: Label = caption.unwrap_or_default();
                Series::new(&places, &values, Colour::among(index, self.lines.len()))
                    .label(label.then(units.equation(self.held, line.at)))
            };
            LinePlot::new(
                units.axis(self.along),
                units.scales(first.view.plane)[part].clone(),
            )
            .series(self.lines.iter().enumerate().map(curve))
        };
        let bars = self.lines.iter().fold(Bars::default(), |bars, line| {
            bars.with(line.section.least).holding(&line.values)
        });
        let [range, swing] = bars.ranges(first.view, &self.style);
        let f = match (self.style.range, first.view.log) {
            (Some(_), true) => panel(0).log_y().y_within(range),
            (Some(_), false) => panel(0).y_within(range),
            // With room for the peak.
            (None, true) => panel(0).log_y().y_within([range[0], 2.0 * range[1]]),
            (None, false) => panel(0).y_covering(range),
        };
        let departure = match self.style.departure_range {
            Some(_) => panel(1).y_within(swing),
            None => panel(1).y_covering(swing),
        };
        (self.style).figure(problem, first, |title| {
            Figure::new(title, 2, [f, departure])
        })
    }

    /// Writes a row for each point of each line: in SI units, and then in any thermal ones.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        let rows =
            (self.lines.iter()).flat_map(|line| (0..POINTS).map(|point| self.row(line, point)));
        for (index, row) in rows.enumerate() {
            if index == 0 {
                csv.write_record(row.iter().map(|(header, _)| header))?;
            }
            csv.write_record(row.into_iter().map(|(_, value)| cell(value)))?;
        }
        csv.flush()
    }

    fn row(&self, line: &Line, point: usize) -> Vec<(String, f64)> {
        let (section, units) = (line.section, self.style.units);
        let value = |coordinate: Coordinate, elsewhere: Option<f64>| match coordinate {
            _ if coordinate == self.held => Some(line.at),
            _ if coordinate == self.along => Some(self.places[point]),
            _ => elsewhere,
        };
        let [x, y] =
            [0, 1].map(|axis| (axis < section.dimension).then(|| section.view.place[axis]));
        let place = [
            ("t", section.time),
            ("x", value(Coordinate::X, x)),
            ("y", y),
        ];
        let mut row: Vec<(String, f64)> = (place.into_iter())
            .filter_map(|(header, value)| Some((header.into(), value?)))
            .collect();

        let velocity = |(axis, coordinate): (usize, Coordinate)| {
            let speed = value(coordinate, section.through().map(|through| through[axis]))?;
            Some((coordinate.to_string(), speed, units.along(coordinate)))
        };
        let sample = |(header, values): (&str, &Vec<f64>)| {
            (
                header.to_string(),
                values[point],
                units.of_f(section.view.plane),
            )
        };
        let columns = (Coordinate::VELOCITIES
            .into_iter()
            .enumerate()
            .filter_map(velocity))
        .chain(["f", "departure"].into_iter().zip(&line.values).map(sample));
        row.extend(columns.clone().map(|(header, value, _)| (header, value)));
        if let Units::Thermal { .. } = units {
            row.extend(columns.map(|(header, value, unit)| (header + "_thermal", value / unit)));
        }
        row
    }
}
