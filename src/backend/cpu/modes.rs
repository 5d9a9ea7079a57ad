//! Polynomial multiples of a Maxwellian, in which every correction is made.

use crate::velocity::moments::{FIRST, MIXED, Moments, SQUARES, THIRD};
use crate::velocity::{Grid, Maxwellian, coordinates};

/// Adds the polynomial with coefficients `c`, times `shape` at unit density.
pub fn add_polynomial(grid: Grid, shape: &Maxwellian, c: &Moments, values: &mut [f64]) {
    let [xs, ys, zs] = shape.factors(grid);
    let places: Vec<f64> = coordinates(grid.across).collect();
    for ((plane, x), x_factor) in values
        .chunks_exact_mut(grid.plane())
        .zip(coordinates(grid.along))
        .zip(xs)
    {
        for ((row, &y), y_factor) in plane.chunks_exact_mut(grid.across).zip(&places).zip(&ys) {
            let (square, third) = (x * x + y * y, c[THIRD] * x + c[THIRD + 1] * y);
            let constant = c[0]
                + x * (c[FIRST] + x * c[SQUARES] + y * c[MIXED])
                + y * (c[FIRST + 1] + y * c[SQUARES + 1])
                + third * square;
            let linear = c[FIRST + 2] + x * c[MIXED + 1] + y * c[MIXED + 2] + c[THIRD + 2] * square;
            let (quadratic, cubic) = (c[SQUARES + 2] + third, c[THIRD + 2]);
            for ((value, z), z_factor) in row.iter_mut().zip(&places).zip(&zs) {
                *value += x_factor
                    * y_factor
                    * z_factor
                    * (constant + z * (linear + z * (quadratic + z * cubic)));
            }
        }
    }
}
