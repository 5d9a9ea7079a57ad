//! Rows that give a unit for each column, above or below the header and as a comment or not.

use csv::StringRecord;

use super::cells::{self, Delimiter};
use super::header::{first_words, without_label};
use super::{Label, Sheet, heading};

impl Sheet {
    /// What those rows say of a column.
    pub fn labels(&self, column: usize) -> impl Iterator<Item = Label> {
        self.units.iter().filter_map(move |row| {
            let text = heading::unbracketed(row.get(column).filter(|cell| !is_blank(cell))?);
            (!text.is_empty()).then(|| Label {
                text: text.to_owned(),
                place: self.place_of(row),
            })
        })
    }

    pub(super) fn is_unit_row(&self, row: &StringRecord) -> bool {
        !row.iter()
            .any(|cell| cell != "1" && cells::is_plain_number(cell))
            && self.units.contains(row)
    }

    /// Any row between the header and the numbers is one, whatever it holds. A title or a comment
    /// must look like one.
    pub(super) fn unit_rows(&self) -> Vec<StringRecord> {
        let is_tecplot = self.delimiter == Delimiter::BlanksOrCommas;
        let below = self.text()[self.heading.end..self.first_row()].lines();
        let below = below.filter(|line| line.contains(|c: char| c.is_alphanumeric() || c == '%'));
        let below = below.enumerate().filter_map(|(index, line)| {
            let row = match cells::is_comment(line) {
                true => self
                    .units_in(line)
                    .or_else(|| self.words_in(line).filter(|_| index == 0)),
                false if is_tecplot => None,
                false => {
                    let row = Some(self.delimiter.split(line));
                    let is_whole = row
                        .as_ref()
                        .is_some_and(|own| own.len() == self.header.len());
                    self.units_in(line).filter(|_| !is_whole).or(row)
                }
            };
            Some((line, row?))
        });
        let above = self
            .preamble()
            .filter_map(|line| Some((line, self.units_in(line)?)));
        let mut rows: Vec<StringRecord> = Vec::new();
        for (line, row) in above.chain(below) {
            if Some(&row) != self.repeated.as_ref() && !rows.contains(&row) {
                rows.push(self.placed(line, row));
            }
            if rows.len() == super::MAX_PREAMBLE_LINES {
                break;
            }
        }
        rows
    }

    /// The cells of a line that has one for each column, and is labelled `units:` or looks like
    /// units in half of them.
    pub(super) fn units_in(&self, line: &str) -> Option<StringRecord> {
        let line = cells::uncommented(line);
        let list = without_label(line, &["units", "unit"]);
        let is_unit = |cell: &&str| {
            heading::is_like_unit(cell)
                || cell.starts_with(heading::opens) && cell.ends_with(heading::closes)
        };
        let is_heading = |cell: &str| !is_unit(&cell) && cell.contains([' ', '(', '[', '=', ':']);
        self.cut(list.unwrap_or(line)).filter(|row| {
            let filled = || row.iter().filter(|cell| !is_blank(cell) && *cell != "1");
            let (units, all) = (filled().filter(is_unit).count(), filled().count());
            let has_number =
                filled().any(cells::is_plain_number) || units > 0 && filled().all(cells::is_number);
            let names = first_words(&self.header);
            let repeats_name = row.iter().any(|cell| names.contains(cell));
            let is_sure = list.is_some()
                && !filled().any(|cell| {
                    cell.eq_ignore_ascii_case("SI") || cell.contains('/') && !is_unit(&cell)
                });
            // `Sharipov (2013)` is a citation, and `[m] [zork]` or `[zork] [blip]` a row of units.
            let has_unit = filled().any(heading::is_like_unit) || units == all;
            (is_sure || units > 0 && 2 * units >= all && has_unit)
                && !has_number
                && !repeats_name
                && !filled().any(is_heading)
        })
    }

    /// The cells of a comment that has one word for each column, set out as the header is. Right
    /// below the header they are units, even if none is known.
    fn words_in(&self, line: &str) -> Option<StringRecord> {
        let row = self.delimiter.split(cells::uncommented(line));
        let is_alike = self.delimiter != Delimiter::Blanks
            || cells::is_comment(&self.text()[self.heading.clone()]);
        let is_word =
            |cell: &str| !cell.contains([' ', '(', '[', '=', ':']) && !cells::is_number(cell);
        (is_alike
            && row.len() > 1
            && row.len() == self.header.len()
            && row != self.header
            && row.iter().all(is_word))
        .then_some(row)
    }

    /// A line cut into a cell for each column, or for each one that has a name.
    fn cut(&self, line: &str) -> Option<StringRecord> {
        Delimiter::all_in(line).find_map(|delimiter| {
            let mut row = heading::outside_brackets(line, |c| delimiter.is(c));
            row.retain(|cell| delimiter != Delimiter::Blanks || !cell.is_empty());
            if row.len() + 1 == self.header.len() && self.header[0].is_empty() {
                row.insert(0, "");
            }
            (row.len() == self.header.len()).then(|| row.into_iter().map(cells::unquoted).collect())
        })
    }
}

/// Whether a cell names no unit: it is a gap, or a rule such as Markdown's.
fn is_blank(cell: &str) -> bool {
    cells::is_gap(cell) || cell.chars().all(|c| "-:=_".contains(c))
}
