//! The nodal polynomials of the reference triangle and square, and quadrature on them.

use nalgebra::{DMatrix, DVector};

use super::layout::Shape;
use super::{Point, between, minus, norm};
use crate::math::quadrature::{gauss_legendre, gauss_lobatto};

/// The polynomials of one shape whose sides have Gauss–Lobatto nodes.
#[derive(Clone, Debug)]
pub struct Basis {
    /// The nodes.
    pub nodes: Vec<Point>,
    /// The nodes along each side, anticlockwise.
    pub sides: Vec<Vec<usize>>,
    /// Their places along a unit side.
    pub along: Vec<f64>,
    /// The powers of each monomial.
    powers: Vec<[i32; 2]>,
    /// From the monomials' values to the nodal polynomials'.
    to_nodal: DMatrix<f64>,
}

impl Basis {
    /// With `order` nodes along a side. One makes the constant.
    pub fn new(shape: Shape, order: usize) -> Self {
        let along: Vec<f64> = match order {
            1 => vec![0.5],
            _ => gauss_lobatto(order).iter().map(|point| point.0).collect(),
        };
        let pairs = (0..order).flat_map(|j| (0..order).map(move |i| [i, j]));
        let pairs: Vec<[usize; 2]> = pairs
            .filter(|[i, j]| shape == Shape::Quadrilateral || i + j < order)
            .collect();
        let node = |&[i, j]: &[usize; 2]| match shape {
            Shape::Quadrilateral => [along[i], along[j]],
            // The Lobatto grid of M. G. Blyth and C. Pozrikidis, IMA J. Appl. Math. 71 (2006).
            Shape::Triangle => {
                let [a, b, c] = [i, j, order - 1 - i - j].map(|index| along[index]);
                [1.0 + 2.0 * a - b - c, 1.0 + 2.0 * b - a - c].map(|sum| sum / 3.0)
            }
        };
        let nodes: Vec<Point> = pairs.iter().map(node).collect();
        let powers: Vec<[i32; 2]> = pairs.iter().map(|pair| pair.map(|n| n as i32)).collect();
        let values = DMatrix::from_fn(nodes.len(), nodes.len(), |monomial, node| {
            derivative(powers[monomial], nodes[node], [0, 0])
        });
        let nearest = |place: Point| {
            let distance = |&node: &usize| norm(minus(nodes[node], place));
            (0..nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let side = |side: usize| {
            let places = along.iter().map(|&share| on_side(shape, side, share));
            places.filter_map(nearest).collect()
        };
        Self {
            sides: (0..shape.corners().len()).map(side).collect(),
            to_nodal: values.try_inverse().expect("the nodes are unisolvent"),
            nodes,
            along,
            powers,
        }
    }

    /// Each polynomial's value.
    pub fn values(&self, place: Point) -> DVector<f64> {
        self.derivatives(place, [0, 0])
    }

    /// Each polynomial's derivative along the two axes.
    pub fn gradients(&self, place: Point) -> [DVector<f64>; 2] {
        [[1, 0], [0, 1]].map(|orders| self.derivatives(place, orders))
    }

    fn derivatives(&self, place: Point, orders: [i32; 2]) -> DVector<f64> {
        let monomials = self
            .powers
            .iter()
            .map(|&powers| derivative(powers, place, orders));
        &self.to_nodal * DVector::from_iterator(self.powers.len(), monomials)
    }
}

/// Of at most the first order along each axis. Monomials about the middle are better conditioned.
fn derivative(powers: [i32; 2], place: Point, orders: [i32; 2]) -> f64 {
    let factor = |axis: usize| {
        let (power, x) = (powers[axis], 2.0 * place[axis] - 1.0);
        match orders[axis] {
            0 => x.powi(power),
            _ => f64::from(2 * power) * x.powi((power - 1).max(0)),
        }
    };
    factor(0) * factor(1)
}

/// The reference place `share` of the way along a side.
pub fn on_side(shape: Shape, side: usize, share: f64) -> Point {
    let corners = shape.corners();
    between(corners[side], corners[(side + 1) % corners.len()], share)
}

/// The mean of a shape's corners.
pub fn centre(shape: Shape) -> Point {
    match shape {
        Shape::Triangle => [1.0 / 3.0; 2],
        Shape::Quadrilateral => [0.5; 2],
    }
}

/// The Gauss rule of `count`² points. A triangle is a square with one side collapsed.
pub fn rule(shape: Shape, count: usize) -> Vec<(Point, f64)> {
    let line = gauss_legendre(count, 0.0, 1.0);
    let row = |&(s, outer): &(f64, f64)| {
        let width = if shape == Shape::Triangle {
            1.0 - s
        } else {
            1.0
        };
        (line.iter()).map(move |&(r, inner)| ([width * r, s], width * inner * outer))
    };
    line.iter().flat_map(row).collect()
}
