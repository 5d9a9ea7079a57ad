//! A panel of values on a regular grid, shown as colours.

use super::axes::{Axis, Side};
use super::canvas::{Area, Canvas};
use super::colour::Rgb;
use super::label::{Label, Quantity};
use super::scale::Scale;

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
    /// Dark to light.
    Sequential,
    /// Blue through white to red.
    Diverging,
    /// Dark to light by the logarithm. Zero and below is darkest.
    Log,
}

/// A coloured grid with a colour bar.
#[derive(Clone, Debug)]
pub struct HeatMap {
    pub(super) title: Label,
    x: Quantity,
    y: Quantity,
    pub(super) shading: Shading,
}

impl HeatMap {
    /// The side of a map. A grid with this many cells each way has one for every pixel, at a
    /// [zoom](super::Figure::zoom) of one.
    pub const PIXELS: usize = 320;

    /// A panel that shows `value` over `x` and `y`, with a colour bar that spans `range`.
    pub fn new(
        x: Quantity,
        y: Quantity,
        value: Quantity,
        grid: Grid,
        colours: ColourScale,
        range: [f64; 2],
    ) -> Self {
        Self {
            title: Label::default(),
            x,
            y,
            shading: Shading {
                value,
                grid,
                colours,
                range,
            },
        }
    }

    /// Puts a title above the panel.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    pub(super) fn axes(&self, [width, height]: [i32; 2]) -> [Axis; 2] {
        [
            Axis::new(
                &self.x,
                Scale::holding(self.shading.grid.x_range, false),
                Side::Bottom,
                width,
                0.0,
            ),
            Axis::new(
                &self.y,
                Scale::holding(self.shading.grid.y_range, false),
                Side::Left,
                height,
                0.0,
            ),
        ]
    }
}

/// A grid and the colours that stand for its values.
#[derive(Clone, Debug)]
pub(super) struct Shading {
    pub value: Quantity,
    pub grid: Grid,
    pub colours: ColourScale,
    pub range: [f64; 2],
}

impl Shading {
    pub fn bar_axis(&self, side: Side, length: i32) -> Axis {
        Axis::new(&self.value, self.scale(), side, length, 0.0)
    }

    /// Colours `bar` with the key to the data, rising along its longer side.
    pub fn draw_bar(&self, canvas: &mut Canvas, bar: Area) {
        let (shade, Area { width, height, .. }) = (self.shades(), canvas.zoomed(bar));
        canvas.paint(bar, |column, row| {
            shade(if width > height {
                (column as f32 + 0.5) / width as f32
            } else {
                1.0 - (row as f32 + 0.5) / height as f32
            })
        });
    }

    /// Colours `frame` with the data, and with `missing` where they are NaN.
    pub fn draw(&self, canvas: &mut Canvas, frame: Area, missing: Rgb) {
        let (scale, shade) = (self.scale(), self.shades());
        let columns = self.grid.columns;
        let rows = self.grid.values.len().checked_div(columns).unwrap_or(0);
        if rows == 0 {
            return canvas.fill(frame, missing);
        }
        let pixels = canvas.zoomed(frame);
        let (width, height) = (pixels.width as usize, pixels.height as usize);
        let cell =
            |pixel: usize, pixels: usize, cells: usize| (2 * pixel + 1) * cells / (2 * pixels);
        let across: Vec<usize> = (0..width).map(|x| cell(x, width, columns)).collect();
        let down: Vec<usize> = (0..height).rev().map(|y| cell(y, height, rows)).collect();
        canvas.paint(frame, |x, y| {
            let value = self.grid.values[down[y] * columns + across[x]];
            match scale.place(value) {
                Some(place) => shade(place),
                None if value.is_nan() => missing,
                None => shade(f32::from(value > 1.0)),
            }
        });
    }

    fn scale(&self) -> Scale {
        Scale::holding(self.range, self.colours == ColourScale::Log)
    }

    /// The colour of each place from 0 to 1.
    fn shades(&self) -> impl Fn(f32) -> Rgb {
        let shades: [Rgb; SHADES] = std::array::from_fn(|index| {
            match self.colours {
                ColourScale::Diverging => {
                    colorous::RED_BLUE.eval_rational(SHADES - 1 - index, SHADES)
                }
                _ => colorous::VIRIDIS.eval_rational(index, SHADES),
            }
            .into_array()
        });
        move |place| shades[((place * SHADES as f32) as usize).min(SHADES - 1)]
    }
}
