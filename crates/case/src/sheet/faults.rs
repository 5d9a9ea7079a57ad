//! Refuses what would lose a row, or put a value under another name.

use csv::StringRecord;

use super::cells::{self, Delimiter, NOT_AVAILABLE};
use super::{Sheet, header};
use crate::error::Result;
use crate::text::Place;
use crate::wording::quote;

impl Sheet {
    /// Refuses a quote, such as a ditto mark, that takes rows into its cell. A remark may still
    /// have several lines.
    pub(super) fn check_quotes(&self) -> Result<()> {
        let has_values = |line: &str| {
            let mut cells = line.split(|c| self.delimiter.is(c)).map(cells::unquoted);
            cells.any(cells::is_number)
        };
        let is_delimiter = |c| self.delimiter.is(c);
        let holds_row = |part: &str| part.contains(is_delimiter) && has_values(part);
        for (written, _) in self.records().filter(|(written, _)| written.contains('"')) {
            let parts: Vec<&str> = written.split('"').collect();
            let mut quoted = parts.iter().skip(1).step_by(2);
            // Within a cell, as in `2" pipe`, a quote opens nothing.
            let is_open = parts.len().is_multiple_of(2)
                && parts[parts.len() - 2]
                    .chars()
                    .next_back()
                    .is_none_or(is_delimiter);
            let rest = parts[parts.len() - 1];
            if quoted.any(|part| part.contains('\n') && part.lines().any(holds_row))
                || is_open && (holds_row(rest) || rest.lines().skip(1).any(has_values))
            {
                let error = self.start.of(written).error(
                    "a double quote in this row is not closed, and would swallow the values after it",
                );
                return Err(error.with_hint("remove it, or write a ditto mark as \"\"\"\""));
            }
        }
        Ok(())
    }

    /// Refuses a row that would be taken for a comment, since it starts with a spreadsheet's error
    /// such as `#REF!`, or with the `####` of a narrow column.
    pub(super) fn check_comments(&self) -> Result<()> {
        let lines = self.text()[self.heading.end..].lines().map(str::trim_start);
        for line in lines.filter(|line| line.starts_with('#')) {
            let mut cells = line
                .split(|c| c == '\t' || self.delimiter.is(c))
                .map(str::trim);
            let word = cells.next().unwrap_or_default();
            let is_shouted = !word.contains(|c: char| c.is_lowercase() || c.is_whitespace());
            let is_error = is_shouted && word.ends_with(['!', '?'])
                || (NOT_AVAILABLE.iter()).any(|own| own.eq_ignore_ascii_case(word))
                || word.len() > 1 && word.bytes().all(|c| c == b'#') && cells.any(cells::is_number);
            if is_error {
                let message = format!("{} is a spreadsheet's error, not a number", quote(word));
                return Err(self.start.of(line).error(message));
            }
        }
        Ok(())
    }

    /// Refuses a comment between the rows that gives those below it other names or other units.
    pub(super) fn check_later_headers(&self) -> Result<()> {
        let words = header::first_words(&self.header);
        let is_row = |line: &&str| !line.trim().is_empty() && !cells::is_comment(line);
        let end = (self.text().lines().rfind(is_row))
            .map_or(0, |line| header::start_of(self.text(), line));
        let own = cells::uncommented(&self.text()[self.heading.clone()]);
        for line in self
            .later_comments()
            .take_while(|line| header::start_of(self.text(), line) < end)
        {
            let is_other_header = |(_, names): (_, StringRecord)| {
                names.len() == self.header.len()
                    && names != self.header
                    && header::shared_names(&names, &words) > 1
                    && !header::is_data(&names)
            };
            let has_other_names =
                cells::uncommented(line) != own && header::readings(line).any(is_other_header);
            if has_other_names
                || self
                    .units_in(line)
                    .is_some_and(|row| !self.is_unit_row(&row))
            {
                let error = self.start.of(line).error(
                    "this comment gives the rows below it other columns or units than those above",
                );
                return Err(error.with_hint("a file holds one table, under one header"));
            }
        }
        Ok(())
    }

    /// Blanks leave no trace of an empty cell, so the values after it would shift.
    pub(super) fn check_short_rows(&self) -> Result<()> {
        if matches!(self.delimiter, Delimiter::Sign(_)) {
            return Ok(());
        }
        let (mut longest, mut numbers) = (0, 0);
        for row in self.rows() {
            longest = longest.max(row.len());
            let last = row.iter().rev().position(cells::is_number);
            numbers = numbers.max(last.map_or(0, |back| row.len() - back));
        }
        // Only remarks at the end of a row may be left out.
        let width = self.header.len();
        let least = if longest < width {
            width
        } else {
            numbers.min(width)
        };
        match self.rows().find(|row| row.len() < least) {
            Some(row) => {
                let message = format!(
                    "the table has {width} columns, but this row fills {}",
                    row.len()
                );
                Err((self.place_of(&row).error(message)).with_hint("where blanks part the cells, write a gap as NaN, and put a name of several words in double quotes"))
            }
            None => Ok(()),
        }
    }

    /// Refuses a row with a value under no name. The first column needs none: pandas and R put the
    /// numbers of the rows there.
    pub fn check_length(&self, row: &StringRecord) -> Result<()> {
        let is_stray = |(index, cell): (usize, &str)| {
            !cell.is_empty() && self.header.get(index).is_none_or(str::is_empty)
        };
        // In Markdown a delimiter starts the row.
        let numbers =
            1 + usize::from(self.delimiter == Delimiter::Sign(b'|') && row.get(0) == Some(""));
        if row.iter().enumerate().skip(numbers).any(is_stray) {
            let hint = "every column needs a header, and a decimal comma splits a number in two";
            return Err(self
                .place_of(row)
                .error("this row has more values than the header has names")
                .with_hint(hint));
        }
        Ok(())
    }

    /// Warnings of lines that look like rows, but are above the header or start like a comment.
    pub(super) fn skipped_rows(&self) -> impl Iterator<Item = String> + use<> {
        let below = self.text()[self.heading.end..].lines();
        let comments = self.like_rows(below.filter(|line| cells::is_comment(line)));
        let skipped = [
            (self.rows_above(), "is above the table"),
            (comments, "is a comment"),
        ];
        skipped.into_iter().filter_map(|(rows, cause)| {
            let (first, count) = (rows.first()?, rows.len());
            Some(format!(
                "{first}: this row {cause}, and is skipped; the table has {count} like it"
            ))
        })
    }

    /// The lines above the header that look like rows.
    pub fn rows_above(&self) -> Vec<Place> {
        self.like_rows(self.preamble().filter(|line| !cells::is_comment(line)))
    }

    /// Those of some `lines` that are as long as the first row, and have a number where it has its
    /// first.
    fn like_rows<'a>(&self, lines: impl Iterator<Item = &'a str>) -> Vec<Place> {
        let first = self.rows().next().unwrap_or_default();
        let numeric = first.iter().position(cells::is_number).unwrap_or_default();
        let is_row = |line: &&str| {
            let row = self.delimiter.split(cells::uncommented(line));
            row.len() == first.len() && row.get(numeric).is_some_and(cells::is_number)
        };
        lines
            .filter(is_row)
            .map(|line| self.start.of(line))
            .collect()
    }
}
