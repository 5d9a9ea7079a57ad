//! Where the CPU collision operator spends its time.

use std::time::{Duration, Instant};

use crate::KernelCost;

/// A part of the operator.
#[derive(Clone, Copy)]
pub enum Part {
    /// Deviations from equilibrium and their spectra.
    Prepare,
    /// Shifts along x.
    ShiftAlong,
    /// Shifts along y and z, the products, and their sums.
    Product,
    /// The transforms of those sums, and their weights.
    Weigh,
    /// Collision frequencies.
    Loss,
    /// The return to velocity space, and the floors.
    Finish,
}

const NAMES: [&str; 6] = [
    "prepare",
    "shift_x",
    "product",
    "accumulate",
    "loss",
    "finish",
];

/// A lap timer that also counts whole grids moved.
pub struct Tally {
    lap_start: Instant,
    totals: [(u64, u64, Duration); NAMES.len()],
}

impl Tally {
    /// Starts the first lap.
    pub fn start() -> Self {
        Self {
            lap_start: Instant::now(),
            totals: Default::default(),
        }
    }

    /// Books the time since the last lap, in which `grids` complex grids were read or written.
    pub fn lap(&mut self, part: Part, grids: u64) {
        let now = Instant::now();
        let (calls, moved, time) = &mut self.totals[part as usize];
        *calls += 1;
        *moved += grids;
        *time += now - self.lap_start;
        self.lap_start = now;
    }

    /// The sums of several tallies, for grids of `volume` points.
    pub fn costs(tallies: &[Self], volume: usize) -> Vec<KernelCost> {
        let cost = |(part, kernel): (usize, &'static str)| {
            let totals = || tallies.iter().map(|tally| tally.totals[part]);
            KernelCost {
                kernel,
                calls: totals().map(|total| total.0).sum(),
                bytes: totals().map(|total| total.1 * 16 * volume as u64).sum(),
                seconds: Some(totals().map(|total| total.2.as_secs_f64()).sum()),
            }
        };
        NAMES.into_iter().enumerate().map(cost).collect()
    }
}
