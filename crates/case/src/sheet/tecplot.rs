//! Tecplot's text files: `VARIABLES = "x" "T"`, then zones with a point on each line.

use std::ops::Range;

use csv::StringRecord;

use super::cells::{self, Delimiter};
use super::header::{MAX_PREAMBLE_LINES, end_of, start_of, without_label};
use super::heading;
use crate::error::Result;
use crate::text::Place;

/// The records that may follow the variables, besides `NAME=value`.
const KEYWORDS: [&str; 8] = [
    "ZONE",
    "TITLE",
    "VARIABLES",
    "FILETYPE",
    "TEXT",
    "AUXDATA",
    "DATASETAUXDATA",
    "VARAUXDATA",
];

const ONE_POINT_A_LINE: &str = "save it with DATAPACKING=POINT, one point on each line";

/// The table in such a file.
pub struct Tecplot<'a> {
    /// The record that names the variables.
    pub line: &'a str,
    pub names: StringRecord,
    /// The bytes of the points of each zone.
    pub zones: Vec<Range<usize>>,
}

/// The records above a run of numbers, and the lines of those.
#[derive(Default)]
struct Zone<'a> {
    records: Vec<&'a str>,
    lines: Vec<&'a str>,
}

impl<'a> Tecplot<'a> {
    /// `None` if the file at `start` is of another kind.
    pub fn find(start: &'a Place) -> Result<Option<Self>> {
        let text = start.rest();
        let mut lines = text.lines().take(MAX_PREAMBLE_LINES).map(str::trim);
        let Some((line, list)) = lines.find_map(|line| Some((line, variables(line)?))) else {
            return Ok(None);
        };
        let below = text[end_of(text, line)..].lines().map(str::trim);
        let mut below = below
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .peekable();
        let mut names = names_in(list);
        while let Some(more) = below.next_if(|line| !is_record(line) && !is_point(line)) {
            names.extend(&names_in(more));
        }
        let mut zones = vec![Zone::default()];
        for line in below {
            if variables(line).is_some_and(|variable| variable != list) {
                return Err(start
                    .of(line)
                    .error("a second table, with other variables, starts here"));
            }
            if is_record(line) && zones.last().is_some_and(|zone| !zone.lines.is_empty()) {
                zones.push(Zone::default());
            }
            let zone = zones.last_mut().expect("there is a first zone");
            match is_record(line) {
                true => zone.records.push(line),
                false => zone.lines.push(line),
            }
        }
        zones.retain(|zone| !zone.lines.is_empty());
        let time = zones.first().map(|zone| zone.value(&["SOLUTIONTIME"]));
        if let Some(later) = zones
            .iter()
            .find(|zone| Some(zone.value(&["SOLUTIONTIME"])) != time)
        {
            let error = start
                .of(later.records[0])
                .error("this Tecplot zone is of another time than the first");
            return Err(error.with_hint("save one time alone, or give the times as a variable `t`"));
        }
        let zones = zones
            .iter()
            .map(|zone| zone.points(start))
            .collect::<Result<_>>()?;
        Ok(Some(Self { line, names, zones }))
    }
}

impl Zone<'_> {
    /// What the zone's records give for one of some `keys`, in upper case.
    fn value(&self, keys: &[&str]) -> Option<String> {
        let records = self.records.join(" ").to_uppercase();
        let words =
            cells::outside_quotes(&records, |c| c == '=' || Delimiter::BlanksOrCommas.is(c));
        let mut words = words.filter(|word| !word.is_empty());
        words.find(|word| keys.contains(word))?;
        words.next().map(str::to_owned)
    }

    /// The bytes of its points. The elements of a finite-element zone follow them.
    fn points(&self, start: &Place) -> Result<Range<usize>> {
        let place = start.of(self.records.first().unwrap_or(&self.lines[0]));
        if (self.value(&["F", "DATAPACKING"])).is_some_and(|packing| packing.contains("BLOCK")) {
            let error = place.error("this Tecplot zone is in BLOCK format, which is not read");
            return Err(error.with_hint(ONE_POINT_A_LINE));
        }
        let count = |keys: &[&str]| self.value(keys)?.parse::<usize>().ok();
        let sides = ["I", "J", "K"].into_iter().filter_map(|key| count(&[key]));
        let found = self.lines.len();
        let (points, elements) = match count(&["N", "NODES"]) {
            Some(nodes) => (
                nodes,
                count(&["E", "ELEMENTS"]).unwrap_or(found.saturating_sub(nodes)),
            ),
            None => (sides.reduce(usize::saturating_mul).unwrap_or(found), 0),
        };
        let lines = points.saturating_add(elements);
        if points == 0 || lines != found {
            let message =
                format!("this Tecplot zone should have {lines} lines of numbers, but has {found}");
            return Err(place.error(message).with_hint(ONE_POINT_A_LINE));
        }
        let text = start.rest();
        Ok(start_of(text, self.lines[0])..end_of(text, self.lines[points - 1]))
    }
}

/// The list in `VARIABLES = …`.
fn variables(line: &str) -> Option<&str> {
    let list = without_label(line, &["VARIABLES"])?;
    line[..start_of(line, list)].contains('=').then_some(list)
}

fn names_in(list: &str) -> StringRecord {
    let groups = heading::outside_brackets(list, |c| c == ',');
    let names = groups.into_iter().flat_map(heading::between_blanks);
    names.map(cells::unquoted).collect()
}

fn is_record(line: &str) -> bool {
    let (word, rest) = heading::name_and_rest(line.trim_start_matches([',', ' ']));
    KEYWORDS.iter().any(|own| own.eq_ignore_ascii_case(word))
        || !word.is_empty() && rest.trim_start().starts_with('=')
}

fn is_point(line: &str) -> bool {
    Delimiter::BlanksOrCommas
        .split(line)
        .iter()
        .any(cells::is_plain_number)
}
