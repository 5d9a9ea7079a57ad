//! Finds the shifted copies of sides, and of whole boundaries.

use super::Join;
use crate::space::layout::Layout;
use crate::space::side::Side;
use crate::space::{Point, between, dot, minus, norm};

/// Two ends match within this share of their side's length.
pub(super) const TOLERANCE: f64 = 1e-5;
/// Sides are sorted along this unit vector, which lies across no boundary that people draw.
const OBLIQUE: Point = [20.0 / 29.0, 21.0 / 29.0];

/// Some sides, among which copies are looked for.
pub struct Images<'a> {
    layout: &'a Layout,
    /// By how far their middles are along [`OBLIQUE`].
    sorted: Vec<(f64, Side)>,
    /// The mean of their middles.
    centre: Point,
    /// The sum of their lengths.
    length: f64,
}

impl<'a> Images<'a> {
    pub fn new(layout: &'a Layout, sides: impl IntoIterator<Item = Side>) -> Self {
        let (mut sorted, mut sum, mut length) = (Vec::new(), [0.0; 2], 0.0);
        for side in sides {
            let [from, to] = layout.ends(side);
            let middle = between(from, to, 0.5);
            sorted.push((dot(middle, OBLIQUE), side));
            sum = [sum[0] + middle[0], sum[1] + middle[1]];
            length += norm(minus(to, from));
        }
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            layout,
            centre: sum.map(|part| part / sorted.len() as f64),
            sorted,
            length,
        }
    }

    /// The one that `shift` carries onto `side`.
    pub(super) fn of(&self, side: Side, shift: Point) -> Option<Side> {
        let [from, to] = self.layout.ends(side).map(|end| minus(end, shift));
        let along = dot(between(from, to, 0.5), OBLIQUE);
        let reach = TOLERANCE * norm(minus(to, from));
        let first = (self.sorted).partition_point(|own| own.0 < along - 2.0 * reach);
        let near = (self.sorted[first..].iter()).take_while(|own| own.0 <= along + 2.0 * reach);
        near.map(|own| own.1).find(|&other| {
            // The gas lies on the other hand, so the image runs the other way.
            let [last, first] = self.layout.ends(other);
            norm(minus(from, first)).max(norm(minus(to, last))) <= reach
        })
    }

    /// The only shift that could carry all of `others` onto these.
    pub(super) fn shift_from(&self, others: &Self) -> Point {
        minus(self.centre, others.centre)
    }

    /// Each of these with one of `others`, if one shift takes all of them there.
    pub fn joined_to(&self, others: &Self) -> Option<Vec<Join>> {
        let is_as_long = (self.length - others.length).abs() <= 2.0 * TOLERANCE * self.length;
        let shift = self.shift_from(others);
        let join = |&(_, side): &(f64, Side)| Some([side, others.of(side, shift)?]);
        (self.sorted.len() == others.sorted.len() && is_as_long)
            .then(|| self.sorted.iter().map(join).collect())?
    }
}

/// Some sides of the rim, by boundary.
pub(super) struct Parts<'a>(Vec<Images<'a>>);

impl<'a> Parts<'a> {
    pub fn new(layout: &'a Layout, sides: impl IntoIterator<Item = (Side, usize)>) -> Self {
        let mut parts = vec![Vec::new(); layout.names.len()];
        (sides.into_iter()).for_each(|(side, boundary)| parts[boundary].push(side));
        Self((parts.into_iter().map(|part| Images::new(layout, part))).collect())
    }

    /// The boundaries that have any.
    pub fn boundaries(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&boundary| !self.0[boundary].sorted.is_empty())
    }

    /// Each boundary that `is_free` and a copy of this one, with their joins.
    pub fn copies(
        &self,
        boundary: usize,
        is_free: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (usize, Vec<Join>)> {
        (self.boundaries().filter(move |&other| is_free(other)))
            .filter_map(move |other| Some((other, self.0[boundary].joined_to(&self.0[other])?)))
    }
}
