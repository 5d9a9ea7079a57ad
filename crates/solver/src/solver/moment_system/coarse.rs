//! A moment system with fewer nodes in each element, which costs as the cube of their number.
//!
//! A sweep itself damps any error that varies within a few free paths. So the system needs only so many
//! nodes as follow the slower ones.

use boltzmix_core::math::largest;
use boltzmix_core::space::{minus, norm};
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Maxwellian, NodeLayout};
use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::problem::{Ends, Problem};

/// The free paths for each node along a side. A sweep about halves a ripple of that wavelength.
const SPACING: f64 = 3.0;
/// With fewer elements, the slowest errors too vary within one, and all nodes cost little.
const FEWEST_ELEMENTS: usize = 32;

/// The way from a problem's nodes to the system's, and back.
pub struct Coarse {
    layout: NodeLayout,
    /// For each element, the matrix that keeps the integrals against the fewer polynomials.
    down: Vec<DMatrix<f64>>,
    /// For each, the values of those at its own nodes.
    up: Vec<DMatrix<f64>>,
    /// For each of the fewer nodes, the nearest of the problem's own.
    nearest: Vec<usize>,
}

/// The nodes along a side that the system of a problem needs, if it has these `local` equilibria at a node.
pub fn order(problem: &Problem, local: impl Fn(usize) -> Vec<Maxwellian> + Sync) -> usize {
    let mesh = &problem.mesh;
    let Some(plane) = mesh.plane().filter(|_| mesh.elements() >= FEWEST_ELEMENTS) else {
        return mesh.order();
    };
    // In a narrow gap the walls end a molecule's flight, as collisions would.
    let gaps = plane.layout().gaps();
    let free_paths = |element: usize| {
        let (nodes, centre) = (mesh.nodes_of(element), mesh.centre(element));
        let radius = largest(
            nodes
                .clone()
                .map(|node| norm(minus(mesh.position(node), centre))),
        );
        let per_length = |node: usize| {
            let local = local(node);
            let species = problem
                .mean_frequencies(&local)
                .into_iter()
                .zip(local)
                .zip(&problem.components);
            largest(species.map(|((nu, shape), own)| nu * shape.beta.sqrt() / own.half_width))
        };
        2.0 * radius * (largest(nodes.map(per_length)) + gaps[element].recip())
    };
    let widest = (0..mesh.elements())
        .into_par_iter()
        .map(free_paths)
        .reduce(|| 0.0, f64::max);
    ((widest / SPACING).round() as usize).clamp(1, mesh.order())
}

impl Coarse {
    /// To the `fewer` nodes of the same elements.
    pub fn new(problem: &Problem, fewer: &Problem) -> Self {
        let (mut nearest, elements) = (Vec::new(), &problem.space().elements);
        let up =
            Vec::from_iter((0..elements.len()).map(|own| fewer.mesh.values_in(own, &problem.mesh)));
        for (element, up) in elements.iter().zip(&up) {
            nearest.extend(
                up.column_iter()
                    .map(|values| element.nodes.start + values.imax()),
            );
        }
        let down = |(index, up): (usize, &DMatrix<f64>)| {
            let mass = fewer.space().elements[index].mass.clone();
            mass.try_inverse().expect("a cell has an area") * up.tr_mul(&elements[index].mass)
        };
        Self {
            layout: problem.layout(),
            down: up.iter().enumerate().map(down).collect(),
            up,
            nearest,
        }
    }

    /// The entries at the nearest nodes, of a list with the same number for each node.
    pub fn pick<T: Clone>(&self, all: &[T]) -> Vec<T> {
        let size = all.len() / self.up.iter().map(DMatrix::nrows).sum::<usize>();
        let own = self.nearest.iter().map(|node| &all[node * size..][..size]);
        own.flatten().cloned().collect()
    }

    /// A residual at the fewer nodes.
    pub fn down(&self, moments: &[Moments]) -> Vec<Moments> {
        self.apply(&self.down, moments)
    }

    /// A solution at the problem's own.
    pub fn up(&self, moments: &[Moments]) -> Vec<Moments> {
        self.apply(&self.up, moments)
    }

    fn apply(&self, matrices: &[DMatrix<f64>], mut moments: &[Moments]) -> Vec<Moments> {
        let (size, mut results) = (self.layout.distributions(), Vec::new());
        for matrix in matrices {
            let own;
            (own, moments) = moments.split_at(matrix.ncols() * size);
            for row in matrix.row_iter() {
                let terms = |s: usize| self.layout.of_species(own, s).zip(&row);
                results.extend(
                    (0..size).map(|s| terms(s).map(|(own, &weight)| own * weight).sum::<Moments>()),
                );
            }
        }
        results
    }
}

/// The boundaries of a problem whose gas is in these `local` equilibria.
pub fn ends(problem: &Problem, local: &[Maxwellian], time: f64) -> Ends {
    let (mut ends, mut outflow) = (problem.ends(time), Vec::new());
    for point in &problem.space().points {
        for (shape, reference) in local[problem.layout().of_node(point.node)]
            .iter()
            .zip(&problem.reference)
        {
            let mut values = problem.grid.equilibrium(shape).values();
            problem
                .grid
                .equilibrium(reference)
                .add_to(-1.0, &mut values);
            outflow.extend(values);
        }
    }
    problem.settle_walls(&mut ends, &outflow);
    ends
}
