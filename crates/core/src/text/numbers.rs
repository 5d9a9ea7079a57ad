//! Numbers for people to read.

/// At most five significant digits, with an exponent only where it helps.
pub fn number(value: f64) -> String {
    to_digits(value, 5)
}

/// The same with at most so many.
pub fn to_digits(value: f64, digits: usize) -> String {
    let rounded = round(value, digits);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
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
        .find(|&(size, _)| round(value, 5).abs() >= size);
    let (size, prefix) = fitting.unwrap_or(prefixes[0]);
    format!("{} {prefix}{unit}", number(value / size))
}

fn round(value: f64, digits: usize) -> f64 {
    // Adding zero turns −0 into 0.
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value) + 0.0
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
        let times = [0.0, 1.25e-5, 9.999_999e-4, 20.0].map(|time| with_unit(time, "s"));
        assert_eq!(times, ["0 s", "12.5 µs", "1 ms", "20 s"]);
    }
}
