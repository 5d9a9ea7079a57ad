//! Classical scattering by a pair potential.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt;
use std::sync::OnceLock;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::cross_sections::{self, ROWS, Sections, Table, transfers};
use crate::math::largest;
use crate::math::quadrature::adaptive;

/// Turning points are bracketed on radii that grow by 2 %, from 10⁻⁵ to 10⁴ of a potential's size.
const SCAN_STEP: f64 = 0.02;
const SCAN: std::ops::Range<i32> = -575..460;
/// Impact parameters end where |V| falls below this share of the energy for good. Those beyond
/// would add 10⁻⁵.
const FAINT: f64 = 2e-4;
/// The tolerance and the most halvings of the integral for an angle, in radians,
const ANGLE: (f64, usize) = (2e-4, 9);
/// and of that for a cross-section, relative to the area within which |V| rivals the energy.
const AREA: (f64, usize) = (5e-5, 7);
/// The rows that are computed at once.
const BATCH: usize = 16;

/// The energy of two molecules against their distance, in units of its own.
pub trait Potential: Sync {
    /// V(r).
    fn at(&self, r: f64) -> f64;

    /// A typical radius of its core.
    fn size(&self) -> f64;
}

/// A potential with its cross-sections, each row of which is computed when it is first needed.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Scatterer<P> {
    /// The potential.
    pub potential: P,
    #[serde(skip)]
    memo: OnceLock<Memo>,
}

#[derive(Clone)]
struct Memo {
    /// (r, V) at the radii of [`SCAN`].
    scan: Vec<(f64, f64)>,
    rows: Vec<OnceLock<Sections>>,
}

impl<P> Scatterer<P> {
    /// Computes nothing yet.
    pub const fn new(potential: P) -> Self {
        Self {
            potential,
            memo: OnceLock::new(),
        }
    }
}

impl<P: fmt::Debug> fmt::Debug for Scatterer<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.potential.fmt(formatter)
    }
}

impl<P: Potential> Scatterer<P> {
    /// The depth of its well; zero if it has none.
    pub(super) fn depth(&self) -> f64 {
        largest(self.memo().scan.iter().map(|(_, value)| -value))
    }

    fn memo(&self) -> &Memo {
        self.memo.get_or_init(|| {
            let radii =
                SCAN.map(|step| self.potential.size() * (SCAN_STEP * f64::from(step)).exp());
            Memo {
                scan: radii.map(|r| (r, self.potential.at(r))).collect(),
                rows: vec![OnceLock::new(); ROWS],
            }
        })
    }
}

impl<P: Potential> Table for Scatterer<P> {
    fn row(&self, row: usize) -> Sections {
        let Memo { scan, rows } = self.memo();
        let get = |row: usize| {
            *rows[row].get_or_init(|| {
                Orbits::new(&self.potential, scan, cross_sections::energy(row)).sections()
            })
        };
        // A thermal average goes up the rows, so the next ones are computed beside this one.
        if rows[row].get().is_none() {
            (row..ROWS.min(row + BATCH))
                .into_par_iter()
                .for_each(|row| _ = get(row));
        }
        get(row)
    }
}

/// All trajectories of one energy. That with the impact parameter b turns at the outermost r with
/// r² (1 − V/E) = b². Slow ones have several such r, and orbit where the outermost jumps.
struct Orbits<'a, P> {
    potential: &'a P,
    scan: &'a [(f64, f64)],
    energy: f64,
    /// For each radius of the scan, the greatest b² that gets there. It never falls.
    reaching: Vec<f64>,
}

impl<'a, P: Potential> Orbits<'a, P> {
    fn new(potential: &'a P, scan: &'a [(f64, f64)], energy: f64) -> Self {
        let mut reaching: Vec<f64> = (scan.iter())
            .map(|(r, value)| r * r * (1.0 - value / energy))
            .collect();
        for outer in (1..scan.len()).rev() {
            reaching[outer - 1] = reaching[outer - 1].min(reaching[outer]);
        }
        Self {
            potential,
            scan,
            energy,
            reaching,
        }
    }

    /// π ∫ (1 − Pₙ(cos χ)) d(b²), over the core and then over rings of doubling area.
    fn sections(&self) -> Sections {
        let within = |share: f64| {
            let last = (self.scan.iter()).rposition(|(_, value)| value.abs() > share * self.energy);
            let beyond = last.map_or(0, |last| (last + 1).min(self.scan.len() - 1));
            self.scan[beyond].0.powi(2)
        };
        let (tolerance, end) = (AREA.0 * within(0.5), within(FAINT));
        let integrand = |square: f64| transfers(self.deflection(square).cos());
        let mut sections = Sections::default();
        let mut ring = [0.0, self.turning_point(0.0).powi(2)];
        while ring[0] < end {
            let parts = adaptive(&integrand, ring, tolerance, AREA.1);
            (sections.iter_mut().zip(parts)).for_each(|(sum, part)| *sum += PI * part);
            ring = [ring[1], end.min(2.0 * ring[1])];
        }
        sections
    }

    /// The distance of closest approach for b² = `square`, by the Illinois method.
    fn turning_point(&self, square: f64) -> f64 {
        let outer = self.reaching.partition_point(|&most| most <= square);
        if outer == 0 || outer == self.scan.len() {
            return self.scan[outer.min(self.scan.len() - 1)].0;
        }
        let excess = |(r, value): (f64, f64)| (r, 1.0 - value / self.energy - square / (r * r));
        let [mut old, mut new] = [outer - 1, outer].map(|index| excess(self.scan[index]));
        for _ in 0..60 {
            // Deep in a steep core the secant would crawl, or V overflow.
            let share = match old.1.min(new.1) {
                -10.0.. => new.1 / (new.1 - old.1),
                _ => 0.5,
            };
            let r = new.0 + share * (old.0 - new.0);
            let next = excess((r, self.potential.at(r)));
            if next.1.abs() < 1e-9 {
                return r;
            }
            old = match (next.1 < 0.0) == (new.1 < 0.0) {
                true => (old.0, 0.5 * old.1),
                false => new,
            };
            new = next;
        }
        new.0
    }

    /// The angle χ. With r = r₀/cos θ its integrand is smooth at the turning point r₀, and zero on
    /// a straight path.
    fn deflection(&self, square: f64) -> f64 {
        let closest = self.turning_point(square);
        let at_closest = self.potential.at(closest);
        let kinetic = (self.energy - at_closest).max(f64::MIN_POSITIVE);
        let bend = |theta: f64| {
            let (sin, cos) = theta.sin_cos();
            let gained = (at_closest - self.potential.at(closest / cos)) / (kinetic * sin * sin);
            // The scan can miss the very top of the barrier that an orbit creeps over.
            [2.0 - 2.0 / (1.0 + gained).abs().max(1e-12).sqrt()]
        };
        adaptive(&bend, [0.0, FRAC_PI_2], ANGLE.0, ANGLE.1)[0]
    }
}
