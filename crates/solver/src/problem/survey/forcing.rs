//! When and how fast the boundaries change.

use boltzmix_case::Case;
use boltzmix_core::math::span;
use boltzmix_core::space::Region;

use super::samples::{sample_sites, sample_times};

/// The time scale of a case's boundary formulas, in seconds.
#[derive(Clone, Debug)]
pub struct Forcing {
    /// The shortest time from one crossing of the middle of a formula's range to the next;
    /// infinite if none crosses twice.
    pub half_period: f64,
    /// The intervals in which some formula changes, in order.
    pub busy: Vec<[f64; 2]>,
}

impl Forcing {
    /// Samples the formulas.
    pub fn of(case: &Case, region: &Region) -> Self {
        let times: Vec<f64> = sample_times(case).collect();
        let (mut half_period, mut changes) = (f64::INFINITY, vec![false; times.len()]);
        let mut signals = Vec::new();
        for (index, boundary) in case.domain.boundaries().into_iter().enumerate() {
            for formula in boundary
                .formulas()
                .into_iter()
                .filter(|formula| formula.varies_in_time())
            {
                let sites = sample_sites(case, region, index, &[formula]).into_iter();
                signals.extend(sites.map(|site| (formula, region.metres(site.place))));
            }
        }
        for (formula, place) in signals {
            let values: Vec<f64> = times.iter().map(|&time| formula.at(place, time)).collect();
            let (low, high) = span(values.iter().copied());
            let above = |index: usize| values[index] > 0.5 * (low + high);
            let crossings: Vec<f64> = (1..times.len())
                .filter(|&index| above(index) != above(index - 1))
                .map(|index| times[index])
                .collect();
            half_period =
                half_period.min(span(crossings.windows(2).map(|pair| pair[1] - pair[0])).0);
            for (changes, pair) in changes.iter_mut().zip(values.windows(2)) {
                *changes |= (pair[1] - pair[0]).abs() > 1e-9 * (high - low);
            }
        }
        let mut busy: Vec<[f64; 2]> = Vec::new();
        for (interval, _) in times
            .windows(2)
            .zip(changes)
            .filter(|(_, changes)| *changes)
        {
            match busy.last_mut() {
                Some(last) if last[1] == interval[0] => last[1] = interval[1],
                _ => busy.push([interval[0], interval[1]]),
            }
        }
        Self { half_period, busy }
    }
}
