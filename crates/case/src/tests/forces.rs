//! Forces, gradients and the laws of real walls, and their faults.

use super::*;

#[test]
fn coefficients_out_of_range_and_contradictory_fields_are_refused() {
    for (wall, cause) in [
        ("normal_accommodation: 1.2", "from 0 to 1"),
        ("tangential_accommodation: -0.1", "negative"),
        ("tangential_accommodation: 2.1", "from 0 to 2"),
        ("sticking: 1.5", "from 0 to 1"),
        (
            "accommodation: 0.5, normal_accommodation: 0.5",
            "Maxwell's law",
        ),
        (
            r#"accommodation: {"He": 0.5}, tangential_accommodation: 1"#,
            "`He` has",
        ),
        (
            "temperature: 300, heat_flux: 0",
            "both set the wall's temperature",
        ),
        ("heat_flux: 10, accommodation: 0", "cannot be met"),
        ("heat_flux: 0, sticking: 1", "cannot be met"),
        (r#"heat_flux: {"He": 1}"#, "must be a number"),
    ] {
        assert_refused(
            load("he-ar", &[&format!("domain.left=Wall({wall})")]),
            &["domain.left", cause],
        );
    }
    loaded(
        "he-ar",
        &[r#"domain.left=Wall(accommodation: {"He": 0.5}, normal_accommodation: {"Ar": 0.5})"#],
    );
}

#[test]
fn a_case_with_no_steady_state_says_why() {
    let insulated = "domain.left=Wall(heat_flux: 0)";
    let periodic = ["domain.left=Periodic", "domain.right=Periodic"];
    let cases: [(&str, &[&str], &str); 8] = [
        (
            "he-ar",
            &[
                insulated,
                "domain.right=Wall(heat_flux: 0, velocity: (0, 9, 0))",
            ],
            "`right` slides",
        ),
        (
            "he-ar",
            &[insulated, "domain.right=Wall(heat_flux: 50)"],
            "50 W/m² in all",
        ),
        (
            "he-ar",
            &[r#"domain.right.sticking={"Ar": 0.1}"#],
            "`sticking` and no inflow",
        ),
        (
            "pushed",
            &[insulated, "domain.right=Specular"],
            "heats for ever",
        ),
        ("pushed", &periodic, "no wall holds back"),
        (
            "poiseuille",
            &[
                "domain.left=Specular",
                "domain.right=Wall(tangential_accommodation: 0)",
            ],
            "no wall holds back",
        ),
        (
            "cavity",
            &[
                insulated,
                "domain.right=Specular",
                "domain.bottom=Specular",
                "domain.top=Wall(heat_flux: 0, velocity: (9, 0, 0))",
            ],
            "`top` slides",
        ),
        (
            "cavity",
            &[
                periodic[0],
                periodic[1],
                "domain.bottom=Specular",
                "domain.top=Specular",
                "acceleration=(1, -9, 0)",
            ],
            "no wall holds back",
        ),
    ];
    for (name, settings, cause) in cases {
        assert_refused(load(name, settings), &["steady state", cause]);
        loaded(name, &[settings, &["solve=Transient(end: 1e-6)"]].concat());
    }
    // These do no work.
    loaded(
        "he-ar",
        &[
            "domain.left=Wall(heat_flux: -50)",
            "domain.right=Wall(heat_flux: 50)",
        ],
    );
    loaded(
        "he-ar",
        &[
            "domain.left=Specular",
            "domain.right=Wall(heat_flux: 0, velocity: (0, 9, 0))",
        ],
    );
    loaded(
        "cavity",
        &[
            periodic[0],
            periodic[1],
            "domain.bottom=Specular",
            "domain.top=Specular",
            "acceleration=(0, -9, 0)",
        ],
    );
}

#[test]
fn forces_and_gradients_need_a_domain_to_act_in() {
    for (name, setting, cause) in [
        ("ns-01", "acceleration=(1, 0, 0)", "cannot act on a shock"),
        ("c-01", "acceleration=9.81", "3 values"),
        (
            "c-01",
            r#"acceleration={"Xe": (0, 1, 0)}"#,
            "unknown species",
        ),
        ("relaxation", "gradients=(pressure: 1)", "no Wall"),
        ("leak", "gradients=(pressure: 1)", "closed section"),
        (
            "tube",
            r#"gradients.fractions={"He": 1, "Ar": 1}"#,
            "must sum to 0",
        ),
        ("tube", "gradients.fractions=1", "a map by species"),
        ("creep", r#"gradients.fractions={"He": 1}"#, "must sum to 0"),
        ("leak", "solve=Steady(hold: Pressure)", "closed domain"),
        (
            "c-01",
            "solve=Steady(hold: Pressure, method: March)",
            "needs sweeps",
        ),
    ] {
        assert_refused(load(name, &[setting]), &[cause]);
    }
}

#[test]
fn the_species_left_out_make_up_the_gradients_of_the_fractions() {
    let case = parsed(
        r#"(gas: (species: [(name: "He"), (name: "Ne"), (name: "Ar")]),
            domain: Disc(radius: 1e-3, wall: Wall),
            initial: (density: {"He": 1e21, "Ne": 2e21, "Ar": 3e21}, temperature: 300),
            gradients: (fractions: {"Ne": 8}))"#,
    );
    for (found, wanted) in case
        .gradients
        .unwrap()
        .fractions
        .into_iter()
        .zip([-2.0, 8.0, -6.0])
    {
        assert!((found - wanted).abs() < 1e-12);
    }
}
