//! Moments of the values on a transport grid, and the polynomials that change them.
//!
//! Each moment is a sum of monomials of the listed velocity, each times one of the point of a row. So
//! the long sums need only the few monomials of the list.

use nalgebra::{DMatrix, DMatrixViewMut, DVector};

use super::moments::{COUNT, MOMENTS, MomentMap, Moments};
use super::ordinates::{self, Ordinate, monomials, vandermonde};
use super::{Factors, Maxwellian, Symmetry, TransportGrid};
use crate::math::by_row;

/// The degree of the highest moment.
const DEGREE: usize = 3;
/// Products of two moments have powers below this along one axis.
const POWERS: usize = 2 * DEGREE + 1;

/// The monomials on one grid.
#[derive(Clone, Debug)]
pub(super) struct Monomials {
    /// Those of the listed axes up to twice [`DEGREE`], the lowest degree first.
    powers: Vec<[usize; 3]>,
    /// Each of them in a column, at each listed velocity.
    listed: DMatrix<f64>,
    /// How many there are up to [`DEGREE`].
    low: usize,
    /// With a row for each of these and each point of a row, its factor in each moment, averaged over the
    /// point's images.
    factors: DMatrix<f64>,
    /// The same times the points' weights.
    weighted_factors: DMatrix<f64>,
}

impl Monomials {
    /// For a list over so many axes, and the points of a row.
    pub fn new(dimension: usize, [listed, kept]: [&[Ordinate]; 2], symmetry: Symmetry) -> Self {
        let mut powers = monomials(0..dimension, 2 * DEGREE);
        powers.sort_by_key(|own| own.iter().sum::<usize>());
        let low = powers.partition_point(|own| own.iter().sum::<usize>() <= DEGREE);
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
        let factors: Vec<Moments> = (powers[..low].iter())
            .flat_map(|own| kept.iter().map(move |point| factor(own, point)))
            .collect();
        let places: Vec<[f64; 3]> = listed.iter().map(|point| point.xi).collect();
        let weights = DVector::from_fn(factors.len(), |at, _| kept[at % kept.len()].weight);
        let factors = DMatrix::from_fn(factors.len(), COUNT, |at, moment| factors[at][moment]);
        Self {
            listed: vandermonde(&places, &powers),
            weighted_factors: by_row(&weights, &factors),
            factors,
            powers,
            low,
        }
    }

    /// Those up to [`DEGREE`], times a factor for each listed velocity.
    fn low_times(&self, factors: &[f64]) -> DMatrix<f64> {
        let mut products = self.listed.as_slice()[..self.low * factors.len()].to_vec();
        for column in products.chunks_exact_mut(factors.len()) {
            (column.iter_mut().zip(factors)).for_each(|(entry, factor)| *entry *= factor);
        }
        DMatrix::from_vec(factors.len(), self.low, products)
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
        let sums = DVector::from_vec((self.columns(values) * own.low_times(&weights)).data.into());
        Moments::from_fn(|moment, _| own.weighted_factors.column(moment).dot(&sums))
    }

    /// Adds the polynomial with these coefficients of the moments, times `shape` at unit density.
    pub fn add_modes(&self, shape: &Maxwellian, polynomial: &Moments, values: &mut [f64]) {
        let (Factors { listed, kept }, own) = (self.bell(shape), &self.monomials);
        let terms = &own.factors * polynomial;
        let terms = DMatrix::from_fn(kept.len(), own.low, |point, monomial| {
            kept[point] * terms[monomial * kept.len() + point]
        });
        let mut values = DMatrixViewMut::from_slice(values, kept.len(), listed.len());
        values.gemm(1.0, &terms, &own.low_times(&listed).transpose(), 1.0);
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
        let unlisted = |axis: usize| {
            let mut sums = [0.0; POWERS];
            for Ordinate { xi, weight } in ordinates::even(axis, self.collision.across) {
                let mut term = weight * shape.factor(axis, xi[axis]);
                for sum in &mut sums {
                    *sum += term;
                    term *= xi[axis];
                }
            }
            sums
        };
        let mut masses = DVector::from(ordinates::bell(&self.listed, 0..self.dimension, shape));
        (masses.iter_mut().zip(&self.listed).enumerate())
            .for_each(|(row, (mass, point))| *mass *= point.weight * weight(row));
        let (ys, zs) = ((self.dimension == 1).then(|| unlisted(1)), unlisted(2));
        let (mut xys, sums) = (
            [[0.0; POWERS]; POWERS],
            self.monomials.listed.tr_mul(&masses),
        );
        for (&[x, y, _], &sum) in self.monomials.powers.iter().zip(&sums) {
            match ys {
                Some(ys) => xys[x] = ys.map(|y| sum * y),
                None => xys[x][y] = sum,
            }
        }
        MomentMap::from_fn(|row, column| {
            let mut sum = 0.0;
            for a in MOMENTS[row] {
                for b in MOMENTS[column] {
                    sum += xys[a[0] + b[0]][a[1] + b[1]] * zs[a[2] + b[2]];
                }
            }
            sum
        })
    }
}
