//! Phrases for people to read, on the terminal and in pictures.

use boltzmix_case::{Boundary, Case};
use boltzmix_solver::problem::is_swept;
use boltzmix_solver::solver::{Record, Status};

/// A value of which only the greatest magnitude is known, rounded up to two digits.
pub fn bound(most: f64) -> String {
    let unit = 10f64.powf(most.log10().floor() - 1.0);
    format!("|value| < {:.1e}", (most / unit).ceil() * unit)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_rounded_up() {
        assert_eq!(
            [1.21e-11, 995.0].map(bound),
            ["|value| < 1.3e-11", "|value| < 1.0e3"]
        );
    }
}
