//! The metric of a cell and of its sides.

use super::basis::on_side;
use super::layout::{Cell, Layout, combine};
use super::{Point, between, dot, minus, norm};

/// A side of a cell: the cell, and the corner that the side starts from.
pub type Side = (usize, usize);

impl Cell {
    /// The derivatives of [`Self::place`] along the two reference axes.
    pub fn tangents(&self, [r, s]: Point) -> [Point; 2] {
        // A central difference is exact for a quadratic.
        [
            minus(self.place([r + 0.5, s]), self.place([r - 0.5, s])),
            minus(self.place([r, s + 0.5]), self.place([r, s - 0.5])),
        ]
    }

    /// The area of the cell for each unit of reference area.
    pub fn jacobian(&self, reference: Point) -> f64 {
        let [a, b] = self.tangents(reference);
        a[0] * b[1] - a[1] * b[0]
    }

    /// The place `share` of the way along a side.
    pub fn on_side(&self, side: usize, share: f64) -> Point {
        self.place(on_side(self.shape(), side, share))
    }

    /// The outward unit normal there, and the length of the side for each unit of `share`.
    pub fn normal(&self, side: usize, share: f64) -> (Point, f64) {
        let tangent = minus(
            self.on_side(side, share + 0.5),
            self.on_side(side, share - 0.5),
        );
        let length = norm(tangent);
        ([tangent[1] / length, -tangent[0] / length], length)
    }

    /// How far the middle of a side lies outside its chord, over the chord's length.
    pub fn bulge(&self, side: usize) -> f64 {
        let count = self.corners.len();
        let [from, middle, to] = [side, count + side, (side + 1) % count].map(|k| self.points[k]);
        let chord = minus(to, from);
        dot(minus(middle, from), [chord[1], -chord[0]]) / dot(chord, chord)
    }

    /// The cell with the same corners and straight sides.
    pub fn straightened(&self) -> Self {
        let corners = &self.points[..self.corners.len()];
        let middle = |side: usize| between(corners[side], corners[(side + 1) % corners.len()], 0.5);
        let mut points = corners.to_vec();
        points.extend((0..corners.len()).map(middle));
        points.extend((corners.len() == 4).then(|| combine(&[0.25; 4], corners)));
        Self {
            points,
            ..self.clone()
        }
    }
}

impl Layout {
    /// Each side on a boundary, with that boundary.
    pub fn rim(&self) -> impl Iterator<Item = (Side, usize)> {
        self.cells.iter().enumerate().flat_map(|(index, cell)| {
            let sides = cell.boundaries.iter().enumerate();
            sides.filter_map(move |(side, boundary)| Some(((index, side), (*boundary)?)))
        })
    }

    /// For each cell, the distance across the gas from its sides on a boundary to the nearest side that faces
    /// one within 60°; infinite if there is none.
    pub fn gaps(&self) -> Vec<f64> {
        let of_side = |(side, _): (Side, usize)| {
            (
                side.0,
                self.ends(side),
                self.cells[side.0].normal(side.1, 0.5).0,
            )
        };
        let (sides, mut gaps) = (
            Vec::from_iter(self.rim().map(of_side)),
            vec![f64::INFINITY; self.cells.len()],
        );
        for &(cell, [from, to], normal) in &sides {
            let middle = between(from, to, 0.5);
            for &(_, [from, to], _) in sides.iter().filter(|other| dot(other.2, normal) < -0.5) {
                let along = minus(to, from);
                let nearest = between(
                    from,
                    to,
                    (dot(minus(middle, from), along) / dot(along, along)).clamp(0.0, 1.0),
                );
                let way = minus(nearest, middle);
                if dot(way, normal) < 0.0 {
                    gaps[cell] = gaps[cell].min(dot(way, way).sqrt());
                }
            }
        }
        gaps
    }

    /// The ends of a side, anticlockwise about its cell.
    pub fn ends(&self, (cell, side): Side) -> [Point; 2] {
        let cell = &self.cells[cell];
        [side, (side + 1) % cell.corners.len()].map(|corner| cell.points[corner])
    }
}
