//! The paper's experiments.

use std::f64::consts::PI;

use boltzmix::{Case, Device};

use crate::common::slab::{TEMPERATURE, molecule};
use crate::common::{BOLTZMANN, assert_close, built_in, left_fluxes, reference, solved, trusted};

/// A built-in case against its DSMC table. The slow ones are cut down; the long validation runs
/// them as they are.
pub fn check(name: &str, device: &Device) {
    let cuts: &[&str] = match name {
        "oc-01" => &["solve.end=2.5e-5", "numerics.estimate=false"],
        "oc-02" => &[
            "solve.end=1.25e-5",
            "numerics=(points: 24, radial: 8, sphere: 26, elements: 2, estimate: false)",
        ],
        "real-he-ar" => &["numerics.estimate=false"],
        "ns-04" => &["numerics=(points: 32, sphere: 26, elements: 6, estimate: false)"],
        _ => &[],
    };
    let case = built_in(name, cuts);
    let solution = if cuts.is_empty() {
        trusted(&case, device)
    } else {
        solved(&case, device)
    };
    let worst = reference::worst(name, &solution);
    assert!(
        worst.share() <= 1.0,
        "{}: {:e} against {:e}",
        worst.column,
        worst.difference,
        worst.allowed
    );
    assert!(
        solution.iterations() <= reference::most_sweeps(name),
        "{} sweeps",
        solution.iterations()
    );
}

pub fn couette_flow_is_within_tolerance(device: &Device) {
    check("c-01", device);
}

pub fn marching_reaches_the_state_that_sweeps_find(device: &Device) {
    let coarse =
        "numerics=(points: 12, radial: 3, sphere: 6, elements: 2, nodes: 2, estimate: false)";
    let [swept, marched] = [
        "solve=Steady(tolerance: 1e-5)",
        "solve=Steady(method: March, tolerance: 3e-5)",
    ]
    .map(|solve| solved(&built_in("c-01", &[coarse, solve]), device));
    assert_close(
        left_fluxes(&marched).shear_y,
        left_fluxes(&swept).shear_y,
        1e-4,
    );
    let [swept, marched] = [swept, marched].map(|solution| solution.flow().profiles(&[0.0, 3e-4]));
    // A ten-thousandth of the walls' speed difference, and of what it could do to T and n.
    for (column, tolerance) in [
        ("uy_Ar", 0.01),
        ("uy_Kr", 0.01),
        ("T_Ar", 0.008),
        ("T_Kr", 0.008),
        ("n_Kr", 2.4e16),
    ] {
        for (a, b) in swept
            .get(column)
            .unwrap()
            .iter()
            .zip(marched.get(column).unwrap())
        {
            assert!((a - b).abs() < tolerance, "{column}: {a} and {b}");
        }
    }
}

pub fn diffusion_rises_with_alpha_and_meets_chapman_enskog(device: &Device) {
    let coefficient = |alpha: f64, length: f64| {
        let changes = [
            format!("gas.species.0.alpha={alpha}"),
            format!("gas.species.1.alpha={alpha}"),
            format!("domain.length={length}"),
        ];
        let solution = trusted(
            &built_in("sd-02", &changes.each_ref().map(String::as_str)),
            device,
        );
        solution
            .flow()
            .coefficients(&[0.45 * length])
            .get("D_Ar1")
            .unwrap()[0]
    };
    let rising = [1.0, 1.4, 1.8].map(|alpha| coefficient(alpha, 1e-3));
    assert!(rising[0] < rising[1] && rising[1] < rising[2], "{rising:?}");

    // Bird (1994), eq. 3.75 in its first approximation, at Kn = 0.016.
    let [mass, omega, diameter, alpha] = molecule("Ar");
    let exact = 3.0 * (alpha + 1.0) * (BOLTZMANN * TEMPERATURE / (PI * mass)).sqrt()
        / (4.0 * (5.0 - 2.0 * omega) * 8.401e21 * diameter * diameter);
    assert_close(coefficient(alpha, 1e-2), exact, 0.03);
}

pub fn a_shock_meets_rankine_hugoniot_and_is_centred(device: &Device) {
    let solution = trusted(
        &built_in("ns-01", &["solve=Steady(tolerance: 1e-8)"]),
        device,
    );
    let profiles = solution.flow().profiles(&[-0.015, 0.0, 0.015]);
    // The paper's end states.
    for (column, wanted) in [
        ("n_heavy", [2.889e21, 4.953e21]),
        ("ux", [1523.737, 888.847]),
        ("T", [223.0, 333.338]),
    ] {
        let found = profiles.get(column).unwrap();
        assert_close(found[0], wanted[0], 1e-3);
        assert_close(found[2], wanted[1], 1e-3);
    }
    assert_close(
        profiles.get("n").unwrap()[1],
        2.889e21 * (1.0 + 12.0 / 7.0),
        1e-7,
    );
}

/// Beyond Mach 1.65 the thirteen moments of the correction have a discontinuity of their own.
pub fn strong_shocks_converge(device: &Device) {
    for (mach, points) in [(3.5, 24), (5.0, 32)] {
        let text = format!(
            r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Shock(mach: {mach}, length: 0.03),
                initial: (density: {{"Ar": 1.2e21}}, temperature: 273), numerics: (points: {points}, radial: 12, sphere: 26, elements: 8, estimate: false))"#
        );
        let solution = solved(&Case::from_ron(&text).unwrap(), device);
        assert!(
            solution.iterations() <= 30,
            "Mach {mach}: {}",
            solution.iterations()
        );
    }
}

pub fn the_papers_own_numerics_run(device: &Device) {
    // Sweeps find the state that the march would reach in thousands of steps.
    let solution = solved(
        &built_in(
            "c-01-paper",
            &[
                "solve=Steady",
                "numerics.radial=12",
                "numerics.estimate=false",
            ],
        ),
        device,
    );
    // The cut-off is worth 1.3 %, and the midpoint rule up to m Δv²/12T = 1.6 % for argon.
    assert_close(left_fluxes(&solution).shear_y, -0.9323, 0.029);
    let first_steps =
        boltzmix::solve(&built_in("c-01-paper", &["solve.max_iterations=2"]), device).unwrap();
    assert_eq!(
        (first_steps.status(), first_steps.iterations()),
        (boltzmix::Status::NotConverged, 2)
    );
}
