//! Whether the moments of a state can be those of a gas.

use boltzmix_core::math::largest;
use boltzmix_core::velocity::moments::{Moments, SQUARES};

use crate::problem::Problem;

/// Whether a state with these `moments` is beyond any physical one. Sums reveal a NaN on every device.
pub fn has_blown_up(problem: &Problem, moments: &[Moments]) -> bool {
    // Within its box a distribution's moments are no larger than its density, and a front may
    // undershoot by a fraction of the density that feeds it. So these bounds catch an
    // oscillation long before it overflows.
    let densest = largest(moments.iter().map(|moments| moments[0]).chain([1.0]));
    let plausible = |moments: &Moments| {
        moments[0] > -0.5 * densest && moments.iter().all(|moment| moment.abs() <= 3.0 * densest)
    };
    // A front may make a node's pressure negative, but not the whole domain's.
    let (layout, mesh) = (problem.layout(), &problem.mesh);
    let weighted = |(index, moments): (usize, &Moments)| {
        let (node, s) = layout.locate(index);
        moments * (mesh.weight(node) * problem.components[s].density)
    };
    let total: Moments = moments.iter().enumerate().map(weighted).sum();
    let has_pressure = total.fixed_rows::<3>(SQUARES).min() > -1e-4;
    !(densest < 1e8 && has_pressure && moments.iter().all(plausible))
}

/// The nodes that have no positive density or temperature.
pub fn unphysical_nodes(problem: &Problem, moments: &[Moments]) -> usize {
    let nodes = problem.layout().by_node(moments);
    nodes
        .filter(|node| problem.mixture_state(node).is_none())
        .count()
}
