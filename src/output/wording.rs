//! Numbers and phrases for people to read, on the terminal and in pictures.

use crate::case::{Boundary, Case};
use crate::flow::Flow;
use crate::problem::is_swept;
use crate::solver::{Record, Status};

/// At most five significant digits, with an exponent only where it helps.
pub fn number(value: f64) -> String {
    let rounded = round(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A value of which only the greatest magnitude is known, rounded up to two digits.
pub fn bound(most: f64) -> String {
    let unit = 10f64.powf(most.log10().floor() - 1.0);
    format!("|value| < {:.1e}", (most / unit).ceil() * unit)
}

/// With an SI prefix, as in "12.5 µs".
pub fn with_unit(value: f64, unit: &str) -> String {
    let prefixes = [
        (1.0, ""),
        (1e-3, "m"),
        (1e-6, "µ"),
        (1e-9, "n"),
        (1e-12, "p"),
    ];
    let fitting = prefixes
        .into_iter()
        .find(|&(size, _)| round(value).abs() >= size);
    let (size, prefix) = fitting.unwrap_or(prefixes[0]);
    format!("{} {prefix}{unit}", number(value / size))
}

/// Where the gas of a flow lies, as in "x from 0 to 0.001 m".
pub fn extent(flow: &Flow) -> String {
    let axes = ["x", "y"].into_iter().zip(flow.bounds());
    let ranges: Vec<String> = axes
        .take(1 + usize::from(flow.is_plane()))
        .map(|(axis, [low, high])| format!("{axis} from {} to {} m", number(low), number(high)))
        .collect();
    ranges.join(" and ")
}

/// A boundary's kind as a case file names it.
pub fn boundary_kind(boundary: &Boundary) -> &'static str {
    match boundary {
        Boundary::Wall(_) => "Wall",
        Boundary::Inflow(_) => "Inflow",
        Boundary::Vacuum => "Vacuum",
        Boundary::Specular => "Specular",
        Boundary::Periodic => "Periodic",
    }
}

/// A duration in words.
pub fn roughly(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{:.0} s", seconds.ceil()),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// A size in MB or GB.
pub fn bytes(count: usize) -> String {
    match count as f64 / 1e6 {
        megabytes @ ..10.0 => format!("{megabytes:.2} MB"),
        megabytes @ ..1e3 => format!("{} MB", megabytes.ceil()),
        megabytes => format!("{:.1} GB", megabytes / 1e3),
    }
}

/// A status as the result files spell it.
pub fn status_name(status: Status) -> String {
    serde_json::json!(status)
        .as_str()
        .unwrap_or_default()
        .into()
}

/// What one iteration of a case is called.
pub fn iteration_name(case: &Case) -> &'static str {
    if is_swept(case) { "sweep" } else { "step" }
}

/// Such as "12 sweeps".
pub fn count_iterations(record: &Record) -> String {
    let plural = if record.iterations == 1 { "" } else { "s" };
    format!(
        "{} {}{plural}",
        record.iterations,
        iteration_name(&record.case)
    )
}

fn round(value: f64) -> f64 {
    // Adding zero turns −0 into 0.
    format!("{value:.4e}").parse().unwrap_or(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!(
            [0.1 + 0.2, -0.0, 1.68e21, -273.15149].map(number),
            ["0.3", "0", "1.68e21", "-273.15"]
        );
        assert_eq!(
            [1.21e-11, 995.0].map(bound),
            ["|value| < 1.3e-11", "|value| < 1.0e3"]
        );
        let times = [0.0, 1.25e-5, 9.999_999e-4, 20.0].map(|time| with_unit(time, "s"));
        assert_eq!(times, ["0 s", "12.5 µs", "1 ms", "20 s"]);
    }
}
