//! Matrices that keep of each column only the run from its first nonzero entry to its last.

use boltzmix_core::math::widest;
use nalgebra::DMatrix;

/// Such a matrix.
pub struct Skyline {
    /// By column, the first row and the length of its run.
    runs: Vec<(usize, usize)>,
    /// One run after another.
    values: Vec<f64>,
}

impl Skyline {
    /// With the entries of a dense matrix.
    pub fn new(matrix: &DMatrix<f64>) -> Self {
        let is_nonzero = |entry: &f64| *entry != 0.0;
        let (mut runs, mut values) = (Vec::new(), Vec::with_capacity(matrix.len()));
        for column in matrix.column_iter() {
            let column = column.as_slice();
            let end = column.iter().rposition(is_nonzero).map_or(0, |at| at + 1);
            let first = column[..end].iter().position(is_nonzero).unwrap_or(0);
            runs.push((first, end - first));
            values.extend_from_slice(&column[first..end]);
        }
        values.shrink_to_fit();
        Self { runs, values }
    }

    /// Takes its product with `factors` from `sums`.
    pub fn subtract_product(&self, factors: &DMatrix<f64>, sums: &mut DMatrix<f64>) {
        widest(
            #[inline(always)]
            || {
                let mut values = &self.values[..];
                for (&(first, length), factors) in self.runs.iter().zip(factors.row_iter()) {
                    let run;
                    (run, values) = values.split_at(length);
                    for (mut sums, &factor) in sums.column_iter_mut().zip(&factors) {
                        let terms = sums.as_mut_slice()[first..].iter_mut().zip(run);
                        terms.for_each(|(sum, term)| *sum -= factor * term);
                    }
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boltzmix_core::math::seeded;

    #[test]
    fn products_are_those_of_the_dense_matrix() {
        let mut random = seeded(1);
        for (rows, columns, filled) in [(0, 3, 1.0), (3, 0, 1.0), (9, 20, 0.15), (40, 7, 1.0)] {
            let matrix = DMatrix::from_fn(rows, columns, |_, _| {
                f64::from(random() < filled) * random()
            });
            let factors = DMatrix::from_fn(columns, 2, |_, _| random());
            let mut sums = &matrix * &factors;
            Skyline::new(&matrix).subtract_product(&factors, &mut sums);
            assert!(sums.norm() < 1e-13);
        }
    }
}
