//! The speeds of transport on the paper's single grid.

use std::f64::consts::PI;

use boltzmix_core::velocity::coordinates;
use nalgebra::{Matrix3, Vector3};

/// The ξ_x of a single grid's rows, adjusted for use as a transport speed where f jumps at ξ_x = 0.
///
/// The midpoint rule misjudges a one-sided flux by βΔξ²/12. Moving the three slowest speeds on each
/// side makes the one-sided fluxes of mass, momentum and energy exact for the Maxwellian of the
/// given β, and leaves an error of fourth order for any other smooth distribution.
pub fn half_range_speeds(points: usize, beta: f64) -> Vec<f64> {
    let mut speeds: Vec<f64> = coordinates(points).collect();
    let (half, scale) = (points / 2, beta.sqrt());
    let spacing = 2.0 * scale / points as f64;
    // On a grid this coarse, the three points no longer lie near the jump.
    if spacing > 0.8 {
        return speeds;
    }
    let place = |index: usize| (index as f64 + 0.5) * spacing;
    let term = |power: usize, index: usize| {
        spacing * place(index).powi(power as i32) * (-place(index).powi(2)).exp()
    };
    let exact = [0.5, 0.25 * PI.sqrt(), 0.5];
    let beyond_the_tail = (7.0 / spacing) as usize;
    let errors = Vector3::from_fn(|power, _| {
        exact[power]
            - (0..beyond_the_tail)
                .map(|index| term(power + 1, index))
                .sum::<f64>()
    });
    let changes = Matrix3::from_fn(term)
        .lu()
        .solve(&errors)
        .unwrap_or_default();
    for (index, change) in changes.iter().enumerate() {
        speeds[half + index] += change / scale;
        speeds[half - 1 - index] -= change / scale;
    }
    speeds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_sided_fluxes_are_accurate_away_from_the_fitted_temperature() {
        let (points, fitted) = (24, 18.0);
        for beta in [0.7 * fitted, fitted, 1.4 * fitted] {
            let flux = |speeds: Vec<f64>| -> f64 {
                let terms = speeds.into_iter().zip(coordinates(points)).skip(points / 2);
                terms
                    .map(|(speed, xi)| speed * (-beta * xi * xi).exp() * 4.0 * beta / points as f64)
                    .sum()
            };
            assert!(flux(coordinates(points).collect()) - 1.0 > 7e-3);
            assert!((flux(half_range_speeds(points, fitted)) - 1.0).abs() < 2e-4);
        }
    }
}
