//! A species' gain on a grid of its own, against that on the finest.

use std::sync::Arc;

use boltzmix_backend::Device;
use boltzmix_core::math::largest;
use boltzmix_core::velocity::Maxwellian;
use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver::Equation;

use crate::checks::largest_difference;

#[test]
fn a_coarser_grid_that_resolves_a_species_gives_the_same_term() {
    let text = r#"(gas: (model: Vss, species: [(name: "He"), (name: "Ar")]), domain: Homogeneous,
        initial: (density: {"He": 1e21, "Ar": 2e21}, temperature: {"He": 400, "Ar": 300},
            velocity: {"He": (200, 100, -100), "Ar": (0, 0, 0)}),
        solve: Transient(end: 1e-6), numerics: (points: 32, radial: 24, sphere: 50))"#;
    let problem = Problem::new(&crate::embedded::parse(text).unwrap()).spectral();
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

#[test]
fn a_heavy_species_gains_what_it_loses_among_light_ones_on_a_coarser_grid() {
    let text = r#"(gas: (model: Vss, species: [(name: "He"), (name: "Xe")]),
        domain: Slab(length: 1e-3, left: Wall(velocity: (0, -600, 0)), right: Wall(velocity: (0, 600, 0))),
        initial: (knudsen: 1, fractions: {"He": 0.999, "Xe": 0.001}, temperature: 300),
        numerics: (elements: 1, nodes: 2))"#;
    let problem = Arc::new(Problem::new(&crate::embedded::parse(text).unwrap()).spectral());
    assert_eq!(problem.numerics.coarser, [1, 0]);
    let grid = &problem.grid;
    // With no collisions, each wall's Maxwellian fills half of the velocities.
    let streams = |s: usize| {
        let (reference, mut values) = (problem.reference[s], vec![0.0; grid.len()]);
        grid.equilibrium(&reference).add_to(-1.0, &mut values);
        for sense in [-1.0, 1.0] {
            let mut half = grid.equilibrium(&Maxwellian {
                mean: [0.0, -600.0 * sense / problem.numerics.half_width[s], 0.0],
                ..reference
            });
            (half.listed.iter_mut().zip(&grid.listed))
                .for_each(|(factor, point)| *factor *= f64::from(sense * point.xi[0] > 0.0));
            half.add_to(1.0, &mut values);
        }
        values
    };
    let mut equation = Equation::new(Arc::clone(&problem), &Device::cpu()).unwrap();
    let state = (equation.load(&[streams(0), streams(1)].concat().repeat(2))).unwrap();
    let (equilibria, backend) = (problem.equilibria(&state.moments), &mut equation.backend);
    let rate = backend.allocate().unwrap();
    let made = (backend.collide(state.field, &equilibria, rate, equation.frequency)).unwrap();
    let defect = made[1].total[0] / problem.mean_frequencies(&equilibria.local[..2])[1];
    // Friction is a thirtieth of the collision frequency, and this is a percent of that.
    assert!(defect.abs() < 3e-4, "{defect:e}");
}
