//! Values at given places, with straight lines or flat triangles between them.

use boltzmix_core::math::largest;
use boltzmix_core::space::Point;
use serde::{Deserialize, Serialize};
use spade::handles::{DirectedEdgeHandle, FixedVertexHandle};
use spade::{
    DelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation,
    mitigate_underflow,
};

/// One column of a file, as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// The file's name, for the summary.
    pub file: String,
    /// The column's name.
    pub column: String,
    /// The x and the y of each row, m. One is empty if nothing varies along it. The other then
    /// rises, and a place that it has twice is a jump.
    pub places: [Vec<f64>; 2],
    /// In SI units.
    pub values: Vec<f64>,
}

/// Finds the rows around a place.
#[derive(Debug)]
pub enum Interpolant {
    /// The axis, and the places on it.
    Line(usize, Vec<f64>),
    /// Delaunay's triangles.
    Plane(DelaunayTriangulation<Corner>),
}

#[derive(Debug)]
pub struct Corner {
    place: Point2<f64>,
    row: usize,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.place
    }
}

type Edge<'a> = DirectedEdgeHandle<'a, Corner, (), (), ()>;

/// The rows that give the value at a place. Beyond them, it is that of their nearest point.
pub struct Stencil {
    /// Each row, and its weight.
    rows: [(usize, f64); 3],
    /// How far beyond them the place is, over their spacing there.
    pub overhang: f64,
}

impl Stencil {
    fn between(rows: [usize; 2], share: f64, overhang: f64) -> Self {
        let share = share.clamp(0.0, 1.0);
        Self {
            rows: [(rows[0], 1.0 - share), (rows[1], share), (rows[0], 0.0)],
            overhang,
        }
    }

    /// The value there, of a column with these `values`. Where they are level it is exact.
    pub fn apply(&self, values: &[f64]) -> f64 {
        let level = values[self.rows[0].0];
        let rises = (self.rows.iter()).map(|&(row, weight)| weight * (values[row] - level));
        let least = (self.rows.iter()).fold(level, |least, &(row, _)| least.min(values[row]));
        // Rounding must not take a density below zero.
        (level + rises.sum::<f64>()).max(least)
    }
}

impl Interpolant {
    /// For [`Table::places`]; `None` if they span no length or no area.
    pub fn new([x, y]: &[Vec<f64>; 2]) -> Option<Self> {
        if x.is_empty() || y.is_empty() {
            let (axis, places) = if y.is_empty() { (0, x) } else { (1, y) };
            return (places.first() < places.last()).then(|| Self::Line(axis, places.clone()));
        }
        let corners = x.iter().zip(y).enumerate().map(|(row, (&x, &y))| Corner {
            place: mitigate_underflow(Point2::new(x, y)),
            row,
        });
        let triangles = DelaunayTriangulation::bulk_load_stable(corners.collect()).ok()?;
        (!triangles.all_vertices_on_line()).then_some(Self::Plane(triangles))
    }

    pub fn at(&self, place: Point) -> Stencil {
        match self {
            Self::Line(axis, places) => on_line(places, place[*axis]),
            Self::Plane(triangles) => in_plane(triangles, mitigate_underflow(place.into())),
        }
    }
}

fn on_line(places: &[f64], place: f64) -> Stencil {
    let (first, last) = (places[0], places[places.len() - 1]);
    // A jump at either end has no width to interpolate over.
    let right = (places.partition_point(|&own| own <= place.max(first)))
        .min(places.partition_point(|&place| place < last));
    let share = (place - places[right - 1]) / (places[right] - places[right - 1]);
    Stencil::between([right - 1, right], share, largest([-share, share - 1.0]))
}

fn in_plane(triangles: &DelaunayTriangulation<Corner>, place: Point2<f64>) -> Stencil {
    // The walk starts from the nearest of √n corners. The crate's own start is the last place asked
    // for, which would make the rounding depend on the threads.
    let count = triangles.num_vertices();
    let distance = |corner| triangles.vertex(corner).position().distance_2(place);
    let start = ((0..count).step_by(count.isqrt()))
        .map(FixedVertexHandle::from_index)
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        .expect("a triangle has corners");
    match triangles.locate_with_hint(place, start) {
        PositionInTriangulation::OnVertex(corner) => {
            Stencil::between([triangles.vertex(corner).data().row; 2], 0.0, 0.0)
        }
        PositionInTriangulation::OnEdge(edge) => on_edge(triangles.directed_edge(edge), place, 0.0),
        PositionInTriangulation::OnFace(face) => {
            let face = triangles.face(face);
            let (corners, weights) = (face.vertices(), face.barycentric_interpolation(place));
            // Rounding spoils the weights in a sliver between rows that are nearly in line.
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                return on_edge(nearest(face.adjacent_edges(), place), place, 0.0);
            }
            Stencil {
                rows: [0, 1, 2].map(|index| (corners[index].data().row, weights[index])),
                overhang: 0.0,
            }
        }
        PositionInTriangulation::OutsideOfConvexHull(_) => {
            let edge = nearest(triangles.convex_hull(), place);
            let inner = [edge, edge.rev().next(), edge.rev().prev()];
            let spacing = largest(inner.map(|side| side.length_2()));
            on_edge(edge, place, (edge.distance_2(place) / spacing).sqrt())
        }
        PositionInTriangulation::NoTriangulation => unreachable!("the places span an area"),
    }
}

fn nearest<'a>(edges: impl IntoIterator<Item = Edge<'a>>, place: Point2<f64>) -> Edge<'a> {
    (edges.into_iter())
        .min_by(|a, b| a.distance_2(place).total_cmp(&b.distance_2(place)))
        .expect("a triangle has edges")
}

fn on_edge(edge: Edge, place: Point2<f64>, overhang: f64) -> Stencil {
    let share = edge.project_point(place).relative_position();
    Stencil::between(edge.vertices().map(|end| end.data().row), share, overhang)
}
