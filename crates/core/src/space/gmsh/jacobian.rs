//! Which way a cell winds, and whether its map can be inverted.

use crate::space::Point;
use crate::space::layout::{Cell, Shape, combine};

/// Intervals between samples along a side. The Jacobian is at most cubic in each coordinate, so
/// only a very shallow dip can hide between them.
const INTERVALS: usize = 16;
/// A Jacobian below this share of the cell's largest counts as zero. Gmsh places the nodes of a
/// curve to about 1e-9 of its length, so a straight corner does not give exactly zero.
const VANISHING: f64 = 1e-6;
/// A cell whose thickness is below this share of its length counts as flat.
const FLAT: f64 = 1e-10;

/// What the sign of the Jacobian says of a cell.
pub(super) enum Winding {
    Anticlockwise,
    Clockwise,
    /// It is zero throughout.
    Flat,
    /// It falls to zero at this place.
    Pinched(Point),
    /// It has the wrong sign at this place.
    Tangled(Point),
}

/// Samples the Jacobian over a cell, with its sides and corners.
pub(super) fn winding(cell: &Cell) -> Winding {
    // Moved to the origin, a small cell loses no digits to its distance from it.
    let mut local = cell.clone();
    for point in &mut local.points {
        *point = combine(&[1.0, -1.0], &[*point, cell.points[0]]);
    }
    let size = (local.points.iter().flatten()).fold(0.0, |size, x| x.abs().max(size));

    let samples = samples(&local);
    let sign = samples.iter().map(|sample| sample.0).sum::<f64>().signum();
    let (mut least, mut largest, mut worst) = (f64::INFINITY, 0.0, [0.0; 2]);
    for (jacobian, reference) in samples {
        largest = jacobian.abs().max(largest);
        if sign * jacobian < least {
            (least, worst) = (sign * jacobian, reference);
        }
    }
    if largest <= FLAT * size * size {
        Winding::Flat
    } else if least < -VANISHING * largest {
        Winding::Tangled(cell.place(worst))
    } else if least <= VANISHING * largest {
        Winding::Pinched(cell.place(worst))
    } else if sign > 0.0 {
        Winding::Anticlockwise
    } else {
        Winding::Clockwise
    }
}

/// The Jacobian on a lattice of the reference cell, each value with its reference point.
fn samples(cell: &Cell) -> Vec<(f64, Point)> {
    let lattice: [f64; INTERVALS + 1] = std::array::from_fn(|i| i as f64 / INTERVALS as f64);
    // The map is a parabola along a lattice line. So a central difference gives its slope exactly,
    // and the slopes at the line's two ends give those between.
    let slope = |ahead, behind| combine(&[1.0, -1.0], &[cell.place(ahead), cell.place(behind)]);
    let rows = lattice.map(|s| [0.0, 1.0].map(|r| slope([r + 0.5, s], [r - 0.5, s])));
    let columns = lattice.map(|r| [0.0, 1.0].map(|s| slope([r, s + 0.5], [r, s - 0.5])));

    let mut samples = Vec::with_capacity(lattice.len().pow(2));
    for (s, row) in lattice.into_iter().zip(&rows) {
        for (r, column) in lattice.into_iter().zip(&columns) {
            if cell.shape() == Shape::Quadrilateral || r + s <= 1.0 {
                let [x_r, y_r] = combine(&[1.0 - r, r], row);
                let [x_s, y_s] = combine(&[1.0 - s, s], column);
                samples.push((x_r * y_s - x_s * y_r, [r, s]));
            }
        }
    }
    samples
}
