//! The upwind discontinuous Galerkin operator of a mesh, in a form that has no dimension.
//!
//! In an element, v·∇f is `Σ v[axis] slopes[axis] f + lift · jumps`. The jump at a face node is
//! `max(−v·normal, 0) (f − the value beyond)`. After J. S. Hesthaven and T. Warburton, Nodal
//! Discontinuous Galerkin Methods (2008).

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::layout::combine;
use super::side::Side;
use super::{Line, Mesh, Plane, Point, periodic};
use crate::math::polynomial::lagrange;
use crate::math::quadrature::gauss_legendre;

/// The elements of a mesh, and where they meet its boundaries.
#[derive(Clone, Debug)]
pub struct Space {
    /// In the order of the mesh.
    pub elements: Vec<Element>,
    /// The face nodes on the boundaries. A slab's are its left and its right end.
    pub points: Vec<BoundaryPoint>,
    /// The length of a slab, or the area of a plane region.
    pub volume: f64,
}

/// One element. Its matrices have a row for each of its nodes.
#[derive(Clone, Debug)]
pub struct Element {
    /// Its nodes.
    pub nodes: Range<usize>,
    /// Twice its volume over its surface.
    pub width: f64,
    /// The integrals of the products of its polynomials.
    pub mass: DMatrix<f64>,
    /// The derivative along each axis of the space.
    pub slopes: Vec<DMatrix<f64>>,
    /// With a column for each of `faces`.
    pub lift: DMatrix<f64>,
    /// Multiplies each of the element's modes by about its wave number.
    pub ripple: DMatrix<f64>,
    /// The nodes of each face in turn. A corner is in two faces.
    pub faces: Vec<FaceNode>,
}

/// A node on a face.
#[derive(Clone, Copy, Debug)]
pub struct FaceNode {
    /// The node.
    pub node: usize,
    /// The outward unit normal.
    pub normal: Point,
    /// The node beyond the face, which may be across a periodic boundary.
    pub neighbour: Option<usize>,
    /// Its place in [`Space::points`], if it is on a boundary.
    pub point: Option<usize>,
}

/// A node on a boundary.
#[derive(Clone, Copy, Debug)]
pub struct BoundaryPoint {
    /// The node.
    pub node: usize,
    /// The boundary.
    pub boundary: usize,
    /// Where it is.
    pub place: Point,
    /// Where its share of a force acts: the centre of its polynomial on the boundary.
    pub arm: Point,
    /// The unit normal, out of the gas.
    pub normal: Point,
    /// Its quadrature weight on the boundary.
    pub area: f64,
    /// The point that a periodic boundary joins it to.
    pub joined: Option<usize>,
}

impl Space {
    /// The operator of a mesh, given which of its boundaries are periodic.
    pub fn new(mesh: &Mesh, is_periodic: &[bool]) -> Self {
        let (mut elements, points) = match mesh {
            Mesh::Line(line) => of_line(line, is_periodic[0]),
            Mesh::Plane(plane) => of_plane(plane, is_periodic),
        };
        for face in elements.iter_mut().flat_map(|element| &mut element.faces) {
            let joined = face.point.and_then(|point| points[point].joined);
            face.neighbour = face.neighbour.or(joined.map(|point| points[point].node));
        }
        Self {
            volume: elements.iter().map(|element| element.mass.sum()).sum(),
            elements,
            points,
        }
    }

    /// An element's own node and its neighbour's, wherever it has a neighbour.
    pub fn contacts(&self, element: usize) -> impl Iterator<Item = [usize; 2]> {
        let faces = self.elements[element].faces.iter();
        faces.filter_map(|face| Some([face.node, face.neighbour?]))
    }

    /// The element of a node.
    pub fn element_of(&self, node: usize) -> usize {
        (self.elements).partition_point(|element| element.nodes.end <= node)
    }
}

/// A slab's elements are integrated by their own nodes.
fn of_line(line: &Line, is_periodic: bool) -> (Vec<Element>, Vec<BoundaryPoint>) {
    let (order, last) = (line.order(), line.elements() - 1);
    let derivative = DMatrix::from_row_slice(order, order, &line.derivative());
    let ripple = line.wave_numbers();
    let normal = |side: usize| [[-1.0, 1.0][side], 0.0];
    let element = |index: usize| {
        let (nodes, width) = (index * order..(index + 1) * order, line.width(index));
        let face = |side: usize| {
            let (node, is_end) = ([nodes.start, nodes.end - 1][side], index == [0, last][side]);
            FaceNode {
                node,
                normal: normal(side),
                neighbour: (!is_end).then(|| node + 2 * side - 1),
                point: is_end.then_some(side),
            }
        };
        let weights = DVector::from_iterator(order, nodes.clone().map(|node| line.weight(node)));
        Element {
            width,
            mass: DMatrix::from_diagonal(&weights),
            slopes: vec![&derivative / width],
            lift: DMatrix::from_fn(order, 2, |row, side| {
                f64::from(row == side * (order - 1)) * line.lift() / width
            }),
            ripple: &ripple / width,
            faces: vec![face(0), face(1)],
            nodes,
        }
    };
    let point = |side: usize| BoundaryPoint {
        node: line.end_nodes()[side],
        boundary: side,
        place: [side as f64, 0.0],
        arm: [side as f64, 0.0],
        normal: normal(side),
        area: 1.0,
        joined: is_periodic.then_some(1 - side),
    };
    ((0..=last).map(element).collect(), vec![point(0), point(1)])
}

fn of_plane(plane: &Plane, is_periodic: &[bool]) -> (Vec<Element>, Vec<BoundaryPoint>) {
    let (layout, order) = (plane.layout(), plane.order());
    let side_mass = side_mass(&plane.basis(0).along);
    let mut elements: Vec<Element> = (0..layout.cells.len())
        .into_par_iter()
        .map(|index| plane_element(plane, index, &side_mass))
        .collect();

    let cells = layout.cells.iter().enumerate();
    let sides =
        cells.flat_map(|(index, cell)| (0..cell.corners.len()).map(move |side| (index, side)));
    let by_vertices: HashMap<[usize; 2], Side> =
        sides.map(|side| (layout.vertices(side), side)).collect();
    for (&[from, to], &(cell, side)) in &by_vertices {
        let Some(&(other, other_side)) = by_vertices.get(&[to, from]) else {
            continue;
        };
        for k in 0..order {
            let beyond = elements[other].faces[other_side * order + order - 1 - k].node;
            elements[cell].faces[side * order + k].neighbour = Some(beyond);
        }
    }

    let partners = periodic::partners(&periodic::joins(layout, is_periodic));
    let ranks: HashMap<Side, usize> = layout.rim().map(|side| side.0).zip(0..).collect();
    let mut points = Vec::new();
    for ((index, side), boundary) in layout.rim() {
        let (cell, along) = (plane.cell(index), &plane.basis(index).along);
        let places: Vec<Point> = along
            .iter()
            .map(|&share| cell.on_side(side, share))
            .collect();
        for (k, &share) in along.iter().enumerate() {
            let face = &mut elements[index].faces[side * order + k];
            face.point = Some(points.len());
            points.push(BoundaryPoint {
                node: face.node,
                boundary,
                place: places[k],
                arm: combine(
                    (side_mass.row(k) / side_mass.row(k).sum()).as_slice(),
                    &places,
                ),
                normal: face.normal,
                area: side_mass.row(k).sum() * cell.normal(side, share).1,
                joined: (partners.get(&(index, side)))
                    .map(|other| (ranks[other] + 1) * order - 1 - k),
            });
        }
    }
    (elements, points)
}

/// The mass matrix of a unit side with nodes at `along`.
fn side_mass(along: &[f64]) -> DMatrix<f64> {
    let term = |(place, weight): (f64, f64)| {
        let values = lagrange(along, place);
        DMatrix::from_fn(along.len(), along.len(), |i, j| {
            weight * values[i].0 * values[j].0
        })
    };
    gauss_legendre(along.len(), 0.0, 1.0)
        .into_iter()
        .map(term)
        .sum()
}

/// With exact integrals, and no neighbours yet.
fn plane_element(plane: &Plane, index: usize, side_mass: &DMatrix<f64>) -> Element {
    let (cell, basis, nodes) = (plane.cell(index), plane.basis(index), plane.nodes_of(index));
    let zeros = || DMatrix::zeros(nodes.len(), nodes.len());
    let (mut mass, mut stiffness, mut slopes) = (zeros(), zeros(), [zeros(), zeros()]);
    for (place, weight) in plane.rule(index) {
        let ([a, b], jacobian) = (cell.tangents(place), cell.jacobian(place));
        let (values, [by_r, by_s]) = (basis.values(place), basis.gradients(place));
        // The gradient times the Jacobian.
        let gradient = [&by_r * b[1] - &by_s * a[1], &by_s * a[0] - &by_r * b[0]];
        mass.ger(weight * jacobian, &values, &values, 1.0);
        for (slope, part) in slopes.iter_mut().zip(&gradient) {
            slope.ger(weight, &values, part, 1.0);
            stiffness.ger(weight / jacobian, part, part, 1.0);
        }
    }

    let (mut faces, mut surface) = (Vec::new(), 0.0);
    let mut lift = DMatrix::zeros(nodes.len(), basis.sides.len() * plane.order());
    for (side, own) in basis.sides.iter().enumerate() {
        for (k, &node) in own.iter().enumerate() {
            let (normal, length) = cell.normal(side, basis.along[k]);
            for (l, &row) in own.iter().enumerate() {
                lift[(row, faces.len())] = side_mass[(l, k)] * length;
            }
            surface += side_mass.row(k).sum() * length;
            faces.push(FaceNode {
                node: nodes.start + node,
                normal,
                neighbour: None,
                point: None,
            });
        }
    }
    let inverse = mass.clone().try_inverse().expect("a cell has an area");
    Element {
        width: 2.0 * mass.sum() / surface,
        slopes: slopes.iter().map(|slope| &inverse * slope).collect(),
        lift: &inverse * lift,
        ripple: ripple(&mass, &stiffness),
        mass,
        faces,
        nodes,
    }
}

/// Half the root of the element's Laplacian, which is near [`Line::wave_numbers`] on a square.
fn ripple(mass: &DMatrix<f64>, stiffness: &DMatrix<f64>) -> DMatrix<f64> {
    let root = mass
        .clone()
        .cholesky()
        .expect("a cell has an area")
        .unpack();
    let inverse = root.clone().try_inverse().expect("a cell has an area");
    let mut modes = (&inverse * stiffness * inverse.transpose()).symmetric_eigen();
    let least = 1e-10 * modes.eigenvalues.max();
    (modes.eigenvalues).apply(|square| {
        *square = if *square > least {
            0.5 * square.sqrt()
        } else {
            0.0
        }
    });
    inverse.transpose() * modes.recompose() * root.transpose()
}
