//! A tree of bounding boxes, which finds those that hold a place however uneven their sizes are.

use std::ops::Range;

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

/// A balanced binary tree. The middle node of any subtree's range is its root.
#[derive(Debug)]
pub struct BoxTree(Vec<Node>);

#[derive(Debug)]
struct Node {
    index: usize,
    bounds: Bounds,
    subtree: Bounds,
}

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let node = |(index, bounds)| Node {
            index,
            bounds,
            subtree: bounds,
        };
        let mut nodes: Vec<Node> = boxes.into_iter().enumerate().map(node).collect();
        arrange(&mut nodes);
        Self(nodes)
    }

    /// The rising indices of the boxes that come within `margin` of a place along both axes.
    pub fn near(&self, place: Point, margin: f64) -> Vec<usize> {
        let is_near = |bounds: Bounds| {
            (bounds.into_iter().zip(place))
                .all(|((low, high), at)| (low - margin..=high + margin).contains(&at))
        };
        let mut found = Vec::new();
        let mut subtrees: Vec<Range<usize>> = std::iter::once(0..self.0.len()).collect();
        while let Some(range) = subtrees.pop() {
            let root = range.start + range.len() / 2;
            if !range.is_empty() && is_near(self.0[root].subtree) {
                found.extend(is_near(self.0[root].bounds).then_some(self.0[root].index));
                subtrees.extend([range.start..root, root + 1..range.end]);
            }
        }
        found.sort_unstable();
        found
    }
}

/// Halves the nodes across the axis along which their middles spread most.
fn arrange(nodes: &mut [Node]) {
    if nodes.len() < 2 {
        return;
    }
    let middle = |node: &Node, axis: usize| node.bounds[axis].0 + node.bounds[axis].1;
    let [x, y] = [0, 1].map(|axis| span(nodes.iter().map(|node| middle(node, axis))));
    let axis = usize::from(y.1 - y.0 > x.1 - x.0);
    let all = [0, 1].map(|axis| span(nodes.iter().flat_map(|n| <[f64; 2]>::from(n.bounds[axis]))));
    let (before, root, after) = nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| {
        middle(a, axis).total_cmp(&middle(b, axis))
    });
    root.subtree = all;
    arrange(before);
    arrange(after);
}
