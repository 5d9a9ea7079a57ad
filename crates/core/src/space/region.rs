//! A domain as samples of its inside and of its boundaries, which need no mesh.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::ops::Range;

use super::basis::rule;
use super::layout::Layout;
use super::{Dimension, Geometry, Point, dot, heading};
use crate::math::quadrature::composite;
use crate::math::{evenly_spaced, span};

/// Places at which a slab's formulas are looked at. A prime number of intervals avoids their
/// periods.
const SLAB_SAMPLES: usize = 1010;
/// The panels of a slab's rule, and the least points of a plane's: enough for any formula that a
/// mesh could follow.
const SLAB_PANELS: usize = 240;
const PLANE_POINTS: usize = 5000;
/// The least points of the close rule on each boundary of a plane.
const CLOSE_SITES: usize = 1000;
/// Boundaries that agree less than this on a direction have none.
const LEAST_ALIGNMENT: f64 = 0.1;

/// A domain, in units of its `length`.
#[derive(Clone, Debug)]
pub struct Region {
    /// The axes along which the gas varies: none, one or two.
    pub dimension: Dimension,
    /// The width of a slab, the radius of a disc, or the least width of any other plane region, m.
    /// Zero for a homogeneous gas.
    pub length: f64,
    /// One for a slab, and the area of a plane region.
    pub volume: f64,
    /// Evenly spread places, to find the range of a formula.
    pub samples: Vec<Point>,
    /// A quadrature rule whose weights sum to one.
    pub rule: Vec<(Point, f64)>,
    /// A quadrature rule on the boundaries.
    pub rim: Vec<Site>,
    /// A far closer one, to find the range of a formula.
    pub close_rim: Vec<Site>,
    /// The angle from the x axis that most boundaries run along or across.
    pub axis: f64,
    /// How many times more of them run along it than across.
    pub aspect: f64,
    /// How nearly all of them do one or the other: one for a rectangle, and zero for a circle.
    pub squareness: f64,
    /// Where each boundary is in `rim`, and in `close_rim`.
    runs: [Runs; 2],
}

/// By boundary, the stretches of a list of sites that lie on it.
#[derive(Clone, Debug, Default)]
struct Runs(Vec<Vec<Range<usize>>>);

impl Runs {
    fn new(sites: &[Site]) -> Self {
        let (mut runs, mut start) = (Vec::new(), 0);
        for run in sites.chunk_by(|a, b| a.boundary == b.boundary) {
            runs.resize(runs.len().max(run[0].boundary + 1), Vec::new());
            runs[run[0].boundary].push(start..start + run.len());
            start += run.len();
        }
        Self(runs)
    }

    fn on<'a>(
        &'a self,
        boundary: usize,
        sites: &'a [Site],
    ) -> impl Iterator<Item = &'a Site> + Clone {
        let runs = self.0.get(boundary).into_iter().flatten();
        runs.flat_map(move |run| &sites[run.clone()])
    }
}

/// A piece of a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The boundary.
    pub boundary: usize,
    /// Its middle.
    pub place: Point,
    /// The unit normal, out of the gas.
    pub normal: Point,
    /// Its length in a plane; one in a slab.
    pub area: f64,
}

impl Region {
    /// That of a homogeneous gas.
    pub fn point() -> Self {
        Self {
            dimension: Dimension::Point,
            rim: Vec::new(),
            close_rim: Vec::new(),
            runs: Default::default(),
            ..Self::slab(0.0)
        }
    }

    /// A slab of this width in metres.
    pub fn slab(length: f64) -> Self {
        let rule = composite(4, SLAB_PANELS).into_iter();
        let end = |side: usize| Site {
            boundary: side,
            place: [side as f64, 0.0],
            normal: [[-1.0, 1.0][side], 0.0],
            area: 1.0,
        };
        Self {
            dimension: Dimension::Line,
            volume: 1.0,
            length,
            samples: evenly_spaced(0.0, 1.0, SLAB_SAMPLES)
                .map(|x| [x, 0.0])
                .collect(),
            rule: rule.map(|(x, weight)| ([x, 0.0], weight)).collect(),
            rim: vec![end(0), end(1)],
            close_rim: vec![end(0), end(1)],
            runs: [(); 2].map(|()| Runs::new(&[end(0), end(1)])),
            axis: 0.0,
            aspect: 1.0,
            squareness: 1.0,
        }
    }

    /// A plane region.
    pub fn plane(geometry: &Geometry) -> Self {
        let outline = geometry.outline();
        let (axis, aspect, squareness) = alignment(&rim(&outline, 1));
        let length = match *geometry {
            Geometry::Rectangle { width, height } => width.min(height),
            Geometry::Annulus {
                inner_radius,
                outer_radius,
            } => outer_radius - inner_radius,
            Geometry::Disc { radius } => radius,
            Geometry::Mesh { .. } => least_width(&outline, axis),
        };
        let outline = outline.into_owned().scaled(1.0 / length);
        let count = PLANE_POINTS.div_ceil(outline.cells.len()).isqrt() + 1;
        let mut points = Vec::new();
        for cell in &outline.cells {
            let own = rule(cell.shape(), count).into_iter();
            points.extend(own.map(|(at, weight)| (cell.place(at), weight * cell.jacobian(at))));
        }
        let area: f64 = points.iter().map(|point| point.1).sum();
        points.iter_mut().for_each(|point| point.1 /= area);
        let [rim, close_rim] = [1, CLOSE_SITES].map(|least| rim(&outline, least));
        Self {
            dimension: Dimension::Plane,
            volume: area,
            length,
            samples: spread_evenly(&points, SLAB_SAMPLES),
            rule: points,
            runs: [Runs::new(&rim), Runs::new(&close_rim)],
            rim,
            close_rim,
            axis,
            aspect,
            squareness,
        }
    }

    /// A scaled place in metres.
    pub fn metres(&self, place: Point) -> Point {
        place.map(|part| part * self.length)
    }

    /// For each of some `items`, the mean of a function of the place in metres.
    pub fn mean_of_each<T>(&self, items: &[T], value: impl Fn(&T, Point) -> f64) -> Vec<f64> {
        let mean = |item: &T| {
            let terms = self.rule.iter();
            terms
                .map(|&(place, weight)| weight * value(item, self.metres(place)))
                .sum()
        };
        items.iter().map(mean).collect()
    }

    /// The rule in about `count` square patches, each with weights that sum to one. Those that a
    /// boundary cuts to a sliver are left out.
    pub fn patches(&self, count: usize) -> Vec<Vec<(Point, f64)>> {
        let axes = [self.axis, self.axis + 0.5 * PI].map(heading);
        let spans = axes.map(|axis| span(self.rule.iter().map(|point| dot(point.0, axis))));
        let sides = spans.map(|(low, high)| high - low);
        let size = (sides[0] * sides[1] / count as f64).sqrt();
        let mut patches: BTreeMap<[usize; 2], Vec<(Point, f64)>> = BTreeMap::new();
        for &(place, weight) in &self.rule {
            let index = [0, 1].map(|axis| {
                let share = (dot(place, axes[axis]) - spans[axis].0) / sides[axis];
                (0.999 * share * (sides[axis] / size).round()) as usize
            });
            patches.entry(index).or_default().push((place, weight));
        }
        let least = 0.3 / patches.len() as f64;
        let normalised = |patch: Vec<(Point, f64)>| {
            let area: f64 = patch.iter().map(|point| point.1).sum();
            (area > least).then(|| {
                patch
                    .iter()
                    .map(|&(place, weight)| (place, weight / area))
                    .collect()
            })
        };
        patches.into_values().filter_map(normalised).collect()
    }

    /// The sites of one boundary.
    pub fn sites(&self, boundary: usize) -> impl Iterator<Item = &Site> + Clone {
        self.runs[0].on(boundary, &self.rim)
    }

    /// Those of [`Self::close_rim`].
    pub fn close_sites(&self, boundary: usize) -> impl Iterator<Item = &Site> + Clone {
        self.runs[1].on(boundary, &self.close_rim)
    }

    /// At most `most` of one boundary's sites, evenly picked.
    pub fn some_sites(&self, boundary: usize, most: usize) -> Vec<Site> {
        let sites = self.sites(boundary);
        let stride = sites.clone().count().div_ceil(most).max(1);
        sites.copied().step_by(stride).collect()
    }
}

/// The middles of equal parts of each side, which give a boundary at least `least` sites. In the
/// middle of a whole side, a chord has the direction of the curve that it stands for.
fn rim(layout: &Layout, least: usize) -> Vec<Site> {
    let mut sides = vec![0; layout.names.len()];
    layout.rim().for_each(|(_, boundary)| sides[boundary] += 1);
    let sites = |((cell, side), boundary): ((usize, usize), usize)| {
        let (cell, parts) = (&layout.cells[cell], least.div_ceil(sides[boundary]));
        (0..parts).map(move |part| {
            let share = (part as f64 + 0.5) / parts as f64;
            let (normal, length) = cell.normal(side, share);
            Site {
                boundary,
                place: cell.on_side(side, share),
                normal,
                area: length / parts as f64,
            }
        })
    };
    layout.rim().flat_map(sites).collect()
}

/// The axis, the aspect and the squareness of a [`Region`]. A rectangle's aspect is the ratio of its
/// sides.
fn alignment(rim: &[Site]) -> (f64, f64, f64) {
    let perimeter: f64 = rim.iter().map(|site| site.area).sum();
    // The mean of exp(i n θ) over the tangents, as a direction and a size.
    let harmonic = |n: f64| {
        let [cos, sin] = [0, 1].map(|part| {
            let term =
                |site: &Site| site.area * heading(n * site.normal[0].atan2(-site.normal[1]))[part];
            rim.iter().map(term).sum::<f64>() / perimeter
        });
        (sin.atan2(cos) / n, cos.hypot(sin))
    };
    let (along, square) = (harmonic(2.0), harmonic(4.0));
    let axis = [along, square]
        .into_iter()
        .find(|own| own.1 > LEAST_ALIGNMENT);
    let axis = axis.map_or(0.0, |own| own.0);
    (
        axis,
        (1.0 + along.1) / (1.0 - along.1),
        (square.1 * (4.0 * (square.0 - axis)).cos()).max(0.0),
    )
}

fn least_width(layout: &Layout, axis: f64) -> f64 {
    let width = |degrees: u32| {
        let across = heading(axis + f64::from(degrees) * PI / 180.0);
        let (low, high) = span(
            layout
                .rim()
                .map(|(side, _)| dot(layout.ends(side)[0], across)),
        );
        high - low
    };
    span((0..180).map(width)).0
}

/// About `count` points of a rule, each of which stands for as much of the area.
fn spread_evenly(rule: &[(Point, f64)], count: usize) -> Vec<Point> {
    let mut covered = 0.5;
    let is_next = |&&(_, weight): &&(Point, f64)| {
        let before: f64 = covered;
        covered += weight * count as f64;
        covered.floor() > before.floor()
    };
    rule.iter().filter(is_next).map(|point| point.0).collect()
}
