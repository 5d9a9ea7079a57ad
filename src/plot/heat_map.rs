//! A panel of values on a regular grid, shown as colours.

use super::axes::{Axis, Side};
use super::canvas::{Area, Canvas};
use super::colour::{MISSING, Rgb};
use super::label::{Label, Quantity};
use super::resample::resample;
use super::scale::Scale;

/// How far below the peak a logarithmic scale reaches, unless its range is fixed.
const LOG_DECADES: f64 = 6.0;
/// Odd, so that zero has a shade of its own.
const SHADES: usize = 255;

/// Values at the centres of equal cells.
#[derive(Clone, Debug)]
pub struct Grid {
    /// Row after row from the lowest y, with x varying fastest. NaN is drawn grey.
    pub values: Vec<f64>,
    /// The number of cells along x.
    pub columns: usize,
    /// The outer edges of the first and the last column, ascending.
    pub x_range: [f64; 2],
    /// The outer edges of the first and the last row, ascending.
    pub y_range: [f64; 2],
}

/// How values become colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColourScale {
    /// Dark to light, from the least value to the greatest.
    Sequential,
    /// Blue through white to red, symmetric about zero.
    Diverging,
    /// Dark to light over at most six decades. Anything lower, or negative, is darkest.
    Log,
}

/// A coloured grid with a colour bar.
#[derive(Clone, Debug)]
pub struct HeatMap {
    pub(super) title: Label,
    x: Quantity,
    y: Quantity,
    value: Quantity,
    grid: Grid,
    colours: ColourScale,
    range: Option<[f64; 2]>,
    smooth: bool,
}

impl HeatMap {
    /// A panel that shows `value` over `x` and `y`, each cell in one colour.
    pub fn new(
        x: Quantity,
        y: Quantity,
        value: Quantity,
        grid: Grid,
        colours: ColourScale,
    ) -> Self {
        Self {
            title: Label::default(),
            x,
            y,
            value,
            grid,
            colours,
            range: None,
            smooth: false,
        }
    }

    /// Puts a title above the panel.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// Fixes the ends of the colour bar, so that panels or frames can be compared.
    pub fn range(mut self, range: [f64; 2]) -> Self {
        self.range = Some(range);
        self
    }

    /// Interpolates between the cell centres.
    pub fn smooth(mut self) -> Self {
        self.smooth = true;
        self
    }

    pub(super) fn axes(&self, [width, height]: [i32; 2]) -> [Axis; 2] {
        [
            Axis::new(
                &self.x,
                Scale::holding(self.grid.x_range, false),
                Side::Bottom,
                width,
                0.0,
            ),
            Axis::new(
                &self.y,
                Scale::holding(self.grid.y_range, false),
                Side::Left,
                height,
                0.0,
            ),
        ]
    }

    pub(super) fn bar_axis(&self, height: i32) -> Axis {
        let values = self
            .range
            .as_ref()
            .map_or(&self.grid.values[..], |range| range);
        let values = values.iter().copied();
        let mut scale = match self.colours {
            ColourScale::Diverging => Scale::holding(values.flat_map(|v| [v, -v]), false),
            colours => Scale::holding(values, colours == ColourScale::Log),
        };
        if scale.log && self.range.is_none() {
            scale.start = scale.start.max(scale.end - LOG_DECADES);
        }
        Axis::new(&self.value, scale, Side::Right, height, 0.0)
    }

    /// Colours `frame` with the data and `bar` with the key to them.
    pub(super) fn draw(&self, canvas: &mut Canvas, frame: Area, bar: Area, scale: Scale) {
        let shades = self.shades();
        let shade = |place: f32| shades[((place * SHADES as f32) as usize).min(SHADES - 1)];
        canvas.paint(bar, |_, row| {
            shade(1.0 - (row as f32 + 0.5) / bar.height as f32)
        });

        let columns = self.grid.columns;
        let rows = self.grid.values.len().checked_div(columns).unwrap_or(0);
        if rows == 0 {
            return canvas.fill(frame, MISSING);
        }
        let place = |&value: &f64| match scale.place(value) {
            // Values a little off the scale still shape the interpolation; wild ones must not.
            Some(place) => place.clamp(-0.1, 1.1),
            None if value.is_nan() => f32::NAN,
            None => f32::from(value > 1.0),
        };
        let places: Vec<f32> = self.grid.values.iter().map(place).collect();
        let (width, height) = (frame.width as usize, frame.height as usize);
        let tall: Vec<Vec<f32>> = (0..columns)
            .map(|column| {
                resample(
                    |row| places[row * columns + column],
                    rows,
                    height,
                    self.smooth,
                )
            })
            .collect();
        let pixels: Vec<Vec<f32>> = (0..height)
            .rev()
            .map(|y| resample(|column| tall[column][y], columns, width, self.smooth))
            .collect();
        canvas.paint(frame, |x, y| {
            let place = pixels[y][x];
            if place.is_nan() {
                MISSING
            } else {
                shade(place)
            }
        });
    }

    fn shades(&self) -> [Rgb; SHADES] {
        std::array::from_fn(|index| {
            match self.colours {
                ColourScale::Diverging => {
                    colorous::RED_BLUE.eval_rational(SHADES - 1 - index, SHADES)
                }
                _ => colorous::VIRIDIS.eval_rational(index, SHADES),
            }
            .into_array()
        })
    }
}
