//! What every adapter must do.

use boltzmix::{Device, Gradient};

use crate::common::channel::{PLATES, coefficients, hard_spheres};
use crate::common::{assert_close, built_in, left_fluxes, program_json, solved, trusted};

const SIZES: [usize; 7] = [8, 12, 16, 24, 32, 48, 64];

/// The checks of a self-test, which must all pass.
fn passed_checks(arguments: &[&str], device: &Device) -> Vec<serde_json::Value> {
    let report = program_json(arguments, device);
    let checks = report["checks"].as_array().unwrap();
    assert!(
        checks
            .iter()
            .all(|check| check["error"].as_f64().unwrap() <= check["bound"].as_f64().unwrap()),
        "{report:#}"
    );
    checks.clone()
}

pub fn passes_the_quick_self_test(device: &Device) {
    let checks = passed_checks(&["selftest", "--quick"], device);
    assert!(checks.iter().any(|check| check["kernel"] == "cross"));
    let ffts = checks.iter().filter(|check| check["kernel"] == "fft");
    let sizes: Vec<&str> = ffts.map(|check| check["size"].as_str().unwrap()).collect();
    assert_eq!(sizes, SIZES.map(|points| format!("{points} points")));
}

pub fn passes_the_self_test(device: &Device) {
    let checks = passed_checks(&["selftest"], device);
    for points in SIZES {
        assert!(checks.iter().any(|check| {
            check["size"]
                .as_str()
                .unwrap()
                .starts_with(&format!("{points}×{points}"))
        }));
    }
}

pub fn gives_the_shear_stress_of_the_cpu(device: &Device) {
    let case = built_in(
        "c-01",
        &["numerics=(elements: 2, nodes: 3, radial: 5, estimate: false)"],
    );
    let [found, wanted] =
        [device, &Device::cpu()].map(|device| left_fluxes(&solved(&case, device)).shear_y);
    assert_close(found, wanted, 1e-4);
}

pub fn a_timed_run_gives_the_kernels_and_the_loads_of_the_cpu(device: &Device) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.ron");
    let case = r#"(
        gas: (species: [(name: "Ar")]),
        domain: Slab(length: 1e-3, left: Wall(temperature: 300), right: Wall(velocity: (0, 50, 0))),
        initial: (knudsen: 1, temperature: 273),
        numerics: (points: 12, radial: 4, sphere: 12, elements: 2, nodes: 2, estimate: false),
    )"#;
    std::fs::write(&path, case).unwrap();
    let report = program_json(&["bench", "--run", path.to_str().unwrap()], device);
    let number = |name: &str| report[name].as_f64().unwrap();
    // Two backends that round differently cannot agree exactly.
    assert!((1e-12..1e-4).contains(&number("difference")), "{report:#}");
    assert!(number("copy_bandwidth") > 0.0 && number("cpu_seconds") > 0.0);
    let kernels = report["kernels"].as_array().unwrap();
    assert!(kernels.iter().any(|cost| cost["kernel"] == "fft"));
}

/// In f32 the iteration of this case stops at a residual of 1 %.
pub fn a_run_that_rounding_stops_is_finished_on_the_cpu_as_under_auto(device: &Device) {
    let case = hard_spheres(PLATES, "rarefaction: 3000", "gradients: (pressure: -1e-3)");
    let solution = trusted(&case, &device.clone().with_cpu_fallback());
    let rates = coefficients(&solution, Gradient::Pressure);
    // Poiseuille's law.
    assert_close(rates.mixture.net.particles, 3000.0 / 6.0, 0.005);
    assert_eq!(solution.device(), "cpu");
}

pub fn repeats_itself_exactly(device: &Device) {
    let case = built_in(
        "c-01",
        &["numerics=(points: 12, radial: 4, sphere: 6, elements: 2, nodes: 3, estimate: false)"],
    );
    let [first, second] = [(); 2].map(|()| {
        solved(&case, device)
            .distribution("Kr", 2e-4)
            .unwrap()
            .values
    });
    assert!(first == second);
}
