//! The values of `--vary`: lists and ranges.

use boltzmix_case::units;

use crate::output::sweep::Parameter;

/// The most runs in a sweep. Its table and its plot are rewritten after each.
pub const MAX_POINTS: usize = 10_000;
/// The digits that a value within a range keeps, so that 0.1 + 0.2 is 0.3.
const DIGITS: usize = 12;

const RANGE_FORM: &str =
    "a range is FIRST..LAST:COUNT, as in 0..1:11, or 0.01..100:9:log for even ratios";

/// Reads `PATH=V1,V2,…`, in which any value may be a range.
pub fn parameter(text: &str) -> Result<Parameter, String> {
    let (path, list) = (text.split_once('='))
        .ok_or("expected a path and its values, as in initial.knudsen=0.1,1,10")?;
    let items = split(list);
    check_units(&items)?;
    let mut values = Vec::new();
    for item in items {
        values.extend(range(item)?.unwrap_or_else(|| vec![item.into()]));
    }
    Ok(Parameter {
        path: path.trim().into(),
        values,
    })
}

/// Refuses `1,2,5 Torr`, whose unit is meant for all three but would count for the last alone.
fn check_units(items: &[&str]) -> Result<(), String> {
    let Some((last, earlier)) = items.split_last() else {
        return Ok(());
    };
    let unit = quantity(last).map_or("", |own| own.1);
    let numbers: Option<Vec<f64>> = earlier.iter().map(|item| item.parse().ok()).collect();
    let (Some(numbers), Some(scale)) = (numbers, units::Unit::parse(unit)) else {
        return Ok(());
    };
    match numbers
        .into_iter()
        .find(|&number| scale.to_si(number) != number)
    {
        Some(bare) => Err(format!(
            "`{unit}` counts for the last value alone; give each its unit, as in `{} {unit}`",
            rounded(bare)
        )),
        None => Ok(()),
    }
}

/// Splits at the commas that are outside all brackets and quotes.
fn split(list: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let is_separator = |character: char| {
        match character {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && !quoted
    };
    list.trim_end_matches([',', ' '])
        .split(is_separator)
        .map(str::trim)
        .collect()
}

/// The values of a range; `None` if `item` is not meant as one.
fn range(item: &str) -> Result<Option<Vec<String>>, String> {
    let fault = |cause: &str| format!("`{item}` {cause}; {RANGE_FORM}");
    let parts: Vec<&str> = item.split(':').map(str::trim).collect();
    let ends = parts[0].split_once("..");
    let Some(((first, unit), last)) = ends.and_then(|(a, b)| Some((quantity(a)?, b))) else {
        // Other programs disagree on whether the middle of 0:10:100 is a step or an end.
        let is_attempt = parts.len() > 1 && parts[..2].iter().all(|own| quantity(own).is_some());
        return is_attempt.then(|| Err(fault("is not a range"))).transpose();
    };
    let (last, last_unit) = quantity(last)
        .filter(|_| !last.starts_with('.'))
        .ok_or_else(|| fault("has no number after its two dots"))?;
    if !unit.is_empty() && unit != last_unit {
        return Err(fault("needs the same unit at both ends"));
    }
    let count = (parts.get(1).and_then(|count| count.parse().ok()))
        .filter(|count| (2..=MAX_POINTS).contains(count))
        .ok_or_else(|| fault(&format!("needs a count of values from 2 to {MAX_POINTS}")))?;
    let is_log = match parts[2..].join(":").to_lowercase().as_str() {
        "" | "lin" | "linear" => false,
        "log" if first.signum() == last.signum() && first != 0.0 && last != 0.0 => true,
        "log" => return Err(fault("is logarithmic, so it cannot reach or pass zero")),
        _ => return Err(fault("has an unknown spacing")),
    };
    let value = |index: usize| {
        let [before, after] = [index, count - 1 - index].map(|own| own as f64 / (count - 1) as f64);
        let number = match is_log {
            true => first.signum() * first.abs().powf(after) * last.abs().powf(before),
            false => match first * after + last * before {
                zero if zero.abs() < f64::EPSILON * first.abs().min(last.abs()) => 0.0,
                number => number,
            },
        };
        format!("{} {last_unit}", rounded(number)).trim_end().into()
    };
    Ok(Some((0..count).map(value).collect()))
}

/// A finite number, and the unit that may follow it.
fn quantity(text: &str) -> Option<(f64, &str)> {
    let parts = units::split(text).filter(|_| units::is_quantity(text));
    let (number, unit) = parts.unwrap_or((text.trim(), ""));
    let number: f64 = number.parse().ok()?;
    number.is_finite().then_some((number, unit))
}

fn rounded(number: f64) -> String {
    let text = format!("{number:.*e}", DIGITS - 1);
    let number: f64 = text.parse().unwrap_or(number);
    match number == 0.0 || (1e-4..1e7).contains(&number.abs()) {
        true => format!("{number}"),
        false => format!("{number:e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(list: &str) -> Result<Vec<String>, String> {
        parameter(&format!("path={list}")).map(|own| own.values)
    }

    #[test]
    fn commas_in_brackets_and_quotes_do_not_split() {
        assert_eq!(
            values(r#"1, (0,5,0),{"a,(": 1},min(x,2),../a.msh,C:\b.msh,"#).unwrap(),
            [
                "1",
                "(0,5,0)",
                r#"{"a,(": 1}"#,
                "min(x,2)",
                "../a.msh",
                r"C:\b.msh"
            ]
        );
    }

    #[test]
    fn ranges_have_both_ends_and_round_values() {
        for (range, expected) in [
            ("0..0.4:5", "0,0.1,0.2,0.3,0.4"),
            ("0.1..-0.2:4:lin", "0.1,0,-0.1,-0.2"),
            ("1e-6..100:5:log,7", "1e-6,0.0001,0.01,1,100,7"),
            ("-1..-100:3:LOG", "-1,-10,-100"),
            ("1e20..1e21:3:log", "1e20,3.16227766017e20,1e21"),
            ("1 Torr..3 Torr:3", "1 Torr,2 Torr,3 Torr"),
            ("10 .. 30um : 2", "10 um,30 um"),
        ] {
            assert_eq!(values(range).unwrap().join(","), expected);
        }
    }

    #[test]
    fn a_range_in_doubt_is_refused() {
        for (range, cause) in [
            ("0:10:100", "not a range"),
            ("1..10", "count"),
            ("1..10:0.5", "count"),
            ("1..10:1", "count"),
            ("1..10:99999999999", "count"),
            ("1...10:3", "no number"),
            ("1..inf:3", "no number"),
            ("0..10:3:log", "zero"),
            ("1..10:3:cubic", "spacing"),
            ("1 Pa..1 Torr:3", "same unit"),
            ("1,2,5 Torr", "as in `1 Torr`"),
            ("0,20 degC", "last value alone"),
        ] {
            assert!(values(range).unwrap_err().contains(cause), "{range}");
        }
    }
}
