//! Tables of aligned text.

use std::fmt::{self, Display};

use super::in_line;

/// Rows of cells. A column of numbers is aligned to the right, any other to the left.
#[derive(Default)]
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with a header. `Table::default()` has none.
    pub fn new(header: impl IntoIterator<Item = impl Display>) -> Self {
        let mut table = Self::default();
        table.row(header);
        table
    }

    /// A value for each ordered pair of `names`, as `show` spells it.
    pub fn matrix(names: &[impl Display], rows: &[Vec<f64>], show: impl Fn(f64) -> String) -> Self {
        let labels = || names.iter().map(ToString::to_string);
        let mut table = Self::new(["i \\ j".to_owned()].into_iter().chain(labels()));
        for (label, row) in labels().zip(rows) {
            table.row([label].into_iter().chain(row.iter().copied().map(&show)));
        }
        table
    }

    /// Adds a row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Display>) {
        let shown = |text: String| text.chars().map(in_line).collect();
        let cells = cells.into_iter().map(|cell| shown(cell.to_string()));
        self.rows.push(cells.collect());
    }

    /// The width of a column, and whether it holds only numbers below the first row.
    fn layout(&self, column: usize) -> (usize, bool) {
        let cells = self.rows.iter().filter_map(|row| row.get(column));
        let is_number = |cell: &String| cell.is_empty() || cell.parse::<f64>().is_ok();
        let width = cells.clone().map(|cell| cell.chars().count()).max();
        (width.unwrap_or(0), cells.skip(1).all(is_number))
    }
}

/// With no line end after the last row.
impl Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let columns = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let layouts: Vec<_> = (0..columns).map(|column| self.layout(column)).collect();
        let pad = |(cell, &(width, numeric)): (&String, &(usize, bool))| {
            if numeric {
                format!("{cell:>width$}  ")
            } else {
                format!("{cell:<width$}  ")
            }
        };
        let lines: Vec<String> = self
            .rows
            .iter()
            .map(|row| {
                row.iter()
                    .zip(&layouts)
                    .map(pad)
                    .collect::<String>()
                    .trim_end()
                    .into()
            })
            .collect();
        formatter.write_str(&lines.join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_go_left_and_numbers_right() {
        let mut table = Table::new(["gas", "value"]);
        table.row(["Аргон", "-1.5"]);
        table.row(["He", "2"]);
        assert_eq!(
            table.to_string(),
            "gas    value\nАргон   -1.5\nHe         2"
        );
    }
}
