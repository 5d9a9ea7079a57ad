//! Where the mesh fails to follow a state, and so the elements to split.

use boltzmix_core::math::largest;
use boltzmix_core::space::{Corner, Line, Point};
use boltzmix_core::velocity::moments::Moments;

use crate::problem::Problem;

/// An element is split if it is at least this rough, relative to the roughest,
const ROUGH: f64 = 0.15;
/// and so is at least this share of all elements.
const LEAST_SPLIT: f64 = 0.25;

/// For each element, the size of the jumps at its faces and, in a slab, of its highest mode, relative to the
/// flow's strength.
pub fn of_elements(problem: &Problem, moments: &[Moments]) -> Vec<f64> {
    let (mesh, species) = (&problem.mesh, problem.species());
    let highest = mesh.line().map(Line::highest_mode).unwrap_or_default();
    let of_species = |element: usize, s: usize| {
        let at = |node: usize| moments[problem.layout().index(node, s)];
        let nodes = mesh.nodes_of(element).zip(&highest);
        let mode: Moments = nodes.map(|(node, weight)| at(node) * *weight).sum();
        let jumps = problem
            .space()
            .contacts(element)
            .map(|[own, other]| at(own) - at(other));
        largest(
            jumps
                .chain([mode])
                .map(|change| problem.relative_change(s, &change)),
        )
    };
    (0..mesh.elements())
        .map(|element| largest((0..species).map(|s| of_species(element, s))))
        .collect()
}

/// Whether to split each element.
pub fn chosen(roughness: &[f64]) -> Vec<bool> {
    let mut sorted = roughness.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let least = (ROUGH * sorted[0]).min(sorted[(LEAST_SPLIT * sorted.len() as f64) as usize]);
    // Mirror images differ by rounding, and must be split alike.
    roughness.iter().map(|&size| size >= 0.99 * least).collect()
}

/// The places of the corners to refine: the roughest, and those that come near it.
pub fn chosen_corners(problem: &Problem, roughness: &[f64]) -> Vec<Point> {
    let mut corners = problem.corners();
    let of = |corner: &Corner| largest(corner.cells.iter().map(|&cell| roughness[cell]));
    let least = ROUGH * largest(corners.iter().map(of));
    corners.retain(|corner| of(corner) >= least);
    corners.into_iter().map(|corner| corner.place).collect()
}
