//! Reads a table of density, velocity and temperature to start from.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use boltzmix_core::limits::{
    Bounds, DENSITY, FRACTION, MASS_DENSITY, MAX_START_ROWS, PLACE, PRESSURE, TEMPERATURE, VELOCITY,
};
use boltzmix_core::math::{largest, span};
use boltzmix_core::space::{Dimension, Point};
use csv::StringRecord;

use super::columns::{self, Column};
use super::error::Result;
use super::formula::{Interpolant, Table};
use super::sheet::Sheet;
use super::text::Place;
use super::wording::{number, out_of_bounds, quote};
use super::{Formula, column_names};

const AXES: [&str; 2] = ["x", "y"];

/// The quantities that a start is made of.
const QUANTITIES: [(&str, Bounds); 8] = [
    ("n", DENSITY),
    ("p", PRESSURE),
    ("rho", MASS_DENSITY),
    ("conc", FRACTION),
    ("T", TEMPERATURE),
    ("ux", VELOCITY),
    ("uy", VELOCITY),
    ("uz", VELOCITY),
];

/// How far the domain may reach beyond the rows, over their spacing. The centres of cells leave a
/// half, and up to 0.71 in a corner.
const MOST_OVERHANG: f64 = 0.75;
/// A table that is this many times as wide as the domain may be in another unit.
const TOO_WIDE: f64 = 5.0;
/// A velocity that stays under this is the rounding of an earlier result, m/s. It would cost the
/// run its symmetry.
const AT_REST: f64 = 1e-9;

/// One row: its place in the file and in the gas, and its cells.
type Row = (Place, Point, StringRecord);

/// A table whose rows cover a domain.
pub struct StartTable {
    file: String,
    sheet: Sheet,
    /// By name, each known column, and its values once they are asked for.
    columns: HashMap<String, (Column, OnceCell<Result<Formula>>)>,
    rows: Vec<Row>,
    places: [Vec<f64>; 2],
    interpolant: Arc<Interpolant>,
}

impl StartTable {
    /// The table in the file at `start`, about some `species`, for a domain with these samples.
    pub fn parse(
        file: &str,
        start: &Place,
        species: &[&str],
        (dimension, domain): (Dimension, &[Point]),
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let axes = &AXES[..dimension.coordinates()];
        let is_header = |row: &StringRecord| {
            row.len() > 1 && row.iter().any(|cell| column_names::names(cell, axes))
        };
        let sheet = Sheet::find(start, is_header)?.ok_or_else(|| {
            (start.error("this table has no header with a column `x`")).with_hint(format!(
                "name the columns as in profiles.csv: {},n,ux,T",
                axes.join(",")
            ))
        })?;
        warnings.extend_from_slice(&sheet.warnings);
        let needed = [axes, &QUANTITIES.map(|quantity| quantity.0)].concat();
        let (columns, unknown): (Vec<Column>, Vec<Column>) =
            (columns::of(&sheet, species, 0.0, &needed).into_iter()).partition(|own| own.is_known);
        let table = &sheet.place;
        warnings.extend((!unknown.is_empty()).then(|| {
            let names = columns::listed(unknown.iter());
            format!("{table}: these are no columns of profiles.csv, and are skipped: {names}")
        }));
        warnings.extend((columns.iter().any(|column| column.is_renamed)).then(|| {
            format!(
                "{table}: by its values, column `t` is taken as a temperature; a time is `t (s)`"
            )
        }));

        let mut rows = latest_rows(&sheet, &columns, axes, warnings)?;
        let varies = [0, 1].map(|axis| rows.iter().any(|row| row.1[axis] != rows[0].1[axis]));
        arrange(&mut rows, varies)?;
        let places = [0, 1].map(|axis| {
            let places = rows.iter().map(|row| row.1[axis]);
            places.filter(|_| varies[axis]).collect()
        });
        let interpolant = Interpolant::new(&places).ok_or_else(|| {
            (sheet
                .place
                .error("the rows of this table span no part of the domain"))
            .with_hint("give two places or more along an axis, or three that are not in line")
        })?;
        let table = Self {
            file: file.to_owned(),
            sheet,
            columns: (columns.into_iter())
                .map(|column| (column.name.clone(), (column, OnceCell::new())))
                .collect(),
            rows,
            places,
            interpolant: Arc::new(interpolant),
        };
        table.check_cover(domain, warnings)?;
        Ok(table)
    }

    /// Where its header is.
    pub fn place(&self) -> &Place {
        &self.sheet.place
    }

    /// Whether it has a column of a quantity, for a species or for the mixture.
    pub fn has(&self, quantity: &str, species: Option<&str>) -> bool {
        self.columns
            .contains_key(&column_names::name(quantity, species))
    }

    /// The column of one of [`QUANTITIES`], for a species or for the mixture.
    pub fn formula(&self, quantity: &str, species: Option<&str>) -> Result<Option<Formula>> {
        let column = self.columns.get(&column_names::name(quantity, species));
        let bounds = QUANTITIES.iter().find(|own| own.0 == quantity);
        let read = |((column, formula), &(_, bounds)): (&(_, OnceCell<_>), _)| {
            formula.get_or_init(|| self.read(column, bounds)).clone()
        };
        column.zip(bounds).map(read).transpose()
    }

    fn read(&self, column: &Column, bounds: Bounds) -> Result<Formula> {
        let value = |row: &Row| bounded(&self.sheet, &row.2, column, bounds);
        let values: Vec<f64> = self.rows.iter().map(value).collect::<Result<_>>()?;
        if bounds.unit == VELOCITY.unit && largest(values.iter().map(|value| value.abs())) < AT_REST
        {
            return Ok(Formula::constant(0.0));
        }
        if values.iter().all(|&value| value == values[0]) {
            return Ok(Formula::constant(values[0]));
        }
        let table = Table {
            file: self.file.clone(),
            column: column.name.clone(),
            places: self.places.clone(),
            values,
        };
        Ok(Formula::tabulated(
            Arc::new(table),
            Arc::clone(&self.interpolant),
        ))
    }

    fn check_cover(&self, domain: &[Point], warnings: &mut Vec<String>) -> Result<()> {
        let axes = || (0..2).filter(|&axis| !self.places[axis].is_empty());
        let own = |axis: usize| span(self.places[axis].iter().copied());
        let needed = |axis: usize| span(domain.iter().map(|place| place[axis]));
        let describe = |range: &dyn Fn(usize) -> (f64, f64)| {
            let of_axis = |axis| {
                let (low, high) = range(axis);
                format!("{} from {} to {} m", AXES[axis], number(low), number(high))
            };
            axes().map(of_axis).collect::<Vec<_>>().join(" and ")
        };
        let extents = format!(
            "it has {}, and the domain {}",
            describe(&own),
            describe(&needed)
        );
        let units = "places are in metres, unless the header says otherwise, as in `x (mm)`";
        if (domain.iter()).any(|&place| self.interpolant.at(place).overhang > MOST_OVERHANG) {
            let message = format!("this table does not cover the domain: {extents}");
            return Err(self.place().error(message).with_hint(units));
        }
        let width = |(low, high): (f64, f64)| high - low;
        if axes().all(|axis| width(own(axis)) > TOO_WIDE * width(needed(axis))) {
            let table = self.place();
            warnings.push(format!(
                "{table}: little of this table is used: {extents}; {units}"
            ));
        }
        Ok(())
    }
}

/// The rows of the last time, if there are several. One that has a place and no value is outside
/// the gas, as `probe` writes it.
fn latest_rows(
    sheet: &Sheet,
    columns: &[Column],
    axes: &[&str],
    warnings: &mut Vec<String>,
) -> Result<Vec<Row>> {
    let named = |name: &str| columns.iter().find(|column| column.name == name);
    let (time, axes): (_, Vec<_>) = (named("t"), axes.iter().map(|axis| named(axis)).collect());
    let is_value = |own: &&Column| !["t", "x", "y"].contains(&&*own.name);
    let values: Vec<&Column> = columns.iter().filter(is_value).collect();
    let (mut rows, mut times) = (Vec::new(), span([]));
    let mut outside = Vec::new();
    for row in sheet.rows() {
        sheet.check_length(&row)?;
        let now = time.map_or(Ok(0.0), |column| column.number(sheet, &row))?;
        if now > times.1 {
            rows.clear();
            outside.clear();
        }
        times = (times.0.min(now), times.1.max(now));
        if now < times.1 {
            continue;
        }
        let mut reached = values.iter().take_while(|value| value.index < row.len());
        if !values.is_empty() && reached.all(|own| Sheet::is_gap(&row, own.index)) {
            outside.push(sheet.place_of(&row));
            continue;
        }
        let mut place = [0.0; 2];
        for (part, column) in place.iter_mut().zip(&axes) {
            *part = column.map_or(Ok(0.0), |column| bounded(sheet, &row, column, PLACE))?;
        }
        if rows.len() == MAX_START_ROWS {
            let message = format!("this table is over the limit of {MAX_START_ROWS} rows");
            return Err(sheet.place_of(&row).error(message));
        }
        rows.push((sheet.place_of(&row), place, row));
    }
    warnings.extend(outside.first().map(|first| {
        let count = outside.len();
        format!("{first}: this row has no values, and is skipped; the table has {count} like it")
    }));
    warnings.extend((times.0 < times.1).then(|| {
        let (table, last) = (&sheet.place, number(times.1));
        format!("{table}: this table has several times; the last, t = {last} s, is the start")
    }));
    Ok(rows)
}

/// Sorts the rows by place. Only a table that is in order along one axis can say which side of a
/// jump a row is on, so no other may have a place twice.
fn arrange(rows: &mut Vec<Row>, varies: [bool; 2]) -> Result<()> {
    rows.dedup_by(|one, other| one.2 == other.2);
    if rows.is_sorted_by(|one, next| one.1 >= next.1) {
        rows.reverse();
    }
    let may_jump = varies != [true; 2] && rows.is_sorted_by_key(|row| row.1);
    rows.sort_by(|one, other| one.1.partial_cmp(&other.1).expect("places are finite"));
    rows.dedup_by(|one, other| one.2 == other.2);
    let mut runs = rows.windows(2 + usize::from(may_jump));
    match runs.find(|run| run[0].1 == run[run.len() - 1].1) {
        Some([.., last]) => Err((last
            .0
            .error("another row has this place, with other values"))
        .with_hint("only a table in order along one axis may have a place twice, for a jump")),
        _ => Ok(()),
    }
}

fn bounded(sheet: &Sheet, row: &StringRecord, column: &Column, bounds: Bounds) -> Result<f64> {
    let value = column.number(sheet, row)?;
    if !bounds.contains(value) {
        let message = format!("{} {}", quote(&column.name), out_of_bounds(value, bounds));
        return Err(sheet.place_of(row).error(message));
    }
    Ok(value)
}
