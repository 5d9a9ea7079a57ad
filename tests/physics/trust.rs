//! Poor numerics must never pass for a good result.

use boltzmix::{Case, Device};

use crate::common::slab::{ARGON, HardSpheres, Slab};
use crate::common::{built_in, trusted};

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

pub fn a_shared_box_for_helium_and_argon_is_reported(device: &Device) {
    let case = built_in(
        "he-ar",
        &[
            "numerics=(half_width: 5000, points: 32, radial: 8, elements: 2)",
            "solve.max_iterations=12",
        ],
    );
    assert_warns(&case, device, ["too coarse", "numerics.half_width"]);
}

pub fn too_few_directions_are_reported(device: &Device) {
    let slab = Slab {
        numerics: "sphere: 12",
        ..HardSpheres::all(1.0)[6].slab
    };
    assert_warns(&slab.case(), device, ["directions", "numerics.sphere"]);
}

pub fn too_few_elements_are_reported(device: &Device) {
    let slab = Slab {
        knudsen: 0.02,
        warmer: 100.0,
        numerics: "elements: 1, nodes: 3",
        ..ARGON
    };
    assert_warns(&slab.case(), device, ["vary across", "numerics.elements"]);
}

pub fn a_failed_indicator_is_refined_away(device: &Device) {
    // The expansion cools the gas far below any temperature that the case names.
    let text = r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 1e-3, left: Inflow(density: {"Ar": 2e22}), right: Vacuum),
        initial: (density: {"Ar": 0}, temperature: 273))"#;
    let solution = trusted(&Case::from_ron(text).unwrap(), device);
    assert!(
        solution.distribution("Ar", 0.0).unwrap().axes[0].len() > 24,
        "the grid was never refined"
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
