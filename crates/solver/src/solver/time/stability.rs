//! The fastest processes of a discretisation, which bound an explicit step.

use std::f64::consts::FRAC_PI_2;

use boltzmix_core::math::{largest, span};
use boltzmix_core::space::{Dimension, norm};

use crate::problem::{Problem, thermal_speed};

/// The angle by which a step may turn an undamped ripple. SSP-RK2 then lets it grow by 0.1 %.
const UNDAMPED: f64 = 0.3;

/// The longest stable step of SSP-RK2.
pub fn stability_limit(problem: &Problem) -> f64 {
    // For 2 to 8 Gauss–Lobatto nodes, the Courant numbers at which no mode of upwind DG grows by
    // more than 1 % a step. SSP-RK2 has no sharper limit above two nodes.
    const COURANT: [f64; 7] = [1.0, 0.33, 0.18, 0.115, 0.085, 0.068, 0.055];
    let mesh = &problem.mesh;
    let fastest = largest(problem.speeds.iter().copied().map(norm));
    let narrowest = span(problem.space().elements.iter().map(|element| element.width)).0;
    // A plane's exact integrals make its elements as stiff as a slab's with one node more.
    let order = match problem.survey.dimension() {
        Dimension::Point | Dimension::Line => mesh.order(),
        Dimension::Plane => mesh.order() + 1,
    };
    let transport =
        (order.checked_sub(2)).map_or(0.0, |index| fastest / (narrowest * COURANT[index]));
    1.0 / (transport + 0.5 * greatest_frequency(problem) + turning(problem) / UNDAMPED)
}

/// The fastest that a body force turns the phase of a ripple on the velocity grid.
pub fn turning(problem: &Problem) -> f64 {
    let points = match problem.numerics.transport_points {
        Some(points)
            if !problem.survey.dimension().has_polar_ordinates() && !problem.survey.has_layer() =>
        {
            points
        }
        _ => problem.numerics.points_x,
    };
    let shape = [points, problem.numerics.points, problem.numerics.points];
    let rate = |own: [f64; 3]| {
        (0..3)
            .map(|axis| own[axis].abs() * FRAC_PI_2 * shape[axis] as f64)
            .sum()
    };
    largest(problem.accelerations().into_iter().map(rate))
}

/// A bound on the collision frequency: every partner at the cut-off speed and its greatest density.
pub fn greatest_frequency(problem: &Problem) -> f64 {
    let Problem {
        case,
        survey,
        numerics,
        scales,
        ..
    } = problem;
    let densest = |j: usize| {
        largest(
            survey.maxwellians[j]
                .iter()
                .map(|maxwellian| maxwellian.density),
        )
        .max(survey.densities[j])
    };
    let rate = |i: usize, j: usize| {
        let partners = thermal_speed(survey.coldest, case.gas.species[j].mass);
        (case.gas.encounter(i, j)).greatest_rate(numerics.cutoff[i][j], partners)
    };
    let of_species = |i: usize| {
        (0..problem.species())
            .map(|j| densest(j) * rate(i, j))
            .sum()
    };
    largest((0..problem.species()).map(of_species)) * scales.time()
}
