//! Cuts lines into cells, and tells numbers from gaps and text.

use csv::{ReaderBuilder, StringRecord};

use crate::units::{self, Unit};

/// What a spreadsheet writes for a formula that failed, in several languages, where that does not
/// end in `!` or `?`.
pub const NOT_AVAILABLE: [&str; 6] = ["#N/A", "#NV", "#N/D", "#N/B", "#Н/Д", "#N/V"];
/// What else stands for no value, in any letter case.
const GAPS: [&str; 11] = [
    "", "nan", "-nan", "na", "<na>", "n/a", "null", "none", "-", "–", "—",
];

/// What starts a comment: the first for NumPy and gnuplot, the second for COMSOL and MATLAB.
const COMMENT_SIGNS: [char; 2] = ['#', '%'];

/// The brackets that may enclose a unit.
pub const BRACKETS: [(char, char); 7] = [
    ('(', ')'),
    ('[', ']'),
    ('{', '}'),
    ('<', '>'),
    ('（', '）'),
    ('［', '］'),
    ('【', '】'),
];

/// What parts the cells of a row.
#[derive(Clone, Copy, PartialEq)]
pub enum Delimiter {
    Sign(u8),
    Blanks,
    /// Tecplot's.
    BlanksOrCommas,
}

impl Delimiter {
    /// The comma comes late, since it also stands inside names and numbers.
    const ALL: [Self; 5] = [
        Self::Sign(b'\t'),
        Self::Sign(b';'),
        Self::Sign(b'|'),
        Self::Sign(b','),
        Self::Blanks,
    ];

    /// Those that may part the cells of a `line`.
    pub fn all_in(line: &str) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |own| match own {
            Self::Sign(sign) => line.as_bytes().contains(sign),
            _ => true,
        })
    }

    /// That of a `line` of numbers. It is most `likely` the header's, but NumPy takes any header.
    pub fn of_row(line: &str, likely: Self) -> Self {
        let holds_two_numbers = |cell: &str| {
            cell.split_whitespace()
                .take(2)
                .filter(|word| is_plain_number(word))
                .count()
                == 2
        };
        let parts = |own: &Self| {
            let cells = own.split(line);
            let is_whole =
                *own == likely && *own != Self::Sign(b'\t') || !cells.iter().any(holds_two_numbers);
            cells.len() > 1 && is_whole
        };
        let sign = Some(likely).filter(|own| *own != Self::Blanks);
        (sign.into_iter().chain(Self::all_in(line)).find(parts)).unwrap_or(likely)
    }

    /// The cells of one line.
    pub fn split(self, line: &str) -> StringRecord {
        let cells = outside_quotes(line, move |c| self.is(c));
        match self {
            Self::Sign(_) => cells.map(unquoted).collect(),
            _ => (cells.filter(|cell| !cell.is_empty()))
                .take_while(|cell| {
                    !is_comment(cell) || NOT_AVAILABLE.contains(cell) || *cell == "%"
                })
                .map(unquoted)
                .collect(),
        }
    }

    pub fn is(self, c: char) -> bool {
        match self {
            Self::Sign(sign) => c == char::from(sign),
            Self::Blanks => c.is_whitespace(),
            Self::BlanksOrCommas => c.is_whitespace() || c == ',',
        }
    }

    /// Each record of a text that is no `#` comment: as it is written, and its cells.
    pub fn records(self, text: &str) -> Box<dyn Iterator<Item = (&str, StringRecord)> + '_> {
        let is_record =
            |line: &&str| !line.trim_end_matches('\n').is_empty() && !line.starts_with('#');
        let Self::Sign(sign) = self else {
            return Box::new(
                (text.lines().filter(is_record)).map(move |line| (line, self.split(line))),
            );
        };
        let mut reader = ReaderBuilder::new()
            .delimiter(sign)
            .has_headers(false)
            .flexible(true)
            .comment(Some(b'#'))
            .from_reader(text.as_bytes());
        let mut record = StringRecord::new();
        Box::new(std::iter::from_fn(move || {
            let from = reader.position().byte() as usize;
            // Rows of any length, read from valid text in memory, cannot fail.
            reader
                .read_record(&mut record)
                .ok()
                .filter(|&is_read| is_read)?;
            let read = &text[from..reader.position().byte() as usize];
            let skipped = read
                .split_inclusive('\n')
                .take_while(|line| !is_record(line));
            let written = read[skipped.map(str::len).sum()..].trim_end_matches('\n');
            // The reader takes a quote after a blank for text, as in `0, "a, b"`.
            let is_split = |cell: &str| cell.starts_with(" \"") && cell.matches('"').count() == 1;
            let has_pairs = || written.matches('"').count().is_multiple_of(2);
            Some(match record.iter().any(is_split) && has_pairs() {
                true => (written, self.split(written)),
                false => (written, record.iter().map(unquoted).collect()),
            })
        }))
    }
}

/// Splits a line at each separator that is not between double quotes.
pub fn outside_quotes(
    line: &str,
    is_separator: impl Fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    line.split(move |c| {
        is_quoted ^= c == '"';
        !is_quoted && is_separator(c)
    })
}

/// A cell without the blanks and the quotes around it.
pub fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let within = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or(within('\'')).unwrap_or(cell).trim()
}

pub fn is_comment(line: &str) -> bool {
    line.trim_start_matches(' ').starts_with(COMMENT_SIGNS)
}

/// A line without the signs that make it a comment.
pub fn uncommented(line: &str) -> &str {
    let line = line
        .trim_start_matches(' ')
        .trim_start_matches(COMMENT_SIGNS);
    line.trim_start_matches(' ')
}

pub fn is_gap(cell: &str) -> bool {
    (GAPS.iter().chain(&NOT_AVAILABLE)).any(|gap| gap.eq_ignore_ascii_case(cell))
}

pub fn starts_like_number(cell: &str) -> bool {
    (cell.trim_start_matches(['+', '-', '−', '.'])).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a cell is meant as a number, even if with a decimal comma.
pub fn is_plain_number(cell: &str) -> bool {
    starts_like_number(cell)
        && cell
            .chars()
            .all(|c| c.is_ascii_digit() || "+-−.,eEdD".contains(c))
}

/// The same, with a unit or without.
pub fn is_number(cell: &str) -> bool {
    // `1/m^3` is a unit, and no quantity.
    is_plain_number(cell)
        || starts_like_number(cell) && units::is_quantity(cell) && Unit::parse(cell).is_none()
}
