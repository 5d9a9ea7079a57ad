//! Spreads values at the points of a lattice over the pixels of a picture.

use boltzmix_core::math::span;
use boltzmix_core::space::{Point, minus};
use boltzmix_solver::flow::Lattice;

use crate::plot::{Grid, RegionPlot};

/// A pixel on the side of a triangle belongs to it despite rounding.
const ON_SIDE: f64 = 1e-9;

/// The pixels of a region's bounding box.
pub struct Raster {
    ranges: [[f64; 2]; 2],
    columns: usize,
    /// Row after row, the corners of the triangle around each pixel with their weights; `None`
    /// outside the gas.
    pixels: Vec<Option<[(usize, f64); 3]>>,
}

impl Raster {
    /// Finds the triangle of each pixel.
    pub fn new(lattice: &Lattice) -> Self {
        let ranges: [[f64; 2]; 2] =
            [0, 1].map(|axis| span(lattice.places.iter().map(|place| place[axis])).into());
        let size = RegionPlot::raster_size(ranges[0], ranges[1]);
        // The centres of the pixels are at whole numbers.
        let in_pixels = |point: usize| -> Point {
            [0, 1].map(|axis| {
                let [low, high] = ranges[axis];
                (lattice.places[point][axis] - low) / (high - low) * size[axis] as f64 - 0.5
            })
        };
        let mut pixels = vec![None; size[0] * size[1]];
        let triangles = (lattice.cells.iter())
            .flat_map(|cell| cell[1..].windows(2).map(|pair| [cell[0], pair[0], pair[1]]));
        for points in triangles {
            let corners = points.map(in_pixels);
            let [columns, rows] = [0, 1].map(|axis| {
                let (low, high) = span(corners.map(|corner| corner[axis]));
                low as usize..=(high.ceil() as usize).min(size[axis] - 1)
            });
            for (column, row) in rows.flat_map(|row| columns.clone().map(move |at| (at, row))) {
                let weights = barycentric(corners, [column as f64, row as f64]);
                if weights.iter().all(|&weight| weight >= -ON_SIDE) {
                    pixels[row * size[0] + column] =
                        Some([0, 1, 2].map(|k| (points[k], weights[k])));
                }
            }
        }
        Self {
            ranges,
            columns: size[0],
            pixels,
        }
    }

    /// Interpolates `values`, one for each point of the lattice. The outside is NaN.
    pub fn grid(&self, values: &[f64]) -> Grid {
        let blend = |corners: [(usize, f64); 3]| {
            corners
                .iter()
                .map(|&(point, weight)| weight * values[point])
                .sum()
        };
        Grid {
            values: self
                .pixels
                .iter()
                .map(|pixel| pixel.map_or(f64::NAN, blend))
                .collect(),
            columns: self.columns,
            x_range: self.ranges[0],
            y_range: self.ranges[1],
        }
    }
}

fn barycentric(corners: [Point; 3], place: Point) -> [f64; 3] {
    let areas = [1, 2, 0].map(|k| {
        let [a, b] = [k, (k + 1) % 3].map(|corner| minus(corners[corner], place));
        a[0] * b[1] - a[1] * b[0]
    });
    areas.map(|area| area / areas.iter().sum::<f64>())
}
