//! The distribution on the boundaries: what arrives there, and what they emit.

use std::borrow::Cow;
use std::ops::Range;

use boltzmix_case::Boundary;
use boltzmix_core::ranks::{NodeValues, Ranks};

use super::fluxes::{Fluxes, in_si_units};
use crate::problem::{Ends, Problem};

/// The traces of one state.
pub struct Traces<'a> {
    /// Its problem.
    pub problem: &'a Problem,
    /// A start knows nothing of its boundaries yet.
    has_begun: bool,
    /// Their laws.
    pub ends: Cow<'a, Ends>,
    /// By point and species, as stored: the outflow where molecules leave, and else the entries.
    values: Vec<f64>,
    references: Vec<Vec<f64>>,
}

impl<'a> Traces<'a> {
    /// The nodes that one of some `ranks` reads for [`Self::new`] and [`Self::on_faces`].
    pub fn nodes(problem: &Problem, ranks: &Ranks) -> Vec<usize> {
        let on_rim = problem.space().points.iter().map(|point| point.node);
        let (order, last) = (problem.mesh.order(), problem.mesh.nodes() - 1);
        let beside = |face: usize| [(face * order).max(1) - 1, last.min(face * order)];
        on_rim
            .chain(own_faces(problem, ranks).flat_map(beside))
            .collect()
    }

    /// From a stored state. `time` is in seconds, and `None` if steady.
    pub fn new(problem: &'a Problem, state: &NodeValues, time: Option<f64>) -> Self {
        let points = problem.space().points.iter();
        let outflow = Vec::from_iter(points.map(|point| state.at(point.node))).concat();
        let mut ends = problem.ends(time.unwrap_or(0.0) / problem.scales.time());
        problem.settle_walls(&mut ends, &outflow);
        Self {
            has_begun: time != Some(0.0),
            ..Self::of_outflow(problem, outflow, Cow::Owned(ends))
        }
    }

    /// From the `values` of such a state at the boundaries, on which the `ends` have settled.
    pub fn of_outflow(problem: &'a Problem, mut values: Vec<f64>, ends: Cow<'a, Ends>) -> Self {
        let size = problem.grid.kept.len();
        let entries = ends.entries(&values);
        for (index, law) in ends.laws.iter().enumerate() {
            for first in law
                .entering()
                .map(|row| index * problem.grid.len() + row * size)
            {
                values[first..][..size].copy_from_slice(&entries[first..][..size]);
            }
        }
        Self {
            problem,
            has_begun: true,
            ends,
            values,
            references: problem.reference_values(),
        }
    }

    /// What one species carries out of the gas at a point: with the molecules that arrive there,
    /// and with all. [`Fluxes::pressure`] is the momentum along x.
    pub fn carried(&self, point: usize, species: usize) -> [Fluxes; 2] {
        let (problem, index) = (self.problem, self.problem.layout().index(point, species));
        let (outward, stored) = (
            problem.space().points[point].normal,
            &self.values[index * problem.grid.len()..],
        );
        let [arriving, leaving] = [outward, outward.map(|part| -part)].map(|heading| {
            let parts = [&stored[..problem.grid.len()], &self.references[species]];
            problem.carried(species, parts[0], heading)
                + problem.carried(species, parts[1], heading)
        });
        [arriving, arriving - leaving]
            .map(|carried| in_si_units(problem, species, carried, self.ends.laws[index].velocity))
    }

    /// By face of a slab and species, the upwind distribution of a stored `state`: each molecule
    /// has the value on the side that it comes from. Each of the `ranks` has a share of the faces.
    pub fn on_faces(&self, state: &NodeValues, ranks: &Ranks) -> Vec<f64> {
        let (problem, mesh, mut faces) = (self.problem, &self.problem.mesh, Vec::new());
        let (length, size) = (problem.layout().values(), problem.grid.kept.len());
        for face in own_faces(problem, ranks) {
            match [0, mesh.elements()].iter().position(|&end| end == face) {
                Some(side) if self.has_begun => {
                    faces.extend(&self.values[side * length..][..length])
                }
                Some(side) => faces.extend(state.at([0, mesh.nodes() - 1][side])),
                None => {
                    for (row, speed) in problem.speeds.iter().enumerate() {
                        let upwind = state.at(face * mesh.order() - usize::from(speed[0] > 0.0));
                        faces.extend(&upwind[row * size..][..size]);
                    }
                }
            }
        }
        faces
    }

    /// Each species' distribution at a slab's end with a Knudsen layer. The end's node only
    /// approaches it, as the mesh is refined. `None` where the node is read instead, as the paper
    /// does, and as results on its single grid do at a wall.
    pub fn at_end(&self, side: usize) -> Option<&[f64]> {
        let Problem {
            survey, numerics, ..
        } = self.problem;
        let is_wall = matches!(survey.boundaries.get(side)?, Boundary::Wall(_));
        let reads_node = survey.dimension().has_surface()
            || !numerics.conserve
            || is_wall && numerics.transport_points.is_none();
        (self.has_begun && survey.is_layered(side) && !reads_node).then(|| self.at_point(side))
    }

    /// Each species' distribution at a point of the boundaries.
    pub fn at_point(&self, point: usize) -> &[f64] {
        &self.values[point * self.problem.layout().values()..][..self.problem.layout().values()]
    }
}

/// One rank's share of a slab's faces. Any other domain has none.
fn own_faces(problem: &Problem, ranks: &Ranks) -> Range<usize> {
    let line = problem.mesh.line().filter(|_| problem.survey.has_mesh());
    ranks.share_of(ranks.rank(), line.map_or(0, |line| line.elements() + 1))
}
