//! Cubics through values that may jump. They keep to one side of a jump, and do not overshoot at
//! a step.

use std::array::from_fn;

use nalgebra::{DMatrixView, DVector};

use super::polynomial::lagrange;

/// The nodes of a cubic.
const STENCIL: usize = 4;
/// Two sides jump if they differ by this many times their own uncertainty. The steepest flank of a
/// Gaussian on the coarsest usable grid, of 0.85 widths to a cell, comes to just under it.
const LEAST_JUMP: f64 = 6.0;

/// Nodes along a line or around a circle, and the jumps between them.
#[derive(Clone, Debug)]
pub struct Piecewise {
    /// Rising. A circle has three turns, so that no stencil has to wrap.
    places: Vec<f64>,
    period: Option<f64>,
    /// By node of one turn, how far before it the values jump, if they do since the node before.
    jumps: Vec<Option<f64>>,
}

/// How to evaluate at one place.
#[derive(Clone, Copy)]
pub struct Cubic {
    /// Up to four between two jumps, of which `count` are used.
    nodes: [usize; STENCIL],
    count: usize,
    /// From each node to the place.
    offsets: [f64; STENCIL],
    /// One over the distance from each node to the next, to the next but one, and from the first to the last.
    inverses: ([f64; 3], [f64; 2], f64),
    /// The first of the two nodes that are around the place, or else nearest to it.
    chord: usize,
    /// The outermost node of all, if the place is beyond it.
    end: Option<usize>,
}

impl Piecewise {
    /// Through rising places.
    pub fn new(places: Vec<f64>) -> Self {
        Self {
            jumps: vec![None; places.len()],
            period: None,
            places,
        }
    }

    /// Through at least four rising places within one `period`.
    pub fn periodic(places: &[f64], period: f64) -> Self {
        let turn = |turn: f64| places.iter().map(move |place| place + turn * period);
        Self {
            places: [-1.0, 0.0, 1.0].into_iter().flat_map(turn).collect(),
            period: Some(period),
            jumps: vec![None; places.len()],
        }
    }

    /// The nodes of one turn.
    pub fn nodes(&self) -> usize {
        self.jumps.len()
    }

    /// Lets the values jump at `x`, unless they already do between the same two nodes.
    pub fn split_at(&mut self, x: f64) {
        let (x, after) = self.locate(x);
        if (1..self.places.len()).contains(&after) {
            let node = after % self.jumps.len();
            self.jumps[node].get_or_insert(self.places[after] - x);
        }
    }

    /// Lets the values jump halfway between any two nodes where `columns`, one for each node, do.
    ///
    /// The polynomials from both sides then miss each other by far more than their last terms add.
    /// Two nodes on each side find the edges of a narrow beam, and four a small jump on a slope.
    pub fn split_where_rough(&mut self, columns: DMatrixView<f64>) {
        let count = self.jumps.len();
        let first = count * usize::from(self.period.is_some());
        let middle = |after: usize| 0.5 * (self.places[after - 1] + self.places[after]);
        let extrapolated = |nodes: std::ops::Range<usize>, x: f64| -> DVector<f64> {
            let terms = nodes.clone().zip(lagrange(&self.places[nodes], x));
            (terms.map(|(node, (weight, _))| columns.column(node % count) * weight)).sum()
        };
        let jumps_before = |after: usize, nodes: usize| {
            if after < nodes || after + nodes > self.places.len() {
                return false;
            }
            let sides = |used: usize| {
                [after - used..after, after..after + used]
                    .map(|own| extrapolated(own, middle(after)))
            };
            let estimates: Vec<_> = (nodes / 2..=nodes).map(sides).collect();
            let added = |pair: &[[DVector<f64>; 2]]| {
                (&pair[1][0] - &pair[0][0]).norm() + (&pair[1][1] - &pair[0][1]).norm()
            };
            let [left, right] = &estimates[nodes / 2];
            (left - right).norm() > LEAST_JUMP * estimates.windows(2).map(added).sum::<f64>()
        };
        let rough = (first..first + count)
            .filter(|&after| jumps_before(after, 2) || jumps_before(after, STENCIL));
        for x in rough.map(middle).collect::<Vec<_>>() {
            self.split_at(x);
        }
    }

    /// Where the values jump, within some one turn.
    pub fn jumps(&self) -> impl Iterator<Item = f64> {
        (0..self.jumps.len()).filter_map(|node| self.jump_before(node))
    }

    /// How to evaluate at `x`.
    pub fn at(&self, x: f64) -> Cubic {
        let ((x, after), end) = (self.locate(x), self.places.len());
        let is_past_jump = after < end && self.jump_before(after).is_some_and(|jump| x >= jump);
        let anchor = after.saturating_sub(usize::from(!is_past_jump));
        let (mut first, mut last) = (anchor, anchor);
        while last - first + 1 < STENCIL {
            let left = first > 0 && self.jump_before(first).is_none();
            let right = last + 1 < end && self.jump_before(last + 1).is_none();
            match (left, right) {
                (false, false) => break,
                (true, false) => first -= 1,
                (true, true) if last - anchor > anchor - first => first -= 1,
                (_, true) => last += 1,
            }
        }
        let nodes: [usize; STENCIL] = from_fn(|rank| last.min(first + rank));
        let offsets: [f64; STENCIL] = from_fn(|rank| x - self.places[nodes[rank]]);
        let inverse = |from: usize, to: usize| 1.0 / (offsets[from] - offsets[to]);
        Cubic {
            nodes: from_fn(|rank| self.in_turn(nodes[rank])),
            count: last - first + 1,
            inverses: (
                from_fn(|k| inverse(k, k + 1)),
                from_fn(|k| inverse(k, k + 2)),
                inverse(0, 3),
            ),
            offsets,
            chord: (anchor.min(last.saturating_sub(1))).saturating_sub(first),
            end: [0, end].contains(&after).then_some(anchor),
        }
    }

    /// `x`, in the middle turn of a circle, and the first node beyond it.
    fn locate(&self, x: f64) -> (f64, usize) {
        let x = self.period.map_or(x, |period| {
            let start = self.places[self.jumps.len()];
            start + (x - start).rem_euclid(period)
        });
        (x, self.places.partition_point(|&place| place <= x))
    }

    /// A node's place in its turn. A picture asks at every pixel, where a division would be slow.
    #[inline]
    fn in_turn(&self, node: usize) -> usize {
        let count = self.jumps.len();
        node - count * (usize::from(node >= count) + usize::from(node >= 2 * count))
    }

    #[inline]
    fn jump_before(&self, node: usize) -> Option<f64> {
        Some(self.places[node] - self.jumps[self.in_turn(node)]?)
    }
}

impl Cubic {
    /// The value at the place, from that at each node. It does not grow beyond the outermost
    /// nodes, where there may be only noise to go by.
    #[inline]
    pub fn of(&self, value: impl Fn(usize) -> f64) -> f64 {
        let most = self.end.map_or(f64::INFINITY, |node| value(node).abs());
        let [a, b, c, d] = self.nodes;
        self.through([value(a), value(b), value(c), value(d)])
            .max(-most)
            .min(most)
    }

    /// The cubic lies beyond the values at the ends of its chord only as far as both second
    /// differences agree that it bends. A smooth peak keeps its height, and a step has no overshoot.
    #[inline]
    fn through(&self, values: [f64; STENCIL]) -> f64 {
        let (to, chord, (near, far, whole)) = (self.offsets, self.chord, self.inverses);
        if self.count == 1 {
            return values[0];
        }
        let slopes: [f64; 3] = from_fn(|k| (values[k + 1] - values[k]) * near[k]);
        let straight = values[chord] + slopes[chord] * to[chord];
        let bent = |bend: f64| straight + bend * to[chord] * to[chord + 1];
        let bend_from = |k: usize| (slopes[k + 1] - slopes[k]) * far[k];
        match self.count {
            2 => return straight,
            3 => return bent(bend_from(0)),
            _ => {}
        }
        let (left, right) = (bend_from(0), bend_from(1));
        let third = (right - left) * whole;
        let bend = [left, left, right][chord] + third * to[[2, 0, 1][chord]];
        let agreed = bend
            .max(2.0 * left.max(right).min(0.0))
            .min(2.0 * left.min(right).max(0.0));
        let (ends, furthest) = ([values[chord], values[chord + 1]], bent(agreed));
        bent(bend)
            .max(ends[0].min(ends[1]).min(furthest))
            .min(ends[0].max(ends[1]).max(furthest))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::math::{evenly_spaced, largest};

    fn fitted(mut pieces: Piecewise, values: &[f64]) -> Piecewise {
        pieces.split_where_rough(DMatrixView::from_slice(values, 1, values.len()));
        pieces
    }

    #[test]
    fn a_small_jump_and_a_narrow_beam_are_found_all_around_a_circle() {
        let step = TAU / 48.0;
        let places: Vec<f64> = (0..48).map(|k| (k as f64 + 0.5) * step).collect();
        for (start, cells, height) in [(0.0, 24.0, 0.3), (47.0, 2.0, 5.0), (10.0, 3.0, -5.0)] {
            let is_inside = |x: f64| (x / step - start).rem_euclid(48.0) < cells;
            let exact = |x: f64| x.sin() + height * f64::from(is_inside(x));
            let values: Vec<f64> = places.iter().map(|&x| exact(x)).collect();
            let pieces = fitted(Piecewise::periodic(&places, TAU), &values);
            assert_eq!(pieces.jumps().count(), 2);
            let error = |x: f64| (pieces.at(x).of(|node| values[node]) - exact(x)).abs();
            // Two nodes give a line, which half a cell away errs by 3/8 of a second difference.
            assert!(largest(evenly_spaced(-7.0, 7.0, 1000).map(error)) < 0.375 * step * step);
        }
    }

    #[test]
    fn a_coarse_gaussian_has_no_jump_and_its_logarithm_is_exact() {
        for shift in evenly_spaced(0.0, 0.75, 20) {
            let places: Vec<f64> = (-6..6).map(|k| 0.75 * f64::from(k) + shift).collect();
            let values: Vec<f64> = places.iter().map(|x| (-x * x).exp()).collect();
            let pieces = fitted(Piecewise::new(places), &values);
            assert_eq!(pieces.jumps().count(), 0);
            for x in evenly_spaced(-5.0, 5.0, 101) {
                let found = pieces.at(x).of(|node| 30.0 + values[node].ln());
                assert!((found - 30.0 + x * x).abs() < 1e-10);
            }
        }
    }

    #[test]
    fn neither_a_smeared_step_nor_a_ripple_at_the_end_overshoots() {
        let values = [1.0, 0.0, 0.0, 0.0, 0.6, 1.0, 1.0, 1.0];
        let pieces = Piecewise::new((0..8).map(f64::from).collect());
        for x in evenly_spaced(-0.5, 7.5, 200) {
            assert!((0.0..=1.0).contains(&pieces.at(x).of(|node| values[node])));
        }
    }
}
