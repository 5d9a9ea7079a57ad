//! Linear systems of square blocks that couple only to their neighbours.

use nalgebra::DMatrix;

/// A block-tridiagonal matrix whose blocks may differ in size.
pub struct BlockTridiagonal {
    /// Each block row's lower, diagonal and upper block.
    rows: Vec<[DMatrix<f64>; 3]>,
}

impl BlockTridiagonal {
    /// The zero matrix with diagonal blocks of the given sizes.
    pub fn zeros(sizes: &[usize]) -> Self {
        let size = |index: usize| sizes.get(index).copied().unwrap_or(0);
        let row =
            |i: usize| [i.wrapping_sub(1), i, i + 1].map(|j| DMatrix::zeros(sizes[i], size(j)));
        Self {
            rows: (0..sizes.len()).map(row).collect(),
        }
    }

    /// The block at a place on or beside the diagonal.
    pub fn block(&mut self, row: usize, column: usize) -> &mut DMatrix<f64> {
        &mut self.rows[row][column + 1 - row]
    }

    /// Overwrites the right-hand sides, one matrix per block row, with the solutions.
    /// Gives `None` if a diagonal block turns out singular.
    pub fn solve(self, sides: &mut [DMatrix<f64>]) -> Option<()> {
        // Few columns of an upper block are in use, so only those are eliminated.
        let mut eliminated: Vec<(Vec<usize>, DMatrix<f64>)> = Vec::new();
        for (row, [lower, mut diagonal, upper]) in self.rows.into_iter().enumerate() {
            if let Some((columns, coupling)) = eliminated.last() {
                let update = &lower * coupling;
                for (from, &to) in columns.iter().enumerate() {
                    diagonal
                        .column_mut(to)
                        .axpy(-1.0, &update.column(from), 1.0);
                }
                sides[row] -= &lower * &sides[row - 1];
            }
            let in_use = |&column: &usize| upper.column(column).iter().any(|&entry| entry != 0.0);
            let columns: Vec<usize> = (0..upper.ncols()).filter(in_use).collect();
            let factors = diagonal.lu();
            sides[row] = factors.solve(&sides[row])?;
            let coupling = factors.solve(&upper.select_columns(&columns))?;
            eliminated.push((columns, coupling));
        }
        for (row, (columns, coupling)) in eliminated.iter().enumerate().rev().skip(1) {
            sides[row] -= coupling * sides[row + 1].select_rows(columns);
        }
        Some(())
    }
}
