//! The distribution on the boundaries: what arrives there, and what they emit.

use super::fluxes::{Fluxes, in_si_units};
use crate::case::Boundary;
use crate::problem::{Ends, Problem};

/// The traces of one state.
pub struct Traces<'a> {
    /// Its problem.
    pub problem: &'a Problem,
    /// A start knows nothing of its boundaries yet.
    has_begun: bool,
    /// Their laws.
    pub ends: Ends,
    /// By point and species, as stored: the exits where molecules leave, and else the entries.
    values: Vec<f64>,
    references: Vec<Vec<f64>>,
}

impl<'a> Traces<'a> {
    /// From a stored state. `time` is in seconds, and `None` if steady.
    pub fn new(problem: &'a Problem, state: &[f64], time: Option<f64>) -> Self {
        let (length, size) = (
            problem.species() * problem.grid.len(),
            problem.grid.kept.len(),
        );
        let points = problem.space().points.iter();
        let mut values = points
            .map(|point| &state[point.node * length..][..length])
            .collect::<Vec<_>>()
            .concat();
        let mut ends = problem.ends(time.unwrap_or(0.0) / problem.scales.time());
        problem.settle_walls(&mut ends, &values);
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
            has_begun: time != Some(0.0),
            ends,
            values,
            references: problem.reference_values(),
        }
    }

    /// What one species carries out of the gas at a point: with the molecules that arrive there,
    /// and with all. [`Fluxes::pressure`] is the momentum along x.
    pub fn carried(&self, point: usize, species: usize) -> [Fluxes; 2] {
        let (problem, index) = (self.problem, point * self.problem.species() + species);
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
    /// has the value on the side that it comes from. Any other domain has none.
    pub fn on_faces(&self, state: &[f64]) -> Vec<f64> {
        let problem = self.problem;
        let Some(line) = problem.mesh.line().filter(|_| problem.survey.has_mesh()) else {
            return Vec::new();
        };
        let (length, size) = (self.values.len() / 2, problem.grid.kept.len());
        let at_node = |node: usize| &state[node * length..][..length];
        let at_end = |side: usize| match self.has_begun {
            true => &self.values[side * length..][..length],
            false => at_node(line.end_nodes()[side]),
        };
        let mut faces = at_end(0).to_vec();
        for first in (1..line.elements()).map(|element| element * line.order()) {
            for (row, speed) in problem.speeds.iter().enumerate() {
                let upwind = at_node(first - usize::from(speed[0] > 0.0));
                faces.extend(&upwind[row * size..][..size]);
            }
        }
        faces.extend(at_end(1));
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
        let reads_node = survey.is_plane()
            || !numerics.conserve
            || is_wall && numerics.transport_points.is_none();
        (self.has_begun && survey.is_layered(side) && !reads_node)
            .then(|| &self.values[side * self.values.len() / 2..][..self.values.len() / 2])
    }
}
