use std::f64::consts::{SQRT_2, TAU};

use nalgebra::Vector3;

use super::*;
use crate::gas::noble::Element;
use crate::gas::{Model, Species};
use crate::math::polynomial::legendre;
use crate::math::{by_pair, seeded};
use crate::velocity::Symmetry;
use crate::velocity::moments::{FIRST, energy};
use crate::velocity::ordinates::monomials;
use crate::velocity::tests::{grids, random_shape};

const DEGREE: usize = 7;

fn mode(exponents: [usize; 3], c: Vector3<f64>) -> f64 {
    let along = |axis: usize| {
        let next = |(before, last): (f64, f64), n: usize| {
            (
                last,
                (SQRT_2 * c[axis] * last - (n as f64).sqrt() * before) / (n as f64 + 1.0).sqrt(),
            )
        };
        (0..exponents[axis]).fold((0.0, 1.0), next).1
    };
    (0..3).map(along).product()
}

/// Maxwell molecules' moments depend on no higher ones, so two single molecules must be exact.
#[test]
fn two_molecules_lose_the_modes_that_their_collision_takes() {
    let (mut random, mut modes) = (seeded(1), monomials(0..3, DEGREE));
    modes.sort_by_key(|exponents| exponents.iter().sum::<usize>());
    let galerkin = Galerkin::new(&modes, Symmetry::default());
    for _ in 0..10 {
        let (share, cosine) = (random(), 2.0 * random() - 1.0);
        let mut rates = vec![[0.0; LANES]; galerkin::rate_place(DEGREE, DEGREE, [0, 0]) + 1];
        for (l, p) in (1..=DEGREE).flat_map(|l| (0..=(DEGREE - l) / 2).map(move |p| (l, p))) {
            rates[galerkin::rate_place(DEGREE, l, [p, p])][0] = 1.0 - legendre(l, cosine).0;
        }
        let before = [(); 2].map(|()| Vector3::from_fn(|_, _| 3.0 * random() - 1.5));
        let lists = before
            .map(|c| Vec::from_iter(modes.iter().map(|&exponents| [mode(exponents, c); LANES])));
        let decays = galerkin.decay(
            &galerkin.turn(share),
            &rates,
            [&lists[0], &lists[1]],
            &mut Default::default(),
        );

        let (p, q) = (share.sqrt(), (1.0 - share).sqrt());
        let (centre, relative) = (before[0] * p + before[1] * q, before[0] * q - before[1] * p);
        let across = relative.cross(&Vector3::z()).normalize() * relative.norm();
        let after = |side: usize, turn: usize| {
            let (sin, cos) = (TAU * turn as f64 / 8.0).sin_cos();
            let ring = across * cos + relative.normalize().cross(&across) * sin;
            let turned = relative * cosine + ring * (1.0 - cosine * cosine).sqrt();
            [centre * p + turned * q, centre * q - turned * p][side]
        };
        for side in 0..2 {
            for (&exponents, decay) in modes.iter().zip(&decays[side]) {
                let kept: f64 = (0..8)
                    .map(|turn| mode(exponents, after(side, turn)) / 8.0)
                    .sum();
                let lost = mode(exponents, before[side]) - kept;
                assert!(
                    (decay[0] - lost).abs() < 1e-10,
                    "{exponents:?}: {} for {lost}",
                    decay[0]
                );
            }
        }
    }
}

/// Real helium and argon at 300 K, in boxes of the same thermal width.
fn operator(grid: TransportGrid) -> Modal {
    let species = [(Element::He, 6.65e-27), (Element::Ar, 66.3e-27)];
    let gas = Gas {
        model: Model::Real,
        species: species
            .map(|(element, mass)| Species {
                name: String::new(),
                mass,
                element: Some(element),
            })
            .into(),
        pairs: by_pair(2, |i, j| crate::gas::Pair::real(species[i].0, species[j].0)),
    };
    let component = |(_, mass): (Element, f64), density: f64| Component {
        mass: mass / 4e-26,
        half_width: 4.0 * (4e-26 / mass).sqrt(),
        density,
    };
    let components = [component(species[0], 0.3), component(species[1], 0.7)];
    Modal::new(grid.into(), DEGREE, (&gas, &components), [300.0, 1e16])
}

#[test]
fn a_small_stress_decays_by_the_bracket_integrals() {
    let modal = operator(grids().remove(0));
    let shape = Maxwellian {
        density: 1.0,
        mean: [0.0; 3],
        beta: 16.0,
    };
    let exponents = &modal.powers.exponents;
    let shear = exponents
        .iter()
        .position(|&exponents| exponents == [1, 1, 0])
        .unwrap();
    let expansion = |stress: f64| {
        let mut expansion = modal.expansion(&shape, &vec![0.0; modal.powers.table_len()]);
        expansion.modes[shear] = stress;
        expansion
    };
    let decays = modal.decays(&[shape; 2], &[expansion(1e-6), expansion(0.0)]);
    let brackets = |j: usize| {
        let (gas, [mass, other]) = (
            &modal.scattering.gas,
            [0, j].map(|s| modal.components[s].mass),
        );
        Burnett::new(2, 1)
            .brackets(gas.encounter(0, j), mass / (mass + other), 300.0)
            .map(|rates| 1e10 * rates[0])
    };
    let wanted = [
        0.3 * (brackets(0)[0] + brackets(0)[1]) + 0.7 * brackets(1)[0],
        0.3 * brackets(1)[1],
    ];
    for (decay, wanted) in decays.iter().zip(wanted) {
        assert!((decay[shear][0] / wanted - 1.0).abs() < 1e-9);
    }
}

#[test]
fn any_state_keeps_its_mass_momentum_and_energy_on_any_grid() {
    let mut random = seeded(2);
    for modal in grids().into_iter().map(operator) {
        let (grid, components) = (&*modal.grid, &modal.components);
        let first = random_shape(grid, &mut random);
        let ratio = components[0].half_width / components[1].half_width;
        let local = [
            first,
            Maxwellian {
                mean: first.mean.map(|mean| mean * ratio),
                ..first
            },
        ];
        let (mut rates, mut integrals) = (Vec::new(), Vec::new());
        for (shape, [at_rest, slope]) in local.iter().zip(modal.frequencies(&local, 1.0)) {
            let noise = grid
                .bell(shape)
                .values()
                .into_iter()
                .map(|bell| bell * (random() - 0.5));
            let deviation: Vec<f64> = noise.collect();
            let loss = grid
                .velocities()
                .zip(&deviation)
                .map(|(point, d)| d * (at_rest + slope * point.xi[0].powi(2)).sqrt());
            let loss: Vec<f64> = loss.collect();
            integrals.extend(
                [&deviation, &loss]
                    .map(|values| modal.powers.integrals(values))
                    .concat(),
            );
            rates.push(Vec::from_iter(loss.iter().map(|loss| -loss)));
        }
        let tables = modal.gains(&local, &[1.0], &integrals);
        let mut exchanged = Vec::new();
        for (s, table) in tables.chunks(modal.powers.table_len()).enumerate() {
            modal.powers.add(grid, &local[s], 1.0, table, &mut rates[s]);
            let (
                moments,
                Component {
                    mass,
                    half_width,
                    density,
                },
            ) = (grid.moments(&rates[s]), components[s]);
            assert!(moments[0].abs() < 1e-12);
            exchanged.push(
                [moments[FIRST], half_width * energy(&moments)]
                    .map(|rate| rate * density * mass * half_width),
            );
        }
        for (gained, lost) in exchanged[0].into_iter().zip(&exchanged[1]) {
            assert!(
                gained.abs() > 1e-6 && (gained + lost).abs() < 1e-11,
                "{gained} and {lost}"
            );
        }
    }
}
