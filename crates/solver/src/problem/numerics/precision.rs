//! Whether the CPU's kernels may take f32, which doubles their speed.

use boltzmix_backend::Precision;
use boltzmix_case::{Case, Solve};

use crate::problem::{ACCURACY, Survey};

/// The tightest accuracy at which they do, and the tolerance that goes with it. Both are far above
/// their rounding, which is some 1e-7 of the collision term.
const TIGHTEST: (f64, f64) = (1e-3, 5e-5);

/// The least Knudsen number at which a sweep may. Its rounding does not conserve, and changes a flux by
/// about 1e-7 over that number.
const DENSEST: f64 = 1e-2;

/// f32 unless the case asks for more. One that chooses its own grid is a study of the numerics, and
/// a homogeneous gas one of the operator itself.
pub fn choose(case: &Case, survey: &Survey) -> Precision {
    let asked = &case.numerics;
    let is_tight = asked.accuracy.unwrap_or(ACCURACY) < TIGHTEST.0
        || matches!(case.solve, Solve::Steady { tolerance: Some(tolerance), .. } if tolerance < TIGHTEST.1);
    let is_study = asked.points.is_some() || asked.conserve == Some(false) || !survey.has_mesh();
    match is_tight || is_study {
        true => Precision::Double,
        false => Precision::Single,
    }
}

/// The same for the sweeps of a run that keeps modes.
pub fn of_flight(case: &Case, survey: &Survey) -> Precision {
    match survey.knudsen > DENSEST {
        true => choose(case, survey),
        false => Precision::Double,
    }
}
