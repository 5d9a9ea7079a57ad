//! Whether two meshes cover one region: the rim of each must follow that of the other.

use std::collections::HashSet;

use super::boxes::{self, BoxTree};
use super::layout::Layout;
use super::slack::Slack;
use super::{Point, dot, minus, norm};

/// The share of the longer of two sides that they may be apart, beyond their slacks. It covers a
/// curve whose bend changes along a side.
const APART: f64 = 0.02;
/// Where each side is looked at.
const SHARES: [f64; 4] = [0.0, 0.25, 0.5, 0.75];
/// The steps to the nearest place of a parabola, each of which gains a digit or more.
const STEPS: usize = 6;

/// A place on the rim of `layout` where `other` has no rim. Beyond their slacks, the two may be no
/// more than `tolerance` apart.
pub fn stray_place(layout: &Layout, other: &Layout, tolerance: f64) -> Option<Point> {
    let (rim, other) = (Rim::new(layout), Rim::new(other));
    rim.slacks.iter().find_map(|slack| {
        let length = rim.length(slack);
        let places = SHARES.map(|share| (rim.at(slack, share), length * slack.distance_at(share)));
        let is_stray = |&(place, doubt): &(Point, f64)| {
            let near = other.tree.near(place, doubt + APART * length);
            !near.into_iter().any(|index| {
                let (theirs, their_length) =
                    (&other.slacks[index], other.length(&other.slacks[index]));
                let share = other.nearest(theirs, place);
                let doubt = doubt + their_length * theirs.distance_at(share);
                norm(minus(place, other.at(theirs, share)))
                    <= doubt + tolerance.min(APART * length.max(their_length))
            })
        };
        places.into_iter().find(is_stray).map(|place| place.0)
    })
}

struct Rim<'a> {
    layout: &'a Layout,
    slacks: Vec<Slack>,
    /// Where the curve of each side may be.
    tree: BoxTree,
}

impl<'a> Rim<'a> {
    fn new(layout: &'a Layout) -> Self {
        let slacks = layout.slacks(&HashSet::new());
        let reach = |slack: &Slack| {
            let (ends, (cell, side)) = (layout.ends(slack.side), slack.side);
            let bulge = layout.cells[cell].bulge(side).abs();
            let share = 2.0 * bulge + 0.25 * slack.slope + APART;
            boxes::about(&ends, share * norm(minus(ends[0], ends[1])))
        };
        Self {
            layout,
            tree: BoxTree::new(slacks.iter().map(reach)),
            slacks,
        }
    }

    fn at(&self, slack: &Slack, share: f64) -> Point {
        self.layout.cells[slack.side.0].on_side(slack.side.1, share)
    }

    fn length(&self, slack: &Slack) -> f64 {
        let [from, to] = self.layout.ends(slack.side);
        norm(minus(to, from))
    }

    /// How far along a side it is nearest to a place.
    fn nearest(&self, slack: &Slack, place: Point) -> f64 {
        (0..STEPS).fold(0.5, |share, _| {
            let tangent = minus(self.at(slack, share + 0.5), self.at(slack, share - 0.5));
            let step = dot(minus(place, self.at(slack, share)), tangent) / dot(tangent, tangent);
            (share + step).clamp(0.0, 1.0)
        })
    }
}
