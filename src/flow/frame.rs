//! The whole distribution function at one time, on the host.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Flow, Traces, linear};
use crate::problem::Problem;
use crate::space::{Point, Share};
use crate::velocity::moments::Moments;
use crate::velocity::{Grid, Maxwellian, Regrid, TransportGrid, ordinates};

/// A state with the problem that gives it meaning.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The problem.
    pub problem: Arc<Problem>,
    /// The time in seconds; `None` for a steady state.
    pub time: Option<f64>,
    /// The state as a backend stores it: scaled, and relative to the reference Maxwellians.
    pub values: Vec<f64>,
}

/// One species of a frame in SI units, on a grid with every mirror image.
pub struct Unfolded {
    /// The grid's shape.
    pub grid: Grid,
    frame: Frame,
    species: usize,
    /// `None` for the frame's own grid.
    target: Option<TransportGrid>,
}

impl Frame {
    /// The start of a problem.
    pub fn initial(problem: &Arc<Problem>) -> Self {
        Self {
            problem: Arc::clone(problem),
            time: Some(0.0),
            values: problem.initial_state(),
        }
    }

    /// The moments.
    pub fn flow(&self) -> Flow {
        let mut flow = Flow::new(&self.problem, &self.values, self.time);
        if !self.problem.survey.has_mesh() {
            flow.entropy = Some((0..self.problem.species()).map(|s| self.entropy(s)).sum());
        }
        flow
    }

    /// One species on the transport grid; in a plane, whose list is no grid, [`Self::evenly`].
    pub fn unfolded(&self, species: usize) -> Unfolded {
        let grid = &self.problem.grid;
        if grid.polar.is_some() {
            return self.evenly(species, grid.collision.along);
        }
        Unfolded {
            grid: Grid {
                along: grid.listed.len(),
                ..grid.collision
            },
            frame: self.with_traces(),
            species,
            target: None,
        }
    }

    /// One species on an evenly spaced grid: the transport grid if that is one, or else one with
    /// `points_x` along v_x, on which it has the same thirteen moments.
    pub fn evenly(&self, species: usize, points_x: usize) -> Unfolded {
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
            frame: self.with_traces(),
            species,
            target: Some(own.evenly(grid)),
        }
    }

    /// This state on the grids and the mesh of another problem with as many species, in that
    /// problem's own units, as a start for it.
    pub fn resampled(&self, target: &Problem) -> Vec<f64> {
        self.resampled_at(target, &self.nodes_of(target))
    }

    /// Like [`Self::resampled`], but the same in SI units. The boxes must have one centre.
    pub fn carried_to(&self, target: &Problem) -> Vec<f64> {
        let from = &*self.problem;
        self.regridded(target, &self.nodes_of(target), |s| {
            let stretch = target.numerics.half_width[s] / from.numerics.half_width[s];
            (
                stretch,
                from.survey.densities[s] / target.survey.densities[s],
            )
        })
    }

    fn nodes_of(&self, target: &Problem) -> Vec<Vec<Share>> {
        let shares = |node: usize| self.problem.mesh.shares_at(&target.mesh, node);
        (0..target.mesh.nodes()).map(shares).collect()
    }

    /// Like [`Self::resampled`], at any places.
    pub fn resampled_at(&self, target: &Problem, places: &[Vec<Share>]) -> Vec<f64> {
        let stretch = |s: usize| (target.reference[s].beta / self.problem.reference[s].beta).sqrt();
        self.regridded(target, places, |s| (stretch(s), 1.0))
    }

    /// `scaling` gives each species' ratio of the two boxes, and the factor on its density.
    fn regridded(
        &self,
        target: &Problem,
        places: &[Vec<Share>],
        scaling: impl Fn(usize) -> (f64, f64) + Sync,
    ) -> Vec<f64> {
        let from = &*self.problem;
        let regrid = |s: usize| {
            Regrid::new(
                &from.grid,
                &target.grid,
                scaling(s).0,
                from.survey.has_layer(),
            )
        };
        let regrids: Vec<Regrid> = (0..target.species()).map(regrid).collect();
        let references = target.reference_values();
        let at_place = |shares: &Vec<Share>| {
            let parts = self.with_equilibria(shares).into_iter().enumerate();
            parts.flat_map(|(s, (values, near))| {
                let values = regrids[s].apply(values, &near).into_iter();
                let factor = scaling(s).1;
                values
                    .zip(&references[s])
                    .map(move |(f, reference)| factor * f - reference)
            })
        };
        places.par_iter().flat_map_iter(at_place).collect()
    }

    /// At its true size, with the values at its ends that its profiles show.
    fn with_traces(&self) -> Self {
        let mut frame = Self {
            problem: Arc::clone(&self.problem),
            values: linear::true_state(&self.problem, &self.values).into(),
            ..*self
        };
        let traces = Traces::new(&self.problem, &frame.values, self.time);
        for (side, point) in self.problem.space().points.iter().enumerate() {
            if let Some(values) = traces.at_end(side) {
                frame.values[point.node * values.len()..][..values.len()].copy_from_slice(values);
            }
        }
        frame
    }

    /// One species' scaled f at a place.
    fn whole(&self, species: usize, shares: &[Share]) -> Vec<f64> {
        let Problem {
            grid, reference, ..
        } = &*self.problem;
        let mut values = grid.equilibrium(&reference[species]).values();
        for share in shares {
            let stored = &self.values[(share.node * reference.len() + species) * grid.len()..];
            let terms = values.iter_mut().zip(stored);
            terms.for_each(|(sum, value)| *sum += share.value * value);
        }
        values
    }

    /// Each species' scaled f at a place, and its local Maxwellian.
    fn with_equilibria(&self, shares: &[Share]) -> Vec<(Vec<f64>, Maxwellian)> {
        let problem = &self.problem;
        let all: Vec<Vec<f64>> = (0..problem.species())
            .map(|s| self.whole(s, shares))
            .collect();
        let moments: Vec<Moments> = all.iter().map(|f| problem.grid.moments(f)).collect();
        all.into_iter()
            .zip(problem.local_maxwellians(&moments))
            .collect()
    }

    /// The SI value of a scaled f of one.
    fn unit(&self, species: usize) -> f64 {
        self.problem.survey.densities[species] / self.problem.numerics.half_width[species].powi(3)
    }

    /// ∫ f ln f dv. The ripples of the spectral method take both signs, so they enter as
    /// f ln|f|, and cancel as they do in the moments.
    fn entropy(&self, species: usize) -> f64 {
        let values = self.whole(species, &[Share::whole(0)]);
        let terms = values.into_iter().zip(self.problem.grid.velocities());
        self.problem.survey.densities[species]
            * terms
                .filter(|&(f, _)| f != 0.0)
                .map(|(f, point)| point.weight * f * (self.unit(species) * f.abs()).ln())
                .sum::<f64>()
    }
}

impl Unfolded {
    /// The velocities along one axis and their quadrature weights, in m/s.
    pub fn rule(&self, axis: usize) -> (Vec<f64>, Vec<f64>) {
        let Problem { numerics, grid, .. } = &*self.frame.problem;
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
        self.values(&self.frame.problem.mesh.shares(place))
    }

    /// The same at a node.
    pub fn at_node(&self, node: usize) -> Vec<f64> {
        self.values(&[Share::whole(node)])
    }

    fn values(&self, shares: &[Share]) -> Vec<f64> {
        let (frame, species) = (&self.frame, self.species);
        let Problem { grid, survey, .. } = &*frame.problem;
        let mut values = grid.unfold(&match &self.target {
            None => frame.whole(species, shares),
            Some(target) => {
                let (values, near) = frame.with_equilibria(shares).swap_remove(species);
                Regrid::new(grid, target, 1.0, survey.has_layer()).apply(values, &near)
            }
        });
        let unit = frame.unit(species);
        values.iter_mut().for_each(|value| *value *= unit);
        values
    }
}
