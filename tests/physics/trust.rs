//! Poor numerics must never pass for a good result.

use boltzmix::{Case, Device};

use crate::common::slab::{ARGON, HardSpheres, Slab};
use crate::common::{assert_close, built_in, solved};

fn assert_warns(case: &Case, device: &Device, words: [&str; 2]) {
    let solution = boltzmix::solve(case, device).unwrap();
    let names_the_cause = |warning: &String| words.iter().all(|word| warning.contains(word));
    assert!(
        solution.warnings().iter().any(names_the_cause),
        "{:?}: {:?}",
        solution.status(),
        solution.warnings()
    );
}

pub fn too_small_a_box_is_reported(device: &Device) {
    let slab = Slab {
        warmer: 20.0,
        numerics: "half_width: 850, points: 12",
        ..ARGON
    };
    assert_warns(
        &slab.case(),
        device,
        ["box is too small", "numerics.half_width"],
    );
}

pub fn the_floor_of_rounding_is_recognised(device: &Device) {
    let text = Slab {
        warmer: 20.0,
        ..ARGON
    }
    .text()
    .replace("numerics:", "solve: Steady(tolerance: 1e-16), numerics:");
    let solution = solved(&Case::from_ron(&text).unwrap(), device);
    assert!(
        solution.iterations() < 60 && solution.warnings()[0].contains("rounding"),
        "{:?}",
        solution.warnings()
    );
}

pub fn a_shared_box_for_helium_and_argon_is_reported(device: &Device) {
    let case = built_in(
        "he-ar",
        &[
            "numerics=(half_width: 5000, points: 32, radial: 8, elements: 2)",
            "solve.max_iterations=12",
        ],
    );
    assert_warns(&case, device, ["not converged", "numerics.half_width"]);
}

pub fn too_few_directions_are_reported(device: &Device) {
    let slab = Slab {
        speed: 3.0,
        numerics: "sphere: 6",
        ..HardSpheres::all(1.0)[6].slab
    };
    assert_warns(&slab.case(), device, ["directions", "numerics.sphere"]);
}

pub fn too_few_elements_are_reported(device: &Device) {
    let slab = Slab {
        knudsen: 0.02,
        warmer: 100.0,
        numerics: "elements: 1, nodes: 2",
        ..ARGON
    };
    assert_warns(
        &slab.case(),
        device,
        ["mesh is too coarse", "numerics.elements"],
    );
}

fn argon(rest: &str) -> Case {
    Case::from_ron(&format!(
        r#"(gas: (model: Vhs, species: [(name: "Ar")]), {rest})"#
    ))
    .unwrap_or_else(|error| panic!("{error}"))
}

pub fn too_short_a_shock_domain_is_reported(device: &Device) {
    let case = argon(
        r#"domain: Shock(mach: 1.2, length: 0.03), initial: (density: {"Ar": 1e21}, temperature: 273)"#,
    );
    assert_warns(&case, device, ["too short", "domain.length"]);
}

pub fn a_wave_that_has_died_does_not_come_back(device: &Device) {
    // On the first grid, this is when all velocities are in phase again.
    let case = argon(
        r#"domain: Slab(length: 1e-3, left: Periodic, right: Periodic), solve: Transient(end: 6.2e-6),
           numerics: (radial: 2, sphere: 6, elements: 4),
           initial: (density: {"Ar": "1e19 * (1 + 0.1 * cos(2000 * pi * x))"}, temperature: 273)"#,
    );
    let solution = solved(&case, device);
    assert_close(
        solution.flow().profiles(&[0.0]).get("n").unwrap()[0],
        1e19,
        1e-3,
    );
    assert!(
        solution.distribution("Ar", 0.0).unwrap().axes[0].len() > 16,
        "the grid was never refined"
    );
}

pub fn the_cause_of_an_error_is_found_whenever_it_appears(device: &Device) {
    for warming in ["20 * exp(-t / 1e-6)", "20 * (t / 4e-6)^8"] {
        let case = argon(&format!(
            r#"domain: Slab(length: 1e-3, left: Wall(temperature: "273 + {warming}"), right: Specular),
               solve: Transient(end: 4e-6, snapshots: [1e-6, 2e-6, 3e-6, 4e-6]),
               initial: (knudsen: 0.1, temperature: 273), numerics: (elements: 1, nodes: 2)"#
        ));
        let summary = boltzmix::solve(&case, device).unwrap().summary();
        let causes = summary["accuracy"]["causes"].as_object().unwrap();
        let (cause, error) = causes.iter().next().unwrap();
        assert!(cause.contains("elements"), "{causes:?}");
        let whole = summary["error_estimate"].as_f64().unwrap();
        assert_close(error.as_f64().unwrap(), whole, 0.1);
    }
}

pub fn a_layer_that_has_just_begun_is_resolved(device: &Device) {
    let start = |numerics: &str| {
        argon(&format!(
            r#"domain: Slab(length: 1e-3, left: Wall(temperature: 293), right: Specular), solve: Transient(end: 1e-8),
               initial: (density: {{"Ar": 1e21}}, temperature: 273), numerics: ({numerics})"#
        ))
    };
    // Before any collision, the gas at the wall is half as it was and half as the wall emits it.
    let at_wall = solved(&start("elements: 12, radial: 2, sphere: 6"), device)
        .flow()
        .profiles(&[0.0])
        .get("T")
        .unwrap()[0];
    assert!(
        (at_wall - (273.0f64 * 293.0).sqrt()).abs() < 0.2,
        "{at_wall}"
    );
    assert_warns(
        &start("elements: 1"),
        device,
        ["mesh is too coarse", "numerics.elements"],
    );
}

pub fn a_study_estimates_the_true_error(device: &Device) {
    // These numerics are coarse enough for the published digits to give the true error.
    for published in &HardSpheres::all(1.0)[2..4] {
        let [value, estimate] =
            published.study("points: 12, radial: 5, elements: 2, nodes: 3", device);
        let ratio = estimate / (value - published.value).abs();
        assert!(
            (1.0 / 3.0..3.0).contains(&ratio),
            "{value:e} ± {estimate:e} against {:e}",
            published.value
        );
    }
}

pub fn each_flux_has_an_error_that_holds(device: &Device) {
    // These numerics are coarse enough for the published digits to give the true error.
    let published = &HardSpheres::all(1.0)[3];
    let slab = Slab {
        numerics: "points: 16, radial: 3, elements: 2, nodes: 3",
        ..published.slab
    };
    let solution = solved(&slab.case(), device);
    let left = &solution.flow().boundaries().unwrap()[0].mixture;
    let (estimate, error) = (
        left.net_error.unwrap().heat,
        (left.net.heat - published.value).abs(),
    );
    assert!(
        (1.0 / 3.0..3.0).contains(&(estimate / error)),
        "{estimate:e} against {error:e}"
    );
    assert!(solution.error_estimate().unwrap() >= 0.999 * estimate / left.net.heat.abs());
    assert!(!solution.warnings().is_empty());
}

pub fn a_tighter_accuracy_is_met(device: &Device) {
    for published in &HardSpheres::all(1.0)[..6] {
        published.check("accuracy: 5e-4", 1e-3, device);
    }
}

/// With nothing finer to try, the short cut-off must show all the same.
pub fn settings_at_their_limits_are_still_checked(device: &Device) {
    for limit in ["sphere: 434, radial: 3", "sphere: 6, radial: 128"] {
        let slab = Slab {
            warmer: 20.0,
            knudsen: 0.1,
            numerics: &format!("{limit}, points: 12, cutoff: 600, elements: 2, nodes: 3"),
            ..ARGON
        };
        assert_warns(&slab.case(), device, ["cut-off", "numerics.cutoff"]);
    }
}

/// The wave that a cooled wall sends out is thin, but no front: its profile is held to the accuracy.
pub fn a_coarse_mesh_does_not_pass_for_a_front(device: &Device) {
    let case = argon(
        r#"domain: Slab(length: 1e-3, left: Specular, right: Wall(temperature: 268)), solve: Transient(end: 2e-6),
           initial: (knudsen: 0.005, fractions: {"Ar": 1}, temperature: 273), numerics: (elements: 4, points: 12, radial: 5)"#,
    );
    assert_warns(&case, device, ["mesh is too coarse", "numerics.elements"]);
}
