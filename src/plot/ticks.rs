//! Chooses the ticks of a scale and words their labels.

use super::label::{Label, Level, Quantity};
use super::scale::Scale;

/// Tick labels longer than this give up their common part to the axis title.
const MAX_DIGITS: i32 = 7;
/// Leading powers of ten that are written out in full.
const PLAIN_POWERS: std::ops::RangeInclusive<i32> = -2..=4;
/// Keeps a tick that rounding has pushed just off the end, in steps.
const SLACK: f64 = 1e-6;

/// The marks along a scale, at places from 0 to 1.
#[derive(Debug, Default)]
pub struct Ticks {
    pub major: Vec<(f32, Label)>,
    pub minor: Vec<f32>,
    /// What was subtracted from every label, as it reads in the title.
    offset: Label,
    /// The power of ten that every label was divided by.
    power: i32,
}

impl Ticks {
    /// Round ticks with at most about `intervals` gaps, none narrower than `min_step`.
    pub fn new(scale: Scale, intervals: usize, min_step: f64) -> Self {
        let intervals = intervals.max(2) as f64;
        if !scale.log {
            Self::even(scale, [scale.start, scale.end], intervals, min_step)
        } else if scale.end - scale.start < 1.0 {
            let ends = [scale.start, scale.end].map(|power| 10f64.powf(power));
            Self::even(scale, ends, intervals, min_step)
        } else {
            Self::decades(scale, intervals)
        }
    }

    /// The title of the axis, such as "T − 273 (10⁻⁶ K)".
    pub fn title(&self, quantity: &Quantity) -> Label {
        let unit = quantity.unit.clone();
        let name = quantity.name.clone().then(self.offset.clone());
        let scaled_unit = match (self.power, unit.is_empty()) {
            (0, true) => return name,
            (0, false) => unit,
            (power, true) => power_of_ten(power),
            (power, false) => power_of_ten(power).then(" ").then(unit),
        };
        name.then(" (").then(scaled_unit).then(")")
    }

    fn even(scale: Scale, [low, high]: [f64; 2], intervals: f64, min_step: f64) -> Self {
        let (digit, step_power) = round_step(((high - low) / intervals).max(min_step));
        let unit = 10f64.powi(step_power);
        // Counted in whole units, so that labels carry no rounding error.
        let counts: Vec<i64> = multiples(low / unit, high / unit, digit).collect();
        let largest = |base: i64| counts.iter().map(|n| (n - base).abs()).max().unwrap_or(0);
        let base = if digits(largest(0)) > MAX_DIGITS {
            roundest(&counts)
        } else {
            0
        };
        let power = common_power(largest(base), step_power);
        let major = counts.iter().filter_map(|&count| {
            let label = decimal(count - base, step_power - power);
            Some((scale.place(count as f64 * unit)?, label.into()))
        });
        Self {
            major: major.collect(),
            minor: Vec::new(),
            offset: offset(base, step_power),
            power,
        }
    }

    fn decades(scale: Scale, intervals: f64) -> Self {
        let span = scale.end - scale.start;
        let (digit, power) = round_step((span / (intervals + 2.0)).max(1.0));
        let stride = digit * 10i64.pow(power as u32);
        let few_decades = multiples(scale.start, scale.end, 1).count() < 2;
        let mut ticks = Self::default();
        for decade in scale.start.floor() as i32..=scale.end.ceil() as i32 {
            for digit in 1..=if stride == 1 { 9 } else { 1 } {
                let place = scale.place(f64::from(digit) * 10f64.powi(decade));
                let Some(place) = place.filter(|place| (-1e-6..=1.000_001).contains(place)) else {
                    continue;
                };
                if few_decades && [1, 2, 5].contains(&digit) {
                    ticks.major.push((place, number(digit.into(), decade)));
                } else if digit == 1 && i64::from(decade) % stride == 0 {
                    ticks.major.push((place, power_of_ten(decade)));
                } else if stride <= 5 {
                    ticks.minor.push(place);
                }
            }
        }
        ticks
    }
}

/// The least of 1, 2 or 5 times a power of ten that reaches `least`: the digit and the power.
fn round_step(least: f64) -> (i64, i32) {
    let power = least.log10().floor() as i32;
    let lead = least / 10f64.powi(power);
    let digit = [1, 2, 5]
        .into_iter()
        .find(|&digit| digit as f64 + SLACK >= lead);
    digit.map_or((1, power + 1), |digit| (digit, power))
}

fn multiples(low: f64, high: f64, step: i64) -> impl Iterator<Item = i64> {
    let first = (low / step as f64 - SLACK).ceil() as i64;
    let last = (high / step as f64 + SLACK).floor() as i64;
    (first..=last).map(move |index| index * step)
}

fn digits(count: i64) -> i32 {
    count.unsigned_abs().checked_ilog10().unwrap_or(0) as i32 + 1
}

fn trailing_zeros(count: i64) -> u32 {
    (1..digits(count) as u32)
        .take_while(|&zeros| count % 10i64.pow(zeros) == 0)
        .count() as u32
}

/// A short number near `counts`: the roundest within a hundred times their spread.
fn roundest(counts: &[i64]) -> i64 {
    let first = counts[0];
    let unit = 10i64.pow(digits(counts[counts.len() - 1] - first) as u32 + 1);
    (first + unit / 2).div_euclid(unit) * unit
}

/// The power of ten to take out of `count` × 10^`power`; 0 if it reads well without.
fn common_power(count: i64, power: i32) -> i32 {
    let leading = digits(count) - 1 + power;
    if PLAIN_POWERS.contains(&leading) {
        0
    } else {
        leading
    }
}

/// `count` × 10^`power` in plain digits.
fn decimal(count: i64, power: i32) -> String {
    let decimals = (-power).max(0) as usize;
    format!("{:.decimals$}", count as f64 * 10f64.powi(power)).replace('-', "−")
}

/// `count` × 10^`power` in plain digits or in scientific notation, whichever reads better.
fn number(count: i64, power: i32) -> Label {
    let zeros = trailing_zeros(count);
    let (count, power) = (count / 10i64.pow(zeros), power + zeros as i32);
    match common_power(count, power) {
        0 => decimal(count, power).into(),
        common if count == 1 => power_of_ten(common),
        common => Label::from(decimal(count, power - common))
            .then("×")
            .then(power_of_ten(common)),
    }
}

fn offset(count: i64, power: i32) -> Label {
    match count {
        0 => Label::default(),
        _ => Label::from(if count > 0 { " − " } else { " + " }).then(number(count.abs(), power)),
    }
}

fn power_of_ten(power: i32) -> Label {
    Label::from("10").then(Label::at(Level::Superscript, &decimal(power.into(), 0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_axis(ends: [f64; 2], log: bool, labels: &'static str, title: &'static str) {
        let ticks = Ticks::new(Scale::holding(ends, log), 5, 0.0);
        let found: Vec<_> = ticks.major.iter().map(|(_, label)| label.clone()).collect();
        assert_eq!(
            found,
            labels.split(' ').map(Label::math).collect::<Vec<_>>()
        );
        assert_eq!(ticks.title(&Quantity::new("T", "K")), Label::math(title));
    }

    #[test]
    fn ordinary_numbers_are_written_out() {
        assert_axis([-50.0, 50.0], false, "−40 −20 0 20 40", "T (K)");
        assert_axis(
            [273.0001, 273.0005],
            false,
            "273.0001 273.0002 273.0003 273.0004 273.0005",
            "T (K)",
        );
    }

    #[test]
    fn a_common_power_goes_to_the_title() {
        assert_axis(
            [0.0, 1e-9],
            false,
            "0.0 0.2 0.4 0.6 0.8 1.0",
            "T (10^{−9} K)",
        );
        assert_axis([1.6e22, 1.72e22], false, "1.60 1.65 1.70", "T (10^{22} K)");
    }

    #[test]
    fn nearly_constant_data_get_an_offset() {
        assert_axis(
            [273.0 - 1.5e-7, 273.0 + 2.5e-7],
            false,
            "−1 0 1 2",
            "T − 273 (10^{−7} K)",
        );
        let ends = [-2e21 - 2.5e12, -2e21 + 1.5e12];
        assert_axis(ends, false, "−2 −1 0 1", "T + 2×10^{21} (10^{12} K)");
    }

    #[test]
    fn logarithmic_ticks_suit_the_span() {
        assert_axis([0.01, 10.0], true, "10^{−2} 10^{−1} 10^0 10^1", "T (K)");
        assert_axis(
            [1e-9, 1e22],
            true,
            "10^{−5} 10^0 10^5 10^{10} 10^{15} 10^{20}",
            "T (K)",
        );
        assert_axis([1.5, 60.0], true, "2 5 10 20 50", "T (K)");
        assert_axis([20.0, 50.0], true, "20 30 40 50", "T (K)");
    }

    #[test]
    fn every_range_gets_a_few_distinct_short_labels() {
        for power in (-250..250).step_by(7) {
            for (spread, log) in (-45..20).flat_map(|s| [(s, false), (s, true)]) {
                let low = 1.2345 * 10f64.powi(power);
                let ends = [low, low * (1.0 + 1.9f64.powi(spread))];
                let major = Ticks::new(Scale::holding(ends, log), 6, 0.0).major;
                assert!((2..=9).contains(&major.len()), "{ends:?} {log}");
                assert!(
                    major
                        .windows(2)
                        .all(|pair| pair[0].0 < pair[1].0 && pair[0].1 != pair[1].1)
                );
                let fits = |(place, label): &(f32, Label)| {
                    (place - 0.5).abs() < 0.51 && label.0.len() <= 10
                };
                assert!(major.iter().all(fits), "{ends:?} {log}");
            }
        }
    }
}
