//! The distribution function at one time, on the host.

use std::borrow::Cow;
use std::convert::Infallible;
use std::sync::Arc;

use boltzmix_core::ranks::{NodeValues, Ranks};
use boltzmix_core::space::{Point, Share};
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Grid, Maxwellian, Regrid, TransportGrid, ordinates};
use rayon::prelude::*;

use super::{Flow, Traces, linear};
use crate::problem::Problem;

/// A state with the problem that gives it meaning.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The problem.
    pub problem: Arc<Problem>,
    /// The time in seconds; `None` for a steady state.
    pub time: Option<f64>,
    /// The state as a backend stores it: scaled, and relative to the reference Maxwellians.
    pub values: Vec<f64>,
    /// Those that each hold a share of it, and must all call whatever reads it.
    pub ranks: Ranks,
}

/// One species of a frame in SI units, on a grid with every mirror image.
pub struct Unfolded<'a> {
    /// The grid's shape.
    pub grid: Grid,
    frame: Cow<'a, Frame>,
    references: Vec<Vec<f64>>,
    species: usize,
    /// `None` for the frame's own grid.
    target: Option<TransportGrid>,
}

impl Frame {
    /// The start of a problem.
    pub fn initial(problem: &Arc<Problem>, ranks: &Ranks) -> Self {
        Self {
            problem: Arc::clone(problem),
            time: Some(0.0),
            values: problem.initial_share(ranks),
            ranks: ranks.clone(),
        }
    }

    /// A copy that is whole on each rank.
    pub fn on_every_rank(&self) -> Self {
        self.alone(self.ranks.gather(self.values.clone()))
    }

    /// A whole copy on the first rank, and none on the others.
    pub fn on_first_rank(&self) -> Option<Self> {
        let is_first = self.ranks.rank() == 0;
        let mut values = Vec::with_capacity(self.problem.state_len() * usize::from(is_first));
        let Ok(()) = self.ranks.stream::<Infallible>(&self.values, |piece| {
            values.extend_from_slice(piece);
            Ok(())
        });
        is_first.then(|| self.alone(values))
    }

    fn alone(&self, values: Vec<f64>) -> Self {
        Self {
            problem: Arc::clone(&self.problem),
            time: self.time,
            values,
            ranks: Ranks::default(),
        }
    }

    /// The state at the nodes that some places are interpolated from.
    pub(super) fn around(&self, places: &[Vec<Share>]) -> NodeValues<'_> {
        let wanted = places.iter().flatten().map(|share| share.node);
        (self.ranks).fetch(&self.values, self.problem.mesh.nodes(), wanted)
    }

    /// The moments.
    pub fn flow(&self) -> Flow {
        let mut flow = Flow::new(self);
        if !self.problem.survey.has_mesh() {
            flow.entropy = Some((0..self.problem.species()).map(|s| self.entropy(s)).sum());
        }
        flow
    }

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
            frame: self.with_traces(),
            references: self.problem.reference_values(),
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
            frame: self.with_traces(),
            references: self.problem.reference_values(),
            species,
            target: Some(own.evenly(grid)),
        }
    }

    /// This state on the grids and the mesh of another problem with as many species, in that
    /// problem's own units, as a start for it on some `ranks`.
    pub fn resampled(&self, target: &Problem, ranks: &Ranks) -> Vec<f64> {
        self.resampled_at(target, &self.nodes_of(target, ranks))
    }

    /// Like [`Self::resampled`], but the same in SI units. The boxes must have one centre.
    pub fn carried_to(&self, target: &Problem, ranks: &Ranks) -> Vec<f64> {
        let from = &*self.problem;
        self.regridded(target, &self.nodes_of(target, ranks), |s| {
            let stretch = target.numerics.half_width[s] / from.numerics.half_width[s];
            (
                stretch,
                from.survey.densities[s] / target.survey.densities[s],
            )
        })
    }

    fn nodes_of(&self, target: &Problem, ranks: &Ranks) -> Vec<Vec<Share>> {
        let shares = |node: usize| self.problem.mesh.shares_at(&target.mesh, node);
        ranks.own_nodes(target.mesh.nodes()).map(shares).collect()
    }

    /// Like [`Self::resampled`], at any places.
    pub fn resampled_at(&self, target: &Problem, places: &[Vec<Share>]) -> Vec<f64> {
        let stretch = |s: usize| (target.reference[s].beta / self.problem.reference[s].beta).sqrt();
        self.regridded(target, places, |s| (stretch(s), 1.0))
    }

    /// This state at some places, and its equilibria there. Equilibria and departures are interpolated apart,
    /// since in a dense gas a blend of equilibria is further from one than the gas is.
    pub fn blended(&self, places: &[Vec<Share>]) -> (Vec<f64>, Vec<Maxwellian>) {
        let (problem, state) = (&*self.problem, self.around(places));
        let (grid, layout) = (&problem.grid, problem.layout());
        let at_place = |shares: &Vec<Share>| {
            let (mut values, mut mean) = (
                vec![0.0; layout.values()],
                vec![Moments::zeros(); layout.species],
            );
            let add_equilibria = |values: &mut [f64], moments: &[Moments], weight: f64| {
                let local = problem.local_maxwellians(moments);
                (values.chunks_exact_mut(grid.len()).zip(&local))
                    .for_each(|(values, shape)| grid.equilibrium(shape).add_to(weight, values));
                local
            };
            for share in shares.iter().filter(|share| share.value != 0.0) {
                let stored = state.at(share.node);
                let moments = problem.with_reference(&Vec::from_iter(
                    stored.chunks_exact(grid.len()).map(|f| grid.moments(f)),
                ));
                (values.iter_mut().zip(stored))
                    .for_each(|(sum, value)| *sum += share.value * value);
                (mean.iter_mut().zip(&moments))
                    .for_each(|(sum, moments)| *sum += moments * share.value);
                add_equilibria(&mut values, &moments, -share.value);
            }
            let local = add_equilibria(&mut values, &mean, 1.0);
            (values, local)
        };
        let (values, local): (Vec<_>, Vec<_>) = places.par_iter().map(at_place).unzip();
        (values.concat(), local.concat())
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
        let (references, state) = (target.reference_values(), self.around(places));
        let own = from.reference_values();
        let at_place = |shares: &Vec<Share>| {
            let parts = with_equilibria(from, &own, &state, shares)
                .into_iter()
                .enumerate();
            parts.flat_map(|(s, (values, near))| {
                let values = regrids[s].apply(values, &near).into_iter();
                let factor = scaling(s).1;
                values
                    .zip(&references[s])
                    .map(move |(f, reference)| factor * f - reference)
            })
        };
        let mut values = vec![0.0; places.len() * target.layout().values()];
        let nodes = values.par_chunks_mut(target.layout().values()).zip(places);
        nodes.for_each(|(values, shares)| {
            (values.iter_mut().zip(at_place(shares))).for_each(|(value, new)| *value = new)
        });
        values
    }

    /// Whole and at its true size, with the values at its ends that its profiles show.
    pub(super) fn with_traces(&self) -> Cow<'_, Self> {
        let problem = &self.problem;
        if self.ranks.count() == 1
            && problem.survey.dimension().has_surface()
            && problem.linearised().is_none()
        {
            return Cow::Borrowed(self);
        }
        let own = linear::true_state(&self.problem, &self.values);
        let mut frame = self.alone(self.ranks.gather(own.into()));
        let traces = Traces::new(&self.problem, &frame.around(&[]), self.time);
        for (side, point) in self.problem.space().points.iter().enumerate() {
            if let Some(values) = traces.at_end(side) {
                frame.values[point.node * values.len()..][..values.len()].copy_from_slice(values);
            }
        }
        Cow::Owned(frame)
    }

    /// The SI value of a scaled f of one.
    fn unit(&self, species: usize) -> f64 {
        self.problem.survey.densities[species] / self.problem.numerics.half_width[species].powi(3)
    }

    /// ∫ f ln f dv. The ripples of the spectral method take both signs, so they enter as
    /// f ln|f|, and cancel as they do in the moments.
    fn entropy(&self, species: usize) -> f64 {
        let (place, references) = ([vec![Share::whole(0)]], self.problem.reference_values());
        let values = whole(&references, &self.around(&place), species, &place[0]);
        let terms = values.into_iter().zip(self.problem.grid.velocities());
        self.problem.survey.densities[species]
            * terms
                .filter(|&(f, _)| f != 0.0)
                .map(|(f, point)| point.weight * f * (self.unit(species) * f.abs()).ln())
                .sum::<f64>()
    }
}

impl Unfolded<'_> {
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
        let (state, references) = (frame.around(&[]), &self.references);
        let mut values = grid.unfold(&match &self.target {
            None => whole(references, &state, species, shares),
            Some(target) => {
                let (values, near) = with_equilibria(&frame.problem, references, &state, shares)
                    .swap_remove(species);
                Regrid::new(grid, target, 1.0, survey.has_layer()).apply(values, &near)
            }
        });
        let unit = frame.unit(species);
        values.iter_mut().for_each(|value| *value *= unit);
        values
    }
}

/// One species' scaled f at a place, from each species' reference Maxwellian and a stored state.
fn whole(
    references: &[Vec<f64>],
    state: &NodeValues,
    species: usize,
    shares: &[Share],
) -> Vec<f64> {
    let mut values = references[species].clone();
    for share in shares {
        let stored = &state.at(share.node)[species * values.len()..];
        let terms = values.iter_mut().zip(stored);
        terms.for_each(|(sum, value)| *sum += share.value * value);
    }
    values
}

/// The same of each species, with its local Maxwellian.
fn with_equilibria(
    problem: &Problem,
    references: &[Vec<f64>],
    state: &NodeValues,
    shares: &[Share],
) -> Vec<(Vec<f64>, Maxwellian)> {
    let all: Vec<Vec<f64>> = (0..problem.species())
        .map(|s| whole(references, state, s, shares))
        .collect();
    let moments: Vec<Moments> = all.iter().map(|f| problem.grid.moments(f)).collect();
    all.into_iter()
        .zip(problem.local_maxwellians(&moments))
        .collect()
}
