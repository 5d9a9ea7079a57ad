//! Reads a table with a header, as a program or a spreadsheet saves it.

use csv::{ReaderBuilder, StringRecord, Trim};

use super::error::Result;
use super::text::Place;
use super::units::{self, Unit};
use super::wording::quote;

/// How far down the header may be.
const MAX_PREAMBLE_LINES: usize = 100;

/// What may part the cells of a header.
const DELIMITERS: &[u8] = b",;\t|";

/// What a spreadsheet writes for a formula that failed, in several languages, where that does not
/// end in `!` or `?`.
const NOT_AVAILABLE: [&str; 6] = ["#N/A", "#NV", "#N/D", "#N/B", "#Н/Д", "#N/V"];
/// What else stands for no value, in any letter case.
const GAPS: [&str; 10] = [
    "", "nan", "-nan", "na", "n/a", "null", "none", "-", "–", "—",
];

/// A table. Titles above the header, `#` lines, empty rows and code fences are skipped.
pub struct Sheet {
    /// Where the header starts.
    pub place: Place,
    /// The names of the columns.
    pub header: StringRecord,
    /// The row of units below the header, if there is one.
    pub units: Option<StringRecord>,
    delimiter: u8,
    /// Whether the first line is a row, and the header only numbers the columns.
    is_bare: bool,
}

impl Sheet {
    /// The table under a line from `start` that, with some delimiter, `is_header`. A title may look
    /// like one too, so the first that has numbers right below it is preferred.
    pub fn find(start: &Place, is_header: impl Fn(&StringRecord) -> bool) -> Option<Self> {
        let is_header = |row: &StringRecord| is_header(row) && !row.iter().any(is_number);
        let candidates = |delimiters: &'static [u8]| {
            let is_row = |line: &str| line.split([',', ';', '\t']).next().is_some_and(is_number);
            let lines = start.rest().lines().take(MAX_PREAMBLE_LINES);
            let lines = lines.filter(move |line| !is_row(line));
            let sheets =
                lines.filter_map(move |line| Self::under(start, line, delimiters, is_header));
            sheets.map(Self::with_units)
        };
        let has_numbers = |sheet: &Self| {
            sheet.rows().next().is_some_and(|row| {
                let fits = sheet.delimiter != b' ' || row.len() == sheet.header.len();
                fits && row.iter().any(is_number)
            })
        };
        // Of several comments in a row, the last is the header.
        let nearest = |delimiters| {
            candidates(delimiters)
                .filter(has_numbers)
                .reduce(|first, next| {
                    let [one, other] = [&first, &next].map(|own| own.first_line());
                    if one == other { next } else { first }
                })
        };
        (nearest(DELIMITERS).or_else(|| nearest(b" "))).or_else(|| candidates(DELIMITERS).next())
    }

    fn first_line(&self) -> Option<usize> {
        self.rows().next().map(|row| self.place_of(&row).line())
    }

    fn with_units(mut self) -> Self {
        let is_unit = |cell: &str| Self::unit_in(cell).and_then(Unit::parse).is_some();
        let is_dash = |cell: &str| Self::unit_in(cell).is_none() && !is_number(cell);
        let is_units = |row: &StringRecord| {
            row.iter().all(is_dash)
                || row.iter().any(is_unit) && !row.iter().any(|cell| is_number(cell) && cell != "1")
        };
        let first = self.rows().next();
        self.units = first.filter(is_units);
        self
    }

    /// The unit in a cell such as `mm`, `(mm)` or `[mm]`; `None` if it says that there is none.
    pub fn unit_in(cell: &str) -> Option<&str> {
        let cell = cell.trim();
        let within = |[open, close]: [char; 2]| cell.strip_prefix(open)?.strip_suffix(close);
        let unit = within(['(', ')']).or(within(['[', ']'])).unwrap_or(cell);
        Some(unit.trim()).filter(|unit| !["", "-", "–", "1"].contains(unit))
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
        // A reader is slow to set up, and one is enough for a line of a single cell.
        let is_in_line = |delimiter: &u8| line.as_bytes().contains(delimiter);
        let lone = (delimiters.first()).filter(|_| !delimiters.iter().any(is_in_line));
        let mut likely = delimiters.iter().filter(|own| is_in_line(own)).chain(lone);
        likely.find_map(|&delimiter| {
            Some(Self {
                header: records(line, delimiter).next().filter(&is_first)?,
                place: start.of(line),
                units: None,
                delimiter,
                is_bare: false,
            })
        })
    }

    /// The rows below the header and the units. Tables that were joined repeat those.
    pub fn rows(&self) -> impl Iterator<Item = StringRecord> {
        let rows = records(self.place.rest(), self.delimiter).skip(usize::from(!self.is_bare));
        rows.filter(|row| {
            let is_heading = *row == self.header || Some(row) == self.units.as_ref();
            let is_fence = row.len() == 1 && &row[0] == "```";
            row.iter().any(|cell| !cell.is_empty()) && !is_fence && (self.is_bare || !is_heading)
        })
    }

    /// Whether a row has no value in a column.
    pub fn is_gap(row: &StringRecord, column: usize) -> bool {
        let cell = row.get(column).unwrap_or_default();
        (GAPS.iter().chain(&NOT_AVAILABLE)).any(|gap| gap.eq_ignore_ascii_case(cell))
    }

    /// Refuses a row that would be taken for a comment, since it starts with a spreadsheet's error
    /// such as `#REF!`, or with the `####` of a narrow column.
    pub fn check_comments(&self) -> Result<()> {
        let lines = self.place.rest().lines().skip(1);
        for line in lines.filter(|line| line.starts_with('#')) {
            let mut cells = line
                .split([char::from(self.delimiter), '\t'])
                .map(str::trim);
            let word = cells.next().unwrap_or_default();
            let is_shouted = !word.contains(|c: char| c.is_lowercase() || c.is_whitespace());
            let is_error = is_shouted && word.ends_with(['!', '?'])
                || (NOT_AVAILABLE.iter()).any(|own| own.eq_ignore_ascii_case(word))
                || word.len() > 1 && word.bytes().all(|c| c == b'#') && cells.any(is_number);
            if is_error {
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

/// Whether a cell is a finite number, with a unit or without.
fn is_number(cell: &str) -> bool {
    let has_digit = cell
        .trim_start_matches(['+', '-', '−', '.'])
        .starts_with(|c: char| c.is_ascii_digit());
    let rest = cell.trim_start_matches(|c: char| c.is_ascii_digit() || "+-−.,eEdD".contains(c));
    // `1/m^3` is a unit, and no quantity.
    has_digit && (rest.is_empty() || units::is_quantity(cell) && Unit::parse(cell).is_none())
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
