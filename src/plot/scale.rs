//! Maps data to places along an axis or a colour bar.

/// Magnitudes above this, or below its inverse, would overflow the arithmetic of the ticks.
const HUGE: f64 = 1e280;
/// A relative spread this small is rounding error, and the data count as constant.
const ROUNDING: f64 = 1e-12;

/// A linear or logarithmic range, never empty.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The lower end; its decimal logarithm on a logarithmic scale.
    pub start: f64,
    /// The upper end, likewise.
    pub end: f64,
    pub log: bool,
}

impl Scale {
    /// The tightest scale that holds those of `values` that can be shown.
    pub fn holding(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let shown = values
            .into_iter()
            .filter_map(|value| coordinate(value, log));
        let (low, high) = shown.fold((HUGE, -HUGE), |(low, high), value| {
            (low.min(value), high.max(value))
        });
        let magnitude = low.abs().max(high.abs());
        let (start, end) = if low > high {
            (0.0, 1.0)
        } else if log && high - low <= ROUNDING * magnitude.max(1.0) {
            (low - 1.0, high + 1.0)
        } else if magnitude < 1.0 / HUGE {
            (-1.0, 1.0)
        } else if high - low <= ROUNDING * magnitude {
            (low - 0.01 * magnitude, high + 0.01 * magnitude)
        } else {
            (low, high)
        };
        Self { start, end, log }
    }

    /// This scale, longer at each end by `fraction` of its length.
    pub fn padded(self, fraction: f64) -> Self {
        let pad = fraction * (self.end - self.start);
        Self {
            start: self.start - pad,
            end: self.end + pad,
            ..self
        }
    }

    /// Where `value` lies, from 0 at the start to 1 at the end, if it can be shown at all.
    pub fn place(self, value: f64) -> Option<f32> {
        coordinate(value, self.log).map(|at| ((at - self.start) / (self.end - self.start)) as f32)
    }
}

fn coordinate(value: f64, log: bool) -> Option<f64> {
    let shown = value.abs() < HUGE && (!log || value > 1.0 / HUGE);
    shown.then(|| if log { value.log10() } else { value })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constant_data_lie_in_the_middle() {
        for (values, log) in [
            ([0.0, 0.0], false),
            ([-273.0, -273.0 + 1e-13], false),
            ([1.0; 2], true),
        ] {
            let place = Scale::holding(values, log).place(values[0]).unwrap();
            assert!((place - 0.5).abs() < 1e-6, "{values:?}");
        }
    }

    #[test]
    fn what_cannot_be_shown_is_left_out() {
        let scale = Scale::holding([f64::NAN, 1e-3, 0.0, -1.0, 10.0, f64::INFINITY], true);
        assert_eq!(scale.place(0.1), Some(0.5));
        assert_eq!(scale.place(0.0), None);
    }
}
