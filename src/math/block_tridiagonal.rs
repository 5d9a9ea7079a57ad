//! Linear systems of square blocks that couple only to their neighbours.

use nalgebra::{DMatrix, Dyn, LU};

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

    /// Eliminates the lower blocks. Gives `None` if a diagonal block turns out singular.
    pub fn factorise(self) -> Option<Factorised> {
        let mut rows: Vec<Eliminated> = Vec::new();
        for [lower, mut diagonal, upper] in self.rows {
            if let Some(Eliminated {
                columns, coupling, ..
            }) = rows.last()
            {
                let update = &lower * coupling;
                for (from, &to) in columns.iter().enumerate() {
                    diagonal
                        .column_mut(to)
                        .axpy(-1.0, &update.column(from), 1.0);
                }
            }
            let in_use = |&column: &usize| upper.column(column).iter().any(|&entry| entry != 0.0);
            let columns: Vec<usize> = (0..upper.ncols()).filter(in_use).collect();
            let diagonal = Some(diagonal.lu()).filter(LU::is_invertible)?;
            rows.push(Eliminated {
                coupling: diagonal.solve(&upper.select_columns(&columns))?,
                lower,
                diagonal,
                columns,
            });
        }
        Some(Factorised { rows })
    }
}

/// The factors of a [`BlockTridiagonal`] matrix.
pub struct Factorised {
    rows: Vec<Eliminated>,
}

struct Eliminated {
    lower: DMatrix<f64>,
    diagonal: LU<f64, Dyn, Dyn>,
    /// Few columns of an upper block are in use, so only those are eliminated.
    columns: Vec<usize>,
    coupling: DMatrix<f64>,
}

impl Factorised {
    /// Overwrites the right-hand sides, one matrix per block row, with the solutions.
    pub fn solve(&self, sides: &mut [DMatrix<f64>]) {
        for (index, row) in self.rows.iter().enumerate() {
            if index > 0 {
                sides[index] -= &row.lower * &sides[index - 1];
            }
            row.diagonal.solve_mut(&mut sides[index]);
        }
        for (index, row) in self.rows.iter().enumerate().rev().skip(1) {
            sides[index] -= &row.coupling * sides[index + 1].select_rows(&row.columns);
        }
    }
}
