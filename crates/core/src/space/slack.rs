//! How far the curve that a side of the rim stands for may stray from it.
//!
//! A mesh does not say whether a kink between two sides is a corner, or comes of cutting a curve
//! into chords. One that is sharper than any in a meshed circle is taken as a corner.

use std::collections::{HashMap, HashSet};

use super::layout::Layout;
use super::side::Side;
use super::{Point, dot};

/// The sharpest kink of a curve, in degrees. Gmsh gives a circle at least six sides.
const SHARPEST_KINK: f64 = 65.0;
/// The same next to a side that was drawn as a curve of its own. Only a polygon of sixteen such
/// sides or more is meant as a circle.
const SHARPEST_DRAWN_KINK: f64 = 24.0;
/// A side that bulges by less than this share of its length is straight but for rounding.
const STRAIGHT: f64 = 1e-6;

/// A side of the rim, with the doubt about its course.
#[derive(Clone, Copy, Debug)]
pub struct Slack {
    /// The side.
    pub side: Side,
    /// Its boundary.
    pub boundary: usize,
    /// The greatest slope of the curve against the side. That is at its ends.
    pub slope: f64,
    is_straight: bool,
}

impl Slack {
    /// The greatest slope `share` of the way along. In its middle a side runs as the curve does.
    pub fn slope_at(&self, share: f64) -> f64 {
        self.slope * (2.0 * share - 1.0).abs()
    }

    /// The greatest distance there, over the side's length. The side's nodes lie on the curve.
    pub fn distance_at(&self, share: f64) -> f64 {
        let slope = match self.is_straight {
            true => self.slope,
            false => self.slope_at(share),
        };
        slope * share * (1.0 - share)
    }
}

impl Layout {
    /// The slack of each side of [`Self::rim`]. Those in `drawn` are each a whole curve of the
    /// geometry that was meshed.
    pub fn slacks(&self, drawn: &HashSet<Side>) -> Vec<Slack> {
        let vertex = |(cell, side): Side, end: usize| {
            let corners = &self.cells[cell].corners;
            corners[(side + end) % corners.len()]
        };
        let normal = |(cell, side): Side, end: usize| self.cells[cell].normal(side, end as f64).0;
        // By end, the side that has that end at a vertex.
        let at_vertex = [0, 1].map(|end| -> HashMap<usize, Side> {
            (self.rim().map(|(side, _)| (vertex(side, end), side))).collect()
        });
        let slack = |(side, boundary): (Side, usize)| {
            let kinks = [0, 1].into_iter().filter_map(|end| {
                let next = at_vertex[1 - end].get(&vertex(side, end))?;
                Some(angle(normal(side, end), normal(*next, 1 - end)))
            });
            let kink =
                (kinks.filter(|kink| kink.to_degrees() <= SHARPEST_KINK)).fold(0.0, f64::max);
            let bulge = self.cells[side.0].bulge(side.1).abs();
            let is_straight = bulge < STRAIGHT;
            let sharpest = match is_straight && drawn.contains(&side) {
                true => SHARPEST_DRAWN_KINK,
                false => SHARPEST_KINK,
            };
            // The circle through a parabola's three nodes leaves its ends at this angle.
            let to_circle = 2.0 * (2.0 * bulge).atan() - (4.0 * bulge).atan();
            Slack {
                side,
                boundary,
                slope: (kink.min(0.5 * sharpest.to_radians()) + to_circle).tan(),
                is_straight,
            }
        };
        self.rim().map(slack).collect()
    }
}

/// Between two unit vectors.
fn angle(a: Point, b: Point) -> f64 {
    (a[0] * b[1] - a[1] * b[0]).atan2(dot(a, b)).abs()
}
