//! Values between the points of a periodic axis.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use super::wave_number;

/// The standard deviation in ξ of the window. It has died out half a box away, and leaves the
/// lower half of the spectrum alone on any usable grid.
const WINDOW: f64 = 0.3;

/// A way to interpolate, which can be applied as weights or as Fourier phases.
#[derive(Clone, Copy, Debug)]
pub enum Interpolant {
    /// The paper's truncated Fourier series, without its Nyquist mode.
    Trigonometric,
    /// The same under a Gaussian window. Beside a wall f jumps at v_x = 0, and the plain series
    /// rings from there to the edge of the box, where fast collisions turn the ripple into an
    /// error of several percent in the heat flux.
    Local,
}

impl Interpolant {
    /// The weight of a point at `distance` in ξ from it.
    pub fn weight(self, points: usize, distance: f64) -> f64 {
        match self {
            Self::Trigonometric => {
                let (angle, modes) = (FRAC_PI_2 * distance, (points - 1) as f64);
                let sum = if angle.sin().abs() < 1e-9 {
                    modes
                } else {
                    (modes * angle).sin() / angle.sin()
                };
                sum / points as f64
            }
            Self::Local => [-4.0, -2.0, 0.0, 2.0, 4.0]
                .map(|period| windowed_sinc(points, distance + period))
                .iter()
                .sum(),
        }
    }

    /// The (real, imaginary) factors after which an inverse FFT gives the values at ξ + `shift`.
    pub fn phases(self, points: usize, shift: f64) -> Vec<f64> {
        let nyquist = 0.5 * points as f64;
        let response = |wave: f64| match self {
            Self::Trigonometric => f64::from(wave.abs() < nyquist),
            Self::Local => {
                let edge = |offset: f64| libm::erf(PI * WINDOW * offset / SQRT_2);
                0.5 * (edge(wave + nyquist) - edge(wave - nyquist))
            }
        };
        let phase = |index: usize| {
            let aliases =
                [-2.0, 0.0, 2.0].map(|alias| wave_number(points, index) as f64 + alias * nyquist);
            [f64::cos, f64::sin].map(|part| {
                aliases
                    .iter()
                    .map(|&wave| response(wave) * part(PI * wave * shift))
                    .sum::<f64>()
                    / points as f64
            })
        };
        (0..points).flat_map(phase).collect()
    }
}

/// The Gaussian window at a distance in ξ.
pub(super) fn window(distance: f64) -> f64 {
    (-0.5 * (distance / WINDOW).powi(2)).exp()
}

/// The weight of [`Interpolant::Local`] without its periodic images.
pub(super) fn windowed_sinc(points: usize, distance: f64) -> f64 {
    let angle = FRAC_PI_2 * points as f64 * distance;
    let sinc = if angle == 0.0 {
        1.0
    } else {
        angle.sin() / angle
    };
    sinc * window(distance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_and_phases_are_the_same_operator() {
        let (points, shift) = (12, 0.37);
        for interpolant in [Interpolant::Trigonometric, Interpolant::Local] {
            let phases = interpolant.phases(points, shift);
            for offset in 0..points {
                let term = |(index, phase): (usize, &[f64])| {
                    let (sin, cos) = (2.0 * PI * (index * offset) as f64 / points as f64).sin_cos();
                    phase[0] * cos - phase[1] * sin
                };
                let by_phases: f64 = phases.chunks(2).enumerate().map(term).sum();
                let by_weight =
                    interpolant.weight(points, shift + 2.0 * offset as f64 / points as f64);
                assert!(
                    (by_phases - by_weight).abs() < 1e-12,
                    "{interpolant:?} at {offset}"
                );
            }
        }
    }
}
