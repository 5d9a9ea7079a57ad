//! Finds the header among the titles and comments that a file starts with.

use std::collections::HashSet;

use csv::StringRecord;

use super::cells::{self, Delimiter};
use super::heading;

/// How far down the header may be.
pub const MAX_PREAMBLE_LINES: usize = 100;
/// The rows of text between a header and its numbers. Origin writes up to three.
const MAX_UNIT_ROWS: usize = 4;

/// A line that may be the header.
pub struct Header<'a> {
    /// As it is written.
    pub line: &'a str,
    pub names: StringRecord,
    /// That of the rows.
    pub delimiter: Delimiter,
    /// The first line of numbers below it.
    pub first_row: Option<&'a str>,
    fit: Fit,
}

/// How well a line's cells match the first row's, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Good,
    /// The row starts with its name, as in R, or units stand apart from their names.
    Near,
    /// The row has as many cells, but another delimiter.
    OtherDelimiter,
    Poor,
    NoRow,
}

impl<'a> Header<'a> {
    /// The line of a `text` that `is_header`. A title may look like one too, so the first that fits
    /// the numbers below it is preferred, and of several above the same numbers the nearest.
    pub fn find(text: &'a str, is_header: &impl Fn(&StringRecord) -> bool) -> Option<Self> {
        let lines = text.lines().take(MAX_PREAMBLE_LINES);
        let candidates =
            lines.filter_map(|line| Self::at(text, with_wrapped_cells(text, line), is_header));
        candidates.reduce(|best, next| {
            let start = |own: &Self| own.first_row.map(str::as_ptr);
            let is_better = match start(&best) == start(&next) {
                _ if next.names == best.names => false,
                true if next.is_legend_of(&best) => next.fit < best.fit,
                true => next.fit <= best.fit.max(Fit::OtherDelimiter) && next.fit != Fit::NoRow,
                false => !best.fits() && next.fit < best.fit,
            };
            if is_better { next } else { best }
        })
    }

    /// Whether it has a name for each cell of the first row.
    pub fn fits(&self) -> bool {
        self.fit < Fit::Poor
    }

    /// Whether it is a comment such as `# T in K, x in mm`, on the columns of another `header`.
    fn is_legend_of(&self, header: &Self) -> bool {
        cells::is_comment(self.line)
            && shared_names(&self.names, &first_words(&header.names)) == self.names.len()
    }

    fn at(
        text: &'a str,
        line: &'a str,
        is_header: &impl Fn(&StringRecord) -> bool,
    ) -> Option<Self> {
        let is_header = |row: &StringRecord| is_header(row) && !row.iter().any(cells::is_number);
        let readings = readings(line).filter(|(_, names)| is_header(names));
        let below = &text[end_of(text, line)..];
        let header = |(own, mut names): (Delimiter, StringRecord)| {
            let rows = below
                .lines()
                .filter(|line| line.contains(char::is_alphanumeric) && !cells::is_comment(line));
            let first = rows.take(MAX_UNIT_ROWS + 1).find_map(|line| {
                let delimiter = Delimiter::of_row(line, own);
                Some((line, delimiter, delimiter.split(line))).filter(|own| is_data(&own.2))
            });
            let Some((first_row, delimiter, row)) = first else {
                return Self {
                    line,
                    names,
                    delimiter: own,
                    first_row: None,
                    fit: Fit::NoRow,
                };
            };
            // The delimiter may also part the names from the sign of the comment.
            if cells::is_comment(line) && names[0].is_empty() && names.len() == row.len() + 1 {
                names = names.iter().skip(1).collect();
            }
            let numbers = row.iter().filter(|cell| cells::is_number(cell)).count();
            let units = || {
                names
                    .iter()
                    .skip(1)
                    .filter(|cell| heading::is_like_unit(cell))
                    .count()
            };
            let fit = match delimiter {
                _ if numbers < names.len().min(2) => Fit::Poor,
                Delimiter::Sign(_) if delimiter == own => Fit::Good,
                _ if delimiter == own
                    && names.len() + 1 == row.len()
                    && !cells::is_comment(line)
                    && (names.len() > 1 || !line.contains(',')) =>
                {
                    Fit::Near
                }
                _ if delimiter == own
                    && names.len() > row.len()
                    && names.len() - units() == row.len() =>
                {
                    Fit::Near
                }
                _ if names.len() != row.len() => Fit::Poor,
                _ if delimiter == own => Fit::Good,
                _ => Fit::OtherDelimiter,
            };
            Self {
                line,
                names,
                delimiter,
                first_row: Some(first_row),
                fit,
            }
        };
        readings.map(header).min_by_key(|own| own.fit)
    }
}

/// Each way to cut a line into headings.
pub fn readings(line: &str) -> impl Iterator<Item = (Delimiter, StringRecord)> {
    let line = cells::uncommented(line);
    let line = without_label(line, &["columns", "column", "fields", "variables"]).unwrap_or(line);
    let ways = Delimiter::all_in(line).flat_map(move |delimiter| {
        let ways = match delimiter {
            // COMSOL's names have single blanks in them, and more between them.
            Delimiter::Blanks => vec![
                heading::between_blanks(line),
                line.split("  ")
                    .filter(|cell| !cell.trim().is_empty())
                    .collect(),
            ],
            _ => vec![heading::outside_brackets(line, |c| delimiter.is(c))],
        };
        ways.into_iter().map(move |names| (delimiter, names))
    });
    let ways = ways
        .filter(|(delimiter, names)| names.len() > usize::from(*delimiter != Delimiter::Blanks));
    ways.map(|(delimiter, names)| (delimiter, names.into_iter().map(cells::unquoted).collect()))
}

/// What follows a label such as `Units:` at the start of a line.
pub fn without_label<'a>(line: &'a str, labels: &[&str]) -> Option<&'a str> {
    let (label, rest) = heading::name_and_rest(line);
    let rest = rest.trim_start().strip_prefix([':', '='])?;
    (labels.iter().any(|own| own.eq_ignore_ascii_case(label))).then_some(rest.trim())
}

/// Whether a row holds values. A row of units may have a `1` too, or a `1e21 m^-3`.
pub fn is_data(row: &StringRecord) -> bool {
    let has_unit = || {
        row.iter()
            .any(|cell| !cells::is_number(cell) && heading::is_like_unit(cell))
    };
    row.iter()
        .any(|cell| cells::is_plain_number(cell) && cell != "1")
        || row
            .iter()
            .any(|cell| cell == "1" || cells::is_number(cell) && !row[0].is_empty())
            && !has_unit()
}

pub fn first_words(names: &StringRecord) -> HashSet<&str> {
    let words = names.iter().map(|cell| heading::name_and_rest(cell).0);
    words.filter(|word| !word.is_empty()).collect()
}

/// How many of some `names` start with one of some `words`.
pub fn shared_names(names: &StringRecord, words: &HashSet<&str>) -> usize {
    (names
        .iter()
        .filter(|cell| words.contains(heading::name_and_rest(cell).0)))
    .count()
}

/// Where `part`, a slice of `text`, starts in it.
pub fn start_of(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Where it ends.
pub fn end_of(text: &str, part: &str) -> usize {
    start_of(text, part) + part.len()
}

/// A `line` and those that its quotes take in: a spreadsheet's heading may have its unit on a
/// second line of the same cell.
fn with_wrapped_cells<'a>(text: &'a str, line: &'a str) -> &'a str {
    let (rest, mut quotes) = (&text[start_of(text, line)..], 0);
    let lines = rest.lines().take(MAX_PREAMBLE_LINES);
    let last = lines
        .take_while(|line| {
            !cells::is_comment(line) && !line.split([',', ';', '\t']).any(cells::is_plain_number)
        })
        .find(|line| {
            quotes += line.matches('"').count();
            quotes % 2 == 0
        });
    last.map_or(line, |last| &rest[..end_of(rest, last)])
}
