//! The plane regions that a case can name, and the cells of those that the solver meshes itself.

use std::borrow::Cow;
use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::layout::{Cell, Layout};
use super::{Point, heading};
use crate::math::evenly_spaced;

/// Where the mesh lines of a built-in shape lie, each from 0 to 1: along x and y, or along the
/// radius and around.
pub type Lines = [Vec<f64>; 2];

/// A plane region, in metres.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Geometry {
    /// From the origin along both axes.
    Rectangle {
        /// Along x.
        width: f64,
        /// Along y.
        height: f64,
    },
    /// Between two circles about the origin.
    Annulus {
        /// Of the inner circle.
        inner_radius: f64,
        /// Of the outer circle.
        outer_radius: f64,
    },
    /// Within a circle about the origin.
    Disc {
        /// Of the circle.
        radius: f64,
    },
    /// A user's mesh.
    Mesh {
        /// Its file, as the case names it.
        file: String,
        /// Its cells.
        layout: Layout,
    },
}

/// A side of an element on a boundary, as the geometry has it.
#[derive(Clone, Copy)]
pub struct Edge<'a> {
    /// The boundary.
    pub boundary: usize,
    geometry: &'a Geometry,
    course: Course<'a>,
    /// Its part of its course.
    ends: [f64; 2],
}

#[derive(Clone, Copy)]
enum Course<'a> {
    /// An axis of [`Lines`], at a value of the other.
    Along(usize, f64),
    Side(&'a Cell, usize),
}

impl Edge<'_> {
    /// The place `share` of the way along it, in metres.
    pub fn at(&self, share: f64) -> Point {
        let along = self.along(share);
        match self.course {
            Course::Along(0, level) => self.geometry.place([along, level]),
            Course::Along(_, level) => self.geometry.place([level, along]),
            Course::Side(cell, side) => cell.on_side(side, along),
        }
    }

    /// The axis and the value of the line that would cut it there; `None` in a user's mesh.
    pub fn cut(&self, share: f64) -> Option<(usize, f64)> {
        match self.course {
            Course::Along(axis, _) => Some((axis, self.along(share))),
            Course::Side(..) => None,
        }
    }

    fn along(&self, share: f64) -> f64 {
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }
}

impl Geometry {
    /// The names of its boundaries.
    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Rectangle { .. } => ["left", "right", "bottom", "top"].map(String::from).into(),
            Self::Annulus { .. } => ["inner", "outer"].map(String::from).into(),
            Self::Disc { .. } => vec!["wall".into()],
            Self::Mesh { layout, .. } => layout.names.clone(),
        }
    }

    /// The inner and the outer radius of a round one.
    pub fn radii(&self) -> Option<[f64; 2]> {
        match *self {
            Self::Annulus {
                inner_radius,
                outer_radius,
            } => Some([inner_radius, outer_radius]),
            Self::Disc { radius } => Some([0.0, radius]),
            _ => None,
        }
    }

    /// The boundary on the first and the last of each axis's [`Lines`].
    pub fn limits(&self) -> [[Option<usize>; 2]; 2] {
        match self {
            Self::Rectangle { .. } => [[Some(0), Some(1)], [Some(2), Some(3)]],
            Self::Annulus { .. } => [[Some(0), Some(1)], [None; 2]],
            Self::Disc { .. } => [[None, Some(0)], [None; 2]],
            Self::Mesh { .. } => [[None; 2]; 2],
        }
    }

    /// Cells that follow it closely, whatever the mesh of a run.
    pub fn outline(&self) -> Cow<'_, Layout> {
        let counts = match self {
            Self::Rectangle { .. } => [24, 24],
            Self::Annulus { .. } | Self::Disc { .. } => [8, 48],
            Self::Mesh { layout, .. } => return Cow::Borrowed(layout),
        };
        Cow::Owned(self.layout(&counts.map(|count| evenly_spaced(0.0, 1.0, count + 1).collect())))
    }

    /// The cells between `lines`, the first axis fastest. A user's mesh has its own.
    pub fn layout(&self, lines: &Lines) -> Layout {
        match self {
            Self::Mesh { layout, .. } => layout.clone(),
            _ => self.between(lines),
        }
    }

    /// The sides on the boundaries of [`Self::layout`], of which a user's are split `splits` times.
    pub fn edges(&self, lines: &Lines, splits: usize) -> Vec<Edge<'_>> {
        let mut edges = Vec::new();
        let mut add = |boundary, course, faces: &[f64]| {
            edges.extend(faces.windows(2).map(|ends| Edge {
                boundary,
                geometry: self,
                course,
                ends: [ends[0], ends[1]],
            }));
        };
        if let Self::Mesh { layout, .. } = self {
            let faces: Vec<f64> = evenly_spaced(0.0, 1.0, (1 << splits) + 1).collect();
            for ((cell, side), boundary) in layout.rim() {
                add(boundary, Course::Side(&layout.cells[cell], side), &faces);
            }
            return edges;
        }
        for (across, limits) in self.limits().into_iter().enumerate() {
            for (boundary, level) in limits.into_iter().zip([0.0, 1.0]) {
                if let Some(boundary) = boundary {
                    add(
                        boundary,
                        Course::Along(1 - across, level),
                        &lines[1 - across],
                    );
                }
            }
        }
        edges
    }

    /// The place where two [`Lines`] cross.
    fn place(&self, [u, v]: Point) -> Point {
        match (self, self.radii()) {
            (Self::Rectangle { width, height }, _) => [u * width, v * height],
            (_, Some([inner, outer])) => {
                heading(TAU * v.fract()).map(|part| (inner + u * (outer - inner)) * part)
            }
            _ => unreachable!("a user's mesh has no lines"),
        }
    }

    fn between(&self, [us, vs]: &Lines) -> Layout {
        /// Twice the reference coordinates of a cell's nine points.
        const POINTS: [[usize; 2]; 9] = [
            [0, 0],
            [2, 0],
            [2, 2],
            [0, 2],
            [1, 0],
            [2, 1],
            [1, 2],
            [0, 1],
            [1, 1],
        ];
        // The last line around a circle is its first.
        let (wraps, [[inner, outer], [bottom, top]]) = (self.radii().is_some(), self.limits());
        let (columns, rows) = (us.len() - 1, vs.len() - 1);
        let halfway =
            |lines: &[f64], twice: usize| 0.5 * (lines[twice / 2] + lines[twice.div_ceil(2)]);
        let cell = |index: usize| {
            let (i, j) = (index % columns, index / columns);
            let vertex = |&[a, b]: &[usize; 2]| {
                (j + b / 2) % (rows + usize::from(!wraps)) * us.len() + i + a / 2
            };
            let point =
                |[a, b]: [usize; 2]| self.place([halfway(us, 2 * i + a), halfway(vs, 2 * j + b)]);
            // Around the centre of a disc, a cell's inner side has shrunk to vertex 0.
            if i == 0 && inner.is_none() {
                return Cell {
                    corners: vec![0, vertex(&POINTS[1]), vertex(&POINTS[2])],
                    points: [0, 1, 2, 4, 5, 6].map(|at| point(POINTS[at])).into(),
                    boundaries: vec![None, outer.filter(|_| columns == 1), None],
                };
            }
            Cell {
                corners: POINTS[..4].iter().map(vertex).collect(),
                points: POINTS.map(point).into(),
                boundaries: vec![
                    bottom.filter(|_| j == 0),
                    outer.filter(|_| i + 1 == columns),
                    top.filter(|_| j + 1 == rows),
                    inner.filter(|_| i == 0),
                ],
            }
        };
        Layout {
            cells: (0..columns * rows).map(cell).collect(),
            names: self.names(),
            joins: Vec::new(),
        }
    }
}
