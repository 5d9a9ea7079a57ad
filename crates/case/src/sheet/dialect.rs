//! Tables whose header and rows differ in length, and R's decimal commas.

use csv::StringRecord;

use super::cells::{self, Delimiter};
use super::{Sheet, heading};

impl Sheet {
    /// Makes two headings of `x mm T K` or `x, mm, T, K`, if the rows have two cells.
    pub(super) fn join_units_to_names(&mut self) {
        let mut names: Vec<String> = Vec::new();
        for cell in &self.header {
            let is_unit = heading::is_like_unit(cell) || cell.starts_with(heading::opens);
            match names.last_mut() {
                Some(name) if is_unit && !name.is_empty() => name.extend([", ", cell]),
                _ => names.push(cell.to_owned()),
            }
        }
        if names.len() == self.header.len() {
            return;
        }
        let longest = self.rows().map(|row| row.len()).max();
        let is_numbered =
            || self.is_indented() && self.counts_rows() && longest == Some(names.len() + 1);
        if longest == Some(names.len()) || is_numbered() {
            self.header = names.into();
        }
    }

    /// R's `write.table` starts each row with its name, and has no heading for those. Since a
    /// decimal comma or a forgotten heading also gives a cell too many, the names must be in quotes
    /// as the numbers are not, or count the rows.
    pub(super) fn allow_for_row_names(&mut self) {
        let line = &self.text()[self.heading.clone()];
        let width = self.header.len() + 1;
        let is_longer = |row: &StringRecord| row.len() == width && !row[width - 1].is_empty();
        if line.is_empty()
            || cells::is_comment(line)
            || self.rows().next().is_none()
            || !self.rows().all(|row| is_longer(&row))
        {
            return;
        }
        let are_quoted = (self.written_rows())
            .all(|(row, _)| row.starts_with('"') && row.matches('"').count() < 2 * width);
        if !are_quoted {
            if !self.counts_rows() {
                return;
            }
            let place = &self.place;
            self.warnings.push(format!("{place}: each row has one cell more than the header, so its first is taken as the row's number"));
        }
        let rows = self.units.iter_mut().filter(|row| row.len() < width);
        for row in rows.chain([&mut self.header]) {
            let position = row.position().cloned();
            *row = [""].into_iter().chain(row.iter()).collect();
            row.set_position(position);
        }
    }

    fn is_indented(&self) -> bool {
        self.text()[self.heading.clone()].starts_with(' ')
    }

    /// Whether the first cells count the rows: from 1 as in R, or from 0 as pandas prints its index,
    /// with the header indented past it.
    fn counts_rows(&self) -> bool {
        let mut rows = self.rows().zip(usize::from(!self.is_indented())..);
        [Delimiter::Blanks, Delimiter::Sign(b'\t')].contains(&self.delimiter)
            && rows.all(|(row, count)| row[0].parse() == Ok(count))
    }

    /// Whether R's `write.csv2` wrote it: names in quotes, semicolons, no decimal point, and some
    /// comma that cannot be a separator of thousands.
    pub(super) fn is_csv2(&self) -> bool {
        let mut names = cells::outside_quotes(&self.text()[self.heading.clone()], |c| c == ';');
        if self.delimiter != Delimiter::Sign(b';') || !names.all(|name| name.starts_with('"')) {
            return false;
        }
        let is_decimal = |(whole, rest): (&str, &str)| {
            let whole = whole.trim_start_matches('-');
            whole.starts_with('0')
                || whole.len() > 3
                || rest.len() != 3 && !rest.contains(',')
                || rest.contains(['e', 'E'])
        };
        let mut has_decimal_comma = false;
        for (written, _) in self.written_rows() {
            // Text is in quotes, so this leaves out dates and the like.
            for number in cells::outside_quotes(written, |c| c == ';')
                .filter(|cell| cells::is_plain_number(cell))
            {
                if number.contains('.') {
                    return false;
                }
                has_decimal_comma |= number.split_once(',').is_some_and(is_decimal);
            }
        }
        has_decimal_comma
    }
}
