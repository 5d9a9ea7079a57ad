//! A user's table of a pair potential.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::scattering::Potential;
use crate::math::span;

/// The fewest rows that can describe a core and a tail.
const LEAST_ROWS: usize = 10;
/// The radius of any molecule's core, where V falls to about so many kelvin, lies in this range, m.
const CORE: f64 = 1e3;
const RADII: std::ops::Range<f64> = 1e-12..5e-9;
/// A table whose every |V| is below this is in joules.
const JOULES: f64 = 1e-6;
/// A well between these depths is in eV or hartree. The shallowest between atoms is about 1 K.
const ATOMIC_UNITS: (f64, f64) = (1e-5, 0.2);
/// Fewer different negative values than this are the rounding of a tail, and no well.
const WELL_VALUES: usize = 5;
/// A table must end within this share of its well's depth from zero.
const FADED: f64 = 0.1;
/// The least n of the tail r⁻ⁿ beyond a table.
const SLOWEST_TAIL: f64 = 3.0;

const IN_KELVIN: &str =
    "give V over Boltzmann's constant, in kelvin, or name its unit in the header, as in `V (eV)`";

/// Why a table is no potential.
#[derive(Debug)]
pub struct Flaw {
    /// The row to blame, from 0.
    pub row: usize,
    /// The cause.
    pub cause: String,
    /// The remedy.
    pub hint: &'static str,
}

/// A potential in kelvin against metres. It is a cubic spline of asinh(V/`scale`) in ln r, which
/// follows the steepest core and any well, and goes on as a power of r at both ends.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tabulated {
    /// The file's name.
    pub file: String,
    /// The depth of the well, and at least 1 K.
    scale: f64,
    /// ln r, asinh(V/`scale`), and the slope of the one against the other.
    knots: Vec<[f64; 3]>,
    /// The n of the tail r⁻ⁿ.
    tail: f64,
}

impl Tabulated {
    /// Checks rows of r and V.
    pub fn new(file: &str, rows: &[[f64; 2]]) -> Result<Self, Flaw> {
        check_radii(rows)?;
        // Some tables cap their core at a constant.
        let capped = (rows.windows(2)).take_while(|two| two[0][1] > 0.0 && two[0][1] == two[1][1]);
        let first = capped.count().min(rows.len() - 3);
        let depth = check_energies(rows, first)?;
        let (rows, scale) = (&rows[first..], depth.max(1.0));
        let points: Vec<[f64; 2]> = (rows.iter())
            .map(|[r, value]| [r.ln(), (value / scale).asinh()])
            .collect();
        let [before, last] = [2, 1].map(|back| rows[rows.len() - back]);
        let tail = (before[1] / last[1]).ln() / (last[0] / before[0]).ln();
        Ok(Self {
            file: file.to_owned(),
            scale,
            knots: knots(&points),
            tail: if tail.is_finite() { tail } else { 0.0 }.max(SLOWEST_TAIL),
        })
    }

    /// The same with every second row left out.
    pub(super) fn thinned(&self) -> Self {
        let last = self.knots.len() - 1;
        let kept = (0..last).step_by(2).chain([last]);
        let points: Vec<[f64; 2]> = kept
            .map(|index| [self.knots[index][0], self.knots[index][1]])
            .collect();
        Self {
            knots: knots(&points),
            ..self.clone()
        }
    }

    /// V in the first and in the last row.
    pub(super) fn ends(&self) -> [f64; 2] {
        [0, self.knots.len() - 1].map(|index| self.scale * self.knots[index][1].sinh())
    }
}

impl Potential for Tabulated {
    fn at(&self, r: f64) -> f64 {
        let x = r.ln();
        let next = self.knots.partition_point(|knot| knot[0] <= x);
        let [x0, y0, slope0] = self.knots[next.max(1) - 1];
        let y = match self.knots.get(next) {
            None => return self.scale * y0.sinh() * (self.tail * (x0 - x)).exp(),
            Some(_) if next == 0 => y0 + slope0 * (x - x0),
            Some(&[x1, y1, slope1]) => {
                let (width, rise) = (x1 - x0, y1 - y0);
                let t = (x - x0) / width;
                let bulge = (1.0 - t) * (slope0 * width - rise) - t * (slope1 * width - rise);
                y0 + t * (rise + (1.0 - t) * bulge)
            }
        };
        self.scale * y.sinh()
    }

    fn size(&self) -> f64 {
        let soft = self.knots.iter().find(|knot| knot[1] < 1.0);
        soft.unwrap_or(&self.knots[self.knots.len() - 1])[0].exp()
    }
}

fn knots(points: &[[f64; 2]]) -> Vec<[f64; 3]> {
    let knot = |(index, &[x, y]): (usize, &[f64; 2])| [x, y, slope(points, index)];
    points.iter().enumerate().map(knot).collect()
}

/// The slope of the parabola through a point and its neighbours, limited after Hyman (1983) so
/// that a falling table gives a falling spline. At an end it is the secant.
fn slope(points: &[[f64; 2]], index: usize) -> f64 {
    let interval = |first: usize| {
        let ([x0, y0], [x1, y1]) = (points[first], points[first + 1]);
        (x1 - x0, (y1 - y0) / (x1 - x0))
    };
    let (left_width, left) = interval(index.max(1) - 1);
    let (right_width, right) = interval(index.min(points.len() - 2));
    let parabola = (left * right_width + right * left_width) / (left_width + right_width);
    let most = 3.0 * left.abs().min(right.abs());
    parabola.clamp(-most, most)
}

fn flaw<T>(row: usize, cause: String, hint: &'static str) -> Result<T, Flaw> {
    Err(Flaw { row, cause, hint })
}

fn check_radii(rows: &[[f64; 2]]) -> Result<(), Flaw> {
    if rows.len() < LEAST_ROWS {
        let cause = format!(
            "this table is too short: it has {} rows, and needs at least {LEAST_ROWS}",
            rows.len()
        );
        return flaw(
            0,
            cause,
            "about a hundred, from the core to the tail, are ample",
        );
    }
    if let Some(row) = rows.iter().position(|[r, _]| *r <= 0.0) {
        return flaw(
            row,
            "r must be positive".into(),
            "r is the first column, and V the second",
        );
    }
    if let Some(row) = (1..rows.len()).find(|&row| rows[row][0].ln() <= rows[row - 1][0].ln()) {
        let cause = format!(
            "this table is not sorted: r must increase, but {:e} follows {:e}",
            rows[row][0],
            rows[row - 1][0]
        );
        return flaw(row, cause, "sort the rows by r, and give each r once");
    }
    let core = rows
        .iter()
        .find(|row| row[1] < CORE)
        .unwrap_or(&rows[rows.len() - 1])[0];
    if !RADII.contains(&core) {
        let cause = format!("r is in the wrong unit: the core would have a radius of {core:.1e} m");
        let hint = "give r in metres, or name its unit in the header, as in `r (Å)`";
        return flaw(0, cause, hint);
    }
    Ok(())
}

/// The depth of the well, of a table whose core starts at the row `first`.
fn check_energies(rows: &[[f64; 2]], first: usize) -> Result<f64, Flaw> {
    let (least, most) = span(rows.iter().map(|row| row[1]));
    let (depth, last) = (-least, rows[rows.len() - 1][1]);
    if most > 0.0 && most.max(depth) < JOULES {
        let cause = format!("V is in the wrong unit: it is nowhere above {most:.3e} K");
        return flaw(0, cause, IN_KELVIN);
    }
    let core = rows[first][1];
    if core <= 0.0 || core < most || core <= rows[first + 1][1] {
        let cause =
            "this potential has no repulsive core: V must be positive and greatest at the least r";
        let hint = "go on to smaller r, or leave out the rows where a fitted formula turns over";
        return flaw(0, cause.into(), hint);
    }
    if depth > 0.0 && last.abs() > FADED * depth.max(1.0) {
        let cause = format!(
            "this table is too short: it ends at V = {last:.4} K, and its well is {depth:.4} K deep"
        );
        return flaw(
            rows.len() - 1,
            cause,
            "go on to larger r, until V has died away to zero",
        );
    }
    let negative: HashSet<u64> = (rows.iter().filter(|row| row[1] < 0.0))
        .map(|row| row[1].to_bits())
        .collect();
    if (ATOMIC_UNITS.0..ATOMIC_UNITS.1).contains(&depth) && negative.len() >= WELL_VALUES {
        let row = rows.iter().position(|row| row[1] == least).unwrap_or(0);
        let cause = format!("V is in the wrong unit: its well is only {depth:.3e} K deep");
        return flaw(row, cause, IN_KELVIN);
    }
    Ok(depth)
}
