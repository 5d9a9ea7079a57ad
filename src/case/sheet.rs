//! Reads a table with a header, as a program or a spreadsheet saves it.

use csv::{ReaderBuilder, StringRecord, Trim};

use super::error::Result;
use super::text::Place;
use super::wording::quote;

/// How far down the header may be.
const MAX_PREAMBLE_LINES: usize = 100;

/// What may part the cells of a header.
const DELIMITERS: &[u8] = b",;\t|";

/// What a spreadsheet writes for a formula that failed. It starts like a comment.
const FAILED_FORMULAS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

/// A table. Titles above the header, `#` lines and empty rows are skipped.
pub struct Sheet {
    /// Where the header starts.
    pub place: Place,
    /// The names of the columns.
    pub header: StringRecord,
    delimiter: u8,
    /// Whether the first line is a row, and the header only numbers the columns.
    is_bare: bool,
}

impl Sheet {
    /// The table under the first line from `start` that, with some delimiter, `is_header`.
    pub fn find(start: &Place, is_header: impl Fn(&StringRecord) -> bool) -> Option<Self> {
        let mut lines = start.rest().lines().take(MAX_PREAMBLE_LINES);
        lines.find_map(|line| Self::under(start, line, DELIMITERS, &is_header))
    }

    /// A table of numbers alone, which blanks may part and which needs no header. If it has one,
    /// that is the nearest line above it that `is_header`.
    pub fn of_numbers(start: &Place, is_header: impl Fn(&StringRecord) -> bool) -> Option<Self> {
        let is_row = |row: &StringRecord| {
            let mut cells = row.iter().filter(|cell| !cell.is_empty());
            cells.clone().count() > 1 && cells.all(|cell| start.number(cell).is_ok())
        };
        let lines: Vec<&str> = start.rest().lines().take(MAX_PREAMBLE_LINES).collect();
        let mut uncommented =
            (lines.iter().enumerate()).filter(|(_, line)| !line.trim_start().starts_with('#'));
        let delimiters = [DELIMITERS, b" "].concat();
        let Some((first, bare)) = uncommented.find_map(|(index, line)| {
            Some((index, Self::under(start, line, &delimiters, is_row)?))
        }) else {
            return Self::find(start, is_header);
        };
        // Blanks may also part a name from its unit.
        let fits = |row: &StringRecord| {
            is_header(row) && (bare.delimiter != b' ' || row.len() == bare.header.len())
        };
        let mut above = lines[..first].iter().rev();
        let headed = above.find_map(|line| Self::under(start, line, &[bare.delimiter], fits));
        let name = |(index, cell): (usize, &str)| match cell {
            "" => String::new(),
            _ => (index + 1).to_string(),
        };
        headed.or_else(|| {
            Some(Self {
                header: bare.header.iter().enumerate().map(name).collect(),
                is_bare: true,
                ..bare
            })
        })
    }

    /// The table that starts at a `line` of the text at `start`, if that `is_first`.
    fn under(
        start: &Place,
        line: &str,
        delimiters: &[u8],
        is_first: impl Fn(&StringRecord) -> bool,
    ) -> Option<Self> {
        // NumPy writes the header as a comment.
        let line = line.trim_start_matches(['#', ' ']);
        delimiters.iter().find_map(|&delimiter| {
            Some(Self {
                header: records(line, delimiter).next().filter(&is_first)?,
                place: start.of(line),
                delimiter,
                is_bare: false,
            })
        })
    }

    /// The rows below the header.
    pub fn rows(&self) -> impl Iterator<Item = StringRecord> {
        let rows = records(self.place.rest(), self.delimiter).skip(usize::from(!self.is_bare));
        rows.filter(|row| row.iter().any(|cell| !cell.is_empty()))
    }

    /// Refuses a row that would be taken for a comment.
    pub fn check_comments(&self) -> Result<()> {
        for line in self.place.rest().lines() {
            if let Some(word) = FAILED_FORMULAS.iter().find(|&word| line.starts_with(word)) {
                let message = format!("{} is a spreadsheet's error, not a number", quote(word));
                return Err(self.place.of(line).error(message));
            }
        }
        Ok(())
    }

    /// Refuses a row with a value under no name. If the table `may_be_numbered`, its first column
    /// needs none: pandas and R put the numbers of the rows there.
    pub fn check_length(&self, row: &StringRecord, may_be_numbered: bool) -> Result<()> {
        let is_stray = |(index, cell): (usize, &str)| {
            !cell.is_empty() && self.header.get(index).is_none_or(str::is_empty)
        };
        if (row.iter().enumerate().skip(usize::from(may_be_numbered))).any(is_stray) {
            let hint = "every column needs a header, and a decimal comma splits a number in two";
            return Err(self
                .place_of(row)
                .error("this row has more values than the header has names")
                .with_hint(hint));
        }
        Ok(())
    }

    /// The finite number that a row has in a column.
    pub fn number(&self, row: &StringRecord, column: usize) -> Result<f64> {
        let value = self
            .place_of(row)
            .number(row.get(column).unwrap_or_default());
        value
            .map_err(|error| error.with_hint(format!("see column {}", quote(&self.header[column]))))
    }

    /// Where a row starts.
    pub fn place_of(&self, row: &StringRecord) -> Place {
        let text = self.place.rest();
        let offset = (row.position()).map_or(0, |position| position.byte() as usize);
        // A row's position is before the comments and empty lines that lead up to it.
        let mut lines = text.get(offset..).unwrap_or(text).lines();
        let line = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
        self.place.of(line.unwrap_or(text))
    }
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .comment(Some(b'#'))
        .trim(Trim::All)
        .from_reader(text.as_bytes());
    // Rows of any length, read from valid text in memory, cannot fail.
    let rows = reader.into_records().map_while(std::result::Result::ok);
    rows.map(move |row| {
        if delimiter != b' ' {
            return row;
        }
        let cells = row.iter().flat_map(str::split_whitespace);
        let mut packed: StringRecord = cells.take_while(|cell| !cell.starts_with('#')).collect();
        packed.set_position(row.position().cloned());
        packed
    })
}
