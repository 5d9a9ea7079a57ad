//! The thirteen velocity moments, in box coordinates.

use nalgebra::{SMatrix, SVector};

/// The number of moments.
pub const COUNT: usize = 13;
/// The index of ξ_x; ξ_y and ξ_z follow.
pub const FIRST: usize = 1;
/// The index of ξ_x²; ξ_y² and ξ_z² follow.
pub const SQUARES: usize = 4;
/// The index of ξ_x ξ_y; ξ_x ξ_z and ξ_y ξ_z follow.
pub const MIXED: usize = 7;
/// The index of ξ_x |ξ|²; ξ_y |ξ|² and ξ_z |ξ|² follow.
pub const THIRD: usize = 10;

/// Each moment as a sum of monomials, given by their powers of ξ_x, ξ_y and ξ_z.
pub const MOMENTS: [&[[usize; 3]]; COUNT] = [
    &[[0, 0, 0]],
    &[[1, 0, 0]],
    &[[0, 1, 0]],
    &[[0, 0, 1]],
    &[[2, 0, 0]],
    &[[0, 2, 0]],
    &[[0, 0, 2]],
    &[[1, 1, 0]],
    &[[1, 0, 1]],
    &[[0, 1, 1]],
    &[[3, 0, 0], [1, 2, 0], [1, 0, 2]],
    &[[2, 1, 0], [0, 3, 0], [0, 1, 2]],
    &[[2, 0, 1], [0, 2, 1], [0, 0, 3]],
];

/// One value for each of [`MOMENTS`].
pub type Moments = SVector<f64, COUNT>;
/// A linear map of moments.
pub type MomentMap = SMatrix<f64, COUNT, COUNT>;

/// The index of ξ_a ξ_b.
pub fn second(a: usize, b: usize) -> usize {
    if a == b {
        SQUARES + a
    } else {
        MIXED + a + b - 1
    }
}

/// The moment of |ξ|².
pub fn energy(moments: &Moments) -> f64 {
    moments.fixed_rows::<3>(SQUARES).sum()
}

/// The mass, momentum and energy alone, the last shared evenly among the axes.
pub fn conserved_part(moments: &Moments) -> Moments {
    Moments::from_fn(|index, _| match index {
        ..SQUARES => moments[index],
        SQUARES..MIXED => energy(moments) / 3.0,
        _ => 0.0,
    })
}

/// Whether a moment changes sign when an axis is mirrored.
pub fn is_odd(moment: usize, axis: usize) -> bool {
    MOMENTS[moment][0][axis] % 2 == 1
}

/// The rate of change of the moments while every ξ changes at the rate `velocity`.
pub fn rate_of_shift(velocity: [f64; 3]) -> MomentMap {
    // The moments are cubics in the shift, for which this difference is exact.
    let size = velocity
        .iter()
        .map(|part| part.abs())
        .sum::<f64>()
        .max(f64::MIN_POSITIVE);
    let shifted = |time: f64| change_of_variable(1.0, velocity.map(|part| time * part / size));
    ((shifted(1.0) - shifted(-1.0)) * 8.0 - (shifted(2.0) - shifted(-2.0))) * (size / 12.0)
}

/// The map from moments in ξ to the same moments in `scale · ξ + offset`.
pub fn change_of_variable(scale: f64, offset: [f64; 3]) -> MomentMap {
    let mut map = MomentMap::zeros();
    map[(0, 0)] = 1.0;
    for a in 0..3 {
        map[(FIRST + a, 0)] = offset[a];
        map[(FIRST + a, FIRST + a)] = scale;
        map[(THIRD + a, THIRD + a)] = scale.powi(3);
        for b in 0..3 {
            if b >= a {
                let row = second(a, b);
                map[(row, row)] = scale * scale;
                map[(row, FIRST + a)] += scale * offset[b];
                map[(row, FIRST + b)] += scale * offset[a];
                map[(row, 0)] = offset[a] * offset[b];
            }
            let row = THIRD + a;
            map[(row, second(a, b))] += 2.0 * scale * scale * offset[b];
            map[(row, second(b, b))] += scale * scale * offset[a];
            map[(row, FIRST + a)] += scale * offset[b] * offset[b];
            map[(row, FIRST + b)] += 2.0 * scale * offset[a] * offset[b];
            map[(row, 0)] += offset[a] * offset[b] * offset[b];
        }
    }
    map
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::velocity::Maxwellian;

    const SHAPE: Maxwellian = Maxwellian {
        density: 1.7,
        mean: [0.1, -0.05, 0.02],
        beta: 45.0,
    };

    #[test]
    fn a_change_of_variable_moves_and_stretches_a_maxwellian() {
        let (scale, offset) = (2.5, [0.3, -1.0, 0.7]);
        let mean = [0, 1, 2].map(|axis| scale * SHAPE.mean[axis] + offset[axis]);
        let moved = Maxwellian {
            mean,
            beta: SHAPE.beta / (scale * scale),
            ..SHAPE
        };
        let mapped = change_of_variable(scale, offset) * SHAPE.moments();
        assert!((mapped - moved.moments()).amax() < 1e-13);
    }
}
