//! The few places of a mesh at which a defect is evaluated.

use boltzmix_core::math::span;
use boltzmix_core::space::{Mesh, Share};

use crate::problem::Problem;

/// The most places in a run that keeps modes. One costs as much as some twenty nodes do in all its sweeps.
pub const MANY: usize = 128;
/// Those of a first look, which may show only a third of the effect.
pub const FEW: (usize, f64) = (16, 3.0);

/// The mesh's own samples or, where those are too many, their means over patches of as many elements each.
/// Those are small where the elements are.
pub struct Patches {
    /// How to evaluate at each.
    pub places: Vec<Vec<Share>>,
    /// Each sample's place.
    pub of_sample: Vec<usize>,
    /// Each place's share of the domain.
    pub weights: Vec<f64>,
}

impl Patches {
    /// Those of a problem. If it keeps modes, they are at `most` so many.
    pub fn new(problem: &Problem, most: usize) -> Self {
        let (mesh, samples) = (&problem.mesh, problem.mesh.samples());
        let each = samples.len() / mesh.elements();
        let weight = |sample: usize| {
            let nodes = mesh.nodes_of(sample / each);
            nodes.map(|node| mesh.weight(node)).sum::<f64>() / each as f64
        };
        let (mut all, count) = (Vec::from_iter(0..samples.len()), Self::count(problem, most));
        let groups = match count < samples.len() {
            true => divide(mesh, &mut all, count),
            false => all.iter().map(|&sample| vec![sample]).collect(),
        };
        let mut patches = Self {
            places: Vec::new(),
            of_sample: vec![0; samples.len()],
            weights: Vec::new(),
        };
        for group in groups {
            let (whole, mut shares) = (
                group.iter().map(|&own| weight(own)).sum::<f64>(),
                Vec::new(),
            );
            for sample in group {
                patches.of_sample[sample] = patches.places.len();
                let part = weight(sample) / whole;
                shares.extend(samples[sample].iter().map(|&Share { node, value }| Share {
                    node,
                    value: part * value,
                }));
            }
            patches.places.push(shares);
            patches.weights.push(whole);
        }
        patches
    }

    /// How many a problem has.
    pub fn count(problem: &Problem, most: usize) -> usize {
        let samples = problem.mesh.elements() * problem.mesh.sampling_order();
        match problem.keeps_modes() {
            true => samples.min(most),
            false => samples,
        }
    }
}

/// Some `elements` in so many groups, by halving them across their longer side.
fn divide(mesh: &Mesh, elements: &mut [usize], count: usize) -> Vec<Vec<usize>> {
    if count == 1 {
        return vec![elements.into()];
    }
    let [width, height] = [0, 1].map(|axis| {
        let (low, high) = span(elements.iter().map(|&own| mesh.centre(own)[axis]));
        high - low
    });
    let along = |element: &usize| mesh.centre(*element)[usize::from(height > width)];
    elements.sort_by(|a, b| along(a).total_cmp(&along(b)));
    let (first, second) = elements.split_at_mut(elements.len() * (count / 2) / count);
    [
        divide(mesh, first, count / 2),
        divide(mesh, second, count - count / 2),
    ]
    .concat()
}
