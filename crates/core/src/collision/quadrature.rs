//! The relative velocities at which a pair's collisions are summed.

use nalgebra::{DMatrix, DVector, Vector3};

use crate::math::polynomial::legendre;
use crate::math::quadrature::gauss_legendre;
use crate::math::sphere::{self, Direction};
use crate::velocity::Symmetry;

/// The most carriers of a bundle: the harmonics up to the third degree.
pub const MAX_CARRIERS: usize = 16;

/// Rounding, in a sum of order one.
const ROUNDING: f64 = 1e-11;

/// Relative speeds and their weights: evenly spaced, or Gauss–Legendre points. The integrand dies
/// out towards both ends, so the trapezoidal rule is as exact with about two thirds as many.
pub fn speeds(count: usize, cutoff: f64, is_even: bool) -> Vec<(f64, f64)> {
    if !is_even {
        return gauss_legendre(count, 0.0, cutoff);
    }
    let spacing = cutoff / (count as f64 + 0.5);
    (1..=count)
        .map(|index| (index as f64 * spacing, spacing))
        .collect()
}

/// One direction of each set that gives mirror images of the same product, with the set's weight.
/// They are in the order of x, z and y, with components of opposite sign next to each other.
pub fn directions(size: usize, symmetry: Symmetry, like: bool) -> Vec<Direction> {
    let mut merged: Vec<Direction> = Vec::new();
    for Direction { unit, weight } in sphere::rule(size) {
        let [own, opposite] = [unit, unit.map(|c| -c)].map(|unit| symmetry.representative(unit));
        let unit = if like && opposite > own {
            opposite
        } else {
            own
        };
        match merged.iter_mut().find(|known| known.unit == unit) {
            Some(known) => known.weight += weight,
            None => merged.push(Direction { unit, weight }),
        }
    }
    let key = |own: &Direction| [0, 2, 1].map(|axis| [own.unit[axis].abs(), own.unit[axis]]);
    merged.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("a rule is finite"));
    merged
}

/// Shares each direction's weight with its image under the exchange of y and z, if that is a symmetry.
pub fn with_swaps(directions: &[Direction], symmetry: Symmetry) -> Vec<Direction> {
    let halves = |own: &Direction| {
        let ([x, y, z], weight) = (own.unit, 0.5 * own.weight);
        [[x, y, z], [x, z, y]].map(|unit| Direction { unit, weight })
    };
    if symmetry.swaps() {
        directions.iter().flat_map(halves).collect()
    } else {
        directions.to_vec()
    }
}

/// Directions whose products are summed before they are transformed. A gain weight is a polynomial in
/// the direction, so its values at a few of them, the carriers, give it at all the others.
pub struct Sharing {
    /// The carriers.
    pub carriers: Vec<[f64; 3]>,
    /// Each direction, and by carrier its interpolation weight times its quadrature weight.
    pub shares: Vec<([f64; 3], Vec<f64>)>,
}

impl Sharing {
    /// Splits `directions` into sets of at most [`MAX_CARRIERS`] carriers, for a weight that has the
    /// harmonics of these `degrees`.
    pub fn split(directions: &[Direction], degrees: &[usize]) -> Vec<Self> {
        let whole = Self::new(directions, degrees);
        match whole.carriers.len() <= MAX_CARRIERS {
            true => vec![whole],
            false => (directions.chunks(MAX_CARRIERS))
                .map(|part| Self::new(part, degrees))
                .collect(),
        }
    }

    /// A pivoted Cholesky factorisation of the harmonics' reproducing kernel picks the carriers.
    fn new(directions: &[Direction], degrees: &[usize]) -> Self {
        let kernel = |i: usize, j: usize| -> f64 {
            let cosine = Vector3::from(directions[i].unit).dot(&Vector3::from(directions[j].unit));
            let term = |&n: &usize| (2 * n + 1) as f64 * legendre(n, cosine).0;
            degrees.iter().map(term).sum()
        };
        let (count, scale) = (directions.len(), kernel(0, 0));
        let gram = DMatrix::from_fn(count, count, |i, j| kernel(i, j) / scale);
        let (mut rest, mut chosen) = (gram.clone(), Vec::new());
        while let (pivot, size @ ROUNDING..) = rest.diagonal().argmax() {
            let column: DVector<f64> = rest.column(pivot).into();
            rest.ger(-1.0 / size, &column, &column, 1.0);
            chosen.push(pivot);
        }
        let rows = gram.select_rows(&chosen);
        let weights =
            (rows.select_columns(&chosen).lu().solve(&rows)).expect("the carriers are independent");
        let shares = |(index, own): (usize, &Direction)| {
            let share = |&weight: &f64| own.weight * weight * f64::from(weight.abs() > ROUNDING);
            (own.unit, weights.column(index).iter().map(share).collect())
        };
        Self {
            carriers: chosen.iter().map(|&own| directions[own].unit).collect(),
            shares: directions.iter().enumerate().map(shares).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::SPHERE;

    #[test]
    fn carriers_give_a_weight_at_every_direction() {
        let wave = Vector3::new(0.36, -0.48, 0.8);
        let all: [&[usize]; 5] = [&[0], &[0, 1], &[0, 2], &[0, 1, 2, 3], &[0, 1, 2, 3, 4, 5]];
        for (size, degrees) in SPHERE
            .into_iter()
            .flat_map(|size| all.map(|own| (size, own)))
        {
            let weight = |unit: [f64; 3]| -> f64 {
                let term = |&n: &usize| legendre(n, wave.dot(&Vector3::from(unit))).0;
                degrees.iter().map(term).sum()
            };
            let directions = directions(size, Symmetry::default(), false);
            let sets = Sharing::split(&directions, degrees);
            let found = sets.iter().flat_map(|set| {
                assert!(set.carriers.len() <= MAX_CARRIERS);
                set.shares.iter().map(|(_, shares)| -> f64 {
                    let terms = shares.iter().zip(&set.carriers);
                    terms.map(|(share, &unit)| share * weight(unit)).sum()
                })
            });
            assert_eq!(found.clone().count(), size);
            for (found, own) in found.zip(&directions) {
                let error = found - own.weight * weight(own.unit);
                assert!(error.abs() < 1e-12, "{size}, {degrees:?}: {error:e}");
            }
        }
    }

    #[test]
    fn five_even_speeds_give_the_energy_that_hard_spheres_exchange() {
        // ∫ ρ⁵ exp(−ρ²) dρ = 1, of which 7·10⁻⁵ lies beyond the cut-off.
        let error = |count: usize, is_even: bool| {
            let term =
                |(speed, weight): (f64, f64)| weight * speed.powi(5) * (-speed * speed).exp();
            (speeds(count, 3.8, is_even)
                .into_iter()
                .map(term)
                .sum::<f64>()
                - 1.0)
                .abs()
        };
        assert!(error(5, true) < 1e-3 && error(5, false) > 1e-2);
    }
}
