//! The true state of a flow that was solved at a small multiple of its gradients.

use std::borrow::Cow;

use crate::problem::Problem;
use crate::velocity::moments::{self, COUNT, FIRST, Moments, SQUARES, THIRD};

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

/// Gives the moments of one node of such a state the squares of its velocity, which linear theory
/// leaves out. Without them a fast flow would seem to be cold.
pub fn complete(problem: &Problem, node: &mut [[f64; COUNT]]) {
    let Some((axis, _)) = problem.linearised() else {
        return;
    };
    let total = |moment: usize| -> f64 {
        let each = node.iter().zip(&problem.case.gas.species);
        each.map(|(own, species)| species.mass * own[moment]).sum()
    };
    let speed = total(FIRST + axis) / total(0);
    let shift =
        moments::change_of_variable(1.0, [0, 1, 2].map(|own| speed * f64::from(own == axis)));
    for values in node {
        let mut peculiar = Moments::from(*values);
        peculiar[FIRST + axis] -= speed * peculiar[0];
        peculiar[THIRD + axis] -=
            speed * (moments::energy(&peculiar) + 2.0 * peculiar[SQUARES + axis]);
        *values = (shift * peculiar).into();
    }
}
