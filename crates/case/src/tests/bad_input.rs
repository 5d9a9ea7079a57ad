//! Faults that must be refused with their place and cause.

use boltzmix_core::limits::{MAX_CASE_BYTES, MAX_SNAPSHOTS, MAX_SPECIES};

use super::*;

#[test]
fn an_error_shows_the_place_the_line_and_a_hint() {
    let error = Case::from_ron(&edited("c-01", "length", "lenght")).unwrap_err();
    let expected = "case:7:9: unknown field `lenght` in `domain`
  7 |         lenght: 1e-3,
    |         ^
  hint: did you mean `length`?";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn faults_in_the_text_point_at_their_line() {
    for (from, to, line, cause) in [
        ("1e-3", "NaN", 7, "not a number"),
        ("1e-3", "inf", 7, "infinite"),
        ("1e-3", "1e999", 7, "infinite"),
        ("1e-3", "0", 7, "but is 0"),
        ("1e-3", "0x10", 7, "in decimal"),
        ("1e-3", "0,001", 7, "decimal comma"),
        ("1e-3", "1 mm", 7, "with a unit goes in double quotes"),
        ("1e-3", "50um", 7, "with a unit goes in double quotes"),
        ("1e-3", "1/1000", 7, "double quotes"),
        ("1e-3", "1e-3, length: 1", 7, "duplicate key `length`"),
        ("1e-3,", "1e-3, # gap", 7, "comments start with //"),
        ("temperature: 273", "temperature: -273", 8, "negative"),
        (
            "temperature: 273, velocity: (0, -50, 0)",
            "273",
            8,
            "field names",
        ),
        ("(0, -50, 0)", "(0, -50,5, 0)", 8, "decimal comma"),
        ("(0, -50, 0)", "(0, −50, 0)", 8, "minus sign"),
        ("(0, -50, 0)", "(1, -50, 0)", 8, "normal to the wall"),
        ("Wall", "Wal", 8, "did you mean `Wall`"),
        ("1.6802e21", "1,6802e21", 11, "decimal comma"),
        ("\"Kr\": 8", "\"ar\": 8", 11, "duplicate key"),
        ("\"Kr\": 8", "\"Krr\": 8", 11, "did you mean `Kr`"),
        ("\"Kr\": 8", "“Kr”: 8", 11, "straight double quotes"),
        ("name: \"Kr\"", "name: \"ar\"", 5, "duplicate species"),
        ("name: \"Kr\"", "name: \"Krr\"", 5, "did you mean `Kr`"),
        ("name: \"Kr\"", "name: \"\"", 5, "empty"),
        ("name: \"Kr\"", "name: \"a\\nb\"", 5, "printable"),
        ("name: \"Kr\"", "", 5, "species"),
        (
            "\"c-01\"",
            "\"C:\\data\\a.csv\"",
            12,
            if cfg!(windows) {
                "cannot be read"
            } else {
                "backslash"
            },
        ),
        ("\n)\n", "\n", 12, "still open"),
    ] {
        assert_refused(
            Case::from_ron(&edited("c-01", from, to)),
            &[&format!("case:{line}:"), cause],
        );
    }
}

#[test]
fn unphysical_cases_name_their_cause() {
    for (name, setting, cause) in [
        ("c-01", "gas.species.Ar.omega=8.1", "from -0.5 to 1.6"),
        ("c-01", "gas.species.Ar.alpha=0", "from 0.05 to 4"),
        ("c-01", "gas.species.Ar.mass=39.9", "in kg"),
        ("c-01", "gas.species=[]", "at least one"),
        ("ns-01", "gas.model=Vhs", "has no `omega`"),
        (
            "c-01",
            r#"gas.pairs=[(species: ("Ar", "Xr"))]"#,
            "unknown species `Xr`",
        ),
        (
            "c-01",
            r#"gas.pairs=[(species: ("Ar", "Kr")), (species: ("Kr", "Ar"))]"#,
            "duplicate pair",
        ),
        (
            "sd-01",
            r#"gas.pairs=[(species: ("Ar1", "Ar1"), alpha: 1)]"#,
            "also given",
        ),
        ("c-01", "domain.left.accommodation=1.1", "from 0 to 1"),
        ("c-01", "domain.left=Periodic", "the other end is not"),
        ("c-01", "domain.left=Vacuum", "steady state has no gas"),
        ("c-01", "domain.left=Inflow", "needs one of `density`"),
        ("c-01", "domain=Homogeneous", "Transient"),
        ("c-01", "domain.left.temperature=273+t", "steady run"),
        (
            "oc-01",
            "domain.left.temperature=273+x",
            "cannot vary with x",
        ),
        ("oc-01", "initial.temperature=273+t", "cannot vary with t"),
        ("oc-01", "domain.left.temperature=273-1e7*t", "at t = 2.7"),
        ("oc-01", "domain.left.accommodation=2e4*t", "at t = 5"),
        ("oc-01", "domain.left.velocity.1=sin(t", "`)` is missing"),
        ("c-01", "initial.density.Ar=1e21*cos(4e6*pi*x)", "negative"),
        (
            "c-01",
            "initial.temperature=max(300, sqrt(x - 1))",
            "not a number",
        ),
        ("c-01", "initial.density.Ar=1e300", "to 1e32"),
        ("c-01", "initial.density.Ar=1e-300", "mole fraction below"),
        ("c-01", "initial.density=1e21", "a map by species"),
        ("c-01", "initial.density={}", "no gas anywhere"),
        ("c-01", r#"initial.density={"Ar": 1.2}"#, "number density"),
        (
            "c-01",
            r#"initial.temperature={"Ar": 300}"#,
            "`temperature` for `Kr`",
        ),
        (
            "c-01",
            r#"initial.fractions={"Ar": 1}"#,
            "not with `density`",
        ),
        (
            "c-01",
            "initial=(pressure: 1, temperature: 9)",
            "`fractions`",
        ),
        (
            "c-01",
            "initial=(pressure: 1, knudsen: 1, temperature: 9)",
            "keep one",
        ),
        (
            "c-01",
            "initial=(density: {}, knudsen: 1, temperature: 9)",
            "keep one",
        ),
        (
            "c-01",
            r#"initial=(pressure: 1, fractions: {"Ar": 0.9}, temperature: 9)"#,
            "sum to 0.9",
        ),
        ("relaxation", "initial.knudsen=1", "with a length"),
        (
            "relaxation",
            "initial.temperature=300+x",
            "the same everywhere",
        ),
        ("ns-01", "domain.mach=1", "above 1"),
        ("ns-01", "domain.mach=0.5", "above 1"),
        ("ns-01", "initial.velocity=(1, 0, 0)", "`mach` sets"),
        (
            "ns-01",
            "initial.temperature.light=300",
            "same for all species",
        ),
        ("ns-01", "initial.temperature=300+x", "upstream"),
        ("c-01", "solve.step=1e-8", "March"),
        ("c-01", "solve.max_iterations=2.5", "whole number"),
        ("oc-01", "solve.snapshots=[1]", "to 8.75e-5 s"),
        ("oc-01", "solve.snapshots=[1,25e-5]", "decimal comma"),
        ("oc-01", "solve.snapshots=1e-5", "their times in a list"),
        ("oc-01", "solve.snapshots=2.5", "whole number"),
        ("ns-01", "domain.length=0", "domain.length"),
        ("oc-01", "solve.step=1e-19", "steps, over the limit"),
        ("c-01", "numerics.points=4096", "one of 8, 12"),
        ("c-01", "numerics.points=(32, 24, 16)", "v_y as along v_z"),
        ("c-01", "numerics.elements=1e18", "to 2000"),
        ("c-01", "numerics.accuracy=0", "accuracy"),
        ("c-01", "numerics.accuracy=5", "accuracy"),
        ("c-01", "numerics.transport_points=25", "must be even"),
        (
            "c-01",
            "numerics=(elements: 2000, grading: 2)",
            "times the smallest",
        ),
        ("c-01", "output.samples=1", "from 2"),
        ("c-01", "output.slices=[0.5]", "to 0.001 m"),
    ] {
        assert_refused(load(name, &[setting]), &[cause]);
    }
}

#[test]
fn sizes_beyond_the_limits_are_refused() {
    for text in [
        " ".repeat(MAX_CASE_BYTES + 1),
        "(a: ".repeat(12_000),
        "Some(".repeat(12_000),
        format!("{}{}", "[".repeat(20), "]".repeat(20)),
        edited(
            "c-01",
            "species: [",
            &format!("species: [{}", "(), ".repeat(MAX_SPECIES)),
        ),
        edited("c-01", "\"Ar\"", &format!("\"{}\"", "a".repeat(50_000))),
        edited(
            "oc-01",
            "snapshots: [",
            &format!("snapshots: [{}", "0, ".repeat(MAX_SNAPSHOTS)),
        ),
    ] {
        let message = Case::from_ron(&text).unwrap_err().to_string();
        assert!(
            message.contains("limit") && message.len() < 1000,
            "{message}"
        );
    }
}

#[test]
fn a_missing_case_suggests_a_built_in_one() {
    assert_refused(load("c01", &[]), &["`c01`", "did you mean `c-01`"]);
}

#[test]
fn a_molecular_gas_is_not_taken_for_a_misspelt_noble_one() {
    for name in ["N2", "air", "Air", "co2", "CH3OH", "N₂", "NO", "water"] {
        for field in ["name", "element"] {
            let setting = format!("gas.species.0.{field}={name}");
            let message = load("real-he-ar", &[&setting]).unwrap_err().to_string();
            assert!(
                message.contains("molecular gas, and those are not modelled")
                    && message.contains("20 % low")
                    && !message.contains("did you mean"),
                "{message}"
            );
        }
    }
    assert_refused(
        load("real-he-ar", &["gas.species.0.name=Hee"]),
        &["did you mean `He`"],
    );
    let nitrogen = r#"gas=(species: [(name: "N2", mass: 28 u, sigma: 3.8 Å, epsilon: 71)])"#;
    let case = loaded(
        "cavity",
        &[nitrogen, "initial=(pressure: 1, temperature: 300)"],
    );
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("20 % low")));
}
