//! Finds the columns of `profiles.csv` in a user's table, in any letter case and any unit.

use std::collections::{HashMap, HashSet};

use boltzmix_core::limits::TEMPERATURE;
use boltzmix_core::math::span;
use csv::StringRecord;

use super::column_names::{Heading, Names, si_unit};
use super::error::{InputError, Result};
use super::sheet::heading::{self, Suffix};
use super::sheet::{Label, Remarks, Sheet};
use super::units::{self, Unit};
use super::wording::quote;

/// A column `t` with no value under this many seconds, nor within the run, is a temperature that
/// has lost its capital.
const LONGEST_TIME: f64 = 1.0;

/// What remarks call the unit of both x and y.
const LENGTHS: [&str; 6] = [
    "length",
    "lengths",
    "position",
    "positions",
    "coordinates",
    "distances",
];

/// A column that has a header.
pub struct Column {
    /// Its place in a row.
    pub index: usize,
    /// As in `profiles.csv`, if it `is_known`; otherwise as written.
    pub name: String,
    pub is_known: bool,
    /// Whether its name is `t`, and yet its values make it a temperature.
    pub is_renamed: bool,
    /// A fault in the heading matters only once the column is read.
    unit: Result<Unit>,
    si: &'static str,
}

/// How surely a heading means its quantity, from most to least. Of several, the surest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// `T`.
    Exact,
    /// `Temperature`, `T (K)`.
    Spelled,
    /// `T_K`.
    Suffixed,
    /// `T (degR)`.
    UnknownUnit,
    /// `T_degR`.
    LikeUnit,
    /// `T_probe`.
    UnknownWord,
}

impl Column {
    /// Refuses a column whose unit is not understood, or whose name another has too.
    pub fn check(&self) -> Result<Unit> {
        self.unit.clone()
    }

    /// Its number in a row, in SI units. The cell may have a unit of its own.
    pub fn number(&self, sheet: &Sheet, row: &StringRecord) -> Result<f64> {
        let unit = self.check()?;
        match units::split(row.get(self.index).unwrap_or_default()) {
            Some((value, own))
                if self.is_known && Unit::parse(own).is_some_and(|own| own != Unit::SI) =>
            {
                let label = Label {
                    text: own.to_owned(),
                    place: sheet.place_of(row),
                };
                let unit = unit_of(&sheet.header[self.index], &label, self.si)?;
                Ok(unit.to_si(label.place.number(value)?))
            }
            _ => Ok(unit.to_si(sheet.number(row, self.index)?)),
        }
    }

    /// The same, or `None` for a gap.
    pub fn value(&self, sheet: &Sheet, row: &StringRecord) -> Result<Option<f64>> {
        (!Sheet::is_gap(row, self.index))
            .then(|| self.number(sheet, row))
            .transpose()
    }

    fn unknown(sheet: &Sheet, index: usize) -> Self {
        Self {
            index,
            name: sheet.header[index].to_owned(),
            is_known: false,
            is_renamed: false,
            unit: Ok(Unit::SI),
            si: "",
        }
    }
}

/// The columns of a sheet about some `species`, in a run that lasts until `end`. If only a heading
/// such as `T_R` could give one of the quantities that are `needed`, its suffix is taken for a unit
/// that is not understood.
pub fn of(sheet: &Sheet, species: &[&str], end: f64, needed: &[&str]) -> Vec<Column> {
    let names = Names::new(species);
    let mut reader = Reader {
        sheet,
        remarks: Remarks::of(sheet, |name| {
            match LENGTHS.contains(&&*name.to_lowercase()) {
                true => Some(LENGTHS[0].to_owned()),
                false => names
                    .heading(name)
                    .filter(|heading| heading.suffix == Suffix::None)
                    .map(|heading| heading.name()),
            }
        }),
        doubts: HashMap::new(),
    };
    // A name as in `profiles.csv` wins over another spelling, such as a count `N` beside `n`.
    let cells: HashSet<&str> = sheet.header.iter().collect();
    let mut headings: Vec<(usize, Heading)> = (sheet.header.iter().enumerate())
        .filter_map(|(index, cell)| Some((index, names.heading(cell)?)))
        .filter(|(index, own)| {
            own.name() == sheet.header[*index]
                || own.is_t() && own.suffix != Suffix::None
                || !cells.contains(&*own.name())
        })
        .collect();
    reader.tell_time_from_temperature(&mut headings, end);
    let claims: Vec<(Claim, &Heading, Column)> = (headings.iter())
        .map(|(index, heading)| {
            let (claim, column) = reader.column(*index, heading);
            (claim, heading, column)
        })
        .collect();

    let mut known = surest(sheet, claims, needed);
    let named = (0..sheet.header.len()).filter(|&index| !sheet.header[index].is_empty());
    named
        .map(|index| {
            known
                .remove(&index)
                .unwrap_or_else(|| Column::unknown(sheet, index))
        })
        .collect()
}

/// The names of the first ten of some columns, for a message.
pub fn listed<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    let names: Vec<String> = columns.take(10).map(|column| quote(&column.name)).collect();
    names.join(", ")
}

/// The column with the surest claim to each name, by its index.
fn surest(
    sheet: &Sheet,
    claims: Vec<(Claim, &Heading, Column)>,
    needed: &[&str],
) -> HashMap<usize, Column> {
    let understood = claims.iter().filter(|claim| claim.0 < Claim::UnknownUnit);
    let given: HashSet<&str> = understood.map(|own| own.1.quantity).collect();
    let mut best: HashMap<String, (Claim, Column)> = HashMap::new();
    for (claim, heading, column) in claims {
        let is_given = given.contains(heading.quantity);
        let is_other_quantity = match claim {
            Claim::LikeUnit => is_given && heading.species.is_none(),
            // `u_mag` and `v_cell` are as far from a velocity's component as they look.
            Claim::UnknownWord => {
                is_given
                    || !needed.contains(&heading.quantity)
                    || ["u", "v", "w"].contains(&&*heading.written.to_lowercase())
            }
            _ => false,
        };
        match best.get_mut(&column.name) {
            _ if is_other_quantity => {}
            Some((other, first)) if *other <= claim => {
                if claim < Claim::UnknownUnit && *other == claim {
                    first.unit = Err(sheet
                        .place
                        .error(format!("duplicate column {}", quote(&column.name))));
                }
            }
            _ => drop(best.insert(column.name.clone(), (claim, column))),
        }
    }
    best.into_values()
        .map(|(_, column)| (column.index, column))
        .collect()
}

struct Reader<'a> {
    sheet: &'a Sheet,
    remarks: Remarks,
    /// By SI unit, what the remarks leave unclear.
    doubts: HashMap<&'static str, Option<InputError>>,
}

impl Reader<'_> {
    /// Each unit that the table gives a column.
    fn labels(&self, index: usize, heading: &Heading) -> Vec<Label> {
        let own = heading.unit().map(|text| Label {
            text,
            place: self.sheet.place.clone(),
        });
        let labels: Vec<Label> = own.into_iter().chain(self.sheet.labels(index)).collect();
        if !labels.is_empty() {
            return labels;
        }
        let length = ["x", "y"].contains(&heading.quantity).then_some(LENGTHS[0]);
        let name = heading.name();
        let keys = [&name, heading.quantity, heading.written]
            .into_iter()
            .chain(length);
        let mut stated = keys.map(|key| self.remarks.stated(key));
        stated
            .find(|labels| !labels.is_empty())
            .unwrap_or_default()
            .to_vec()
    }

    fn column(&mut self, index: usize, heading: &Heading) -> (Claim, Column) {
        let (cell, name, si) = (
            &self.sheet.header[index],
            heading.name(),
            si_unit(heading.quantity),
        );
        let labels = self.labels(index, heading);
        let mut unit = agreed(cell, &labels, |label| unit_of(cell, label, si));
        if labels.is_empty() {
            let doubt = self.doubts.entry(si).or_insert_with(|| {
                let parse = |text: &str| Unit::parse(text).filter(|unit| unit.is_like(si));
                self.remarks.doubt(parse).filter(|_| !si.is_empty())
            });
            unit = doubt.clone().map_or(unit, Err);
        }
        let is_understood = || {
            labels
                .first()
                .is_none_or(|label| unit_of(cell, label, si).is_ok())
        };
        let claim = match heading.suffix {
            Suffix::None if cell == name => Claim::Exact,
            Suffix::None => Claim::Spelled,
            Suffix::Unit(_) if is_understood() => Claim::Spelled,
            Suffix::Unit(_) => Claim::UnknownUnit,
            Suffix::Word(_) if is_understood() => Claim::Suffixed,
            Suffix::Word(_) if heading::is_like_unit(&labels[0].text) => Claim::LikeUnit,
            Suffix::Word(_) => Claim::UnknownWord,
        };
        let is_renamed = heading.written == "t"
            && heading.species.is_none()
            && heading.quantity == "T"
            && labels.is_empty();
        (
            claim,
            Column {
                index,
                name,
                is_known: true,
                is_renamed,
                unit,
                si,
            },
        )
    }

    /// A unit tells the time t from the temperature T. Without one the letter does, or the values
    /// if the header has lost its letter case.
    fn tell_time_from_temperature(&self, headings: &mut [(usize, Heading)], end: f64) {
        let plain = || {
            headings
                .iter()
                .map(|heading| &heading.1)
                .filter(|own| !matches!(own.suffix, Suffix::Word(_)) || own.has_known_unit())
        };
        let has_lost_case = plain().any(|own| !own.written.starts_with(own.quantity))
            || [char::is_uppercase, char::is_lowercase]
                .into_iter()
                .any(|is_of_case| !plain().any(|own| own.written.contains(is_of_case)));
        let values = plain()
            .filter(|own| !["x", "y"].contains(&own.quantity))
            .count();
        let is_placed = plain().any(|own| ["x", "y"].contains(&own.quantity));

        let mut unclear = Vec::new();
        for (at, (index, heading)) in headings.iter_mut().enumerate() {
            if heading.quantity == "t" && heading.species.is_some() {
                heading.quantity = "T";
            } else if heading.is_t() {
                let unit = self
                    .labels(*index, heading)
                    .first()
                    .and_then(|label| Unit::parse(&label.text));
                match (unit, heading.suffix) {
                    // `T_s` is a surface's temperature more often than a time in seconds.
                    (_, Suffix::Word(_)) if heading.quantity == "T" => {}
                    (Some(unit), _) if unit.is_like("s") => heading.quantity = "t",
                    (Some(_), Suffix::Word(_)) if !unit.is_some_and(|part| part.is_like("K")) => {}
                    (Some(_), _) => heading.quantity = "T",
                    (None, Suffix::None) if has_lost_case => unclear.push(at),
                    (None, _) => {}
                }
            }
        }
        let range = |index: usize| {
            let rows = self.sheet.rows();
            span(rows.filter_map(|row| self.sheet.number(&row, index).ok()))
        };
        match unclear[..] {
            [only] => {
                let has = |quantity| {
                    (headings.iter().enumerate()).any(|(at, own)| {
                        at != only
                            && own.1.name() == quantity
                            && !matches!(own.1.suffix, Suffix::Word(_))
                    })
                };
                let (index, heading) = &headings[only];
                let least = range(*index).0;
                let is_time = match heading.quantity {
                    _ if has("T") != has("t") => has("T"),
                    _ if values == 1 && is_placed => false,
                    "T" => least <= end || least < TEMPERATURE.min,
                    _ => least <= end.max(LONGEST_TIME),
                };
                headings[only].1.quantity = if is_time { "t" } else { "T" };
            }
            [one, other] => {
                let [least, other_least] = [one, other].map(|at| range(headings[at].0).0);
                let (time, temperature) = if least <= other_least {
                    (one, other)
                } else {
                    (other, one)
                };
                let are_alike = headings[one].1.quantity == headings[other].1.quantity;
                if are_alike && least.min(other_least) <= end.max(LONGEST_TIME) {
                    (headings[time].1.quantity, headings[temperature].1.quantity) = ("t", "T");
                }
            }
            _ => {}
        }
    }
}

/// The one unit that all `labels` of the column `name` stand for, or else the SI one.
pub fn agreed(
    name: &str,
    labels: &[Label],
    parse: impl Fn(&Label) -> Result<Unit>,
) -> Result<Unit> {
    let Some((first, others)) = labels.split_first() else {
        return Ok(Unit::SI);
    };
    let unit = parse(first)?;
    for other in others {
        if parse(other)? != unit {
            let [name, one, two] = [name, &first.text, &other.text].map(quote);
            return Err(other
                .place
                .error(format!("column {name} has two units, {one} and {two}")));
        }
    }
    Ok(unit)
}

/// The unit that a `label` gives the column `name`.
fn unit_of(name: &str, label: &Label, si: &str) -> Result<Unit> {
    // A header that was put in one letter case takes its units along. Only the SI one is safe to
    // restore, since MM could be mm or Mm.
    let written = match label.text.replace('^', "") {
        plain
            if !si.is_empty()
                && plain.eq_ignore_ascii_case(&si.replace('²', "2").replace('³', "3")) =>
        {
            si
        }
        dash if ["-", "–"].contains(&&*dash) => "1",
        _ => &label.text,
    };
    Unit::of(written, si).map_err(|fault| {
        let message = format!("column {} {}", quote(name), fault.predicate);
        label.place.error(message).with_hint(fault.hint)
    })
}
