//! The mesh of a slab: elements on [0, 1].

use nalgebra::DMatrix;

use super::Share;
use crate::math::polynomial::{lagrange, legendre};
use crate::math::quadrature::gauss_lobatto;

/// Elements with the same Gauss–Lobatto nodes in each, numbered from the left.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Line {
    /// The elements' ends, from 0 to 1.
    pub faces: Vec<f64>,
    /// The places and weights of the nodes in a unit element.
    pub rule: Vec<(f64, f64)>,
}

impl Line {
    /// Elements of the given relative widths.
    pub fn new(widths: &[f64], nodes: usize) -> Self {
        let total: f64 = widths.iter().sum();
        let mut faces = vec![0.0];
        let mut covered = 0.0;
        for width in widths {
            covered += width;
            faces.push(covered / total);
        }
        Self::between(faces, nodes)
    }

    /// Elements between rising faces, from 0 to 1.
    pub fn between(faces: Vec<f64>, nodes: usize) -> Self {
        Self {
            faces,
            rule: gauss_lobatto(nodes),
        }
    }

    /// The single node of a homogeneous gas.
    pub fn point() -> Self {
        Self::points(&[1.0])
    }

    /// Nodes with these relative weights, each an element by itself.
    pub fn points(weights: &[f64]) -> Self {
        Self {
            rule: vec![(0.5, 1.0)],
            ..Self::new(weights, 2)
        }
    }

    /// The number of elements.
    pub fn elements(&self) -> usize {
        self.faces.len() - 1
    }

    /// Nodes in one element.
    pub fn order(&self) -> usize {
        self.rule.len()
    }

    /// All nodes.
    pub fn nodes(&self) -> usize {
        self.elements() * self.order()
    }

    /// An element's width.
    pub fn width(&self, element: usize) -> f64 {
        self.faces[element + 1] - self.faces[element]
    }

    /// Where a node is.
    pub fn position(&self, node: usize) -> f64 {
        let element = node / self.order();
        self.faces[element] + self.width(element) * self.rule[node % self.order()].0
    }

    /// A node's quadrature weight; they sum to one.
    pub fn weight(&self, node: usize) -> f64 {
        self.width(node / self.order()) * self.rule[node % self.order()].1
    }

    /// The nodes at the left and right ends.
    pub fn end_nodes(&self) -> [usize; 2] {
        [0, self.nodes() - 1]
    }

    /// The weight of the jump at an element's upwind face, in a unit element.
    pub fn lift(&self) -> f64 {
        1.0 / self.rule[0].1
    }

    /// The row-major matrix that differentiates in a unit element.
    pub fn derivative(&self) -> Vec<f64> {
        let places = self.places();
        places
            .iter()
            .flat_map(|&place| lagrange(&places, place))
            .map(|(_, slope)| slope)
            .collect()
    }

    /// The matrix that multiplies each Legendre polynomial in a unit element by about its wave
    /// number.
    pub fn wave_numbers(&self) -> DMatrix<f64> {
        let modes = DMatrix::from_fn(self.order(), self.order(), |node, degree| {
            legendre(degree, 2.0 * self.rule[node].0 - 1.0).0
        });
        let scaled = modes.map_with_location(|_, degree, value| degree.pow(2) as f64 * value);
        scaled * modes.try_inverse().expect("the nodes are distinct")
    }

    /// The weights of an element's nodes in the coefficient of its highest Legendre polynomial.
    pub fn highest_mode(&self) -> Vec<f64> {
        let degree = self.order() - 1;
        // The Lobatto rule gives this polynomial the squared norm 1/degree.
        let weight = |&(place, weight): &(f64, f64)| {
            degree as f64 * weight * legendre(degree, 2.0 * place - 1.0).0
        };
        self.rule.iter().map(weight).collect()
    }

    /// How to evaluate at `x`. On a face between two elements both sides count equally.
    pub fn shares(&self, x: f64) -> Vec<Share> {
        let x = x.clamp(0.0, 1.0);
        let holds = |&element: &usize| {
            let slack = 1e-9 * self.width(element);
            (self.faces[element] - slack..=self.faces[element + 1] + slack).contains(&x)
        };
        let elements: Vec<usize> = (0..self.elements()).filter(holds).collect();
        let (part, places) = (1.0 / elements.len() as f64, self.places());
        let of_element = |&element: &usize| {
            let width = self.width(element);
            let basis = lagrange(&places, (x - self.faces[element]) / width);
            let nodes = element * self.order()..;
            basis
                .into_iter()
                .zip(nodes)
                .map(move |((value, _), node)| Share {
                    node,
                    value: part * value,
                })
        };
        elements.iter().flat_map(of_element).collect()
    }

    fn places(&self) -> Vec<f64> {
        self.rule.iter().map(|&(place, _)| place).collect()
    }
}
