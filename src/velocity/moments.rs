//! The thirteen velocity moments, in box coordinates.

use nalgebra::{SMatrix, SVector};

use super::{Grid, Maxwellian, coordinate, coordinates};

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

/// Sums over a plane of constant ξ_x with the weights 1, y, z, yz, y², z², y r² and z r², where
/// r² = y² + z². They are all that leaves a device, and give any moment over any range of ξ_x.
pub type PlaneSums = [f64; 8];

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

/// Whether a moment changes sign when an axis is mirrored.
pub fn is_odd(moment: usize, axis: usize) -> bool {
    MOMENTS[moment][0][axis] % 2 == 1
}

/// The sums of one plane of `across`² values, the value at each point being `value(point)`.
#[inline(always)]
pub fn plane_sums(across: usize, value: impl Fn(usize) -> f64) -> PlaneSums {
    // Summing down the columns first keeps the inner loop free of dependences.
    let mut columns = [[0.0; 64]; 4];
    for (row, y) in coordinates(across).enumerate() {
        let [zeroth, first, second, third] = &mut columns;
        let sums = zeroth.iter_mut().zip(first).zip(second).zip(third);
        for (column, (((zeroth, first), second), third)) in sums.take(across).enumerate() {
            let f = value(row * across + column);
            *zeroth += f;
            *first += f * y;
            *second += f * y * y;
            *third += f * y * y * y;
        }
    }
    let mut sums = [0.0; 8];
    for (column, z) in coordinates(across).enumerate() {
        let [f, y, yy, yyy] = [0, 1, 2, 3].map(|power| columns[power][column]);
        let terms = [
            f,
            y,
            f * z,
            y * z,
            yy,
            f * z * z,
            yyy + y * z * z,
            (yy + f * z * z) * z,
        ];
        sums.iter_mut()
            .zip(terms)
            .for_each(|(sum, term)| *sum += term);
    }
    sums
}

/// The sums of every plane in `values`.
pub fn all_plane_sums(grid: Grid, values: &[f64]) -> Vec<PlaneSums> {
    values
        .chunks_exact(grid.plane())
        .map(|plane| plane_sums(grid.across, |i| plane[i]))
        .collect()
}

/// The moments of one distribution from its plane sums, each plane weighted by `weight(index)`.
pub fn weighted(grid: Grid, planes: &[PlaneSums], weight: impl Fn(usize) -> f64) -> Moments {
    let of_plane = |(index, &[f, y, z, yz, yy, zz, yr, zr]): (usize, &PlaneSums)| {
        let x = coordinate(grid.along, index);
        let (xx, third) = (x * x * f, x * (x * x * f + yy + zz));
        let moments = [
            f,
            x * f,
            y,
            z,
            xx,
            yy,
            zz,
            x * y,
            x * z,
            yz,
            third,
            x * x * y + yr,
            x * x * z + zr,
        ];
        Moments::from(moments) * weight(index)
    };
    planes.iter().enumerate().map(of_plane).sum::<Moments>() * grid.cell()
}

/// The moments of every distribution whose plane sums are given, one after another.
pub fn from_plane_sums(grid: Grid, planes: &[PlaneSums]) -> Vec<Moments> {
    planes
        .chunks_exact(grid.along)
        .map(|planes| weighted(grid, planes, |_| 1.0))
        .collect()
}

/// The moments of every distribution in `values`.
pub fn of_values(grid: Grid, values: &[f64]) -> Vec<Moments> {
    from_plane_sums(grid, &all_plane_sums(grid, values))
}

/// The map from the coefficients of a polynomial in the moment basis to the discrete moments of
/// that polynomial times `shape` at unit density, with each plane weighted by `weight(index)`.
pub fn gram(grid: Grid, shape: &Maxwellian, weight: impl Fn(usize) -> f64) -> MomentMap {
    let factors = shape.factors(grid);
    let powers = [0, 1, 2].map(|axis| {
        let mut sums = [0.0; 7];
        for (index, xi) in coordinates(grid.shape()[axis]).enumerate() {
            let mut term = factors[axis][index] * if axis == 0 { weight(index) } else { 1.0 };
            for sum in &mut sums {
                *sum += term;
                term *= xi;
            }
        }
        sums
    });
    let product = |a: &[usize; 3], b: &[usize; 3]| -> f64 {
        (0..3).map(|axis| powers[axis][a[axis] + b[axis]]).product()
    };
    MomentMap::from_fn(|row, column| {
        let pairs = MOMENTS[row]
            .iter()
            .flat_map(|a| MOMENTS[column].iter().map(move |b| (a, b)));
        grid.cell() * pairs.map(|(a, b)| product(a, b)).sum::<f64>()
    })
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

    const SHAPE: Maxwellian = Maxwellian {
        density: 1.7,
        mean: [0.1, -0.05, 0.02],
        beta: 45.0,
    };

    #[test]
    fn discrete_moments_of_a_maxwellian_are_the_exact_ones() {
        let grid = Grid {
            along: 48,
            across: 32,
        };
        let discrete = from_plane_sums(grid, &all_plane_sums(grid, &SHAPE.sample(grid)))[0];
        assert!((discrete - SHAPE.moments()).amax() < 1e-13);
        let first_column = gram(grid, &SHAPE, |_| SHAPE.density).column(0).into_owned();
        assert!((first_column - discrete).amax() < 1e-13);
    }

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
