//! How well the nodes of a plane's boundaries follow the formulas there. A heater that lies
//! between two nodes is lost on a run and its companion alike, so no estimate would show it.

use boltzmix_case::{Case, Formula};
use boltzmix_core::limits::MAX_CELLS;
use boltzmix_core::math::polynomial::lagrange;
use boltzmix_core::math::quadrature::{composite, gauss_lobatto};
use boltzmix_core::math::span;
use boltzmix_core::space::{Edge, Geometry, Point, minus, norm};

use crate::problem::survey::samples::close_times;
use crate::problem::{Numerics, Problem};

/// The least panels in which a boundary is looked at, each by a Gauss rule of two points.
const PANELS: f64 = 1000.0;
/// Nodes lie this share of a side inside it, so that a jump at its end is no misfit.
const INSIDE: f64 = 1e-7;
/// The share of the accuracy that a first mesh leaves to the misfit, and the most lines it adds.
const SHARE_OF_ACCURACY: f64 = 0.5;
const MOST_LINES: usize = 60;
/// The weight of the misfit within a side against that of its integral. The gas blurs the first.
const SHAPE: f64 = 0.05;
/// A formula that varies by less than this share of its value is constant but for rounding.
const ROUNDING: f64 = 1e-9;

/// The formula that the nodes follow worst.
pub struct Misfit {
    /// Its boundary.
    pub boundary: usize,
    /// Its error, summed over the sides, against its whole departure from its median.
    pub error: f64,
    /// The place on its worst side where it jumps, or else that side's middle, m.
    pub place: Point,
    /// The mesh line through that place.
    line: Option<(usize, f64)>,
}

impl Problem {
    /// `None` if no boundary's formula varies along it.
    pub fn misfit(&self) -> Option<Misfit> {
        self.numerics
            .misfit(&self.case, self.case.domain.geometry()?)
    }
}

impl Numerics {
    /// With mesh lines added on the jumps of the boundaries' formulas, and where they bend.
    pub(in crate::problem) fn following_boundaries(
        mut self,
        case: &Case,
        geometry: &Geometry,
        accuracy: f64,
    ) -> Self {
        for _ in 0..MOST_LINES {
            let misfit = self.misfit(case, geometry);
            let line = misfit.filter(|misfit| misfit.error > SHARE_OF_ACCURACY * accuracy);
            let (Some((axis, at)), Some(lines)) = (line.and_then(|own| own.line), &mut self.lines)
            else {
                break;
            };
            let elements = self.elements + lines[1 - axis].len() - 1;
            if elements > MAX_CELLS {
                break;
            }
            let index = lines[axis].partition_point(|&line| line < at);
            lines[axis].insert(index, at);
            self.elements = elements;
        }
        self
    }

    fn misfit(&self, case: &Case, geometry: &Geometry) -> Option<Misfit> {
        let (boundaries, times) = (case.domain.boundaries(), close_times(case));
        let mut edges = vec![Vec::new(); boundaries.len()];
        for edge in geometry.edges(&self.lines.clone().unwrap_or_default(), self.splits) {
            edges[edge.boundary].push(edge);
        }
        let mut misfits = Vec::new();
        for (boundary, own) in boundaries.into_iter().zip(edges) {
            let mut formulas = boundary.formulas();
            formulas.retain(|formula| formula.varies_in_space());
            for formula in formulas {
                let times = match formula.varies_in_time() {
                    true => &times[..],
                    false => &[0.0],
                };
                misfits.push(of_formula(formula, &own, self.nodes, times));
            }
        }
        misfits
            .into_iter()
            .max_by(|a, b| a.error.total_cmp(&b.error))
    }
}

fn of_formula(formula: &Formula, edges: &[Edge], nodes: usize, times: &[f64]) -> Misfit {
    let nodes: Vec<f64> = gauss_lobatto(nodes)
        .into_iter()
        .map(|node| node.0)
        .collect();
    let length = |edge: &Edge| norm(minus(edge.at(0.0), edge.at(1.0)));
    let whole: f64 = edges.iter().map(length).sum();
    let rules: Vec<Vec<(f64, f64)>> = (edges.iter())
        .map(|edge| composite(2, (PANELS * length(edge) / whole).ceil().max(8.0) as usize))
        .collect();
    let (mut errors, mut departure) = (vec![0.0; edges.len()], 0.0);
    let mut worst = (0.0, 0, times[0]);
    for &time in times {
        let mut samples = Vec::new();
        for (index, (edge, rule)) in edges.iter().zip(&rules).enumerate() {
            let value = |share: f64| formula.at(edge.at(share.clamp(INSIDE, 1.0 - INSIDE)), time);
            let at_nodes: Vec<f64> = nodes.iter().map(|&share| value(share)).collect();
            let (mut net, mut gross) = (0.0, 0.0);
            for &(share, weight) in rule {
                let terms = lagrange(&nodes, share).into_iter().zip(&at_nodes);
                let (exact, weight) = (value(share), weight * length(edge));
                let gap = exact - terms.map(|(basis, value)| basis.0 * value).sum::<f64>();
                (net, gross) = (net + weight * gap, gross + weight * gap.abs());
                samples.push((exact, weight));
            }
            let error = net.abs().max(SHAPE * gross);
            errors[index] += error;
            if error > worst.0 {
                worst = (error, index, time);
            }
        }
        departure += from_median(samples);
    }
    let (edge, time) = (edges[worst.1], worst.2);
    let share = jump(|share| formula.at(edge.at(share), time), &rules[worst.1]).unwrap_or(0.5);
    Misfit {
        boundary: edge.boundary,
        error: errors.iter().sum::<f64>() / departure.max(f64::MIN_POSITIVE),
        place: edge.at(share),
        line: edge.cut(share),
    }
}

/// ∫ |value − median| over weighted samples, and no less than their rounding would need.
fn from_median(mut samples: Vec<(f64, f64)>) -> f64 {
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let whole: f64 = samples.iter().map(|sample| sample.1).sum();
    let mut below = 0.0;
    let middle = samples.iter().find(|sample| {
        below += sample.1;
        below >= 0.5 * whole
    });
    let median = middle.map_or(0.0, |sample| sample.0);
    let terms = samples
        .iter()
        .map(|(value, weight)| weight * (value - median).abs());
    terms.sum::<f64>().max(ROUNDING * whole * median.abs())
}

/// Where a function on [0, 1] jumps by a good part of its range, if it does.
fn jump(value: impl Fn(f64) -> f64, rule: &[(f64, f64)]) -> Option<f64> {
    let inner = rule.iter().map(|point| point.0);
    let places: Vec<f64> = [INSIDE]
        .into_iter()
        .chain(inner)
        .chain([1.0 - INSIDE])
        .collect();
    let rise = |[from, to]: [f64; 2]| (value(to) - value(from)).abs();
    let steepest = |a: &[f64; 2], b: &[f64; 2]| rise(*a).total_cmp(&rise(*b));
    let mut bracket = (places.windows(2).map(|two| [two[0], two[1]])).max_by(steepest)?;
    for _ in 0..40 {
        let middle = 0.5 * (bracket[0] + bracket[1]);
        bracket = std::cmp::max_by([bracket[0], middle], [middle, bracket[1]], steepest);
    }
    let (low, high) = span(places.into_iter().map(&value));
    (rise(bracket) > 0.1 * (high - low)).then_some(bracket[0])
}
