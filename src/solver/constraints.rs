//! Conditions that single one steady state out of a family.
//!
//! A closed domain has a steady state for any amount of each species, and a shock has one for any
//! place of its front. The moment correction holds those fixed, each by a source of unknown size.

use nalgebra::{DMatrix, DVector};

use crate::problem::Problem;
use crate::velocity::Maxwellian;
use crate::velocity::moments::Moments;

/// A weighted sum of densities that must have a given value.
pub struct Constraint {
    /// The weight of each distribution's density.
    weights: Vec<f64>,
    value: f64,
    /// The species that the constraint's source creates; `None` if the source moves the flow along x.
    creates: Option<usize>,
}

impl Constraint {
    /// The constraints of a steady problem.
    pub fn of(problem: &Problem) -> Vec<Self> {
        let (mesh, species) = (&problem.mesh, problem.species());
        let indices = 0..mesh.nodes() * species;
        if problem.survey.start.is_shock() {
            let mut weights = vec![0.0; indices.len()];
            for share in mesh.shares([0.5, 0.0]) {
                (0..species).for_each(|s| {
                    weights[share.node * species + s] += share.value * problem.components[s].density
                });
            }
            let value = problem
                .survey
                .start
                .at([0.5, 0.0])
                .iter()
                .map(|maxwellian| maxwellian.density / problem.scales.density)
                .sum();
            return vec![Self {
                weights,
                value,
                creates: None,
            }];
        }
        let amount = |(s, mean): (usize, f64)| Self {
            weights: indices
                .clone()
                .map(|index| {
                    if index % species == s {
                        mesh.weight(index / species)
                    } else {
                        0.0
                    }
                })
                .collect(),
            value: mean / problem.survey.densities[s],
            creates: Some(s),
        };
        problem
            .survey
            .start
            .mean_densities(&problem.survey.region)
            .into_iter()
            .enumerate()
            .filter(|_| problem.survey.is_closed())
            .map(amount)
            .collect()
    }

    /// The moments of the constraint's source in each distribution.
    pub fn source(
        &self,
        problem: &Problem,
        local: &[Maxwellian],
        moments: &[Moments],
    ) -> Vec<Moments> {
        let (space, species) = (problem.space(), problem.species());
        let of_distribution = |index: usize| {
            let (node, s) = (index / species, index % species);
            let element = &space.elements[space.element_of(node)];
            let slopes = element.slopes[0].row(node - element.nodes.start);
            let term = |(other, slope): (usize, &f64)| moments[other * species + s] * *slope;
            match self.creates {
                Some(created) => local[index].with_density(f64::from(s == created)).moments(),
                None => element.nodes.clone().zip(&slopes).map(term).sum(),
            }
        };
        (0..moments.len()).map(of_distribution).collect()
    }

    fn measure(&self, moments: &[Moments]) -> f64 {
        self.weights
            .iter()
            .zip(moments)
            .map(|(weight, moments)| weight * moments[0])
            .sum()
    }
}

/// Adds to `change` the responses to the constraints' sources, so that `state + change` meets every
/// constraint. Tells whether they can do that.
pub fn enforce(
    constraints: &[Constraint],
    responses: &[Vec<Moments>],
    state: &[Moments],
    change: &mut [Moments],
) -> bool {
    if constraints.is_empty() {
        return true;
    }
    let effects = DMatrix::from_fn(constraints.len(), constraints.len(), |row, column| {
        constraints[row].measure(&responses[column])
    });
    let shortfalls = DVector::from_fn(constraints.len(), |row, _| {
        constraints[row].value - constraints[row].measure(state) - constraints[row].measure(change)
    });
    let sizes = effects.lu().solve(&shortfalls);
    for (size, response) in sizes.iter().flatten().zip(responses) {
        change
            .iter_mut()
            .zip(response)
            .for_each(|(change, response)| *change += response * *size);
    }
    sizes.is_some()
}
