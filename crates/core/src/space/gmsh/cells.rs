//! From a file's elements to sound, anticlockwise cells of second order.

use std::collections::{HashMap, HashSet};
use std::fmt;

use super::contents::{Contents, Element};
use super::error::{MeshError, number, position};
use super::jacobian::{Winding, winding};
use crate::limits::MAX_CELLS;
use crate::space::Point;
use crate::space::layout::{Cell, Shape, combine};

/// How far z may vary, as a share of the mesh's width: above the rounding of a rotated geometry,
/// and far below any slope that was meant.
const FLATNESS: f64 = 1e-6;

/// A cell with the file's tags. It prints as its tag and its position.
pub(super) struct Tagged {
    pub cell: Cell,
    tag: u64,
    /// The tags of its corner nodes.
    corners: Vec<u64>,
}

impl Tagged {
    /// The tags of the nodes that side `k` runs from and to.
    pub fn ends(&self, k: usize) -> [u64; 2] {
        [k, k + 1].map(|corner| self.corners[corner % self.corners.len()])
    }

    /// The points that side `k` runs from and to.
    pub fn end_points(&self, k: usize) -> [Point; 2] {
        [k, k + 1].map(|corner| self.cell.points[corner % self.corners.len()])
    }

    /// Side `k`, in words.
    pub fn side(&self, k: usize) -> String {
        let [from, to] = self.end_points(k).map(position);
        format!("side from {from} to {to}")
    }

    /// Reverses the winding, keeping the first corner first.
    fn reverse(&mut self) {
        let count = self.corners.len();
        self.corners[1..].reverse();
        self.cell.points[1..count].reverse();
        self.cell.points[count..2 * count].reverse();
    }
}

impl fmt::Display for Tagged {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let count = self.corners.len();
        let centre = combine(&vec![1.0 / count as f64; count], &self.cell.points);
        write!(f, "element {} near {}", self.tag, position(centre))
    }
}

/// The file's cells, with no boundaries yet.
pub(super) fn build(contents: &Contents) -> Result<Vec<Tagged>, MeshError> {
    let elements = distinct(contents)?;
    check_plane(contents, &elements)?;
    let mut vertices = HashMap::new();
    let mut cells = Vec::new();
    for element in elements {
        let mut tagged = complete(contents, element)?;
        orient(&mut tagged)?;
        for (id, &node) in tagged.cell.corners.iter_mut().zip(&tagged.corners) {
            let next = vertices.len();
            *id = *vertices.entry(node).or_insert(next);
        }
        cells.push(tagged);
    }
    Ok(cells)
}

/// Each element once, triangles first. Format 2.2 repeats an element for each of its groups.
fn distinct(contents: &Contents) -> Result<Vec<&Element>, MeshError> {
    let mut seen = HashSet::new();
    let is_new = |element: &&Element| {
        let mut nodes = element.nodes.clone();
        nodes.sort_unstable();
        seen.insert(nodes)
    };
    let mut elements: Vec<_> = contents.elements.iter().filter(is_new).collect();
    elements.sort_by_key(|element| element.shape == Shape::Quadrilateral);
    match elements.len() {
        0 => {
            let hint = "mesh with `gmsh -2`, and add a Physical Surface: once there is any \
                        physical group, Gmsh saves only the elements that are in one";
            Err(MeshError::new("the mesh has no triangles or quadrilaterals").with_hint(hint))
        }
        1..=MAX_CELLS => Ok(elements),
        count => {
            let cause = format!("the mesh has {count} elements; the most allowed is {MAX_CELLS}");
            Err(MeshError::new(cause).with_hint("coarsen it, as with `gmsh -2 -clscale 2`"))
        }
    }
}

/// Makes sure that the elements' nodes lie in one plane of constant z.
fn check_plane(contents: &Contents, elements: &[&Element]) -> Result<(), MeshError> {
    let mut nodes = Vec::new();
    for element in elements {
        for &node in &element.nodes {
            nodes.push((element.tag, node, contents.node(node, element.tag)?));
        }
    }
    let (_, first, [x0, y0, z0]) = nodes[0];
    let distances = nodes.iter().map(|(_, _, [x, y, _])| (x - x0).hypot(y - y0));
    let tolerance = FLATNESS * distances.fold(0.0, f64::max);
    for (element, node, [x, y, z]) in nodes {
        if (z - z0).abs() > tolerance {
            let (at, z0, rise) = (position([x, y]), number(z0), number(z - z0));
            let cause = format!(
                "the mesh is not in a plane of constant z: node {node} of element {element}, at \
                 {at}, is {rise} off the plane z = {z0} of node {first}"
            );
            return Err(MeshError::new(cause).with_hint("draw the geometry in the x–y plane"));
        }
    }
    Ok(())
}

/// An element with all the points of second order. Its vertex ids are still to be given.
fn complete(contents: &Contents, element: &Element) -> Result<Tagged, MeshError> {
    let count = element.shape.corners().len();
    let mut points = Vec::new();
    for &node in &element.nodes {
        let [x, y, _] = contents.node(node, element.tag)?;
        points.push([x, y]);
    }
    if points.len() == count {
        for k in 0..count {
            points.push(combine(&[0.5; 2], &[points[k], points[(k + 1) % count]]));
        }
    }
    if points.len() == 8 {
        // The eight-node map at the centre, so that the nine-node map equals it everywhere.
        let weights = [[-0.25; 4], [0.5; 4]];
        points.push(combine(weights.as_flattened(), &points));
    }
    Ok(Tagged {
        cell: Cell {
            corners: vec![0; count],
            points,
            boundaries: vec![None; count],
        },
        tag: element.tag,
        corners: element.nodes[..count].to_vec(),
    })
}

/// Turns a cell anticlockwise, or refuses it if it has no one winding.
fn orient(tagged: &mut Tagged) -> Result<(), MeshError> {
    let corners = &tagged.corners;
    if let Some(k) = (1..corners.len()).find(|&k| corners[..k].contains(&corners[k])) {
        let cause = format!("node {} is two of its corners", corners[k]);
        return Err(MeshError::new(format!("{tagged} is degenerate: {cause}")));
    }
    let fault = match winding(&tagged.cell) {
        Winding::Anticlockwise => return Ok(()),
        Winding::Clockwise => {
            tagged.reverse();
            return Ok(());
        }
        Winding::Flat => {
            let cause = format!("{tagged} is degenerate: it has no area");
            return Err(MeshError::new(cause).with_hint("mesh that part again"));
        }
        Winding::Pinched(at) => format!("degenerate: its Jacobian is zero at {}", position(at)),
        Winding::Tangled(at) => format!("tangled: it is inside out at {}", position(at)),
    };
    let hint = "every corner must be between 0° and 180°, and a curved side must not cross its \
                element; refine the mesh there, use triangles, or try `gmsh -optimize_ho`";
    Err(MeshError::new(format!("{tagged} is {fault}")).with_hint(hint))
}
