//! The choice of a plane region's mesh, and the mesh of any numerics.

use std::f64::consts::TAU;

use boltzmix_case::{Case, Domain};
use boltzmix_core::limits::{MAX_CELLS, MAX_ELEMENT_RATIO};
use boltzmix_core::math::evenly_spaced;
use boltzmix_core::space::{Geometry, Line, Lines, Mesh, Plane};

use super::spacing::{self, follows_start, penetration, shortest_free_path};

use crate::problem::{ACCURACY, Numerics, Survey};

// These are only a start, which the error estimate corrects. Lengths are scaled.

/// The nodes along a side, unless a user's mesh has so many elements that it needs only two.
const NODES: usize = 3;
const MANY_ELEMENTS: usize = 300;
/// The width of an element at a wall: in free paths, at most, and at most where there are corners.
const AT_WALL: (f64, f64, f64) = (1.0, 0.14, 0.06);
/// The ratio of neighbouring elements.
const GROWTH: f64 = 2.6;
/// The width of an element where there is no layer.
const EVEN: f64 = 0.34;
/// The fewest elements around a circle. A parabola then follows each arc within 2e-4 of its radius,
const AROUND: f64 = 12.0;
/// and must within this share of the gap.
const BULGE: f64 = 2e-3;
/// The share of the flow's strength to which a mesh follows a given start, and the most nodes spent
/// on that, since a start may be discontinuous.
const START_ERROR: f64 = 1e-2;
const MOST_FOR_START: usize = 2000;

impl Numerics {
    /// The mesh of a case.
    pub fn mesh(&self, case: &Case, survey: &Survey) -> Mesh {
        match &case.domain {
            Domain::Homogeneous => Mesh::Line(Line::point()),
            Domain::Slab { .. } | Domain::Shock { .. } => Mesh::Line(match &self.faces {
                Some(faces) => Line::between(faces.clone(), self.nodes),
                None => Line::new(
                    &spacing::widths(survey, self.elements, self.grading),
                    self.nodes,
                ),
            }),
            Domain::Plane { geometry, .. } => {
                let lines = self.lines.clone().unwrap_or_default();
                let periodic = case.domain.periodic();
                let layout = geometry.layout(&lines).refined(self.splits, &periodic);
                let layout =
                    (self.cuts.iter()).fold(layout, |layout, cut| layout.cut(cut, &periodic));
                Mesh::Plane(Plane::new(layout.scaled(1.0 / survey.length), self.nodes))
            }
        }
    }

    /// With the mesh that a plane region starts from.
    pub(in crate::problem) fn meshed(
        mut self,
        case: &Case,
        survey: &Survey,
        geometry: &Geometry,
    ) -> Self {
        let asked = &case.numerics;
        self.grading = asked.grading.unwrap_or(GROWTH);
        self.lines = lines(case, survey, geometry, self.grading);
        self.splits = asked.splits.unwrap_or(0);
        self.elements = match &self.lines {
            Some(lines) => cells(lines),
            None => geometry.outline().cells.len() << (2 * self.splits),
        };
        let is_fine = self.lines.is_none() && self.elements >= MANY_ELEMENTS;
        self.nodes = asked.nodes.unwrap_or(if is_fine { 2 } else { NODES });
        while self.lines.is_some() && asked.elements.is_none() && survey.start.is_like_the_answer()
        {
            let mesh = self.mesh(case, survey);
            let is_enough = 4 * mesh.nodes() > MOST_FOR_START
                || follows_start(case, survey, &mesh, START_ERROR);
            match self.halved(|_, _| true).filter(|_| !is_enough) {
                Some(finer) => self = finer,
                None => break,
            }
        }
        match asked.elements {
            None => self.following_boundaries(case, geometry, asked.accuracy.unwrap_or(ACCURACY)),
            Some(_) => self,
        }
    }

    /// With the chosen intervals between the mesh lines of each axis halved; `None` if that makes too
    /// many, or if the mesh is a user's.
    pub(in crate::problem) fn halved(
        &self,
        is_chosen: impl Fn(usize, usize) -> bool,
    ) -> Option<Self> {
        let lines = self.lines.as_ref()?;
        let lines = [0, 1].map(|axis| halve(&lines[axis], |at| is_chosen(axis, at)));
        let elements = cells(&lines);
        (elements <= MAX_CELLS).then(|| Self {
            elements,
            lines: Some(lines),
            ..self.clone()
        })
    }
}

/// Rising faces, with one more in each chosen interval.
pub fn halve(faces: &[f64], is_chosen: impl Fn(usize) -> bool) -> Vec<f64> {
    let mut finer = vec![faces[0]];
    for (interval, ends) in faces.windows(2).enumerate() {
        finer.extend(is_chosen(interval).then_some(0.5 * (ends[0] + ends[1])));
        finer.push(ends[1]);
    }
    finer
}

fn cells(lines: &Lines) -> usize {
    (lines[0].len() - 1) * (lines[1].len() - 1)
}

/// `None` for a user's mesh.
fn lines(case: &Case, survey: &Survey, geometry: &Geometry, growth: f64) -> Option<Lines> {
    let at_wall = (AT_WALL.0 * shortest_free_path(case, survey))
        .min(if geometry.radii().is_some() {
            AT_WALL.1
        } else {
            AT_WALL.2
        })
        .min(0.25 * penetration(case, survey));
    let layers = |axis: usize| {
        geometry.limits()[axis]
            .map(|boundary| boundary.is_some_and(|boundary| survey.is_layered(boundary)))
    };
    // A given number of elements across the domain sets the first width of both axes.
    let first_width = |across: [bool; 2]| match case.numerics.elements {
        Some(count) => 1.0 / widths(count, across, growth).iter().sum::<f64>(),
        None if across.contains(&true) => at_wall,
        None => EVEN,
    };
    match *geometry {
        Geometry::Rectangle { width, height } => {
            let across = layers(if width <= height { 0 } else { 1 });
            let axis = |length: f64, own: [bool; 2]| {
                let first = first_width(if case.numerics.elements.is_some() {
                    across
                } else {
                    own
                });
                graded(length / survey.length, own, first, growth)
            };
            Some([axis(width, layers(0)), axis(height, layers(1))])
        }
        _ => {
            let [inner_radius, outer_radius] = geometry.radii()?;
            // A parabola strays from an arc of the angle θ by θ⁴/512 of its radius.
            let widest_angle = (512.0 * BULGE * survey.length / outer_radius).powf(0.25);
            let around = AROUND
                .max(TAU / widest_angle)
                .max(2.0 * case.numerics.elements.unwrap_or(0) as f64);
            let thin_wire = match case.numerics.elements {
                None if inner_radius > 0.0 => inner_radius / survey.length,
                _ => 1.0,
            };
            let radial = graded(
                1.0,
                layers(0),
                first_width(layers(0)).min(thin_wire),
                growth,
            );
            let around = (around.ceil() as usize)
                .next_multiple_of(4)
                .min(MAX_CELLS / radial.len());
            Some([radial, evenly_spaced(0.0, 1.0, around + 1).collect()])
        }
    }
}

/// The faces, from 0 to 1, of the fewest elements along `length` that are no wider than `first` at
/// the ends with `layers`. Without any, all are that wide, up to a limit.
fn graded(length: f64, layers: [bool; 2], first: f64, growth: f64) -> Vec<f64> {
    let most = if layers.contains(&true) {
        MAX_CELLS.isqrt()
    } else {
        (4.0 / first).ceil() as usize
    };
    let covers = |&count: &usize| {
        first * widths(count, layers, growth).iter().sum::<f64>() >= 0.999 * length
    };
    let most = most.min(MAX_CELLS.isqrt());
    Line::new(
        &widths((1..most).find(covers).unwrap_or(most), layers, growth),
        2,
    )
    .faces
}

/// Relative widths, which grow away from the ends with `layers`.
fn widths(count: usize, layers: [bool; 2], growth: f64) -> Vec<f64> {
    let width = |index: usize| {
        let ranks = [index, count - 1 - index]
            .into_iter()
            .zip(layers)
            .filter(|end| end.1);
        let rank = ranks.map(|end| end.0).min().unwrap_or(0);
        growth.powi(rank as i32).min(MAX_ELEMENT_RATIO)
    };
    (0..count).map(width).collect()
}
