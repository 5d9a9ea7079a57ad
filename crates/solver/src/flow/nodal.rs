//! The distribution function as users see it: whole on each rank, at its true size, and in SI units.

use std::borrow::Cow;

use boltzmix_core::ranks::NodeValues;
use boltzmix_core::space::{Point, Share};
use boltzmix_core::velocity::{Grid, Regrid, TransportGrid, ordinates};

use super::resampling::{whole, with_equilibria};
use super::{Frame, Kept, Traces, linear};
use crate::problem::Problem;

/// The f of a frame at some of its nodes, with the values at a slab's ends that its profiles show.
pub struct Nodal<'a> {
    pub(super) problem: &'a Problem,
    pub(super) state: NodeValues<'a>,
    pub(super) references: Vec<Vec<f64>>,
}

/// One species of that, on a grid with every mirror image.
pub struct Unfolded<'a> {
    /// The grid's shape.
    pub grid: Grid,
    nodal: &'a Nodal<'a>,
    species: usize,
    /// `None` for the frame's own grid.
    target: Option<TransportGrid>,
}

impl Frame {
    /// Its f at the `wanted` nodes. If it keeps modes, that takes a flight, however few they are.
    pub fn at_nodes(&self, wanted: impl IntoIterator<Item = usize>) -> Nodal<'_> {
        let (problem, nodes) = (&*self.problem, self.problem.mesh.nodes());
        let state = match &self.kept {
            Kept::Modes(_) => self.fetch(wanted),
            Kept::Values(values) => NodeValues::whole(self.with_ends(values), nodes),
        };
        Nodal {
            references: problem.reference_values(),
            problem,
            state,
        }
    }

    /// The same at the nodes that some `places` of the mesh need.
    pub fn at_places(&self, places: impl IntoIterator<Item = Point>) -> Nodal<'_> {
        let shares = (places.into_iter()).flat_map(|place| self.problem.mesh.shares(place));
        self.at_nodes(shares.map(|share| share.node))
    }

    /// The whole of its stored `values`, as [`Nodal`] holds them.
    fn with_ends<'a>(&self, values: &'a [f64]) -> Cow<'a, [f64]> {
        let problem = &*self.problem;
        let mut values = linear::true_state(problem, values);
        if self.ranks.count() > 1 {
            values = self.ranks.gather(values.into()).into();
        }
        if problem.survey.dimension().has_surface() {
            return values;
        }
        let state = NodeValues::whole(values[..].into(), problem.mesh.nodes());
        let traces = Traces::new(problem, &state, self.time);
        for (side, point) in problem.space().points.iter().enumerate() {
            if let Some(own) = traces.at_end(side) {
                values.to_mut()[point.node * own.len()..][..own.len()].copy_from_slice(own);
            }
        }
        values
    }
}

impl Nodal<'_> {
    /// One species on the transport grid; in a plane, whose list is no grid, [`Self::evenly`].
    pub fn unfolded(&self, species: usize) -> Unfolded<'_> {
        let grid = &self.problem.grid;
        if grid.polar.is_some() {
            return self.evenly(species, grid.collision.along);
        }
        Unfolded {
            grid: Grid {
                along: grid.listed.len(),
                ..grid.collision
            },
            nodal: self,
            species,
            target: None,
        }
    }

    /// One species on an evenly spaced grid: the transport grid if that is one, or else one with
    /// `points_x` along v_x, on which it has the same thirteen moments.
    pub fn evenly(&self, species: usize, points_x: usize) -> Unfolded<'_> {
        let own = &self.problem.grid;
        if own.listed == ordinates::even(0, own.listed.len()) {
            return self.unfolded(species);
        }
        let grid = Grid {
            along: points_x,
            ..own.collision
        };
        Unfolded {
            grid,
            nodal: self,
            species,
            target: Some(own.evenly(grid)),
        }
    }
}

impl Unfolded<'_> {
    /// The velocities along one axis and their quadrature weights, in m/s.
    pub fn rule(&self, axis: usize) -> (Vec<f64>, Vec<f64>) {
        let Problem { numerics, grid, .. } = self.nodal.problem;
        let (centre, width) = (numerics.centre[axis], numerics.half_width[self.species]);
        let points = match axis {
            0 if self.target.is_none() => grid.listed.clone(),
            _ => ordinates::even(axis, self.grid.shape()[axis]),
        };
        let in_si_units = points
            .iter()
            .map(|point| (centre + width * point.xi[axis], width * point.weight));
        in_si_units.unzip()
    }

    /// The velocities in m/s along one axis.
    pub fn velocities(&self, axis: usize) -> Vec<f64> {
        self.rule(axis).0
    }

    /// f in s³/m⁶ at a place of the mesh, from the DG polynomial.
    pub fn at(&self, place: Point) -> Vec<f64> {
        self.values(&self.nodal.problem.mesh.shares(place))
    }

    /// The same at a node.
    pub fn at_node(&self, node: usize) -> Vec<f64> {
        self.values(&[Share::whole(node)])
    }

    fn values(&self, shares: &[Share]) -> Vec<f64> {
        let (
            Nodal {
                problem,
                state,
                references,
            },
            species,
        ) = (self.nodal, self.species);
        let Problem { grid, survey, .. } = problem;
        let mut values = grid.unfold(&match &self.target {
            None => whole(references, state, species, shares),
            Some(target) => {
                let (values, near) =
                    with_equilibria(problem, references, state, shares).swap_remove(species);
                Regrid::new(grid, target, 1.0, survey.has_layer()).apply(values, &near)
            }
        });
        let unit = problem.unit_of_f(species);
        values.iter_mut().for_each(|value| *value *= unit);
        values
    }
}
