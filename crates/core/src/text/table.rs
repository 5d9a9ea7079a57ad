//! Tables of aligned text.

use std::fmt::{self, Display};

use comfy_table::CellAlignment;
use comfy_table::presets::NOTHING;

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
}

/// With no line end after the last row.
impl Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut table = comfy_table::Table::new();
        table.load_style(NOTHING).add_rows(&self.rows);
        for column in table.column_iter_mut() {
            let cells = self.rows.iter().filter_map(|row| row.get(column.index));
            if (cells.skip(1)).all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok()) {
                column.set_cell_alignment(CellAlignment::Right);
            }
            column.set_padding((0, 2));
        }
        formatter.write_str(&table.trim_fmt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_go_left_and_numbers_right() {
        let mut table = Table::new(["gas", "value"]);
        table.row(["Аргон", "-1.5"]);
        table.row(["氦气", "2"]);
        assert_eq!(
            table.to_string(),
            "gas    value\nАргон   -1.5\n氦气       2"
        );
    }
}
