//! The distribution at the two ends of a slab: what arrives there, and what the boundary emits.

use crate::case::Boundary;
use crate::problem::{Law, Problem};

/// The traces of one state.
pub struct Traces<'a> {
    problem: &'a Problem,
    /// A start knows nothing of its boundaries yet.
    has_begun: bool,
    /// By species, what leaves the slab and what enters it.
    pub by_species: Vec<[Vec<f64>; 2]>,
}

impl<'a> Traces<'a> {
    /// From a stored state. `time` is in seconds, and `None` if steady.
    pub fn new(problem: &'a Problem, values: &[f64], time: Option<f64>) -> Self {
        let length = problem.grid.len();
        let trace = |(s, law): (usize, Law)| {
            let at = |node: usize| &values[(node * problem.species() + s) * length..][..length];
            let exits = problem.exits(s, problem.mesh.end_nodes().map(at));
            let entries = law.entries(&exits);
            [exits, entries]
        };
        let laws = problem.ends(time.unwrap_or(0.0) / problem.scales.time()).0;
        Self {
            problem,
            has_begun: time != Some(0.0),
            by_species: laws.into_iter().enumerate().map(trace).collect(),
        }
    }

    /// Each species' distribution at an end with a Knudsen layer. The end's node only approaches
    /// it, as the mesh is refined. `None` where the node is read instead, as the paper does, and
    /// as results on its single grid do at a wall.
    pub fn at_end(&self, side: usize) -> Option<Vec<f64>> {
        let Problem {
            survey, numerics, ..
        } = self.problem;
        let is_wall = matches!(survey.ends.as_ref()?[side], Boundary::Wall(_));
        let reads_node = !numerics.conserve || is_wall && numerics.transport_points.is_none();
        let of_species = |(s, [exits, entries]): (usize, &[Vec<f64>; 2])| {
            let sides = [[exits, entries], [entries, exits]][side];
            self.problem.exits(s, sides.map(Vec::as_slice))
        };
        (self.has_begun && survey.layers()[side] && !reads_node).then(|| {
            self.by_species
                .iter()
                .enumerate()
                .flat_map(of_species)
                .collect()
        })
    }
}
