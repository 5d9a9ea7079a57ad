//! The cells of a plane mesh: where they lie, how they join, and which sides are boundaries.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::periodic::Join;
use super::{Point, Side};

/// The nodes of the second-order reference triangle, in Gmsh's order.
const TRIANGLE: [Point; 6] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [0.0, 1.0],
    [0.5, 0.0],
    [0.5, 0.5],
    [0.0, 0.5],
];
/// The nodes of the second-order reference square, in Gmsh's order.
const SQUARE: [Point; 9] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [1.0, 1.0],
    [0.0, 1.0],
    [0.5, 0.0],
    [1.0, 0.5],
    [0.5, 1.0],
    [0.0, 0.5],
    [0.5, 0.5],
];

/// The shape of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    /// The image of the triangle (0, 0), (1, 0), (0, 1).
    Triangle,
    /// The image of the unit square.
    Quadrilateral,
}

impl Shape {
    /// The corners of the reference cell, anticlockwise from the origin.
    pub fn corners(self) -> &'static [Point] {
        match self {
            Self::Triangle => &TRIANGLE[..3],
            Self::Quadrilateral => &SQUARE[..4],
        }
    }

    /// Where a cell's [`Cell::points`] lie in the reference cell.
    pub(super) fn nodes(self) -> &'static [Point] {
        match self {
            Self::Triangle => &TRIANGLE,
            Self::Quadrilateral => &SQUARE,
        }
    }

    /// The corners of each quarter of the reference cell, as indices into its nodes.
    fn quarters(self) -> [&'static [usize]; 4] {
        match self {
            Self::Triangle => [&[0, 3, 5], &[3, 1, 4], &[5, 4, 2], &[4, 5, 3]],
            Self::Quadrilateral => [&[0, 4, 8, 7], &[4, 1, 5, 8], &[8, 5, 2, 6], &[7, 8, 6, 3]],
        }
    }
}

/// A triangle or a quadrilateral, whose sides may be parabolas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    /// The ids of its vertices, anticlockwise. Neighbours share the two ids of their common side.
    pub corners: Vec<usize>,
    /// Its 6 or 9 points in Gmsh's order: the corners, the middles of the sides, and the centre of
    /// a quadrilateral.
    pub points: Vec<Point>,
    /// For side k, from corner k to corner k + 1: its index in [`Layout::names`], or `None` for an
    /// inner side.
    pub boundaries: Vec<Option<usize>>,
}

impl Cell {
    /// Its shape, by the number of its corners.
    pub fn shape(&self) -> Shape {
        match self.corners.len() {
            3 => Shape::Triangle,
            _ => Shape::Quadrilateral,
        }
    }

    /// The image of a point of the reference cell under the quadratic map through the points.
    pub fn place(&self, reference: Point) -> Point {
        let [r, s] = reference;
        match self.shape() {
            Shape::Triangle => {
                let t = 1.0 - r - s;
                let [a, b, c] = [t, r, s].map(|share| share * (2.0 * share - 1.0));
                let weights = [a, b, c, 4.0 * t * r, 4.0 * r * s, 4.0 * s * t];
                combine(&weights, &self.points)
            }
            Shape::Quadrilateral => {
                let [along, across] = reference.map(parabolas);
                let weights =
                    SQUARE.map(|[x, y]| along[(2.0 * x) as usize] * across[(2.0 * y) as usize]);
                combine(&weights, &self.points)
            }
        }
    }

    /// The quarter whose corners are the given nodes. `vertices` holds the id of every node.
    fn quarter(&self, nodes: &[usize], vertices: &[usize]) -> Self {
        let shape = self.shape();
        let count = nodes.len();
        let [origin, right, above] = [0, 1, count - 1].map(|k| shape.nodes()[nodes[k]]);
        let within =
            |&[r, s]: &Point| self.place(combine(&[1.0 - r - s, r, s], &[origin, right, above]));
        // Half of a side joins a corner to that side's middle; no other side touches a corner.
        let boundary = |k: usize| {
            let (from, to) = (nodes[k], nodes[(k + 1) % count]);
            if from.min(to) < count {
                self.boundaries[from.max(to) - count]
            } else {
                None
            }
        };
        Self {
            corners: nodes.iter().map(|&node| vertices[node]).collect(),
            points: shape.nodes().iter().map(within).collect(),
            boundaries: (0..count).map(boundary).collect(),
        }
    }
}

/// A conforming mesh of a plane region.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// The cells.
    pub cells: Vec<Cell>,
    /// The names of the boundaries.
    pub names: Vec<String>,
    /// The periodic sides in pairs, where their names do not imply them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub joins: Vec<Join>,
}

impl Layout {
    /// The same region with each cell cut into four. The quarters of cell i are cells 4i to
    /// 4i + 3, and quarter k holds its corner k. The old vertices keep their ids.
    pub fn split(&self) -> Self {
        let used = self.cells.iter().flat_map(|cell| &cell.corners);
        let mut next = used.max().map_or(0, |last| last + 1);
        let mut new_vertex = || {
            next += 1;
            next - 1
        };
        let mut middles = HashMap::new();
        let mut cells = Vec::with_capacity(4 * self.cells.len());
        for cell in &self.cells {
            let mut vertices = cell.corners.clone();
            for (k, &from) in cell.corners.iter().enumerate() {
                let to = cell.corners[(k + 1) % cell.corners.len()];
                let middle = middles.entry((from.min(to), from.max(to)));
                vertices.push(*middle.or_insert_with(&mut new_vertex));
            }
            if cell.shape() == Shape::Quadrilateral {
                vertices.push(new_vertex());
            }
            let quarters = cell.shape().quarters();
            cells.extend(quarters.map(|nodes| cell.quarter(nodes, &vertices)));
        }
        let half = |(cell, side): Side, end: usize| {
            let corner = (side + end) % self.cells[cell].corners.len();
            (4 * cell + corner, side)
        };
        // Joined sides run opposite ways.
        let halves = |&[a, b]: &Join| [0, 1].map(|end| [half(a, end), half(b, 1 - end)]);
        Self {
            cells,
            names: self.names.clone(),
            joins: self.joins.iter().flat_map(halves).collect(),
        }
    }

    /// After so many `splits`, with the same sides joined among the boundaries that are periodic.
    pub fn refined(mut self, splits: usize, is_periodic: &[bool]) -> Self {
        if splits > 0 {
            // The halves of two sides that only just match might not.
            self.joins = super::periodic::joins(&self, is_periodic);
        }
        (0..splits).fold(self, |layout, _| layout.split())
    }

    /// The same mesh with every coordinate multiplied by `factor`.
    pub fn scaled(mut self, factor: f64) -> Self {
        for point in self.cells.iter_mut().flat_map(|cell| &mut cell.points) {
            *point = point.map(|x| factor * x);
        }
        self
    }
}

/// The three that are one at 0, at a half and at 1, and zero at the other two.
fn parabolas(x: f64) -> [f64; 3] {
    [
        (1.0 - x) * (1.0 - 2.0 * x),
        4.0 * x * (1.0 - x),
        x * (2.0 * x - 1.0),
    ]
}

/// The weighted sum of some points.
pub(super) fn combine(weights: &[f64], points: &[Point]) -> Point {
    [0, 1].map(|axis| weights.iter().zip(points).map(|(w, p)| w * p[axis]).sum())
}
