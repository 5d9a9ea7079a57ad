//! The Knudsen numbers that are reported.

use boltzmix_case::{Domain, Formula};
use boltzmix_core::space::Point;
use boltzmix_solver::problem::Problem;
use serde::Serialize;

/// The Knudsen numbers of a flow that varies in space.
#[derive(Serialize)]
pub struct Knudsen {
    /// The mixture's mean free path over the length of the domain; in a shock, upstream.
    pub mixture: f64,
    /// The rarefaction δ = pH/(μc) of the same state and length.
    pub rarefaction: f64,
    /// That length, m: the width of a slab, or the least width of a plane region.
    pub length: f64,
    /// Kn_ij of Jaiswal, Alexeenko and Hu (2019): the free path of species i among molecules of
    /// species j at `n_0` and `t_0`, over the length of the domain.
    pub pairs: Vec<Vec<f64>>,
    /// The initial density of the first species that is present, 1/m³.
    pub n_0: f64,
    /// Its initial temperature, K.
    pub t_0: f64,
}

impl Knudsen {
    /// `None` for a homogeneous gas, which has no length.
    pub fn of(problem: &Problem) -> Option<Self> {
        let Problem { case, survey, .. } = problem;
        survey.has_mesh().then_some(())?;
        let initial = initial_densities(problem);
        let (first, n_0) = match initial.iter().position(|&density| density > 0.0) {
            Some(first) => (first, initial[first]),
            // A slab that starts empty goes by what flows in.
            None => {
                let is_fed = |s: &usize| {
                    survey.maxwellians[*s]
                        .iter()
                        .any(|maxwellian| maxwellian.density > 0.0)
                };
                let first = (0..initial.len()).find(is_fed).unwrap_or(0);
                (first, survey.densities[first])
            }
        };
        let t_0 = mean(&case.initial[first].temperature, problem);
        let pair = |i: usize, j: usize| {
            let mut partners = vec![0.0; initial.len()];
            partners[j] = n_0;
            case.gas.mean_free_path(i, &partners, t_0) / survey.length
        };
        let species = || 0..initial.len();
        let pairs = species()
            .map(|i| species().map(|j| pair(i, j)).collect())
            .collect();
        // A shock is given by the gas ahead of it.
        let (densities, kelvin) = match case.domain {
            Domain::Shock { .. } => (&initial, t_0),
            _ => (&survey.densities, survey.temperature()),
        };
        Some(Self {
            mixture: case.gas.mixture_mean_free_path(densities, kelvin) / survey.length,
            rarefaction: case.gas.rarefaction(densities, kelvin) * survey.length,
            length: survey.length,
            pairs,
            n_0,
            t_0,
        })
    }
}

/// Each species' mean density in the case's `initial`.
pub fn initial_densities(problem: &Problem) -> Vec<f64> {
    problem
        .case
        .initial
        .iter()
        .map(|state| mean(&state.density, problem))
        .collect()
}

fn mean(formula: &Formula, problem: &Problem) -> f64 {
    if formula.is_constant() {
        return formula.eval(0.0);
    }
    let region = &problem.survey.region;
    let term = |&(place, weight): &(Point, f64)| weight * formula.at(region.metres(place), 0.0);
    region.rule.iter().map(term).sum()
}
