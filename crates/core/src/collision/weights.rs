//! Fourier weights of the gain and loss terms, indexed by the squared wave number |k|².

use std::f64::consts::PI;

use crate::math::polynomial::legendre_coefficients;
use crate::math::sphere::Direction;
use crate::math::spherical_bessel;
use crate::velocity::Grid;

/// The weight `Σ (2n+1) (−i)ⁿ b_n j_n(π · reach · |k|) P_n(k̂·σ)` as a polynomial in τ = k·σ.
///
/// Each |k|² has `moments.len()` coefficients. The even powers of τ make the real part of the
/// weight and the odd ones its imaginary part. A negative `reach` reverses σ.
pub fn gain(grid: Grid, moments: &[f64], reach: f64) -> Vec<f64> {
    let degree = moments.len() - 1;
    let legendre = legendre_coefficients(degree);
    let mut table = vec![0.0; (grid.largest_wave_square() + 1) * moments.len()];
    table[0] = moments[0];
    for (square, coefficients) in table.chunks_exact_mut(moments.len()).enumerate().skip(1) {
        let wave = (square as f64).sqrt();
        for (n, bessel) in spherical_bessel(degree, PI * reach.abs() * wave)
            .into_iter()
            .enumerate()
        {
            let sign = [1.0, -reach.signum(), -1.0, reach.signum()][n % 4];
            let amplitude = sign * (2 * n + 1) as f64 * moments[n] * bessel;
            for (power, coefficient) in coefficients.iter_mut().enumerate() {
                *coefficient += amplitude * legendre[n][power] / wave.powi(power as i32);
            }
        }
    }
    table
}

/// The weight that turns a distribution into a collision frequency on a periodic box, from each
/// shell's relative speed and its `w ρ² b₀`. It is laid out by [`Grid::octant`].
pub fn loss(grid: Grid, half_width: f64, shells: &[(f64, f64)]) -> Vec<f64> {
    let weight = |square: usize| {
        let wave = PI * (square as f64).sqrt() / half_width;
        let sum: f64 = shells
            .iter()
            .map(|(speed, rate)| rate * spherical_bessel(0, wave * speed)[0])
            .sum();
        4.0 * PI * sum / (2.0 * half_width).powi(3)
    };
    let by_square: Vec<f64> = (0..=grid.largest_wave_square()).map(weight).collect();
    grid.octant()
        .map(|wave| by_square[wave.iter().map(|k| k * k).sum::<usize>()])
        .collect()
}

/// Like [`loss`], with each shell summed over `directions` and their mirror images instead of
/// integrated exactly.
pub fn loss_along(
    grid: Grid,
    half_width: f64,
    shells: &[(f64, f64)],
    directions: &[Direction],
) -> Vec<f64> {
    let mut table = vec![0.0; grid.octant().count()];
    for (speed, rate) in shells {
        for direction in directions {
            let [xs, ys, zs] = [0, 1, 2].map(|axis| -> Vec<f64> {
                let angle = PI * speed * direction.unit[axis] / half_width;
                (0..=grid.shape()[axis] / 2)
                    .map(|wave| (wave as f64 * angle).cos())
                    .collect()
            });
            let share = rate * direction.weight / (2.0 * half_width).powi(3);
            let slow = xs
                .iter()
                .flat_map(|x| ys.iter().map(move |y| share * x * y));
            for (row, slow) in table.chunks_exact_mut(zs.len()).zip(slow) {
                row.iter_mut()
                    .zip(&zs)
                    .for_each(|(sum, z)| *sum += slow * z);
            }
        }
    }
    table
}
