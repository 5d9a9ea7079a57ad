//! Reads a table with a header, as a program or a spreadsheet saves it.
//!
//! `header` finds the names, or `tecplot` does. `dialect` allows for what R writes, and `faults`
//! refuses what would lose or shift a value. Units are in a `heading`, in `unit_rows` or in
//! `remarks`.

mod cells;
mod dialect;
mod faults;
mod header;
pub mod heading;
mod remarks;
mod tecplot;
mod unit_rows;

use std::ops::Range;

use csv::{Position, StringRecord};

use self::cells::Delimiter;
pub use self::cells::starts_like_number;
use self::header::{Header, MAX_PREAMBLE_LINES, end_of, start_of};
pub use self::remarks::Remarks;
use boltzmix_core::limits::MAX_COLUMNS;

use self::tecplot::Tecplot;
use super::error::Result;
use super::text::Place;
use super::wording::quote;

/// A unit as it is written, and where.
#[derive(Clone)]
pub struct Label {
    pub text: String,
    pub place: Place,
}

/// A table. Titles above the header, comments, empty rows and code fences are no rows of it.
pub struct Sheet {
    /// Where the header starts.
    pub place: Place,
    /// The names of the columns, or their numbers if the table has no header.
    pub header: StringRecord,
    /// What the user should know of the way it was read.
    pub warnings: Vec<String>,
    /// Where the file starts. All ranges and positions count from here.
    start: Place,
    /// The header's bytes.
    heading: Range<usize>,
    /// The bytes of each run of rows.
    bodies: Vec<Range<usize>>,
    /// The rows that give a unit for each column.
    units: Vec<StringRecord>,
    /// The header as the rows' delimiter cuts it. Tables that were joined repeat it.
    repeated: Option<StringRecord>,
    delimiter: Delimiter,
    has_decimal_commas: bool,
}

impl Sheet {
    /// The table in the file at `start`, under a line that `is_header`.
    pub fn find(start: &Place, is_header: impl Fn(&StringRecord) -> bool) -> Result<Option<Self>> {
        if let Some(table) = Tecplot::find(start)? {
            return is_header(&table.names)
                .then(|| Self::of_tecplot(start, table))
                .transpose();
        }
        let header = Header::find(start.rest(), &is_header);
        header.map(|header| Self::under(start, header)).transpose()
    }

    /// The same for a table of numbers alone, which needs no header.
    pub fn of_numbers(
        start: &Place,
        is_header: impl Fn(&StringRecord) -> bool,
    ) -> Result<Option<Self>> {
        if let Some(table) = Tecplot::find(start)? {
            return Self::of_tecplot(start, table).map(Some);
        }
        let text = start.rest();
        let lines = text.lines().take(MAX_PREAMBLE_LINES);
        let bare = lines
            .filter(|line| !cells::is_comment(line))
            .find_map(|line| {
                let delimiter = Delimiter::of_row(line, Delimiter::Blanks);
                let row = delimiter.split(line);
                let mut values = row.iter().filter(|cell| !cell.is_empty());
                let is_row = values.clone().count() > 1 && values.all(cells::is_plain_number);
                is_row.then(|| (start_of(text, line), delimiter, row.clone()))
            });
        match (Header::find(text, &is_header), bare) {
            // A title may name both columns, but it has more words than a row has cells.
            (Some(header), Some((first, delimiter, row)))
                if !header.fits()
                    && header.names.len() > row.len()
                    && !header.names.iter().any(heading::is_like_unit) =>
            {
                Self::bare(start, first, delimiter, &row).map(Some)
            }
            (Some(header), _) => Self::under(start, header).map(Some),
            (None, Some((first, delimiter, row))) => {
                Self::bare(start, first, delimiter, &row).map(Some)
            }
            (None, None) => Ok(None),
        }
    }

    fn new(
        start: &Place,
        heading: Range<usize>,
        header: StringRecord,
        delimiter: Delimiter,
    ) -> Self {
        let text = start.rest();
        Self {
            place: start.of(cells::uncommented(&text[heading.start..])),
            header,
            warnings: Vec::new(),
            start: start.clone(),
            bodies: std::iter::once(heading.end..text.len()).collect(),
            heading,
            units: Vec::new(),
            repeated: None,
            delimiter,
            has_decimal_commas: false,
        }
    }

    fn under(start: &Place, header: Header) -> Result<Self> {
        let text = start.rest();
        let heading = start_of(text, header.line)..end_of(text, header.line);
        let mut sheet = Self::new(start, heading, header.names, header.delimiter);
        sheet.repeated = Some(sheet.delimiter.split(header.line));
        if let Some(first) = header.first_row {
            sheet.bodies[0].start = start_of(text, first);
        }
        sheet.checked()
    }

    fn of_tecplot(start: &Place, table: Tecplot) -> Result<Self> {
        let text = start.rest();
        let heading = start_of(text, table.line)..end_of(text, table.line);
        let mut sheet = Self::new(start, heading, table.names, Delimiter::BlanksOrCommas);
        sheet.bodies = table.zones;
        sheet.checked()
    }

    /// The table whose `first` row has no header above it.
    fn bare(start: &Place, first: usize, delimiter: Delimiter, row: &StringRecord) -> Result<Self> {
        let name = |(index, cell): (usize, &str)| match cell {
            "" => String::new(),
            _ => (index + 1).to_string(),
        };
        Self::new(
            start,
            first..first,
            row.iter().enumerate().map(name).collect(),
            delimiter,
        )
        .checked()
    }

    fn checked(mut self) -> Result<Self> {
        if self.header.len() > MAX_COLUMNS {
            let message = format!("this table is over the limit of {MAX_COLUMNS} columns");
            return Err(self.place.error(message));
        }
        self.check_quotes()?;
        self.check_comments()?;
        self.join_units_to_names();
        self.units = self.unit_rows();
        self.allow_for_row_names();
        self.has_decimal_commas = self.is_csv2();
        self.check_later_headers()?;
        self.check_short_rows()?;
        self.warnings.extend(self.skipped_rows());
        Ok(self)
    }

    /// The rows of values.
    pub fn rows(&self) -> impl Iterator<Item = StringRecord> {
        self.written_rows().map(|(_, row)| row)
    }

    /// Each with its text.
    fn written_rows(&self) -> impl Iterator<Item = (&str, StringRecord)> {
        let rows = self.records().filter(|(written, row)| {
            let is_heading = self.repeated.as_ref() == Some(row) || self.is_unit_row(row);
            let is_fence = row.len() == 1 && &row[0] == "```";
            row.iter().any(|cell| !cell.is_empty())
                && !is_fence
                && !is_heading
                && !cells::is_comment(written)
        });
        rows.map(|(written, row)| (written, self.placed(written, row)))
    }

    fn records(&self) -> impl Iterator<Item = (&str, StringRecord)> {
        (self.bodies.iter()).flat_map(|body| self.delimiter.records(&self.text()[body.clone()]))
    }

    /// A row that knows where its `line` is.
    fn placed(&self, line: &str, mut row: StringRecord) -> StringRecord {
        let mut position = Position::new();
        position.set_byte(start_of(self.text(), line) as u64);
        row.set_position(Some(position));
        row
    }

    fn text(&self) -> &str {
        self.start.rest()
    }

    /// The size of the file, bytes.
    pub fn size(&self) -> usize {
        self.text().len()
    }

    /// Where the first row starts.
    fn first_row(&self) -> usize {
        self.bodies.first().map_or(self.size(), |body| body.start)
    }

    /// The lines above the header.
    fn preamble(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.text()[..self.heading.start].lines()
    }

    /// The comments from the first row on.
    fn later_comments(&self) -> impl Iterator<Item = &str> {
        (self.text()[self.first_row()..].lines()).filter(|line| cells::is_comment(line))
    }

    /// Whether a row has no value in a column.
    pub fn is_gap(row: &StringRecord, column: usize) -> bool {
        cells::is_gap(row.get(column).unwrap_or_default())
    }

    /// The finite number that a row has in a column.
    pub fn number(&self, row: &StringRecord, column: usize) -> Result<f64> {
        let (place, cell) = (self.place_of(row), row.get(column).unwrap_or_default());
        let value = match self.has_decimal_commas {
            true => place.number(&cell.replacen(',', ".", 1)),
            false => place.number(cell),
        };
        value
            .map_err(|error| error.with_hint(format!("see column {}", quote(&self.header[column]))))
    }

    /// Where a row starts.
    pub fn place_of(&self, row: &StringRecord) -> Place {
        match row.position() {
            Some(position) => self.start.of(&self.text()[position.byte() as usize..]),
            None => self.place.clone(),
        }
    }
}
