//! Tests of the input layer, through [`Case::load`] and [`Case::from_ron`].

mod bad_input;
mod dialects;
#[path = "../../../../src/embedded/cases.rs"]
mod embedded;
mod files;
mod forces;
mod formulas;
mod meaning;
mod meshes;
mod overrides;
mod planes;
mod potentials;
mod random_text;
mod shipped;
mod start_tables;
mod units;

use boltzmix_core::gas::{Pair, vss::Vss};

use super::{Boundary, Builtins, Case, CaseSource, Domain, InputError, WallState};

const BUILTINS: Builtins = Builtins {
    cases: embedded::CASES,
    tables: embedded::TABLES,
    meshes: embedded::MESHES,
};

/// The ways in that the library has.
impl Case {
    fn load(name: &str, overrides: &[(String, String)]) -> Result<Self, InputError> {
        CaseSource::read(name, overrides, BUILTINS)?.case(&[], BUILTINS)
    }

    fn from_ron(text: &str) -> Result<Self, InputError> {
        Self::from_text(text, None, BUILTINS)
    }
}

/// Loads a case with overrides written as `PATH=VALUE`.
fn load(name: &str, settings: &[&str]) -> Result<Case, InputError> {
    let pairs = settings
        .iter()
        .map(|setting| setting.split_once('=').unwrap());
    let overrides: Vec<_> = pairs
        .map(|(path, value)| (path.into(), value.into()))
        .collect();
    Case::load(name, &overrides)
}

fn loaded(name: &str, settings: &[&str]) -> Case {
    load(name, settings).unwrap_or_else(|error| panic!("{error}"))
}

/// The text of a built-in case, with the first `from` replaced.
fn edited(name: &str, from: &str, to: &str) -> String {
    let text = BUILTINS.find(name).unwrap().text;
    assert!(text.contains(from), "{name} has no {from}");
    text.replacen(from, to, 1)
}

fn parsed(text: &str) -> Case {
    Case::from_ron(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Everything that decides a result.
fn physics(case: &Case) -> serde_json::Value {
    serde_json::json!([
        case.gas,
        case.domain,
        case.initial,
        case.acceleration,
        case.gradients,
        case.solve,
        case.numerics,
        case.output
    ])
}

fn spheres(case: &Case, i: usize, j: usize) -> Vss {
    match &case.gas.pairs[i][j] {
        Pair::Vss(spheres) => spheres.clone(),
        other => panic!("not spheres: {other:?}"),
    }
}

fn walls(case: &Case) -> [&[WallState]; 2] {
    match &case.domain {
        Domain::Slab {
            left: Boundary::Wall(left),
            right: Boundary::Wall(right),
            ..
        } => [left, right],
        other => panic!("not two walls: {other:?}"),
    }
}

#[track_caller]
fn assert_refused(result: Result<Case, InputError>, phrases: &[&str]) {
    let Err(error) = result else {
        panic!("accepted, but expected {phrases:?}")
    };
    let message = error.to_string();
    for phrase in phrases {
        assert!(message.contains(phrase), "no {phrase:?} in:\n{message}");
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-12 * expected.abs(),
        "{found:e} is not {expected:e}"
    );
}
