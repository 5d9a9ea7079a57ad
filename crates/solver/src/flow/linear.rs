//! The true state of a flow that was solved at a small multiple of its gradients.

use std::borrow::Cow;

use boltzmix_core::velocity::moments::{self, FIRST, Moments, SQUARES, THIRD};

use super::Flow;
use crate::problem::Problem;

/// A stored state at its true size. The linear part is that which is odd along the channel.
pub fn true_state<'a>(problem: &Problem, values: &'a [f64]) -> Cow<'a, [f64]> {
    let Some((axis, gain)) = problem.linearised() else {
        return values.into();
    };
    let (grid, points) = (&problem.grid, problem.grid.collision.across);
    let opposite = |&source: &usize| {
        let (own, stride) = (
            grid.collision.indices(source)[axis],
            points.pow(2 - axis as u32),
        );
        grid.images[source - own * stride + (points - 1 - own) * stride]
    };
    let opposites: Vec<usize> = grid.sources.iter().map(opposite).collect();
    let rows = values.chunks_exact(opposites.len());
    let odd = rows
        .flat_map(|row| (row.iter().zip(&opposites)).map(move |(own, &other)| own - row[other]));
    odd.map(|difference| 0.5 * difference / gain).collect()
}

impl Flow {
    /// Each species' moments at one place, with the squares of the velocity that linear theory leaves
    /// out. Without them a fast flow would seem to be cold.
    pub(super) fn completed(&self, mut species: Vec<Moments>) -> Vec<Moments> {
        let Some(axis) = self.linear_axis else {
            return species;
        };
        let mixture = self.mass_weighted(&species);
        let speed = mixture[FIRST + axis] / mixture[0];
        let shift =
            moments::change_of_variable(1.0, [0, 1, 2].map(|own| speed * f64::from(own == axis)));
        for own in &mut species {
            own[FIRST + axis] -= speed * own[0];
            own[THIRD + axis] -= speed * (moments::energy(own) + 2.0 * own[SQUARES + axis]);
            *own = shift * *own;
        }
        species
    }
}
