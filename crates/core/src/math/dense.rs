//! LU factors of dense matrices, by halving, so that nearly all the work is in matrix products.
//!
//! After S. Toledo, SIAM J. Matrix Anal. Appl. 18 (1997). nalgebra's own go column by column, which
//! is ten times slower at a few hundred rows.

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};

/// Below this many columns a product costs more than it saves.
const SMALL: usize = 8;

/// The factors of a square matrix, with partial pivoting.
pub struct Lu {
    factors: DMatrix<f64>,
    /// The row that each row was exchanged with, in turn.
    pivots: Vec<usize>,
}

impl Lu {
    /// `None` if the matrix is singular.
    pub fn new(mut factors: DMatrix<f64>) -> Option<Self> {
        let mut pivots = vec![0; factors.nrows()];
        factorise(factors.as_view_mut(), &mut pivots);
        let is_regular = (factors.diagonal().iter()).all(|pivot| pivot.is_normal());
        is_regular.then_some(Self { factors, pivots })
    }

    /// Overwrites right-hand sides with the solutions.
    pub fn solve(&self, sides: &mut DMatrix<f64>) {
        exchange(&mut sides.as_view_mut(), &self.pivots);
        forward(self.factors.as_view(), sides.as_view_mut());
        backward(self.factors.as_view(), sides.as_view_mut());
    }
}

/// Of a panel with no fewer rows than columns.
fn factorise(mut panel: DMatrixViewMut<f64>, pivots: &mut [usize]) {
    if panel.ncols() <= 1 {
        for (mut column, pivot) in panel.column_iter_mut().zip(pivots) {
            *pivot = column.iamax();
            column.swap_rows(0, *pivot);
            let inverse = column[0].recip();
            column.rows_range_mut(1..).scale_mut(inverse);
        }
        return;
    }
    let half = panel.ncols() / 2;
    let (mut left, mut right) = panel.columns_range_pair_mut(..half, half..);
    let (first, second) = pivots.split_at_mut(half);
    factorise(left.as_view_mut(), first);
    exchange(&mut right, first);
    let (mut upper, mut rest) = right.rows_range_pair_mut(..half, half..);
    forward(left.rows(0, half), upper.as_view_mut());
    rest.gemm(-1.0, &left.rows_range(half..), &upper, 1.0);
    factorise(rest, second);
    exchange(&mut left.rows_range_mut(half..), second);
    second.iter_mut().for_each(|pivot| *pivot += half);
}

fn exchange(matrix: &mut DMatrixViewMut<f64>, pivots: &[usize]) {
    for mut column in matrix.column_iter_mut() {
        let column = column.as_mut_slice();
        (pivots.iter().enumerate()).for_each(|(row, &pivot)| column.swap(row, pivot));
    }
}

/// Solves with the unit lower triangle.
fn forward(factors: DMatrixView<f64>, mut sides: DMatrixViewMut<f64>) {
    let (size, half) = (factors.nrows(), factors.nrows() / 2);
    if size.min(sides.ncols()) <= SMALL {
        for mut side in sides.column_iter_mut() {
            for (row, column) in factors.column_iter().enumerate() {
                let (known, rest) = side.as_mut_slice().split_at_mut(row + 1);
                subtract(rest, known[row], &column.as_slice()[row + 1..]);
            }
        }
        return;
    }
    let (mut first, mut second) = sides.rows_range_pair_mut(..half, half..);
    forward(factors.view_range(..half, ..half), first.as_view_mut());
    second.gemm(-1.0, &factors.view_range(half.., ..half), &first, 1.0);
    forward(factors.view_range(half.., half..), second);
}

/// Solves with the upper triangle.
fn backward(factors: DMatrixView<f64>, mut sides: DMatrixViewMut<f64>) {
    let (size, half) = (factors.nrows(), factors.nrows() / 2);
    if size.min(sides.ncols()) <= SMALL {
        for mut side in sides.column_iter_mut() {
            for row in (0..size).rev() {
                let column = factors.column(row);
                let (rest, known) = side.as_mut_slice().split_at_mut(row);
                known[0] /= column[row];
                subtract(rest, known[0], column.as_slice());
            }
        }
        return;
    }
    let (mut first, mut second) = sides.rows_range_pair_mut(..half, half..);
    backward(factors.view_range(half.., half..), second.as_view_mut());
    first.gemm(-1.0, &factors.view_range(..half, half..), &second, 1.0);
    backward(factors.view_range(..half, ..half), first);
}

/// Takes `factor` times `terms` from as many of `sums`.
#[inline(always)]
pub(super) fn subtract(sums: &mut [f64], factor: f64, terms: &[f64]) {
    (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum -= factor * term);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::seeded;

    #[test]
    fn random_systems_are_solved_and_singular_ones_refused() {
        let mut random = seeded(1);
        for (size, sides) in [(1, 1), (2, 3), (7, 20), (45, 2), (83, 31)] {
            let matrix = DMatrix::from_fn(size, size, |i, j| {
                f64::from(i != j || size == 1) * (random() - 0.5)
            });
            let exact = DMatrix::from_fn(size, sides, |_, _| random());
            let mut found = &matrix * &exact;
            Lu::new(matrix).unwrap().solve(&mut found);
            assert!((found - exact).amax() < 1e-10, "{size}");
        }
        assert!(Lu::new(DMatrix::from_element(3, 3, 1.0)).is_none());
    }
}
