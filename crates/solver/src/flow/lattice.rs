//! A plane region cut into small straight cells, on which its polynomials are as good as linear.

use boltzmix_core::space::layout::Shape;
use boltzmix_core::space::{Plane, Point};
use rayon::prelude::*;

use super::{Flow, Table};

/// A mesh of up to so many elements is written with twice the intervals that its nodes have.
const FEW_ELEMENTS: usize = 1000;

/// Evenly spaced points in each element. Neighbours share none, since the solution may jump.
pub struct Lattice {
    plane: Plane,
    /// Each point's element and reference coordinates.
    references: Vec<(usize, Point)>,
    /// Where each is, m.
    pub places: Vec<Point>,
    /// The three or four points of each cell, anticlockwise.
    pub cells: Vec<Vec<usize>>,
}

impl Lattice {
    /// With `intervals` along each side of the elements of `plane`, whose unit is `unit` metres.
    pub fn new(plane: &Plane, unit: f64, intervals: usize) -> Self {
        let patterns =
            [Shape::Triangle, Shape::Quadrilateral].map(|shape| pattern(shape, intervals));
        let (mut references, mut places, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        for (element, cell) in plane.layout().cells.iter().enumerate() {
            let ((points, pieces), first) = (&patterns[cell.shape() as usize], places.len());
            references.extend(points.iter().map(|&point| (element, point)));
            places.extend(
                points
                    .iter()
                    .map(|&point| cell.place(point).map(|part| unit * part)),
            );
            cells.extend(
                pieces
                    .iter()
                    .map(|piece| piece.iter().map(|at| first + at).collect()),
            );
        }
        Self {
            plane: plane.clone(),
            references,
            places,
            cells,
        }
    }

    /// Fine enough for a flow's polynomials; `None` if it has no plane.
    pub fn of(flow: &Flow) -> Option<Self> {
        let plane = flow.mesh.plane()?;
        let is_doubled = plane.order() > 2 && flow.mesh.elements() <= FEW_ELEMENTS;
        let intervals = (plane.order() - 1) << usize::from(is_doubled);
        Some(Self::new(plane, flow.unit, intervals))
    }

    /// The [`Flow::fields`] at the points, of a flow on the same mesh.
    pub fn fields(&self, flow: &Flow) -> Table {
        let moments = |&(element, reference): &(usize, Point)| {
            Some(flow.by_shares(&self.plane.shares_in(element, reference)))
        };
        let moments: Vec<_> = self.references.par_iter().map(moments).collect();
        flow.fields_of(&self.places, &moments)
    }
}

/// The points and the cells of a reference element.
fn pattern(shape: Shape, intervals: usize) -> (Vec<Point>, Vec<Vec<usize>>) {
    let is_triangle = shape == Shape::Triangle;
    let across = |row: usize| intervals - if is_triangle { row } else { 0 };
    let (mut points, mut cells) = (Vec::new(), Vec::new());
    for row in 0..=intervals {
        let below = points.len();
        points.extend((0..=across(row)).map(|i| [i, row].map(|at| at as f64 / intervals as f64)));
        let above = points.len();
        for i in (0..across(row)).filter(|_| row < intervals) {
            let [a, b, c, d] = [below + i, below + i + 1, above + i + 1, above + i];
            if is_triangle {
                cells.push(vec![a, b, d]);
                cells.extend((i + 1 < across(row)).then(|| vec![b, c, d]));
            } else {
                cells.push(vec![a, b, c, d]);
            }
        }
    }
    (points, cells)
}

/// The fields of a plane region at the corners of small triangles, as plotting programs take them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Triangulation {
    /// The columns of [`Flow::fields`], with a row for each point. Elements share no points, so
    /// any jump between them shows.
    pub fields: Table,
    /// The rows of each triangle's corners, anticlockwise.
    pub triangles: Vec<[usize; 3]>,
}

impl Flow {
    /// The points and values of `fields.vtu`; `None` unless the domain is a plane region.
    pub fn triangulation(&self) -> Option<Triangulation> {
        let lattice = Lattice::of(self)?;
        let fans = lattice
            .cells
            .iter()
            .flat_map(|cell| (cell[1..].windows(2)).map(|side| [cell[0], side[0], side[1]]));
        Some(Triangulation {
            fields: lattice.fields(self),
            triangles: fans.collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cells_run_anticlockwise_and_fill_their_element() {
        for (shape, whole) in [(Shape::Triangle, 0.5), (Shape::Quadrilateral, 1.0)] {
            let (points, cells) = pattern(shape, 3);
            assert_eq!(cells.len(), 9);
            for cell in &cells {
                let term = |k: usize| {
                    let [a, b] = [k, (k + 1) % cell.len()].map(|k| points[cell[k]]);
                    0.5 * (a[0] * b[1] - a[1] * b[0])
                };
                assert!(((0..cell.len()).map(term).sum::<f64>() - whole / 9.0).abs() < 1e-14);
            }
        }
    }
}
