//! What the physics tests and the long validation share.

pub mod channel;
pub mod meshes;
pub mod planar;
pub mod reference;
pub mod slab;
pub mod transport;

use std::process::Command;

use boltzmix::{Case, Device, Fluxes, Solution, Status};

pub const BOLTZMANN: f64 = 1.380_649e-23;
/// That of the built-in gas, kg.
pub const ARGON_MASS: f64 = 66.3e-27;

/// A built-in case with `PATH=VALUE` changes.
pub fn built_in(name: &str, changes: &[&str]) -> Case {
    let split = |change: &&str| {
        change
            .split_once('=')
            .map(|(path, value)| (path.into(), value.into()))
            .expect("PATH=VALUE")
    };
    Case::load(name, &changes.iter().map(split).collect::<Vec<_>>())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// Solves a case that must come to its end, with or without warnings.
pub fn solved(case: &Case, device: &Device) -> Solution {
    let solution = boltzmix::solve(case, device).unwrap_or_else(|error| panic!("{error}"));
    assert!(
        matches!(solution.status(), Status::Converged | Status::Finished),
        "{:?}: {:?}",
        solution.status(),
        solution.warnings()
    );
    solution
}

/// Solves a case that must come to its end with no warning.
pub fn trusted(case: &Case, device: &Device) -> Solution {
    let solution = solved(case, device);
    assert!(solution.warnings().is_empty(), "{:?}", solution.warnings());
    solution
}

/// The mixture's net fluxes at the left end.
pub fn left_fluxes(solution: &Solution) -> Fluxes {
    solution.flow().boundaries().expect("a slab")[0].mixture.net
}

/// What the program prints with `--json`; it must succeed.
pub fn program_json(arguments: &[&str], device: &Device) -> serde_json::Value {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_boltzmix"));
    let output = command
        .args(arguments)
        .args(["--json", "--quiet", "--device", &device.name()])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Checks a relative difference, and gives it.
#[track_caller]
pub fn assert_close(found: f64, wanted: f64, tolerance: f64) -> f64 {
    let difference = found / wanted - 1.0;
    assert!(
        difference.abs() <= tolerance,
        "{found:e} is {difference:.2e} off {wanted:e}; the tolerance is {tolerance:e}"
    );
    difference
}
