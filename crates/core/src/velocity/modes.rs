//! Moments of the values on a transport grid, and the polynomials that change them.
//!
//! Each moment is a sum of monomials of the listed velocity, each times one of the point of a row. So
//! the long sums need only the few monomials of the list.

use std::ops::Range;

use nalgebra::{DMatrix, DMatrixViewMut, DVector};

use super::moments::{COUNT, MOMENTS, MomentMap, Moments};
use super::ordinates::{self, Ordinate, monomials, vandermonde};
use super::power_sums::power_sums;
use super::{Factors, Maxwellian, Symmetry, TransportGrid};
use crate::limits::MODAL_DEGREE;
use crate::math::by_row;

/// The degree of the highest moment.
const DEGREE: usize = 3;

/// The monomials on one grid.
#[derive(Clone, Debug)]
pub(super) struct Monomials {
    /// Each of the listed axes up to [`DEGREE`] in a column, at each listed velocity.
    listed: DMatrix<f64>,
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
            listed: vandermonde(&places, &powers),
            weighted_factors: by_row(&weights, &factors),
            factors,
        }
    }

    /// Those of the list, times a factor for each listed velocity.
    fn times(&self, factors: Vec<f64>) -> DMatrix<f64> {
        by_row(&factors.into(), &self.listed)
    }
}

impl TransportGrid {
    /// The moments of one distribution.
    pub fn moments(&self, values: &[f64]) -> Moments {
        self.weighted_moments(values, |_| 1.0)
    }

    /// The moments of one distribution, each row weighted by `weight(row)`.
    pub fn weighted_moments(&self, values: &[f64], weight: impl Fn(usize) -> f64) -> Moments {
        let weights = (self.listed.iter().enumerate()).map(|(row, own)| own.weight * weight(row));
        let (own, weights): (_, Vec<f64>) = (&self.monomials, weights.collect());
        let sums = DVector::from_vec((self.columns(values) * own.times(weights)).data.into());
        Moments::from_fn(|moment, _| own.weighted_factors.column(moment).dot(&sums))
    }

    /// Adds the polynomial with these coefficients of the moments, times `shape` at unit density.
    pub fn add_modes(&self, shape: &Maxwellian, polynomial: &Moments, values: &mut [f64]) {
        let (Factors { listed, kept }, own) = (self.bell(shape), &self.monomials);
        let terms = &own.factors * polynomial;
        let terms = DMatrix::from_fn(kept.len(), own.listed.ncols(), |point, monomial| {
            kept[point] * terms[monomial * kept.len() + point]
        });
        let mut values = DMatrixViewMut::from_slice(values, kept.len(), listed.len());
        values.gemm(1.0, &terms, &own.times(listed).transpose(), 1.0);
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
        let (mut xys, zs) = (sums(&self.listed, 0..self.dimension, &weight), unlisted(2));
        if self.dimension == 1 {
            let ys = unlisted(1);
            xys = xys.map(|row| ys.map(|y| row[0] * y));
        }
        move |[x, y, z]| xys[x][y] * zs[z]
    }
}
