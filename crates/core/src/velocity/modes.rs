//! Moments of the values on a transport grid, and the polynomials that change them.
//!
//! Each moment is a sum of monomials of the listed velocity, each times one of the point of a row. So
//! the long sums need only the few monomials of the list.

use std::array::from_fn;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::moments::{COUNT, MOMENTS, MomentMap, Moments};
use super::ordinates::{self, Ordinate, monomials, vandermonde};
use super::power_sums::power_sums;
use super::{Factors, Maxwellian, Symmetry, TransportGrid};
use crate::limits::MODAL_DEGREE;
use crate::math::{by_row, widest};

/// The degree of the highest moment.
const DEGREE: usize = 3;
/// The monomials of two axes up to that.
const MOST_MONOMIALS: usize = (DEGREE + 1) * (DEGREE + 2) / 2;

/// The monomials on one grid.
#[derive(Clone, Debug)]
pub(super) struct Monomials {
    /// At each listed velocity, those of the listed axes up to [`DEGREE`], and then zeros.
    listed: Vec<[f64; MOST_MONOMIALS]>,
    /// With a row for each of these and each point of a row, its factor in each moment, averaged over the
    /// point's images.
    factors: DMatrix<f64>,
    /// The same times the points' weights.
    weighted_factors: DMatrix<f64>,
}

impl Monomials {
    /// For a list over so many axes, and the points of a row.
    pub fn new(dimension: usize, [listed, kept]: [&[Ordinate]; 2], symmetry: Symmetry) -> Self {
        let powers = monomials(0..dimension, DEGREE);
        let factor = |of_list: &[usize; 3], point: &Ordinate| {
            let of_moment = |moment: usize| -> f64 {
                let terms = MOMENTS[moment]
                    .iter()
                    .filter(|own| own[..dimension] == of_list[..dimension]);
                let rest = |own: &[usize; 3]| -> f64 {
                    (dimension..3)
                        .map(|axis| point.xi[axis].powi(own[axis] as i32))
                        .product()
                };
                terms.map(rest).sum()
            };
            symmetry.project(Moments::from_fn(|moment, _| of_moment(moment)))
        };
        let factors: Vec<Moments> = (powers.iter())
            .flat_map(|power| kept.iter().map(move |point| factor(power, point)))
            .collect();
        let places: Vec<[f64; 3]> = listed.iter().map(|point| point.xi).collect();
        let weights = DVector::from_fn(factors.len(), |at, _| kept[at % kept.len()].weight);
        let factors = DMatrix::from_fn(factors.len(), COUNT, |at, moment| factors[at][moment]);
        Self {
            listed: (vandermonde(&places, &powers).row_iter())
                .map(|row| from_fn(|at| row.get(at).copied().unwrap_or(0.0)))
                .collect(),
            weighted_factors: by_row(&weights, &factors),
            factors,
        }
    }
}

impl TransportGrid {
    /// The moments of one distribution.
    pub fn moments(&self, values: &[f64]) -> Moments {
        self.weighted_moments(values, |_| 1.0)
    }

    /// The moments of one distribution, each row weighted by `weight(row)`.
    pub fn weighted_moments(&self, values: &[f64], weight: impl Fn(usize) -> f64) -> Moments {
        let (own, size) = (&self.monomials, self.kept.len());
        let weights = Vec::from_iter(
            (self.listed.iter().enumerate()).map(|(row, own)| own.weight * weight(row)),
        );
        let mut sums = DVector::zeros(own.factors.nrows());
        widest(
            #[inline(always)]
            || {
                for first in (0..size).step_by(4) {
                    let mut parts = [[0.0; 4]; MOST_MONOMIALS];
                    let rows = values.chunks_exact(size).zip(&own.listed).zip(&weights);
                    for ((row, monomials), weight) in rows.filter(|row| *row.1 != 0.0) {
                        let row = &row[first..first + 4];
                        let terms: [f64; 4] = from_fn(|k| weight * row[k]);
                        for (part, monomial) in parts.iter_mut().zip(monomials) {
                            *part = from_fn(|k| part[k] + monomial * terms[k]);
                        }
                    }
                    (sums.as_mut_slice().chunks_exact_mut(size).zip(parts))
                        .for_each(|(sums, part)| sums[first..first + 4].copy_from_slice(&part));
                }
            },
        );
        Moments::from_fn(|moment, _| own.weighted_factors.column(moment).dot(&sums))
    }

    /// Adds the polynomial with these coefficients of the moments, times `shape` at unit density.
    pub fn add_modes(&self, shape: &Maxwellian, polynomial: &Moments, values: &mut [f64]) {
        let (Factors { listed, kept }, own) = (self.bell(shape), &self.monomials);
        let terms = &own.factors * polynomial;
        widest(
            #[inline(always)]
            || {
                for first in (0..kept.len()).step_by(4) {
                    let mut parts = [[0.0; 4]; MOST_MONOMIALS];
                    for (part, terms) in parts
                        .iter_mut()
                        .zip(terms.as_slice().chunks_exact(kept.len()))
                    {
                        *part = from_fn(|k| kept[first + k] * terms[first + k]);
                    }
                    for ((row, monomials), factor) in values
                        .chunks_exact_mut(kept.len())
                        .zip(&own.listed)
                        .zip(&listed)
                    {
                        let mut sum = [0.0; 4];
                        for (part, monomial) in parts.iter().zip(monomials) {
                            sum = from_fn(|k| sum[k] + monomial * part[k]);
                        }
                        let row = &mut row[first..first + 4];
                        (0..4).for_each(|k| row[k] += factor * sum[k]);
                    }
                }
            },
        );
    }

    /// Adds the modes of `shape` that give a distribution the moments `wanted`.
    pub fn set_moments(&self, shape: &Maxwellian, wanted: &Moments, values: &mut [f64]) {
        let missing = wanted - self.moments(values);
        if let Some(polynomial) = self.gram(shape, |_| 1.0).lu().solve(&missing) {
            self.add_modes(shape, &polynomial, values);
        }
    }

    /// The map from the polynomial of [`Self::add_modes`] to the moments that it adds, each row
    /// weighted by `weight(row)`.
    pub fn gram(&self, shape: &Maxwellian, weight: impl Fn(usize) -> f64) -> MomentMap {
        let sum = self.monomial_sums::<{ 2 * DEGREE + 1 }>(shape, weight);
        MomentMap::from_fn(|row, column| {
            let products = MOMENTS[row].iter().flat_map(|a| {
                MOMENTS[column]
                    .iter()
                    .map(move |b| [0, 1, 2].map(|axis| a[axis] + b[axis]))
            });
            products.map(&sum).sum()
        })
    }

    /// The sums of `shape` at unit density times a monomial, by its exponents: up to a mode's times a moment's.
    pub(crate) fn bell_sums(&self, shape: &Maxwellian) -> impl Fn([usize; 3]) -> f64 {
        self.monomial_sums::<{ *MODAL_DEGREE.end() + DEGREE + 1 }>(shape, |_| 1.0)
    }

    fn monomial_sums<const POWERS: usize>(
        &self,
        shape: &Maxwellian,
        weight: impl Fn(usize) -> f64,
    ) -> impl Fn([usize; 3]) -> f64 {
        let sums = |list: &[Ordinate], axes: Range<usize>, weight: &dyn Fn(usize) -> f64| {
            let bell = ordinates::bell(list, axes.clone(), shape);
            let masses = ordinates::masses(list, &bell).enumerate();
            let along = |axis: usize| list.iter().map(|point| point.xi[axis]).collect();
            power_sums::<POWERS>(
                masses.map(|(row, mass)| mass * weight(row)).collect(),
                &axes.map(along).collect::<Vec<_>>(),
            )
        };
        let unlisted = |axis: usize| {
            let list = ordinates::even(axis, self.collision.across);
            sums(&list, axis..axis + 1, &|_| 1.0).map(|row| row[0])
        };
        let mut xys = match &self.polar {
            Some(polar) => {
                let bell = ordinates::bell(&self.listed, 0..2, shape);
                polar.power_sums(
                    ordinates::masses(&self.listed, &bell)
                        .enumerate()
                        .map(|(row, mass)| mass * weight(row)),
                )
            }
            None => sums(&self.listed, 0..self.dimension, &weight),
        };
        let zs = unlisted(2);
        if self.dimension == 1 {
            let ys = unlisted(1);
            xys = xys.map(|row| ys.map(|y| row[0] * y));
        }
        move |[x, y, z]| xys[x][y] * zs[z]
    }
}
