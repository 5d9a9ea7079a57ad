//! What titles and comments say of units: `# x in mm`, COMSOL's `% Length unit: µm`.

use std::collections::{HashMap, HashSet};

use super::header::{self, start_of};
use super::heading::{self, Suffix};
use super::{Label, Sheet, cells};
use crate::error::InputError;
use crate::units::Unit;
use crate::wording::quote;

/// A name of up to this many letters is a symbol, and no word of a sentence.
const SYMBOL: usize = 3;
/// The words that may stand between two columns' units.
const LINKS: [&str; 7] = ["and", "vs", "vs.", "versus", "against", "with", "all"];
/// More spellings than this of one column's unit cannot all agree.
const MAX_SPELLINGS: usize = 16;

/// The units in the text around a table. They count for a column that has none of its own.
#[derive(Default)]
pub struct Remarks {
    /// Those that are given to a column by its name.
    stated: HashMap<String, Vec<Label>>,
    /// Those that are given to nothing that is known, as in `all in mm`.
    loose: Vec<Label>,
    /// A line about units that are not understood, as in `units: reduced`.
    foreign: Option<Label>,
}

impl Remarks {
    /// Those of a `sheet`. `column` gives the caller's name for a column that a remark names.
    pub fn of(sheet: &Sheet, column: impl Fn(&str) -> Option<String>) -> Self {
        let below = sheet.text()[sheet.heading.end..]
            .lines()
            .filter(|line| cells::is_comment(line));
        let rows: HashSet<u64> = sheet
            .units
            .iter()
            .filter_map(|row| Some(row.position()?.byte()))
            .collect();
        let names = header::first_words(&sheet.header);
        let mut remarks = Self::default();
        for line in sheet.preamble().chain(below) {
            if !rows.contains(&(start_of(sheet.text(), line) as u64)) {
                remarks.read(sheet, line, &names, &column);
            }
        }
        remarks.read_columns_of_units(sheet);
        remarks
    }

    /// A column such as `unit` may be about any other.
    fn read_columns_of_units(&mut self, sheet: &Sheet) {
        let is_of_units: Vec<bool> = sheet.header.iter().map(mentions_units).collect();
        if !is_of_units.contains(&true) {
            return;
        }
        let mut seen = HashSet::new();
        for row in sheet.rows() {
            let cells = row.iter().zip(&is_of_units).filter(|own| *own.1);
            for (text, _) in cells.filter(|cell| heading::is_like_unit(cell.0)) {
                if seen.insert(text.to_owned()) {
                    self.mention(
                        Label {
                            text: text.to_owned(),
                            place: sheet.place_of(&row),
                        },
                        true,
                    );
                }
            }
        }
    }

    /// Notes a unit that is given to no column, and that `is_sure` to be meant as a unit or not.
    fn mention(&mut self, label: Label, is_sure: bool) {
        if heading::is_foreign_unit(&label.text) || is_sure && Unit::parse(&label.text).is_none() {
            self.foreign.get_or_insert_with(|| label.clone());
        }
        self.loose.push(label);
    }

    /// The units that are given to a column.
    pub fn stated(&self, column: &str) -> &[Label] {
        self.stated.get(column).map_or(&[], Vec::as_slice)
    }

    /// The fault of a column with no unit, if some remark may mean one for it. `parse` takes the
    /// units that the column could have.
    pub fn doubt(&self, parse: impl Fn(&str) -> Option<Unit>) -> Option<InputError> {
        let is_other = |label: &&Label| parse(&label.text).is_some_and(|unit| !unit.is_si());
        let label = self.loose.iter().find(is_other);
        label
            .or(self
                .foreign
                .as_ref()
                .filter(|label| parse(&label.text).is_none()))
            .map(Label::unclear)
    }

    fn read(
        &mut self,
        sheet: &Sheet,
        line: &str,
        names: &HashSet<&str>,
        column: &impl Fn(&str) -> Option<String>,
    ) {
        let text = cells::uncommented(line);
        let label = |text: &str| Label {
            text: text.to_owned(),
            place: sheet.start.of(line),
        };
        if let Some((name, unit)) = unit_line(text)
            && let Some(name) = column(name)
        {
            return self.state(name, label(unit));
        }
        let list = header::without_label(text, &["units", "unit"]);
        let is_about_units = mentions_units(text);
        let units = words(text).filter(|word| word.len() > 1 && heading::is_like_unit(word));
        let is_mostly_units = 2 * units.count() >= words(text).count();
        let phrases = phrases(list.unwrap_or(text));
        let statements: Vec<_> = phrases
            .iter()
            .map(|phrase| statement(phrase.text, column))
            .collect();
        let count = statements.iter().flatten().count();
        let is_unit = |unit: &str| heading::is_like_unit(unit) || Unit::parse(unit).is_some();
        // In a list that has some unit and nothing but units, an unknown word is one too.
        let is_list =
            count == phrases.len() && statements.iter().flatten().any(|own| is_unit(own.1));
        let mut is_explained = count > 0;
        for (index, (phrase, statement)) in phrases.iter().zip(&statements).enumerate() {
            // `Gap (mm): 2` is about one value.
            if phrases
                .get(index + 1)
                .is_some_and(|next| cells::starts_like_number(next.text))
                && !is_about_units
            {
                continue;
            }
            let name = heading::name_and_rest(phrase.text).0;
            let is_symbol = name.len() <= SYMBOL;
            let follows_link = || {
                LINKS
                    .iter()
                    .any(|link| link.eq_ignore_ascii_case(phrases[index - 1].text))
                    || statements[index - 1].is_some()
            };
            match statement {
                // `wall temperature in degC` and `converted from T in degC` are no such statements.
                Some((column, unit)) if phrase.is_first || follows_link() => {
                    // Round brackets also hold remarks, as in `T (DSMC)`.
                    let is_alone = phrases.len() == 1 && !phrase.text.ends_with(')');
                    if is_unit(unit) || is_about_units || is_symbol && (is_list || is_alone) {
                        self.state(column.clone(), label(unit));
                        // In `x, y in mm` it is not the last column's alone.
                        self.loose.push(label(unit));
                    }
                }
                // It is about a column that the run has no use for.
                None if names.contains(name) && name != phrase.text && column(name).is_none() => {
                    is_explained = true
                }
                _ => {
                    let follows_number =
                        index > 0 && cells::is_plain_number(phrases[index - 1].text);
                    let is_given = (is_about_units || is_mostly_units || is_scale(phrase.text))
                        && !follows_number;
                    for unit in mentions(phrase.text, is_given) {
                        is_explained = true;
                        self.mention(label(unit), is_given);
                    }
                }
            }
        }
        let is_si = words(text).any(|word| ["si", "mks"].contains(&&*word.to_lowercase()));
        if let Some(list) = list.filter(|list| !list.is_empty() && !is_explained && !is_si) {
            self.foreign.get_or_insert_with(|| label(list));
        }
    }

    fn state(&mut self, column: String, label: Label) {
        let labels = self.stated.entry(column).or_default();
        if labels.len() < MAX_SPELLINGS && labels.iter().all(|own| own.text != label.text) {
            labels.push(label);
        }
    }
}

impl Label {
    /// The fault of a unit that may or may not be meant for a column.
    pub fn unclear(&self) -> InputError {
        let message = format!(
            "it is unclear whether {} is a unit of this table",
            quote(&self.text)
        );
        (self.place.error(message))
            .with_hint("give each column its unit in the header, in brackets after its name")
    }
}

impl Sheet {
    /// The words of the last line of text above the table.
    pub fn caption(&self) -> impl Iterator<Item = Label> {
        let line = self.preamble().rfind(|line| words(line).next().is_some());
        line.into_iter().flat_map(words).map(|word| Label {
            text: word.to_owned(),
            place: self.start.of(word),
        })
    }
}

/// A word, with the unit that may follow it.
struct Phrase<'a> {
    text: &'a str,
    /// Whether it starts the line, or follows a sign of punctuation.
    is_first: bool,
}

fn phrases(text: &str) -> Vec<Phrase<'_>> {
    let clauses = heading::outside_brackets(text, |c| ",;|\t".contains(c));
    let mut phrases: Vec<Phrase> = Vec::new();
    for clause in clauses {
        let first = phrases.len();
        for word in heading::between_blanks(cells::unquoted(clause)) {
            let label = phrases[first..]
                .last_mut()
                .filter(|last| last.text.ends_with(':'));
            let is_first = label.is_some() || phrases.len() == first;
            match phrases[first..].last_mut() {
                Some(last)
                    if last.text.ends_with(':')
                        && heading::is_like_unit(word)
                        && !cells::starts_like_number(word) =>
                {
                    last.text = &text[start_of(text, last.text)..header::end_of(text, word)];
                }
                _ => phrases.push(Phrase {
                    text: word.trim_end_matches('.'),
                    is_first,
                }),
            }
        }
    }
    phrases
}

/// The column and the unit of a phrase such as `T_Ar [K]`, `x in mm` or `x=mm`.
fn statement<'a>(
    phrase: &'a str,
    column: &impl Fn(&str) -> Option<String>,
) -> Option<(String, &'a str)> {
    let (name, rest) = phrase.split_at(phrase.find(|c: char| !c.is_alphanumeric() && c != '_')?);
    let unit = match Suffix::of(rest.trim_end_matches(':')) {
        Suffix::Unit(unit) => unit,
        Suffix::Word(word) if heading::is_like_unit(word) && !cells::is_number(word) => word,
        _ => return None,
    };
    Some((column(name)?, unit))
}

/// Whether a phrase is a scale of temperature such as `degC`, which is never an ordinary word.
fn is_scale(phrase: &str) -> bool {
    phrase.len() > 1
        && !phrase.starts_with(heading::opens)
        && Unit::parse(phrase).is_some_and(|unit| unit.zero != 0.0)
}

/// The name and the unit of `Length unit: mm`.
fn unit_line(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = heading::name_and_rest(text);
    let (word, unit) = heading::name_and_rest(rest.trim_start_matches([' ', '_']));
    let unit =
        cells::unquoted(unit.trim_matches(|c: char| c.is_whitespace() || ":=,;".contains(c)));
    (["unit", "units"].contains(&&*word.to_lowercase()) && !unit.is_empty())
        .then(|| (name, heading::unbracketed(unit)))
}

/// The units that a phrase points at with brackets or `in`. In a line that gives units, any word
/// may be one.
fn mentions(phrase: &str, is_given: bool) -> Vec<&str> {
    let pointed = match phrase.find(heading::opens) {
        _ if is_given => Some(phrase),
        Some(at) => Some(&phrase[at..]),
        None => (phrase.split_once(" in ").map(|own| own.1)).or(phrase.strip_prefix("in ")),
    };
    let all: Vec<&str> = pointed.into_iter().flat_map(words).collect();
    let is_given = is_given || !phrase.contains(heading::opens);
    // `(2 mm)` is a value, and `(C)` a copyright.
    let is_unit = |&(index, word): &(usize, &&str)| {
        let is_value = index > 0
            && cells::is_plain_number(all[index - 1])
            && !all[index - 1].contains(['e', 'E']);
        heading::is_like_unit(word) && !is_value && (is_given || !["C", "F"].contains(word))
    };
    all.iter()
        .enumerate()
        .filter(is_unit)
        .map(|(_, word)| *word)
        .collect()
}

fn mentions_units(text: &str) -> bool {
    words(text).any(|word| word.eq_ignore_ascii_case("unit") || word.eq_ignore_ascii_case("units"))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| {
        c.is_whitespace() || heading::opens(c) || heading::closes(c) || "#,;:=|\"_".contains(c)
    });
    words.filter(|word| word.contains(char::is_alphanumeric))
}
