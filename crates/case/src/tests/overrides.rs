//! `--set PATH=VALUE`.

use super::*;
use crate::Solve;

#[test]
fn an_override_equals_the_same_edit_of_the_file() {
    for (name, setting, from, to) in [
        (
            "c-01",
            "domain.left.temperature=300",
            "temperature: 273",
            "temperature: 300",
        ),
        ("c-01", "initial.density.ar=1e21", "1.6802e21", "1e21"),
        (
            "c-01",
            "numerics.points=32",
            "output:",
            "numerics: (points: 32), output:",
        ),
        (
            "c-01",
            "solve.tolerance=1e-4",
            "output:",
            "solve: Steady(tolerance: 1e-4), output:",
        ),
        (
            "c-01",
            "solve.end=1e-4",
            "output:",
            "solve: Transient(end: 1e-4), output:",
        ),
        (
            "c-01",
            "domain.right.velocity.1=75",
            "(0, 50, 0)",
            "(0, 75, 0)",
        ),
        (
            "c-01",
            "domain.right.velocity.Kr.1=75",
            "(0, 50, 0)",
            r#"{"Ar": (0, 50, 0), "Kr": (0, 75, 0)}"#,
        ),
        (
            "f-01",
            "domain.left.velocity.2=5",
            "263",
            "263, velocity: (0, 0, 5)",
        ),
        (
            "f-01",
            "domain.left.temperature.Kr=5",
            "263",
            r#"{"Ar": 263, "Kr": 5}"#,
        ),
        (
            "c-01",
            "gas.species.0.alpha=1.8",
            "name: \"Ar\"",
            "name: \"Ar\", alpha: 1.8",
        ),
        (
            "c-01",
            "gas.species.Kr.alpha=1.8",
            "name: \"Kr\"",
            "name: \"Kr\", alpha: 1.8",
        ),
        (
            "oc-01",
            "domain.right.velocity.1=sin(t)",
            "50*sin(2*pi*t/5e-5)",
            "sin(t)",
        ),
        ("c-01", "output=None", "output: (reference: \"c-01\"),", ""),
    ] {
        assert_eq!(
            physics(&loaded(name, &[setting])),
            physics(&parsed(&edited(name, from, to))),
            "{setting}"
        );
    }
}

#[test]
fn a_title_needs_no_quotes() {
    for title in ["Second try (note: slow)", "2024", "Couette", "Fast(ish)"] {
        assert_eq!(loaded("c-01", &[&format!("title={title}")]).title, title);
    }
}

#[test]
fn a_knudsen_number_rescales_the_densities_of_the_file() {
    let case = loaded("c-01", &["initial.knudsen=10"]);
    let densities = [0, 1].map(|i| case.initial[i].density.eval(0.0));
    assert_close(case.gas.mixture_mean_free_path(&densities, 273.0), 1e-2);
    assert_close(densities[0] / densities[1], 1.6802e21 / 8.009e20);
}

#[test]
fn an_earlier_end_drops_later_snapshots_with_a_warning() {
    let case = loaded("oc-01", &["solve.end=2e-5"]);
    assert!(
        matches!(case.solve, Solve::Transient { snapshots, .. } if snapshots == [1.25e-5, 2e-5])
    );
    assert_eq!(case.warnings.len(), 1);
}

#[test]
fn errors_name_the_override() {
    for (setting, cause) in [
        ("domain.left.temperature=-3", "negative"),
        ("domain.lft.temperature=3", "did you mean `left`"),
        ("gas.species.Arr.alpha=1.2", "did you mean `Ar`"),
        ("domain.left.velocity.3=1", "has no part `3`"),
        ("domain.length.x=1", "single value"),
        ("domain.length=0,001", "decimal comma"),
        ("domain.left=Wall(temperature: 3", "ends too early"),
        ("domain..length=1", "dotted path"),
        ("domain.length=", "a value"),
    ] {
        assert_refused(
            load("c-01", &[setting]),
            &[&format!("--set {setting}: "), cause],
        );
    }
}
