//! Fits a rectangle of the plane into a frame, with one scale for both directions.

use super::axes::{Axis, Side};
use super::canvas::Area;
use super::label::Quantity;
use super::polyline::Point;
use super::scale::Scale;

/// The side in pixels of a square region. Others get as many pixels, up to [`LARGEST`].
const SQUARE: f64 = 440.0;
const LARGEST: [f64; 2] = [1200.0, 1000.0];
/// Between the region and the frame, which would otherwise hide its boundaries.
const MARGIN: i32 = 8;
/// The least side of a frame: what a region of 1:20 gets.
const NARROWEST: i32 = 50 + 2 * MARGIN;
const UNITS: [(f64, &str); 5] = [
    (1e-9, "nm"),
    (1e-6, "µm"),
    (1e-3, "mm"),
    (1.0, "m"),
    (1e3, "km"),
];

/// The ranges of x and y in metres.
#[derive(Clone, Copy)]
pub struct Bounds([Scale; 2]);

impl Bounds {
    /// The tightest bounds that hold those of `points` that are finite.
    pub fn holding(points: impl Iterator<Item = Point> + Clone) -> Self {
        Self([0, 1].map(|axis| Scale::holding(points.clone().map(|point| point[axis]), false)))
    }

    /// The pixels that the region deserves across and up.
    pub fn pixels(self) -> [i32; 2] {
        let lengths = self.lengths();
        let even = SQUARE / (lengths[0].sqrt() * lengths[1].sqrt());
        let density = even.min(self.density_within(LARGEST));
        lengths.map(|length| ((length * density).round() as i32).max(1))
    }

    /// The size of the frame that suits the region.
    pub fn frame_size(self) -> [i32; 2] {
        self.pixels().map(|side| (side + 2 * MARGIN).max(NARROWEST))
    }

    /// The region as large as it can be in the middle of `frame`.
    pub fn view(self, frame: Area) -> View {
        let room = [frame.width, frame.height].map(|side| f64::from(side - 2 * MARGIN));
        View {
            frame,
            centre: self.0.map(|range| (range.start + range.end) / 2.0),
            density: self.density_within(room),
        }
    }

    /// The axes of a frame of `size`, both in the unit that suits the longer side.
    pub fn axes(self, size: [i32; 2]) -> [Axis; 2] {
        let view = self.view(Area::new(0, 0, size[0], size[1]));
        let [width, height] = self.lengths();
        let fitting = UNITS.iter().rfind(|unit| unit.0 <= width.max(height));
        let &(metres, unit) = fitting.unwrap_or(&UNITS[0]);
        [(0, "x", Side::Bottom), (1, "y", Side::Left)].map(|(axis, name, side)| {
            // An axis runs between the centres of the frame's outermost pixels.
            let half = f64::from(size[axis] - 1) / 2.0 / view.density;
            let ends = [-half, half].map(|offset| (view.centre[axis] + offset) / metres);
            let scale = Scale::holding(ends, false);
            Axis::new(&Quantity::new(name, unit), scale, side, size[axis], 0.0)
        })
    }

    fn lengths(self) -> [f64; 2] {
        self.0.map(|range| range.end - range.start)
    }

    fn density_within(self, room: [f64; 2]) -> f64 {
        let [width, height] = self.lengths();
        (room[0] / width).min(room[1] / height)
    }
}

/// Where points in metres fall on the canvas.
#[derive(Clone, Copy)]
pub struct View {
    frame: Area,
    centre: Point,
    /// Pixels per metre.
    density: f64,
}

impl View {
    /// The place of `point` on the canvas, where y runs down.
    pub fn place(self, [x, y]: Point) -> Point {
        [
            f64::from(self.frame.across(0.5)) + self.density * (x - self.centre[0]),
            f64::from(self.frame.up(0.5)) - self.density * (y - self.centre[1]),
        ]
    }

    /// The pixels of the frame that a rectangle covers: at least one each way.
    pub fn area(self, x_range: [f64; 2], y_range: [f64; 2]) -> Area {
        let corner = |point| {
            let ([x, y], frame) = (self.place(point).map(|at| at.round() as i32), self.frame);
            [
                x.clamp(frame.x, frame.right() - 1),
                y.clamp(frame.y, frame.bottom() - 1),
            ]
        };
        let [left, top] = corner([x_range[0], y_range[1]]);
        let [right, bottom] = corner([x_range[1], y_range[0]]);
        Area::new(left, top, (right - left).max(1), (bottom - top).max(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axes_agree_with_the_drawing() {
        let corners = [[-1e-3, 2e-3], [19e-3, 3e-3]];
        let (bounds, frame) = (
            Bounds::holding(corners.into_iter()),
            Area::new(7, 9, 500, 300),
        );
        let [x_axis, y_axis] = bounds.axes([frame.width, frame.height]);
        for corner @ [x, y] in corners {
            let by_axes = [
                frame.across(x_axis.scale.place(1e3 * x).unwrap()),
                frame.up(y_axis.scale.place(1e3 * y).unwrap()),
            ];
            let drawn = bounds.view(frame).place(corner);
            assert!((0..2).all(|axis| (drawn[axis] - f64::from(by_axes[axis])).abs() < 1e-3));
        }
    }
}
