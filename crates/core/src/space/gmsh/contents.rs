//! What a file lists, in a form that is the same for both formats.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::cursor::Cursor;
use super::error::{MeshError, number};
use super::periodic::Replica;
use crate::space::layout::Shape;

/// Far beyond any real mesh, and small enough that areas stay finite.
const LARGEST_COORDINATE: f64 = 1e100;

/// A triangle or a quadrilateral as the file gives it.
pub(super) struct Element {
    pub tag: u64,
    pub shape: Shape,
    /// The tags of its 3, 4, 6, 8 or 9 nodes.
    pub nodes: Vec<u64>,
}

/// A line element. Only its ends matter, since a side takes its shape from its cell.
pub(super) struct Line {
    pub tag: u64,
    /// The tags of its end nodes, the lesser first.
    pub ends: [u64; 2],
    /// Its key in [`Contents::curves`].
    pub curve: i32,
    /// The curve of the geometry that it lies on, if the file says.
    pub entity: Option<i32>,
}

/// The ends of a side, in an order that does not depend on its direction.
pub(super) fn undirected([from, to]: [u64; 2]) -> [u64; 2] {
    [from.min(to), from.max(to)]
}

/// The nodes, elements and physical curves of a file.
pub(super) struct Contents {
    /// Coordinates, by the node's tag.
    pub nodes: HashMap<u64, [f64; 3]>,
    pub elements: Vec<Element>,
    pub lines: Vec<Line>,
    /// The numbers of the physical groups that each curve is in.
    pub curves: HashMap<i32, Vec<u32>>,
    /// The names of physical curves, by their numbers.
    pub names: BTreeMap<u32, String>,
    /// The curve that each piece of a partitioned one is part of.
    pub parents: HashMap<i32, i32>,
    /// The partition of each piece of a partitioned surface,
    pub partition_of: HashMap<i32, u32>,
    /// and those that the file has cells of.
    pub partitions: HashSet<u32>,
    /// What `$Periodic` lists. A fault in it matters only if a boundary is periodic.
    pub replicas: Result<Vec<Replica>, MeshError>,
    /// The fault of the first element of a high order. It waits, since a mesh may have worse.
    pub high_order: Option<MeshError>,
}

impl Contents {
    pub fn new() -> Self {
        Self {
            nodes: HashMap::new(),
            elements: Vec::new(),
            lines: Vec::new(),
            curves: HashMap::new(),
            names: BTreeMap::new(),
            parents: HashMap::new(),
            partition_of: HashMap::new(),
            partitions: HashSet::new(),
            replicas: Ok(Vec::new()),
            high_order: None,
        }
    }

    /// Reads the coordinates of a node.
    pub fn read_node(&mut self, cursor: &mut Cursor, tag: u64) -> Result<(), MeshError> {
        let mut point = [0.0; 3];
        for x in &mut point {
            *x = cursor.real("a coordinate")?;
            if !x.is_finite() || x.abs() > LARGEST_COORDINATE {
                let fault = if x.is_finite() {
                    "too large"
                } else {
                    "not finite"
                };
                let cause = format!("a coordinate of node {tag} is {fault}: {}", number(*x));
                return Err(cursor.error(cause));
            }
        }
        match self.nodes.insert(tag, point) {
            Some(other) if other != point => {
                Err(cursor.error(format!("node {tag} is given twice, at different places")))
            }
            _ => Ok(()),
        }
    }

    /// Reads the nodes of an element of Gmsh's type `kind`. If it is a line, it has the `curve`
    /// and the `entity` of a [`Line`].
    pub fn read_element(
        &mut self,
        cursor: &mut Cursor,
        tag: u64,
        kind: i32,
        (curve, entity): (i32, Option<i32>),
    ) -> Result<(), MeshError> {
        let (count, shape) = match kind {
            15 => (1, None),
            1 => (2, None),
            8 => (3, None),
            2 => (3, Some(Shape::Triangle)),
            9 => (6, Some(Shape::Triangle)),
            3 => (4, Some(Shape::Quadrilateral)),
            16 => (8, Some(Shape::Quadrilateral)),
            10 => (9, Some(Shape::Quadrilateral)),
            _ => {
                let count = high_order_nodes(kind).ok_or_else(|| unsupported(cursor, tag, kind))?;
                let fault =
                    || format!("element {tag} is of order three or higher (Gmsh type {kind})");
                (self.high_order).get_or_insert_with(|| cursor.error(fault()));
                (count, None)
            }
        };
        let nodes = (0..count).map(|_| cursor.size("the tag of an element's node"));
        let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
        match (shape, &nodes[..]) {
            (Some(shape), _) => self.elements.push(Element { tag, shape, nodes }),
            (None, &[from, to, ..]) => {
                let ends = undirected([from, to]);
                self.lines.push(Line {
                    tag,
                    ends,
                    curve,
                    entity,
                });
            }
            (None, _) => {}
        }
        cursor.end_row()
    }

    /// The coordinates of a node that an element refers to.
    pub fn node(&self, node: u64, element: u64) -> Result<[f64; 3], MeshError> {
        self.nodes.get(&node).copied().ok_or_else(|| {
            MeshError::new(format!(
                "element {element} uses node {node}, which is not in the file"
            ))
        })
    }
}

/// The nodes of a line, a triangle or a quadrilateral of order three to ten, by its type.
fn high_order_nodes(kind: i32) -> Option<usize> {
    const FROM_20: [usize; 9] = [9, 10, 12, 15, 15, 21, 4, 5, 6];
    const FROM_36: [usize; 31] = [
        16, 25, 36, 12, 16, 20, 28, 36, 45, 55, 66, 49, 64, 81, 100, 121, 18, 21, 24, 27, 30, 24,
        28, 32, 36, 40, 7, 8, 9, 10, 11,
    ];
    match kind {
        20..=28 => Some(FROM_20[kind as usize - 20]),
        36..=66 => Some(FROM_36[kind as usize - 36]),
        _ => None,
    }
}

/// The fault of an element whose type is not read. The numbers are those of `GmshDefines.h`.
fn unsupported(cursor: &Cursor, tag: u64, kind: i32) -> MeshError {
    let (fault, hint) = match kind {
        4..=7 | 11..=14 | 17..=19 | 29..=33 | 71..=75 | 79..=83 | 87..=132 | 137 => (
            "is three-dimensional",
            "only plane meshes are read; mesh a surface in the x–y plane with `gmsh -2`",
        ),
        _ => (
            "is of an unknown kind",
            "only points, lines, triangles and quadrilaterals of order one or two are read",
        ),
    };
    cursor
        .error(format!("element {tag} {fault} (Gmsh type {kind})"))
        .with_hint(hint)
}
