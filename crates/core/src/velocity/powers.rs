//! The monomials of ξ up to some degree on a transport grid.
//!
//! Each is a monomial of the listed velocity times one of the point of a row, so sums against all of
//! them, and a polynomial's values, are two products of matrices that serve every distribution.

use nalgebra::{DMatrix, DMatrixView, DVector};

use super::moments::MOMENTS;
use super::ordinates::{self, monomials, vandermonde};
use super::{Factors, Maxwellian, TransportGrid};
use crate::math::by_row;

/// Those that a grid's symmetry allows. A *table* has an entry for each pair of a monomial of the list
/// and one of a row, the second fastest. Entries beyond the degree are not used.
#[derive(Debug)]
pub struct Powers {
    /// The highest total degree.
    pub degree: usize,
    /// Each monomial's exponents, by rising degree.
    pub exponents: Vec<[usize; 3]>,
    /// Its place in a table.
    pub places: Vec<usize>,
    /// The exponents of the list's monomials.
    pub of_list: Vec<[usize; 3]>,
    /// Those monomials in columns, with a row for each listed velocity.
    pub listed: DMatrix<f64>,
    /// The same for the points of a row, each averaged over its mirror images.
    pub kept: DMatrix<f64>,
    /// Each moment with each monomial that it is a sum of.
    pub(super) in_moments: Vec<[usize; 2]>,
    weighted_listed: DMatrix<f64>,
    /// Transposed, as are the next.
    weighted_kept: DMatrix<f64>,
    listed_rows: DMatrix<f64>,
}

impl Powers {
    /// Up to a total `degree`.
    pub fn new(grid: &TransportGrid, degree: usize) -> Self {
        let allowed = |axes| {
            let mut all = monomials(axes, degree);
            all.retain(|&exponents| grid.symmetry.allows(exponents));
            all.sort_by_key(|exponents| exponents.iter().sum::<usize>());
            all
        };
        let [of_list, of_row, exponents] =
            [0..grid.dimension, grid.dimension..3, 0..3].map(allowed);
        let place = |exponents: &[usize; 3]| {
            let (listed, rest) = exponents.split_at(grid.dimension);
            let column = of_list.iter().position(|all| all.starts_with(listed));
            let row = of_row.iter().position(|all| all.ends_with(rest));
            column
                .zip(row)
                .map(|(column, row)| column * of_row.len() + row)
        };
        let listed = vandermonde(
            &Vec::from_iter(grid.listed.iter().map(|row| row.xi)),
            &of_list,
        );
        let unfolded =
            Vec::from_iter((0..grid.images.len()).map(|point| grid.collision.position(point)));
        let mut sums = DMatrix::zeros(grid.kept.len(), of_row.len());
        for (values, &image) in vandermonde(&unfolded, &of_row).row_iter().zip(&grid.images) {
            let mut row = sums.row_mut(image);
            row += values;
        }
        let shares = sums.column(0).map(|images: f64| images.max(1.0).recip());
        let mut kept = by_row(&shares, &sums);
        // Padding repeats the first point.
        for point in (0..kept.nrows()).filter(|&point| grid.kept[point].weight == 0.0) {
            kept.set_row(point, &kept.row(0).into_owned());
        }
        let weights =
            |list: &[ordinates::Ordinate]| DVector::from_fn(list.len(), |at, _| list[at].weight);
        let of_moment = |moment: usize| {
            let terms = exponents.iter().enumerate();
            terms.filter_map(move |(own, exponents)| {
                MOMENTS[moment].contains(exponents).then_some([moment, own])
            })
        };
        Self {
            degree,
            in_moments: (0..MOMENTS.len()).flat_map(of_moment).collect(),
            places: exponents.iter().filter_map(place).collect(),
            exponents,
            weighted_listed: by_row(&weights(&grid.listed), &listed),
            weighted_kept: by_row(&weights(&grid.kept), &kept).transpose(),
            listed_rows: listed.transpose(),
            of_list,
            listed,
            kept,
        }
    }

    /// The entries of a table.
    pub fn table_len(&self) -> usize {
        self.listed.ncols() * self.kept.ncols()
    }

    /// The table of the integrals of one distribution times each monomial.
    pub fn integrals(&self, values: &[f64]) -> Vec<f64> {
        let values = DMatrixView::from_slice(values, self.kept.nrows(), self.listed.nrows());
        (&self.weighted_kept * (values * &self.weighted_listed))
            .data
            .into()
    }

    /// Adds the polynomial with the coefficients in a `table`, times `shape` at this `density`.
    pub fn add(
        &self,
        grid: &TransportGrid,
        shape: &Maxwellian,
        density: f64,
        table: &[f64],
        values: &mut [f64],
    ) {
        let Factors { listed, kept } = grid.bell(shape);
        let table = DMatrixView::from_slice(table, self.kept.ncols(), self.listed.ncols());
        let polynomial = by_row(&kept.into(), &(&self.kept * table * density)) * &self.listed_rows;
        let rows = values.chunks_exact_mut(self.kept.nrows()).zip(listed);
        for ((row, factor), terms) in rows.zip(polynomial.column_iter()) {
            (row.iter_mut().zip(terms.as_slice()))
                .for_each(|(value, term)| *value += factor * term);
        }
    }
}
