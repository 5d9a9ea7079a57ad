//! The mesh of a plane region: nodal polynomials on the cells of a layout.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::basis::{self, Basis};
use super::layout::{Cell, Layout, Shape};
use super::locator::{self, Locator};
use super::{Point, Share};

/// Triangles and quadrilaterals with the same number of nodes along every side.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Plane(Arc<Parts>);

#[derive(Serialize, Deserialize)]
struct Stored {
    layout: Layout,
    order: usize,
}

#[derive(Debug)]
struct Parts {
    layout: Layout,
    order: usize,
    /// Of the triangle and of the quadrilateral.
    bases: [Basis; 2],
    /// Each element's first node, and then the number of nodes.
    firsts: Vec<usize>,
    weights: OnceLock<Vec<f64>>,
    locator: OnceLock<Locator>,
}

impl Plane {
    /// With `order` nodes along each side.
    pub fn new(layout: Layout, order: usize) -> Self {
        let bases = [Shape::Triangle, Shape::Quadrilateral].map(|shape| Basis::new(shape, order));
        let mut firsts = vec![0];
        for (index, cell) in layout.cells.iter().enumerate() {
            firsts.push(firsts[index] + bases[cell.shape() as usize].nodes.len());
        }
        Self(Arc::new(Parts {
            layout,
            order,
            bases,
            firsts,
            weights: OnceLock::new(),
            locator: OnceLock::new(),
        }))
    }

    /// The cells.
    pub fn layout(&self) -> &Layout {
        &self.0.layout
    }

    /// Nodes along a side.
    pub fn order(&self) -> usize {
        self.0.order
    }

    /// An element's shape. Linear polynomials cannot follow a curved side, and would not conserve.
    pub(super) fn cell(&self, element: usize) -> Cow<'_, Cell> {
        let cell = &self.layout().cells[element];
        match self.order() {
            ..=2 => Cow::Owned(cell.straightened()),
            _ => Cow::Borrowed(cell),
        }
    }

    pub(super) fn basis(&self, element: usize) -> &Basis {
        &self.0.bases[self.layout().cells[element].shape() as usize]
    }

    /// A rule that is exact for the product of two of an element's polynomials.
    pub(super) fn rule(&self, element: usize) -> Vec<(Point, f64)> {
        basis::rule(self.layout().cells[element].shape(), self.order() + 2)
    }

    pub(super) fn nodes_of(&self, element: usize) -> Range<usize> {
        self.0.firsts[element]..self.0.firsts[element + 1]
    }

    pub(super) fn element_of(&self, node: usize) -> usize {
        self.0.firsts.partition_point(|&first| first <= node) - 1
    }

    pub(super) fn position(&self, node: usize) -> Point {
        let element = self.element_of(node);
        let reference = self.basis(element).nodes[node - self.0.firsts[element]];
        self.cell(element).place(reference)
    }

    pub(super) fn weight(&self, node: usize) -> f64 {
        let integrals = |element: usize| -> Vec<f64> {
            let (cell, basis) = (self.cell(element), self.basis(element));
            let terms = (self.rule(element).into_iter())
                .map(|(place, weight)| basis.values(place) * (weight * cell.jacobian(place)));
            terms.sum::<nalgebra::DVector<f64>>().data.into()
        };
        self.0.weights.get_or_init(|| {
            let areas: Vec<f64> = (0..self.layout().cells.len()).flat_map(integrals).collect();
            let total: f64 = areas.iter().sum();
            areas.into_iter().map(|area| area / total).collect()
        })[node]
    }

    /// How to evaluate at reference coordinates of an element.
    pub fn shares_in(&self, element: usize, reference: Point) -> Vec<Share> {
        let values = self.basis(element).values(reference);
        let share = |(node, &value): (usize, &f64)| Share { node, value };
        self.nodes_of(element)
            .zip(values.iter())
            .map(share)
            .collect()
    }

    pub(super) fn shares_of_centre(&self, element: usize) -> Vec<Share> {
        self.shares_in(element, basis::centre(self.layout().cells[element].shape()))
    }

    /// How to evaluate at a place; `None` outside. Where elements meet, all count equally.
    pub fn shares(&self, place: Point) -> Option<Vec<Share>> {
        let locator = self.0.locator.get_or_init(|| Locator::new(self.layout()));
        let found = locator.find(self.layout(), place);
        let shares =
            (found.iter()).flat_map(|&(element, reference)| self.shares_in(element, reference));
        let part = |share: Share| Share {
            value: share.value / found.len() as f64,
            ..share
        };
        (!found.is_empty()).then(|| shares.map(part).collect())
    }

    pub(super) fn nearest_shares(&self, place: Point) -> Vec<Share> {
        self.shares(place).unwrap_or_else(|| {
            let (element, reference) =
                locator::nearest(self.layout(), place).expect("a mesh has a boundary");
            self.shares_in(element, reference)
        })
    }
}

impl From<Stored> for Plane {
    fn from(stored: Stored) -> Self {
        Self::new(stored.layout, stored.order)
    }
}

impl From<Plane> for Stored {
    fn from(plane: Plane) -> Self {
        Self {
            layout: plane.layout().clone(),
            order: plane.order(),
        }
    }
}
