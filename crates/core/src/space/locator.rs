//! Finds the cells that hold a place.

use super::basis::centre;
use super::boxes::{self, Bounds, BoxTree};
use super::layout::{Cell, Layout, Shape};
use super::{Point, minus, norm};
use crate::math::span;

/// A place counts as in a cell within this share of the cell's size,
const ON_SIDE: f64 = 1e-9;
/// and as in the mesh within this: about how far the parabola of a side strays from a circle.
const NEAR_SIDE: f64 = 1e-3;
const NEWTON_STEPS: usize = 12;

/// Where each cell may reach.
#[derive(Debug)]
pub struct Locator(BoxTree);

/// The place of a cell that is nearest to some other.
struct Hit {
    cell: usize,
    reference: Point,
    /// Between the two places.
    distance: f64,
    size: f64,
}

impl Locator {
    pub fn new(layout: &Layout) -> Self {
        Self(BoxTree::new(layout.cells.iter().map(reach)))
    }

    /// Each cell that holds a place, with its reference coordinates; none if it is outside.
    pub fn find(&self, layout: &Layout, place: Point) -> Vec<(usize, Point)> {
        let near = self.0.near(place, 0.0).into_iter();
        let mut hits: Vec<Hit> = near.map(|cell| hit(layout, cell, place)).collect();
        hits.retain(|hit| hit.distance <= NEAR_SIDE * hit.size);
        let least = span(hits.iter().map(|hit| hit.distance)).0;
        hits.retain(|hit| hit.distance <= least + ON_SIDE * hit.size);
        hits.iter().map(|hit| (hit.cell, hit.reference)).collect()
    }
}

/// The place of the mesh that is about the nearest to one outside it.
pub fn nearest(layout: &Layout, place: Point) -> Option<(usize, Point)> {
    let hits = layout.rim().map(|((cell, _), _)| hit(layout, cell, place));
    let hit = hits.min_by(|a, b| a.distance.total_cmp(&b.distance))?;
    Some((hit.cell, hit.reference))
}

/// A curved side bulges past its three points.
fn reach(cell: &Cell) -> Bounds {
    boxes::about(&cell.points, 0.0).map(|(low, high)| {
        let margin = 0.15 * (high - low) + NEAR_SIDE * size(cell);
        (low - margin, high + margin)
    })
}

fn size(cell: &Cell) -> f64 {
    span(
        cell.points
            .iter()
            .map(|&point| norm(minus(point, cell.points[0]))),
    )
    .1
}

/// Newton's method, kept within the cell, where the map is regular.
fn hit(layout: &Layout, index: usize, place: Point) -> Hit {
    let cell = &layout.cells[index];
    let mut reference = centre(cell.shape());
    for _ in 0..NEWTON_STEPS {
        let ([a, b], gap) = (
            cell.tangents(reference),
            minus(place, cell.place(reference)),
        );
        let jacobian = a[0] * b[1] - a[1] * b[0];
        let step = [gap[0] * b[1] - gap[1] * b[0], a[0] * gap[1] - a[1] * gap[0]];
        let mut next = [0, 1].map(|axis| (reference[axis] + step[axis] / jacobian).clamp(0.0, 1.0));
        if cell.shape() == Shape::Triangle {
            let excess = 0.5 * (next[0] + next[1] - 1.0).max(0.0);
            next = next.map(|coordinate| coordinate - excess);
        }
        if norm(minus(next, std::mem::replace(&mut reference, next))) < 1e-14 {
            break;
        }
    }
    Hit {
        cell: index,
        reference,
        distance: norm(minus(place, cell.place(reference))),
        size: size(cell),
    }
}
