//! The nodes of a slab or a plane region, and the polynomials through them.

use std::ops::Range;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::{Line, Plane, Point, between};
use crate::math::polynomial::lagrange;
use crate::math::quadrature::gauss_legendre;

/// Elements whose nodes are numbered one element after another. Places are scaled.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Mesh {
    /// Of a slab, or the single node of a homogeneous gas.
    Line(Line),
    /// Of a two-dimensional region.
    Plane(Plane),
}

/// A node's part in the polynomial at some place.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// The node.
    pub node: usize,
    /// Its weight in the value.
    pub value: f64,
}

impl Share {
    /// The share of a node in its own value.
    pub fn whole(node: usize) -> Self {
        Self { node, value: 1.0 }
    }
}

impl Mesh {
    /// The mesh, if it is a slab's.
    pub fn line(&self) -> Option<&Line> {
        match self {
            Self::Line(line) => Some(line),
            Self::Plane(_) => None,
        }
    }

    /// The mesh, if it is a plane region's.
    pub fn plane(&self) -> Option<&Plane> {
        match self {
            Self::Line(_) => None,
            Self::Plane(plane) => Some(plane),
        }
    }

    /// The number of elements.
    pub fn elements(&self) -> usize {
        match self {
            Self::Line(line) => line.elements(),
            Self::Plane(plane) => plane.layout().cells.len(),
        }
    }

    /// Nodes along a side of an element.
    pub fn order(&self) -> usize {
        match self {
            Self::Line(line) => line.order(),
            Self::Plane(plane) => plane.order(),
        }
    }

    /// All nodes.
    pub fn nodes(&self) -> usize {
        self.nodes_of(self.elements() - 1).end
    }

    /// The nodes of an element.
    pub fn nodes_of(&self, element: usize) -> Range<usize> {
        match self {
            Self::Line(line) => element * line.order()..(element + 1) * line.order(),
            Self::Plane(plane) => plane.nodes_of(element),
        }
    }

    /// The element of a node.
    pub fn element_of(&self, node: usize) -> usize {
        match self {
            Self::Line(line) => node / line.order(),
            Self::Plane(plane) => plane.element_of(node),
        }
    }

    /// Where a node is.
    pub fn position(&self, node: usize) -> Point {
        match self {
            Self::Line(line) => [line.position(node), 0.0],
            Self::Plane(plane) => plane.position(node),
        }
    }

    /// The mean of an element's nodes.
    pub fn centre(&self, element: usize) -> Point {
        let nodes = self.nodes_of(element);
        [0, 1].map(|axis| {
            let places = nodes.clone().map(|node| self.position(node)[axis]);
            places.sum::<f64>() / nodes.len() as f64
        })
    }

    /// [`Self::position`] moved a hair into the node's element, so that a jump in a formula at a
    /// face gives each side its own value.
    pub fn inner_position(&self, node: usize) -> Point {
        self.inwards(node, 1e-11)
    }

    /// The same where a boundary's formulas are taken. The hair is thicker than the rounding of a
    /// mesh file, so the place lies within the range of the formulas.
    pub fn boundary_position(&self, node: usize) -> Point {
        self.inwards(node, 1e-7)
    }

    fn inwards(&self, node: usize, share: f64) -> Point {
        between(
            self.position(node),
            self.centre(self.element_of(node)),
            share,
        )
    }

    /// A node's quadrature weight. They sum to one; a triangle's corners may have none.
    pub fn weight(&self, node: usize) -> f64 {
        match self {
            Self::Line(line) => line.weight(node),
            Self::Plane(plane) => plane.weight(node),
        }
    }

    /// How to evaluate at a place, or at the nearest one that the mesh has.
    pub fn shares(&self, place: Point) -> Vec<Share> {
        match self {
            Self::Line(line) => line.shares(place[0]),
            Self::Plane(plane) => plane.nearest_shares(place),
        }
    }

    /// How to evaluate at a node of `other`, on that node's own side of a face.
    pub fn shares_at(&self, other: &Self, node: usize) -> Vec<Share> {
        self.shares(other.inwards(node, 1e-7))
    }

    /// The polynomials of one of a plane's elements, in columns, at its nodes in an `other` mesh of the same cells.
    pub fn values_in(&self, element: usize, other: &Self) -> DMatrix<f64> {
        let [own, other] = [self, other].map(|mesh| mesh.plane().expect("a plane").basis(element));
        let rows = other.nodes.iter().map(|&node| own.values(node).transpose());
        DMatrix::from_rows(&Vec::from_iter(rows))
    }

    /// Whether it is a copy of an `other` plane's mesh, which is quick to tell.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        (self.plane().zip(other.plane()))
            .is_some_and(|(own, other)| std::ptr::eq(own.layout(), other.layout()))
    }

    /// The nodes along a side of the mesh that holds a few samples of each of these elements: two
    /// Gauss points in a slab, and the centre in a plane, which has many more elements.
    pub fn sampling_order(&self) -> usize {
        self.line().map_or(1, |line| line.order().min(2))
    }

    /// How to evaluate at each sample, one element after another.
    pub fn samples(&self) -> Vec<Vec<Share>> {
        let of_element = |element: usize| match self {
            Self::Line(line) => (self.gauss_points().into_iter())
                .map(|point| line.shares(line.faces[element] + point * line.width(element)))
                .collect(),
            Self::Plane(plane) => vec![plane.shares_of_centre(element)],
        };
        (0..self.elements()).flat_map(of_element).collect()
    }

    /// The samples that a node is interpolated from, with their weights.
    pub fn sample_weights(&self, node: usize) -> Vec<(usize, f64)> {
        let first = self.element_of(node) * self.sampling_order();
        let Self::Line(line) = self else {
            return vec![(first, 1.0)];
        };
        let weights = lagrange(&self.gauss_points(), line.rule[node % line.order()].0);
        (first..)
            .zip(weights.into_iter().map(|(value, _)| value))
            .collect()
    }

    fn gauss_points(&self) -> Vec<f64> {
        let rule = gauss_legendre(self.sampling_order(), 0.0, 1.0);
        rule.into_iter().map(|(place, _)| place).collect()
    }
}
