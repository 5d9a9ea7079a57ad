//! What valid cases resolve to.

use std::f64::consts::{PI, SQRT_2};

use boltzmix_core::gas::vss::T_REF;
use boltzmix_core::gas::{BOLTZMANN, noble};

use super::*;
use crate::Solve;

/// Of [`noble::ALL`] at 273 K, Pa s (Bird 1994).
const VISCOSITIES: [f64; 5] = [1.865e-5, 2.975e-5, 2.117e-5, 2.328e-5, 2.107e-5];

fn densities(case: &Case, x: f64) -> Vec<f64> {
    case.initial
        .iter()
        .map(|state| state.density.eval(x))
        .collect()
}

#[test]
fn built_in_species_give_their_measured_viscosities() {
    for (gas, measured) in noble::ALL.iter().zip(VISCOSITIES) {
        for (diameter, alpha) in [(gas.vhs_diameter, 1.0), (gas.vss_diameter, gas.alpha)] {
            // Bird (1994), eq. 4.62. The diameters have three digits, and enter squared.
            let viscosity =
                5.0 * (alpha + 1.0) * (alpha + 2.0) * (gas.mass * BOLTZMANN * T_REF / PI).sqrt()
                    / (4.0
                        * alpha
                        * (5.0 - 2.0 * gas.omega)
                        * (7.0 - 2.0 * gas.omega)
                        * diameter.powi(2));
            assert!(
                (viscosity / measured - 1.0).abs() < 0.01,
                "{}: {viscosity:e}",
                gas.name
            );
        }
    }
}

#[test]
fn built_in_hard_spheres_give_the_viscosity_at_t_ref() {
    for (gas, measured) in noble::ALL.iter().zip(VISCOSITIES) {
        for (field, temperature) in [("", 273.0), (", t_ref: 1000", 1000.0)] {
            let name = gas.name;
            let case = parsed(&format!(
                "(gas: (model: HardSphere, species: [(name: {name:?}{field})]), domain: Homogeneous,
                  initial: (density: {{{name:?}: 1e21}}, temperature: 300), solve: Transient(end: 1e-6))"
            ));
            let viscosity = 1.016034 * 5.0 / 16.0
                * (gas.mass * BOLTZMANN * temperature / PI).sqrt()
                / spheres(&case, 0, 0).diameter.powi(2);
            let expected = measured * (temperature / T_REF).powf(gas.omega);
            assert!(
                (viscosity / expected - 1.0).abs() < 0.01,
                "{name} at {temperature} K: {viscosity:e}"
            );
        }
    }
}

#[test]
fn hard_spheres_keep_a_given_diameter_and_touch_at_the_mean() {
    let settings = [
        "gas.model=HardSphere",
        "gas.species.Kr.diameter=5e-10",
        "gas.species.Kr.t_ref=1000",
    ];
    let case = loaded("c-01", &settings);
    assert!((spheres(&case, 0, 0).diameter - 3.659e-10).abs() < 1e-13);
    assert_eq!(spheres(&case, 1, 1).diameter, 5e-10);
    assert_close(
        spheres(&case, 0, 1).diameter,
        0.5 * (spheres(&case, 0, 0).diameter + 5e-10),
    );
}

#[test]
fn unlike_pairs_are_means_unless_given() {
    let pair = spheres(&loaded("c-01", &[]), 1, 0);
    assert_close(pair.diameter, 4.405e-10);
    assert_close(pair.omega, 0.805);
    assert_close(pair.alpha, 1.36);
    assert_eq!(pair.averaged.len(), 4);

    let pairs =
        r#"gas.pairs=[(species: ("Kr", "Ar"), omega: 0.7), (species: ("Ar", "Ar"), alpha: 1.8)]"#;
    let case = loaded("c-01", &[pairs]);
    assert_eq!(
        (spheres(&case, 0, 0).alpha, spheres(&case, 0, 1).omega),
        (1.8, 0.7)
    );
    assert_close(spheres(&case, 0, 1).alpha, 1.56);
    assert_eq!(
        spheres(&case, 0, 1).averaged,
        ["diameter", "t_ref", "alpha"]
    );
    assert_eq!(spheres(&case, 0, 1), spheres(&case, 1, 0));
}

#[test]
fn the_model_fixes_parameters_and_says_what_it_ignores() {
    let case = loaded(
        "c-01",
        &["gas.model=hardsphere", "gas.species.Ar.alpha=1.4"],
    );
    let pair = spheres(&case, 0, 0);
    assert_eq!((pair.omega, pair.alpha), (0.5, 1.0));
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("alpha = 1.4")));
}

#[test]
fn free_paths_match_the_paper() {
    let shock = loaded("ns-01", &[]).gas;
    let alone = shock.mixture_mean_free_path(&[5.778e21, 0.0], 223.0);
    assert_close(alone, 1.0 / (SQRT_2 * PI * 2.17e-10_f64.powi(2) * 5.778e21));
    assert_eq!(
        shock.mixture_mean_free_path(&[0.0, 0.0], 223.0),
        f64::INFINITY
    );

    let gas = loaded("c-01", &[]).gas;
    for (i, j, knudsen) in [(0, 0, 0.793), (1, 1, 0.606), (0, 1, 0.803), (1, 0, 0.555)] {
        let mut densities = [0.0; 2];
        densities[j] = 1.68e21;
        assert!((gas.mean_free_path(i, &densities, 273.0) / 1e-3 - knudsen).abs() < 1e-3);
    }
}

#[test]
fn a_knudsen_number_holds_at_any_scale_and_dilution() {
    for length in [25e-9, 1.0, 1e4] {
        let state =
            r#"initial=(knudsen: 0.1, fractions: {"Ar": 0.9995, "Kr": 1e-12}, temperature: 500)"#;
        let case = loaded("c-01", &[state, &format!("domain.length={length}")]);
        let densities = densities(&case, 0.0);
        assert_close(
            case.gas.mixture_mean_free_path(&densities, 500.0),
            0.1 * length,
        );
        assert_close(densities[1] / densities[0], 1e-12 / 0.9995);
    }
}

#[test]
fn pressure_holds_where_temperatures_vary() {
    let state = r#"initial=(pressure: 8, fractions: {"Ar": 0.25, "Kr": 0.75},
        temperature: {"Ar": "200 + 1e5*x", "Kr": 400})"#;
    let densities = densities(&loaded("c-01", &[state]), 5e-4);
    assert_close(
        BOLTZMANN * (250.0 * densities[0] + 400.0 * densities[1]),
        8.0,
    );
    assert_close(densities[1], 3.0 * densities[0]);
}

#[test]
fn a_bare_wall_is_diffuse_at_rest_and_at_the_initial_temperature() {
    let case = loaded("he-ar", &["domain.left=wall", "solve=STEADY"]);
    for wall in walls(&case)[0] {
        assert_eq!(
            (wall.temperature.eval(0.0), wall.accommodation.eval(0.0)),
            (285.0, 1.0)
        );
        assert!(
            wall.velocity
                .iter()
                .all(|component| component.eval(0.0) == 0.0)
        );
    }
}

#[test]
fn an_inflow_may_fill_an_empty_slab() {
    let case = loaded("md-01", &["initial.density={}", "domain.right=Vacuum"]);
    assert_eq!(densities(&case, 0.0), [0.0, 0.0]);
    let Domain::Slab {
        left: Boundary::Inflow(states),
        ..
    } = &case.domain
    else {
        panic!()
    };
    assert_eq!([0, 1].map(|i| states[i].density.eval(0.0)), [1.68e21, 0.0]);
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("no `Kr`")));
}

#[test]
fn snapshots_rise_and_close_with_the_end() {
    let case = loaded(
        "c-01",
        &["solve=Transient(end: 3, snapshots: [2, 0, 1, 2])"],
    );
    assert!(
        matches!(case.solve, Solve::Transient { snapshots, .. } if snapshots == [0.0, 1.0, 2.0, 3.0])
    );
}

#[test]
fn points_may_differ_along_v_x() {
    for (points, expected) in [
        ("24", None),
        ("(48, 24)", Some(48)),
        ("(48, 24, 24)", Some(48)),
    ] {
        let numerics = loaded("c-01", &[&format!("numerics.points={points}")]).numerics;
        assert_eq!((numerics.points_x, numerics.points), (expected, Some(24)));
    }
}

#[test]
fn other_spellings_mean_the_same() {
    let clean = physics(&loaded("c-01", &[]));
    for (from, to) in [
        ("1.6802e21", "1.6802E+21"),
        ("1.6802e21", "1680200000000000000000"),
        ("1.6802e21", "1_680.2e18"),
        ("model: Vss", "model: VSS"),
        ("model: Vss", "model: \"vss\""),
        ("name: \"Ar\"", "name: \"AR\""),
        ("\"Kr\": 8", "/* heavy */ \"kr\" /* one */ : 8"),
        ("\"Kr\": 8", "Kr: 8"),
        ("Slab(", "slab /* one /* nested */ comment */ ("),
        ("length: 1e-3", "length: .001 // a millimetre\n"),
        (
            "(0, 50, 0)",
            "Some([0.0, +50., \"0\"]), accommodation: None",
        ),
        ("(\n", "#![enable(implicit_some)]\nCase(\n"),
    ] {
        assert_eq!(physics(&parsed(&edited("c-01", from, to))), clean, "{to}");
    }
}

#[test]
fn species_names_stay_as_written() {
    for name in ["../a/b", "a,b", "=1+1", "氩", "N2.5", "two words"] {
        let text = BUILTINS
            .find("ns-01")
            .unwrap()
            .text
            .replace("\"light\"", &format!("{name:?}"));
        assert_eq!(parsed(&text).gas.species[1].name, name);
    }
}

#[test]
fn a_stored_case_keeps_its_values_and_its_lines() {
    let case = loaded("oc-01", &["solve.step=1e-3"]);
    let stored: Case = serde_json::from_str(&serde_json::to_string(&case).unwrap()).unwrap();
    assert_eq!(physics(&stored), physics(&case));
    assert_close(walls(&stored)[1][0].velocity[1].eval(1.25e-5), 50.0);
    assert_refused(
        Err(stored.error_at("solve.step", "unstable")),
        &["--set solve.step=1e-3: unstable"],
    );
    assert_refused(
        Err(stored.error_at("solve.scheme", "slow")),
        &["oc-01:12:12: slow"],
    );
    assert_refused(
        Err(stored.error_at("numerics.points", "large")),
        &["oc-01:3:1: large"],
    );

    let summary = case.resolved_json();
    assert!(summary.get("input").is_none());
    assert_eq!(summary["output"]["reference"], "oc-01");
    assert_eq!(summary["initial"][0]["temperature"], 273.0);
}

#[test]
fn a_number_of_snapshots_divides_the_run_evenly() {
    for (count, times) in [("1", &[1e-5][..]), ("5", &[2e-6, 4e-6, 6e-6, 8e-6, 1e-5])] {
        let setting = format!("solve=Transient(end: 1e-5, snapshots: {count})");
        let solve = loaded("oc-01", &[&setting]).solve;
        assert!(matches!(solve, Solve::Transient { snapshots, .. } if snapshots == times));
    }
}

#[test]
fn a_shock_with_no_length_gets_one_to_suit_it() {
    let length =
        |settings: &[&str]| match loaded("ns-01", &[&["domain.length=None"], settings].concat())
            .domain
        {
            Domain::Shock { length, .. } => length,
            other => panic!("not a shock: {other:?}"),
        };
    let usual = length(&[]);
    assert!(length(&["domain.mach=1.05"]) > 5.0 * usual);
    assert!(length(&["numerics.accuracy=1e-4"]) > usual);
    assert!(length(&["gas.species.heavy.mass=2e-25"]) > 2.0 * usual);
    for (setting, cause) in [
        ("initial.knudsen=0.1", "needs a domain with a length"),
        ("initial.density={}", "too little"),
    ] {
        assert_refused(load("ns-01", &["domain.length=None", setting]), &[cause]);
    }
}
