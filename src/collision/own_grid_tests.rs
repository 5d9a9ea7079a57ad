//! A species' gain on a grid of its own, against that on the finest.

use std::sync::Arc;

use crate::backend::Device;
use crate::case::Case;
use crate::checks::largest_difference;
use crate::math::largest;
use crate::problem::{Numerics, Problem};
use crate::solver::Equation;

#[test]
fn a_coarser_grid_that_resolves_a_species_gives_the_same_term() {
    let text = r#"(gas: (model: Vss, species: [(name: "He"), (name: "Ar")]), domain: Homogeneous,
        initial: (density: {"He": 1e21, "Ar": 2e21}, temperature: {"He": 400, "Ar": 300},
            velocity: {"He": (200, 100, -100), "Ar": (0, 0, 0)}),
        solve: Transient(end: 1e-6), numerics: (points: 32, radial: 24, sphere: 50))"#;
    let problem = Problem::new(&Case::from_ron(text).unwrap());
    let term = |coarser: [usize; 2]| {
        let problem = problem.rediscretised(Numerics {
            coarser: coarser.into(),
            ..problem.numerics.clone()
        });
        let values = problem.initial_state();
        let mut equation = Equation::new(Arc::new(problem), &Device::cpu()).unwrap();
        let (state, rate) = (
            equation.load(&values).unwrap(),
            equation.backend.allocate().unwrap(),
        );
        equation.collide(&state, rate).unwrap();
        equation.backend.read(rate).unwrap()
    };
    let finest = term([0, 0]);
    for coarser in [[1, 0], [0, 1], [1, 1]] {
        let found = term(coarser);
        for (found, wanted) in found
            .chunks(finest.len() / 2)
            .zip(finest.chunks(finest.len() / 2))
        {
            // The default accuracy, point by point.
            let error =
                largest_difference(found, wanted) / largest(wanted.iter().map(|rate| rate.abs()));
            assert!(error > 0.0 && error < 1e-2, "{coarser:?}: {error:e}");
        }
    }
}
