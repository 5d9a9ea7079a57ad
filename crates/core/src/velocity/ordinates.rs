//! Lists of velocities with weights, and Maxwellians that have exact moments on them.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::power_sums::power_sums;
use super::{Maxwellian, coordinates};
use crate::math::quadrature::gauss_legendre;
use crate::math::{by_row, widest};

/// The share of a fitted Maxwellian that may be negative. More means that the list is too coarse
/// to give it so many moments.
const NEGATIVE_SHARE: f64 = 1e-2;

/// A point of a quadrature over some axes of ξ. Its other components are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ordinate {
    /// The place.
    pub xi: [f64; 3],
    /// The length, area or volume that it stands for.
    pub weight: f64,
}

fn on_axis(axis: usize, (place, weight): (f64, f64)) -> Ordinate {
    let mut xi = [0.0; 3];
    xi[axis] = place;
    Ordinate { xi, weight }
}

/// The midpoint rule along one axis, which is that of the collision grid.
pub fn even(axis: usize, points: usize) -> Vec<Ordinate> {
    coordinates(points)
        .map(|xi| on_axis(axis, (xi, 2.0 / points as f64)))
        .collect()
}

/// A rule along x that is crowded on both sides of zero, where molecules graze a wall.
///
/// Each side is the first half of a Gauss–Legendre rule on [0, 2]. The whole rule on [0, 1] would
/// crowd as many points at the edge of the box, where there is no gas.
pub fn crowded(points: usize) -> Vec<Ordinate> {
    let side = &gauss_legendre(points, 0.0, 2.0)[..points / 2];
    let mirrored = side.iter().rev().map(|&(xi, weight)| (-xi, weight));
    mirrored
        .chain(side.iter().copied())
        .map(|point| on_axis(0, point))
        .collect()
}

/// The powers of every monomial in `axes` up to a total degree.
pub(crate) fn monomials(axes: Range<usize>, degree: usize) -> Vec<[usize; 3]> {
    let powers = |axis: usize| 0..=if axes.contains(&axis) { degree } else { 0 };
    powers(0)
        .flat_map(|x| powers(1).map(move |y| [x, y]))
        .flat_map(|[x, y]| powers(2).map(move |z| [x, y, z]))
        .filter(|powers| powers.iter().sum::<usize>() <= degree)
        .collect()
}

/// Each monomial, in a column, at each place, in a row.
pub(super) fn vandermonde(places: &[[f64; 3]], monomials: &[[usize; 3]]) -> DMatrix<f64> {
    let mut matrix = DMatrix::from_element(places.len(), monomials.len(), 1.0);
    for (mut column, powers) in matrix.column_iter_mut().zip(monomials) {
        for axis in (0..3).flat_map(|axis| std::iter::repeat_n(axis, powers[axis])) {
            (column.as_mut_slice().iter_mut().zip(places))
                .for_each(|(own, place)| *own *= place[axis]);
        }
    }
    matrix
}

/// `weights` times the polynomial that gives them the sums `wanted` against the columns of `basis`.
pub(super) fn with_sums(
    weights: &DVector<f64>,
    basis: &DMatrix<f64>,
    wanted: &DVector<f64>,
) -> Option<DVector<f64>> {
    let weighted = by_row(weights, basis);
    let coefficients = basis.tr_mul(&weighted).lu().solve(wanted)?;
    Some(weighted * coefficients).filter(|values| values.iter().all(|value| value.is_finite()))
}

/// `masses` times the polynomial that gives them the unit Gaussian's mean of each monomial, at places
/// in thermal speeds; `None` if too much of that is negative.
pub(super) fn with_gaussian_moments(
    masses: &DVector<f64>,
    places: &[[f64; 3]],
    monomials: &[[usize; 3]],
) -> Option<DVector<f64>> {
    with_sums(
        masses,
        &vandermonde(places, monomials),
        &gaussian_means(monomials),
    )
    .filter(|masses| is_positive_enough(masses.iter().copied()))
}

/// The unit Gaussian's mean of each monomial.
fn gaussian_means(monomials: &[[usize; 3]]) -> DVector<f64> {
    /// ∫ cⁿ exp(−c²) dc / √π.
    const GAUSSIAN_MOMENTS: [f64; 5] = [1.0, 0.0, 0.5, 0.0, 0.75];
    let exact = |powers: &[usize; 3]| powers.iter().map(|&n| GAUSSIAN_MOMENTS[n]).product();
    DVector::from_iterator(monomials.len(), monomials.iter().map(exact))
}

/// Of masses whose sum is one.
fn is_positive_enough(masses: impl Iterator<Item = f64>) -> bool {
    (masses.map(f64::abs).sum::<f64>() - 1.0).abs() < 2.0 * NEGATIVE_SHARE
}

/// The factor of a Maxwellian that belongs to `axes`, at each ordinate.
pub(super) fn bell(list: &[Ordinate], axes: Range<usize>, shape: &Maxwellian) -> Vec<f64> {
    let peak = (shape.beta / std::f64::consts::PI)
        .sqrt()
        .powi(axes.len() as i32);
    let mut values = vec![0.0; list.len()];
    for axis in axes {
        (values.iter_mut().zip(list))
            .for_each(|(square, point)| *square += (point.xi[axis] - shape.mean[axis]).powi(2));
    }
    (values.iter_mut()).for_each(|value| *value = peak * (-shape.beta * *value).exp());
    values
}

/// [`bell`] times the cubic that makes its moments exact up to the third degree. A list that is
/// too coarse for that gets the second degree, or else the density alone. There are at most two `axes`.
///
/// This is [`with_gaussian_moments`] from sums of powers, as every distribution needs it in every sweep.
pub(super) fn exact_bell(list: &[Ordinate], axes: Range<usize>, shape: &Maxwellian) -> Vec<f64> {
    let (plain, scale) = (bell(list, axes.clone(), shape), shape.beta.sqrt());
    let peculiar = |axis: usize| -> Vec<f64> {
        let place = |point: &Ordinate| scale * (point.xi[axis] - shape.mean[axis]);
        list.iter().map(place).collect()
    };
    let places: Vec<Vec<f64>> = axes.clone().map(peculiar).collect();
    let sums = power_sums::<{ 2 * 3 + 1 }>(masses(list, &plain).collect(), &places);
    let fit = |degree: usize| {
        let terms = monomials(0..axes.len(), degree);
        let sum = |i: usize, j: usize| sums[terms[i][0] + terms[j][0]][terms[i][1] + terms[j][1]];
        let gram = DMatrix::from_fn(terms.len(), terms.len(), sum);
        let mut cubic = [[0.0; 4]; 4];
        for (&[x, y, _], &own) in terms.iter().zip(&gram.lu().solve(&gaussian_means(&terms))?) {
            cubic[x][y] = own;
        }
        let horner = |[a, b, c, d]: [f64; 4], place: f64| a + place * (b + place * (c + place * d));
        let mut values = plain.clone();
        widest(
            #[inline(always)]
            || {
                let places = places[0].iter().zip(&places[axes.len() - 1]);
                for (value, (&x, &y)) in values.iter_mut().zip(places) {
                    let [a, b, c, d] = cubic;
                    *value *= horner([horner(a, y), horner(b, y), horner(c, y), horner(d, y)], x);
                }
            },
        );
        is_positive_enough(masses(list, &values)).then_some(values)
    };
    [3, 2, 0].into_iter().find_map(fit).unwrap_or(plain)
}

/// Each ordinate's weight times its value.
pub(super) fn masses(list: &[Ordinate], values: &[f64]) -> impl Iterator<Item = f64> {
    (list.iter().zip(values)).map(|(point, value)| point.weight * value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crowded_rule_integrates_what_grazing_molecules_carry() {
        // ∫ exp(−c²) c/(c + ε) dc over c > 0 has a layer as thin as ε, as at Kn = 1/ε.
        let integrand = |xi: f64| (-(4.0 * xi).powi(2)).exp() * xi / (xi + 0.01);
        let exact: f64 = gauss_legendre(400, 0.0, 2.0)
            .iter()
            .map(|&(xi, weight)| weight * integrand(xi))
            .sum();
        let error = |list: Vec<Ordinate>| {
            let terms = list[14..].iter().map(|o| o.weight * integrand(o.xi[0]));
            (terms.sum::<f64>() / exact - 1.0).abs()
        };
        assert!(error(even(0, 28)) > 2e-2);
        assert!(error(crowded(28)) < 2e-3);
    }
}
