//! Equilibrium distributions in box coordinates.

use std::f64::consts::PI;

use super::moments::{FIRST, MOMENTS, Moments, energy};
use super::{Grid, coordinates};
use crate::math::square;

/// `density · (β/π)^(3/2) · exp(−β |ξ − mean|²)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Maxwellian {
    /// The integral over ξ.
    pub density: f64,
    /// The mean ξ.
    pub mean: [f64; 3],
    /// β, the inverse square of the thermal speed in ξ.
    pub beta: f64,
}

impl Maxwellian {
    /// No gas.
    pub const EMPTY: Self = Self {
        density: 0.0,
        mean: [0.0; 3],
        beta: 1.0,
    };

    /// The one with the density, momentum and energy of some `moments`, even if no gas could have those.
    pub fn of_moments(moments: &Moments) -> Self {
        let density = moments[0];
        let mean = [0, 1, 2].map(|axis| moments[FIRST + axis] / density);
        Self {
            density,
            mean,
            beta: 1.5 / (energy(moments) / density - square(mean)),
        }
    }

    /// The same shape at another density.
    pub fn with_density(self, density: f64) -> Self {
        Self { density, ..self }
    }

    /// The value at the mean.
    pub fn peak(&self) -> f64 {
        self.density * (self.beta / PI).powf(1.5)
    }

    /// The factor that belongs to one axis, which integrates to one.
    pub fn factor(&self, axis: usize, xi: f64) -> f64 {
        (self.beta / PI).sqrt() * (-self.beta * (xi - self.mean[axis]).powi(2)).exp()
    }

    /// Shows `visit` [`Self::factor`] at so many evenly spaced points. Each is the last times a ratio, from
    /// the peak outwards, which needs no further exponentials and cannot start from an underflow.
    pub fn walk(
        &self,
        axis: usize,
        [first, spacing]: [f64; 2],
        count: usize,
        mut visit: impl FnMut(usize, f64),
    ) {
        let nearest = (((self.mean[axis] - first) / spacing).round() as usize).min(count - 1);
        let place = first + nearest as f64 * spacing;
        let (peak, offset) = (self.factor(axis, place), place - self.mean[axis]);
        let bend = (-2.0 * self.beta * spacing * spacing).exp();
        visit(nearest, peak);
        for (way, steps) in [(1, count - 1 - nearest), (-1, nearest)] {
            let step = way as f64 * spacing;
            let (mut value, mut ratio) = (peak, (-self.beta * step * (2.0 * offset + step)).exp());
            for taken in 1..=steps as isize {
                (value, ratio) = (value * ratio, ratio * bend);
                visit(nearest.wrapping_add_signed(way * taken), value);
            }
        }
    }

    /// [`Self::factor`] at every point of the three axes.
    pub fn factors(&self, grid: Grid) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| {
            coordinates(grid.shape()[axis])
                .map(|xi| self.factor(axis, xi))
                .collect()
        })
    }

    /// Adds `scale` times this distribution to values on the grid.
    #[inline(always)]
    pub fn add_to(&self, grid: Grid, scale: f64, values: &mut [f64]) {
        let [xs, ys, zs] = self.factors(grid);
        for (plane, x) in values.chunks_exact_mut(grid.plane()).zip(xs) {
            for (row, y) in plane.chunks_exact_mut(grid.across).zip(&ys) {
                let amplitude = scale * self.density * x * y;
                row.iter_mut()
                    .zip(&zs)
                    .for_each(|(value, z)| *value += amplitude * z);
            }
        }
    }

    /// The values on the grid.
    pub fn sample(&self, grid: Grid) -> Vec<f64> {
        let mut values = vec![0.0; grid.volume()];
        self.add_to(grid, 1.0, &mut values);
        values
    }

    /// The exact moments over all ξ.
    pub fn moments(&self) -> Moments {
        let variance = 0.5 / self.beta;
        let powers = self
            .mean
            .map(|u| [1.0, u, u * u + variance, u * (u * u + 3.0 * variance)]);
        let integral = |&[x, y, z]: &[usize; 3]| powers[0][x] * powers[1][y] * powers[2][z];
        Moments::from_fn(|moment, _| {
            self.density * MOMENTS[moment].iter().map(integral).sum::<f64>()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::seeded;

    #[test]
    fn a_walk_gives_each_factor_wherever_the_peak_lies() {
        let mut random = seeded(2);
        for beta in [0.5, 13.0, 4e3] {
            for _ in 0..20 {
                let shape = Maxwellian {
                    density: 1.0,
                    mean: [0.0, 3.0 * (random() - 0.5), 0.0],
                    beta,
                };
                let (spacing, mut found) = (random() / 16.0, [f64::NAN; 32]);
                shape.walk(1, [-1.0, spacing], 32, |point, factor| {
                    found[point] = factor
                });
                for (point, found) in found.into_iter().enumerate() {
                    let exact = shape.factor(1, point as f64 * spacing - 1.0);
                    assert!((found - exact).abs() <= 1e-11 * exact + 1e-300, "{shape:?}");
                }
            }
        }
    }
}
