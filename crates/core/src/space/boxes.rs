//! A tree of bounding boxes, which finds those that hold a place however uneven their sizes are.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Point;
use crate::math::span;

/// The least and the greatest coordinate along each axis.
pub type Bounds = [(f64, f64); 2];

/// The box about some points, and `margin` beyond them.
pub fn about(points: &[Point], margin: f64) -> Bounds {
    [0, 1].map(|axis| {
        let (low, high) = span(points.iter().map(|point| point[axis]));
        (low - margin, high + margin)
    })
}

/// The boxes, each with its index.
#[derive(Debug)]
pub struct BoxTree(RTree<GeomWithData<Rectangle<Point>, usize>>);

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let leaf = |([x, y], index): (Bounds, usize)| {
            GeomWithData::new(Rectangle::from_corners([x.0, y.0], [x.1, y.1]), index)
        };
        Self(RTree::bulk_load(
            boxes.into_iter().zip(0..).map(leaf).collect(),
        ))
    }

    /// The rising indices of the boxes that come within `margin` of a place along both axes.
    pub fn near(&self, place: Point, margin: f64) -> Vec<usize> {
        let [low, high] = [-margin, margin].map(|shift| place.map(|part| part + shift));
        let leaves = (self.0).locate_in_envelope_intersecting(AABB::from_corners(low, high));
        let mut found: Vec<usize> = leaves.map(|leaf| leaf.data).collect();
        found.sort_unstable();
        found
    }
}
