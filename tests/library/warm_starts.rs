//! Starts from an earlier solution.

use boltzmix::{Case, Device, Event, Solution, Solver, Status};

use crate::{couette, profile, solve, start};

/// Heat transfer with the solver's own numerics.
fn gap(accommodation: f64, accuracy: f64) -> Case {
    let text = format!(
        r#"(gas: (species: [(name: "He")]), initial: (knudsen: 1, temperature: 300),
            domain: Slab(length: 1e-3, left: Wall, right: Wall(temperature: 320, accommodation: {accommodation})),
            numerics: (accuracy: {accuracy}))"#
    );
    Case::from_ron(&text).unwrap()
}

/// The heat flux and its error.
fn heat(solution: &Solution) -> (f64, f64) {
    let wall = &solution.flow().loads()[0].mixture;
    (wall.net.heat, wall.net_error.unwrap().heat)
}

fn is_carried_over(solution: &Solution) -> bool {
    solution.summary()["accuracy"]["carried_over"].is_number()
}

fn largest_gap(first: &[f64], second: &[f64]) -> f64 {
    let gaps = first.iter().zip(second).map(|(a, b)| (a - b).abs());
    gaps.fold(0.0, f64::max)
}

#[test]
fn an_estimate_is_carried_over_a_short_way_and_is_no_smaller_than_a_fresh_one() {
    let mut last = solve(&gap(0.3, 0.01));
    // Each of the first two steps is of 12 %.
    for (accommodation, is_near) in [(0.34, true), (0.385, false), (0.386, true)] {
        let case = gap(accommodation, 0.01);
        let (warm, cold) = (start(&case, &last).finish().unwrap(), solve(&case));
        assert_eq!(is_carried_over(&warm), is_near, "at {accommodation}");
        assert!(warm.iterations() < cold.iterations());
        // Both stop at an estimated error of 1e-4, which moves their estimates too.
        assert!((heat(&warm).0 / heat(&cold).0 - 1.0).abs() < 2e-4);
        assert!(warm.error_estimate().unwrap() > cold.error_estimate().unwrap() - 2e-4);
        assert!((0.95..1.25).contains(&(heat(&warm).1 / heat(&cold).1)));
        last = warm;
    }
}

#[test]
fn refinements_are_inherited_and_a_tighter_accuracy_is_still_met() {
    let loose = solve(&gap(0.4, 0.01));
    let tight = start(&gap(0.4, 0.003), &loose).finish().unwrap();
    assert!(!is_carried_over(&tight) && tight.error_estimate().unwrap() < 0.003);
    assert_ne!(tight.summary()["numerics"], loose.summary()["numerics"]);

    // A warmer wall needs wider boxes.
    let warmer = gap(0.4, 0.003).with([("domain.right.temperature", 321)]);
    let next = start(&warmer.unwrap(), &tight).finish().unwrap().summary();
    assert_ne!(next["numerics"], tight.summary()["numerics"]);
    assert!(next["error_estimate"].as_f64().unwrap() < 0.003);
    assert_eq!(next["refinements"], serde_json::json!([]));
}

#[test]
fn a_guess_that_fails_gives_way_to_the_cases_own_start() {
    let mut solver = start(
        &couette(&[("solve.max_iterations", "1")]),
        &solve(&couette(&[])),
    );
    let events = [(); 2].map(|()| solver.step().unwrap());
    assert_eq!(events, [Event::Restarted, Event::Ended]);
    assert_eq!(solver.status(), Status::NotConverged);
}

#[test]
fn a_transient_that_starts_from_its_steady_state_stays_there() {
    let steady = solve(&couette(&[("solve.tolerance", "1e-8")]));
    let case = couette(&[("solve", "Transient(end: 3e-6)")]);
    let later = start(&case, &steady).finish().unwrap();
    let [is, was] = [&later, &steady].map(|own| profile(own.flow(), "uy_Kr"));
    // From rest it would be 30 m/s off. What is left comes of a box that is slightly wider.
    assert!(largest_gap(&is, &was) < 0.1, "{is:?} {was:?}");
}

#[test]
fn a_transient_takes_f_as_it_was_whatever_its_own_initial_state_and_boxes() {
    let grids = (
        "numerics",
        "(elements: 3, nodes: 3, grading: 1, radial: 6, estimate: false)",
    );
    let steady = solve(&couette(&[grids]));
    for wall in ["Wall", "Wall(temperature: 330, velocity: (0, 200, 20))"] {
        let case = couette(&[
            grids,
            ("domain.right", wall),
            ("initial.density.Ar", "7e20"),
            ("solve", "Transient(end: 2e-8, snapshots: [0])"),
        ]);
        let later = start(&case, &steady).finish().unwrap();
        for column in ["n_Ar", "uy_Kr", "T", "Pxy"] {
            let [is, was] = [&later.snapshots()[0], steady.flow()].map(|own| profile(own, column));
            // Regridding keeps these moments. The rows at the walls have what the new walls emit.
            let gap = largest_gap(&is[1..10], &was[1..10]);
            assert!(gap < 1e-6 * was[5].abs(), "{column}: {is:?} {was:?}");
        }
        assert!(
            later.summary()["conservation"]["mass_drift"]["Ar"]
                .as_f64()
                .unwrap()
                < 1e-9
        );
    }
}

#[test]
fn a_checkpoint_keeps_the_start_that_the_estimate_goes_back_to() {
    let (device, folder) = (Device::cpu(), tempfile::tempdir().unwrap());
    let case = couette(&[
        ("solve", "Transient(end: 3e-7)"),
        ("numerics.estimate", "true"),
    ]);
    let mut solver = start(&case, &solve(&couette(&[])));
    solver.step().unwrap();
    solver.solution().unwrap().save(&folder, false).unwrap();
    let saved = Solution::load(&folder).unwrap();
    let resumed = Solver::resume(&saved, &device).unwrap().finish().unwrap();
    let estimate = solver.finish().unwrap().error_estimate().unwrap();
    assert_eq!(resumed.error_estimate(), Some(estimate));
    // A companion that started from rest would differ by the whole flow.
    assert!(estimate < 0.3, "{estimate}");
}

#[test]
fn a_start_that_does_not_suit_is_refused() {
    let (earlier, in_time) = (solve(&couette(&[])), ("solve", "Transient(end: 1e-6)"));
    let argon = [
        ("gas.species", r#"[(name: "Ar")]"#),
        ("initial.density", "1e20"),
    ];
    for (case, cause) in [
        (
            couette(&argon),
            "its species are Ar, Kr, and this case's are Ar",
        ),
        (
            couette(&[("domain", "Shock(mach: 2, length: 0.1)")]),
            "it is a slab",
        ),
        (couette(&[("solve.method", "March")]), "march"),
        (
            couette(&[in_time, ("domain.length", "2e-3")]),
            "same domain",
        ),
    ] {
        let refusal = Solver::builder(&case)
            .unwrap()
            .starting_from(&earlier)
            .unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}
