//! Units of measurement, and their conversion to SI.

use boltzmix_core::gas::BOLTZMANN;

use super::wording::{quote, suggest};

/// The powers of length, mass, time and temperature.
type Dimension = [i32; 4];

const NUMBER: Dimension = [0, 0, 0, 0];
const LENGTH: Dimension = [1, 0, 0, 0];
const MASS: Dimension = [0, 1, 0, 0];
const TIME: Dimension = [0, 0, 1, 0];
const TEMPERATURE: Dimension = [0, 0, 0, 1];
const PRESSURE: Dimension = [-1, 1, -2, 0];
const ENERGY: Dimension = [2, 1, -2, 0];

/// One standard atmosphere, Pa.
const ATMOSPHERE: f64 = 101_325.0;
/// The atomic mass unit, kg (CODATA 2018).
pub const DALTON: f64 = 1.660_539_066_60e-27;
/// The freezing point on the Celsius scale, K.
const ICE: f64 = 273.15;

/// Each unit's spellings, its size in SI units and its dimension. These take a prefix. The sizes
/// are exact by definition. A mole is a number, so that `g/mol` is the mass of one molecule.
const METRIC: &[(&[&str], f64, Dimension)] = &[
    (&["m"], 1.0, LENGTH),
    (&["g"], 1e-3, MASS),
    (&["s", "sec"], 1.0, TIME),
    (&["K"], 1.0, TEMPERATURE),
    (&["Pa"], 1.0, PRESSURE),
    (&["bar"], 1e5, PRESSURE),
    (&["Torr", "torr"], ATMOSPHERE / 760.0, PRESSURE),
    (&["N"], 1.0, [1, 1, -2, 0]),
    (&["J"], 1.0, ENERGY),
    (&["eV"], 1.602_176_634e-19, ENERGY),
    (&["cal"], 4.184, ENERGY),
    (&["W"], 1.0, [2, 1, -3, 0]),
    (&["L"], 1e-3, [3, 0, 0, 0]),
    (&["mol"], 6.022_140_76e23, NUMBER),
];

/// Those that take none. The bohr and the hartree are CODATA's of 2018.
#[rustfmt::skip]
const OTHERS: &[(&[&str], f64, Dimension)] = &[
    (&["1", "#"], 1.0, NUMBER),
    (&["%", "mol%", "percent"], 1e-2, NUMBER),
    (&["ppm"], 1e-6, NUMBER),
    (&["metre", "metres", "meter", "meters"], 1.0, LENGTH),
    (&["centimetre", "centimetres", "centimeter", "centimeters"], 1e-2, LENGTH),
    (&["millimetre", "millimetres", "millimeter", "millimeters"], 1e-3, LENGTH),
    (&["micron", "microns", "micrometre", "micrometres", "micrometer", "micrometers"], 1e-6, LENGTH),
    (&["nanometre", "nanometres", "nanometer", "nanometers"], 1e-9, LENGTH),
    (&["\u{c5}", "\u{212b}", "angstrom", "Angstrom"], 1e-10, LENGTH),
    (&["bohr"], 5.291_772_109_03e-11, LENGTH),
    (&["in", "inch", "inches"], 0.0254, LENGTH),
    (&["ft", "feet"], 0.3048, LENGTH),
    (&["u", "amu", "Da"], DALTON, MASS),
    (&["seconds"], 1.0, TIME),
    (&["min"], 60.0, TIME),
    (&["h"], 3600.0, TIME),
    (&["kelvin", "Kelvin", "°K", "degK"], 1.0, TEMPERATURE),
    (CELSIUS, 1.0, TEMPERATURE),
    (FAHRENHEIT, 5.0 / 9.0, TEMPERATURE),
    (&["pascal", "Pascal"], 1.0, PRESSURE),
    (&["atm"], ATMOSPHERE, PRESSURE),
    (&["mmHg"], 133.322_387_415, PRESSURE),
    (&["psi"], 0.453_592_37 * 9.806_65 / (0.0254 * 0.0254), PRESSURE),
    (&["hartree"], 4.359_744_722_207_1e-18, ENERGY),
    (&["g0"], 9.806_65, [1, 0, -2, 0]),
];

#[rustfmt::skip]
const CELSIUS: &[&str] = &["degC", "degc", "DEGC", "°C", "°c", "ºC", "˚C", "℃", "C", "celsius", "Celsius"];
#[rustfmt::skip]
const FAHRENHEIT: &[&str] = &["degF", "degf", "DEGF", "°F", "°f", "ºF", "˚F", "℉", "F", "fahrenheit", "Fahrenheit"];

#[rustfmt::skip]
const PREFIXES: &[(&str, f64)] = &[
    ("", 1.0), ("f", 1e-15), ("p", 1e-12), ("n", 1e-9), ("u", 1e-6), ("\u{b5}", 1e-6), ("\u{3bc}", 1e-6),
    ("m", 1e-3), ("c", 1e-2), ("d", 1e-1), ("h", 1e2), ("k", 1e3), ("M", 1e6), ("G", 1e9),
];

/// What messages call a quantity, and its usual units, of which the first is SI.
#[rustfmt::skip]
const KINDS: &[(&str, &[&str])] = &[
    ("a pure number", &["1", "%", "ppm"]),
    ("a length", &["m", "cm", "mm", "um", "nm", "angstrom", "in"]),
    ("a mass", &["kg", "u", "g/mol"]),
    ("a time", &["s", "ms", "us", "ns", "min"]),
    ("a temperature", &["K", "degC", "degF", "eV"]),
    ("a pressure", &["Pa", "kPa", "mbar", "bar", "Torr", "mTorr", "atm", "psi"]),
    ("a number density", &["1/m^3", "1/cm^3", "mol/m^3"]),
    ("a mass density", &["kg/m^3", "g/cm^3"]),
    ("a speed", &["m/s", "km/s", "km/h"]),
    ("an acceleration", &["m/s^2", "g0"]),
    ("an energy", &["J", "eV"]),
    ("a heat flux", &["W/m^2", "W/cm^2", "kW/m^2"]),
    ("a pressure gradient", &["Pa/m", "mbar/cm", "Torr/cm"]),
    ("a temperature gradient", &["K/m", "K/mm"]),
    ("an inverse length", &["1/m", "1/mm", "%/mm"]),
    ("a viscosity", &["Pa s", "uPa s"]),
    ("a diffusion coefficient", &["m^2/s", "cm^2/s"]),
];

/// Other forms of the signs in a unit.
const SIGNS: [(char, char); 9] = [
    ('¹', '1'),
    ('²', '2'),
    ('³', '3'),
    ('⁴', '4'),
    ('⁻', '-'),
    ('−', '-'),
    ('–', '-'),
    ('[', '('),
    (']', ')'),
];

/// Other ways to write a power or a name, and the plain ones.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 6] = [
    ("**", "^"), ("degrees ", ""), ("deg ", "deg"), ("deg_", "deg"), ("° ", "°"), ("mol %", "%"),
];

/// A unit, as the way from a value in it to the SI one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// Its size.
    pub scale: f64,
    /// Where its scale starts, as that of degrees Celsius does at 273.15 K.
    pub zero: f64,
    dimension: Dimension,
}

/// Why a unit cannot be used.
pub struct Unsuitable {
    /// Its subject is the value, or the column.
    pub predicate: String,
    /// The units to choose from.
    pub hint: String,
}

impl Unit {
    /// That of a plain number.
    pub const SI: Self = Self {
        scale: 1.0,
        zero: 0.0,
        dimension: NUMBER,
    };

    /// The unit `written`, for a quantity whose SI unit is `si`. An energy E may stand for the
    /// temperature E/k.
    pub fn of(written: &str, si: &str) -> Result<Self, Unsuitable> {
        let wanted = Self::parse(si).unwrap_or(Self::SI).dimension;
        let (name, usual) = kind(wanted).unwrap_or(("this quantity", &[]));
        match Self::parse(written) {
            Some(unit) if unit.dimension == wanted => Ok(unit),
            Some(unit) if (unit.dimension, wanted) == (ENERGY, TEMPERATURE) => Ok(Self {
                scale: unit.scale / BOLTZMANN,
                zero: 0.0,
                dimension: wanted,
            }),
            Some(unit) => Err(Unsuitable {
                predicate: format!(
                    "must be {name}, but {} is the unit of {}",
                    quote(written),
                    kind(unit.dimension).map_or("something else", |kind| kind.0)
                ),
                hint: suggest(written, usual),
            }),
            None => Err(Unsuitable {
                predicate: format!("has the unknown unit {}", quote(written)),
                hint: suggest(written, usual),
            }),
        }
    }

    /// A product of powers such as `W/cm^2` or `kg m-3`. All that follows a `/` divides.
    pub fn parse(text: &str) -> Option<Self> {
        let plain = |c| (SIGNS.iter().find(|pair| pair.0 == c)).map_or(c, |pair| pair.1);
        let text: String = text.trim().chars().map(plain).collect();
        let text = (SPELLINGS.iter()).fold(text, |text, (from, to)| text.replace(from, to));
        if text.matches('(').count() != text.matches(')').count() {
            return None;
        }
        let (mut unit, mut names) = (Self::SI, Vec::new());
        for (index, part) in text.split('/').enumerate() {
            let factors = part.split(|c: char| c.is_whitespace() || "*·⋅()".contains(c));
            let mut factors = factors.filter(|factor| !factor.is_empty()).peekable();
            if factors.peek().is_none() && (index > 0 || !text.contains('/')) {
                return None;
            }
            for factor in factors {
                let (name, power) = name_and_power(factor)?;
                let (scale, dimension) = named(name)?;
                let power = if index == 0 { power } else { -power };
                unit.scale *= scale.powi(power);
                (0..4).for_each(|base| unit.dimension[base] += power * dimension[base]);
                names.push(name);
            }
        }
        // Within a product, as in a gradient, degrees are a difference. A product that is a
        // temperature could mean either.
        let has_zero = |name: &&str| CELSIUS.contains(name) || FAHRENHEIT.contains(name);
        if unit.dimension == TEMPERATURE && names.iter().any(has_zero) {
            unit.zero = match names[..] {
                [name] if CELSIUS.contains(&name) => ICE,
                [_] => ICE - 32.0 * unit.scale,
                _ => return None,
            };
        }
        unit.scale.is_normal().then_some(unit)
    }

    /// Whether values in it need no conversion.
    pub fn is_si(self) -> bool {
        (self.scale, self.zero) == (1.0, 0.0)
    }

    /// Whether it measures what the SI unit `si` does.
    pub fn is_like(self, si: &str) -> bool {
        Self::parse(si).is_some_and(|own| own.dimension == self.dimension)
    }

    /// A value in SI units.
    pub fn to_si(self, value: f64) -> f64 {
        match self.is_si() {
            true => value,
            false => rounded(self.scale * value + self.zero),
        }
    }
}

/// To the fifteen digits that an `f64` always keeps, so that 50 um is the same number as 5e-5.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// The number, or the formula in brackets, that `text` starts with, and what follows it.
pub fn split(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let end = if text.starts_with('(') {
        let mut depth = 0;
        1 + text.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        })?
    } else {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-.eE".contains(c));
        // The last letter may be that of `eV`.
        (text[..text.len() - rest.len()].trim_end_matches(['e', 'E'])).len()
    };
    let (value, unit) = text.split_at(end);
    let is_value = value.starts_with('(') || value.parse::<f64>().is_ok();
    (is_value && !unit.is_empty()).then(|| (value, unit.trim_start()))
}

/// Whether `text` is a number and a known unit.
pub fn is_quantity(text: &str) -> bool {
    split(text).is_some_and(|(_, unit)| Unit::parse(unit).is_some())
}

/// An argument of the command line in the SI unit `si`, from a number that may have a unit.
pub fn argument(text: &str, si: &str) -> Result<f64, String> {
    let (value, unit) = match split(text) {
        Some((value, unit)) => (value, Unit::of(unit, si)),
        None => (text.trim(), Ok(Unit::SI)),
    };
    let unit = unit.map_err(|fault| format!("it {}; {}", fault.predicate, fault.hint))?;
    let value = value.parse().map_err(|_| "expected a number")?;
    Ok(unit.to_si(value))
}

/// The numbers of some quantities of one kind in the unit of the first, and that unit.
pub fn in_first_unit<'a>(quantities: &[&'a str]) -> Option<(Vec<f64>, &'a str)> {
    let name = split(quantities.first()?)?.1;
    let first = Unit::parse(name)?;
    let convert = |text: &&str| {
        let (value, unit) = split(text)?;
        let unit = Unit::parse(unit).filter(|unit| unit.dimension == first.dimension)?;
        Some((unit.to_si(value.parse().ok()?) - first.zero) / first.scale)
    };
    Some((quantities.iter().map(convert).collect::<Option<_>>()?, name))
}

fn kind(dimension: Dimension) -> Option<(&'static str, &'static [&'static str])> {
    let is_it = |own: Unit| own.dimension == dimension;
    (KINDS.iter().copied()).find(|(_, units)| Unit::parse(units[0]).is_some_and(is_it))
}

/// The name of the unit in `cm^-3`, `cm^{-3}` or `cm3`, and its power.
fn name_and_power(factor: &str) -> Option<(&str, i32)> {
    if named(factor).is_some() {
        return Some((factor, 1));
    }
    let (name, power) = factor.split_at(factor.find(|c: char| "^-123456789".contains(c))?);
    let power = power.strip_prefix('^').unwrap_or(power);
    let power: i8 = power.trim_matches(['{', '}']).parse().ok()?;
    Some((name, power.into()))
}

/// Letter case matters: mPa is not MPa.
fn named(name: &str) -> Option<(f64, Dimension)> {
    let among = |units: &[(&[&str], f64, Dimension)], name: &str| {
        let row = units.iter().find(|row| row.0.contains(&name))?;
        Some((row.1, row.2))
    };
    among(OTHERS, name).or_else(|| {
        PREFIXES.iter().find_map(|(prefix, factor)| {
            let (scale, dimension) = among(METRIC, name.strip_prefix(prefix)?)?;
            Some((factor * scale, dimension))
        })
    })
}
