//! Refines a plane mesh in places, and keeps it conforming.
//!
//! Some sides get a new vertex, and each cell is cut by a pattern for the sides of it that have one.
//! Triangles and quadrilaterals may mix, so every set of sides has a pattern, and no cut spreads.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::layout::{Cell, Layout, Shape, combine};
use super::{Point, Side, between, dot, minus, norm, periodic};

/// The size of the cells at a corner after a cut, over that before it: (√2 − 1)², which is best for
/// any power of the distance (W. Gui and I. Babuška, Numer. Math. 49, 1986).
const TOWARDS_CORNER: f64 = 0.17;
/// The rim has a corner where it turns by more than about 35°, whose cosine this is.
const SHARP: f64 = 0.82;

/// One refinement of a mesh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cut {
    /// Cuts small cells off at the vertex that is nearest to a place, in metres.
    Corner(Point),
    /// Halves every side of these cells.
    Cells(Vec<usize>),
}

/// A vertex of the rim at which it turns, or at which two boundaries meet.
#[derive(Clone, Debug)]
pub struct Corner {
    /// Where it is.
    pub place: Point,
    /// The boundaries on either side.
    pub boundaries: [usize; 2],
    /// The cells that hold it.
    pub cells: Vec<usize>,
}

/// The vertices of a side, anticlockwise about its cell.
type Ends = [usize; 2];
/// A vertex, and where it lies in a reference cell.
type Vertex = (usize, Point);

/// The new vertices.
struct Marks {
    /// For a side in either direction, its vertex and how far along it that is.
    on_sides: HashMap<Ends, (usize, f64)>,
    next: usize,
}

impl Layout {
    /// Its corners.
    pub fn corners(&self) -> Vec<Corner> {
        let starting: HashMap<usize, (Side, usize)> = self
            .rim()
            .map(|rim| (self.vertices(rim.0)[0], rim))
            .collect();
        let corner = |((cell, side), boundary): (Side, usize)| {
            let vertex = self.vertices((cell, side))[1];
            let &((next, next_side), other) = starting.get(&vertex)?;
            let cosine = dot(
                self.cells[cell].normal(side, 1.0).0,
                self.cells[next].normal(next_side, 0.0).0,
            );
            (cosine < SHARP || other != boundary).then(|| Corner {
                place: self.ends((cell, side))[1],
                boundaries: [boundary, other],
                cells: (0..self.cells.len())
                    .filter(|&cell| self.cells[cell].corners.contains(&vertex))
                    .collect(),
            })
        };
        self.rim().filter_map(corner).collect()
    }

    /// After a `cut`. One part of each cell keeps its index, and the others follow all the old cells.
    pub fn cut(&self, cut: &Cut, is_periodic: &[bool]) -> Self {
        let joins: Vec<[Ends; 2]> = (periodic::joins(self, is_periodic).iter())
            .map(|join| join.map(|side| self.vertices(side)))
            .collect();
        let mut marks = self.marks(cut);
        // Joined sides run opposite ways.
        for [side, [from, to]] in joins.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            if let Some(&(_, share)) = marks.on_sides.get(&side) {
                marks.add([to, from], share);
            }
        }
        let (mut cells, mut more) = (Vec::new(), Vec::new());
        for cell in &self.cells {
            let mut parts = cell.parts(&mut marks).into_iter();
            cells.extend(parts.next());
            more.extend(parts);
        }
        cells.append(&mut more);
        let mut layout = Self {
            cells,
            names: self.names.clone(),
            joins: Vec::new(),
        };
        let sides: HashMap<Ends, Side> = layout
            .rim()
            .map(|(side, _)| (layout.vertices(side), side))
            .collect();
        for [a, b] in joins {
            let pairs = marks
                .pieces(a)
                .into_iter()
                .zip(marks.pieces(b).into_iter().rev());
            (layout.joins).extend(pairs.map(|(a, b)| [sides[&a], sides[&b]]));
        }
        layout
    }

    fn marks(&self, cut: &Cut) -> Marks {
        let used = self.cells.iter().flat_map(|cell| &cell.corners);
        let mut marks = Marks {
            on_sides: HashMap::new(),
            next: used.max().map_or(0, |last| last + 1),
        };
        let sides_of =
            |cell: usize| (0..self.cells[cell].corners.len()).map(move |side| (cell, side));
        match cut {
            Cut::Cells(cells) => (cells.iter().flat_map(|&cell| sides_of(cell)))
                .for_each(|side| marks.add(self.vertices(side), 0.5)),
            Cut::Corner(place) => {
                let sides = || (0..self.cells.len()).flat_map(sides_of);
                let distance = |&side: &Side| norm(minus(self.ends(side)[0], *place));
                let nearest = sides().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                let vertex = self.vertices(nearest.expect("a mesh has a cell"))[0];
                for [from, to] in sides()
                    .map(|side| self.vertices(side))
                    .filter(|ends| ends.contains(&vertex))
                {
                    marks.add([vertex, from + to - vertex], TOWARDS_CORNER);
                }
            }
        }
        marks
    }

    /// The vertices of a side.
    pub(super) fn vertices(&self, (cell, side): Side) -> Ends {
        let corners = &self.cells[cell].corners;
        [corners[side], corners[(side + 1) % corners.len()]]
    }
}

impl Marks {
    fn add(&mut self, [from, to]: Ends, share: f64) {
        if !self.on_sides.contains_key(&[from, to]) {
            let vertex = self.new_vertex();
            (self.on_sides).extend([
                ([from, to], (vertex, share)),
                ([to, from], (vertex, 1.0 - share)),
            ]);
        }
    }

    fn new_vertex(&mut self) -> usize {
        self.next += 1;
        self.next - 1
    }

    /// What becomes of a side.
    fn pieces(&self, [from, to]: Ends) -> Vec<Ends> {
        match self.on_sides.get(&[from, to]) {
            Some(&(vertex, _)) => vec![[from, vertex], [vertex, to]],
            None => vec![[from, to]],
        }
    }
}

impl Cell {
    fn parts(&self, marks: &mut Marks) -> Vec<Self> {
        let (count, reference) = (self.corners.len(), self.shape().corners());
        let ends = |side: usize| [side % count, (side + 1) % count];
        let middle = |side: usize| -> Option<Vertex> {
            let [from, to] = ends(side);
            let &(vertex, share) = marks
                .on_sides
                .get(&[self.corners[from], self.corners[to]])?;
            Some((vertex, between(reference[from], reference[to], share)))
        };
        let middles: Vec<Option<Vertex>> = (0..count).map(middle).collect();
        if middles.iter().all(Option::is_none) {
            return vec![self.clone()];
        }
        // Counted from the first of a run of sides that are cut: corners A to D, and a to d on the sides after them.
        let first = (0..count)
            .find(|&side| middles[side].is_some() && middles[(side + count - 1) % count].is_none());
        let at = |rank: usize| (first.unwrap_or(0) + rank) % count;
        let is_cut: Vec<bool> = (0..count).map(|rank| middles[at(rank)].is_some()).collect();
        let pattern = match is_cut[..] {
            [_, false, false] => "AaC aBC",
            [_, true, false] => "AabC aBb",
            [_, _, _] => "abc Aac aBb cbC",
            [_, false, false, false] => "aCD AaD aBC",
            [_, true, false, false] => "AaoD obCD aBbo",
            [_, false, true, false] => "AacD aBCc",
            [_, true, true, false] => "AacD aBb abc cbC",
            _ => "Aaod aBbo obCc docD",
        };
        let inner = pattern.contains('o').then(|| {
            let [a, b] = [0, 1].map(|rank| middles[at(rank)].expect("both sides are cut").1);
            (
                marks.new_vertex(),
                combine(&[1.0, 1.0, -1.0], &[a, b, reference[at(1)]]),
            )
        });
        let vertex = |name: u8| match name {
            b'o' => inner,
            b'a'.. => middles[at(usize::from(name - b'a'))],
            _ => Some(at(usize::from(name - b'A')))
                .map(|corner| (self.corners[corner], reference[corner])),
        };
        let boundaries: HashMap<Ends, Option<usize>> = (0..count)
            .flat_map(|side| {
                marks
                    .pieces(ends(side).map(|corner| self.corners[corner]))
                    .into_iter()
                    .map(move |piece| (piece, self.boundaries[side]))
            })
            .collect();
        let part = |names: &str| {
            self.part(
                &Vec::from_iter(names.bytes().filter_map(vertex)),
                &boundaries,
            )
        };
        pattern.split(' ').map(part).collect()
    }

    fn part(&self, vertices: &[Vertex], boundaries: &HashMap<Ends, Option<usize>>) -> Self {
        let (corners, places): (Vec<usize>, Vec<Point>) = vertices.iter().copied().unzip();
        let shape = if corners.len() == 3 {
            Shape::Triangle
        } else {
            Shape::Quadrilateral
        };
        let within = |&[r, s]: &Point| match shape {
            Shape::Triangle => combine(&[1.0 - r - s, r, s], &places),
            Shape::Quadrilateral => combine(
                &[(1.0 - r) * (1.0 - s), r * (1.0 - s), r * s, (1.0 - r) * s],
                &places,
            ),
        };
        let boundary =
            |side: usize| *boundaries.get(&[corners[side], corners[(side + 1) % corners.len()]])?;
        Self {
            points: shape
                .nodes()
                .iter()
                .map(|node| self.place(within(node)))
                .collect(),
            boundaries: (0..corners.len()).map(boundary).collect(),
            corners,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{evenly_spaced, seeded};
    use crate::space::{Geometry, Mesh, Plane, Space};

    #[test]
    fn random_cuts_keep_the_region_and_its_faces_matched() {
        let mut random = seeded(1);
        let lines = [4, 9].map(|count| evenly_spaced(0.0, 1.0, count).collect());
        let rectangle = Geometry::Rectangle {
            width: 2.0,
            height: 1.0,
        };
        for (geometry, is_periodic, corners) in [
            (rectangle.clone(), &[false; 4][..], 4),
            (rectangle, &[true, true, false, false], 4),
            (Geometry::Disc { radius: 1.0 }, &[false], 0),
        ] {
            let space = |layout: &Layout| {
                let mesh = Mesh::Plane(Plane::new(layout.clone(), 3));
                (Space::new(&mesh, is_periodic), mesh)
            };
            let mut layout = geometry.layout(&lines);
            let (whole, _) = space(&layout);
            for round in 0..4 {
                let cut = match round % 2 {
                    0 => Cut::Cells(
                        (0..layout.cells.len())
                            .filter(|_| random() < 0.25)
                            .collect(),
                    ),
                    _ => Cut::Corner([2.0 * random().round(), 0.0]),
                };
                layout = layout.cut(&cut, is_periodic);
                assert_eq!(layout.corners().len(), corners);
                let (space, mesh) = space(&layout);
                assert!((space.volume / whole.volume - 1.0).abs() < 1e-9);
                for face in space.elements.iter().flat_map(|element| &element.faces) {
                    assert!(face.neighbour.is_some() || face.point.is_some());
                    let [x, y] = minus(
                        mesh.position(face.node),
                        mesh.position(face.neighbour.unwrap_or(face.node)),
                    );
                    let period = 2.0 * f64::from(face.point.is_some() && face.neighbour.is_some());
                    assert!((x.abs() - period).abs() + y.abs() < 1e-9);
                }
            }
        }
    }
}
