//! What a better collision operator would change, from both operators at a few places.
//!
//! The better one costs about ten times as much, so a run cannot afford it at every node in every
//! sweep. But the difference is small and varies smoothly, so it can be interpolated and lagged. A modal
//! run takes it from the spectral operator, and an error estimate from a finer spectral one.

use std::sync::Arc;

use boltzmix_backend::{Device, DeviceError, Field, Patched};
use boltzmix_core::collision::Modal;
use boltzmix_core::limits::SPHERE;
use boltzmix_core::math::{add, square};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Share;

use boltzmix_core::velocity::{Maxwellian, Regrid};
use rayon::prelude::*;

use super::equation::{Equation, State};
use super::memory;
use super::patches::{self, Patches};
use crate::error::Error;
use crate::flow::{Frame, Kept};
use crate::problem::{Numerics, Problem, Setting};

/// The share of its change that a renewed defect takes up in the corners of a box. A longer cut-off
/// damps them up to eight times as fast as the floor does, so a lagged defect would overshoot.
const CORNER_SHARE: f64 = 0.2;
/// The other settings are varied on a rule with so many times fewer directions, if it still has so many.
const CHEAPER_RULE: (f64, usize) = (1.9, 26);
/// The share of a departure at which operators are taken as linear. Its square is lost beside the
/// difference of two, and f32 still resolves it.
const SMALL: f64 = 0.02;

/// The share of its peak below which f is in its tail.
const TAIL: f64 = 1e-3;

/// A weighted sum of operators, each on as many nodes as there are places.
pub struct Defect {
    /// The state on which it was largest, and its size there.
    pub worst: Option<(Frame, f64)>,
    /// The places.
    pub patches: Patches,
    /// The problem at them.
    sampled: Arc<Problem>,
    operators: Vec<Operator>,
    /// The last defect at the places; empty at first.
    last: Vec<f64>,
}

struct Operator {
    equation: Equation,
    state: Field,
    rate: Field,
    /// That of its term in the defect.
    weight: f64,
}

/// Sets a field to some terms of an equation.
type Terms = fn(&mut Equation, &State, Field) -> Result<(), DeviceError>;

impl Defect {
    /// From a problem's modal operator to the spectral one of its [`Numerics::defect`], or from its spectral
    /// operator to that in which `settings` are varied.
    pub fn new(problem: &Problem, settings: &[Setting], device: &Device) -> Result<Self, Error> {
        Self::within(problem, settings, patches::MANY, device)
    }

    /// The same on at most so many [`Patches`].
    pub fn within(
        problem: &Problem,
        settings: &[Setting],
        most: usize,
        device: &Device,
    ) -> Result<Self, Error> {
        let (sampled, patches) = (sampled(problem), Patches::new(problem, most));
        let operators = terms(&sampled, settings)
            .into_iter()
            .map(|(own, weight)| Operator::new(own.at_places(&patches.weights), weight, device));
        Ok(Self {
            worst: None,
            last: Vec::new(),
            operators: operators.collect::<Result<_, _>>()?,
            sampled: Arc::new(sampled.at_places(&patches.weights)),
            patches,
        })
    }

    /// About the memory that one takes, with the copies that a comparison makes.
    pub fn bytes(problem: &Problem, device: &Device) -> usize {
        let (terms, weights) = (
            terms(&sampled(problem), &Setting::OF_COLLISIONS),
            vec![1.0; Patches::count(problem, patches::MANY)],
        );
        (terms
            .into_iter()
            .map(|term| memory::of_operator(&term.0.at_places(&weights), device)))
        .sum()
    }

    /// The size of its moments on a frame of its own grid, relative to the flow's strength.
    pub fn size(&mut self, frame: &Frame) -> Result<f64, Error> {
        Ok(self.of_frame(frame)?.1)
    }

    /// Its values on every patch of a plane, from this rank's share of f and of the equilibria there.
    pub fn on_patches(
        &mut self,
        values: Vec<f64>,
        local: &[Maxwellian],
        ranks: &Ranks,
    ) -> Result<Patched, Error> {
        let defects = self.at_places(values, local, ranks)?.0;
        Ok(Patched {
            patches: self.patches.of_sample.clone(),
            values: ranks.gather(defects),
        })
    }

    /// Its values at this rank's nodes of a frame's mesh, times each node's rate factor.
    pub fn at_nodes(&mut self, frame: Frame, rate_factors: &[f64]) -> Result<Vec<f64>, Error> {
        let (at_places, size) = self.of_frame(&frame)?;
        let (mesh, mut defects) = (
            &frame.problem.mesh,
            vec![0.0; frame.problem.share_len(&frame.ranks)],
        );
        let nodes = frame.ranks.own_nodes(mesh.nodes());
        let wanted =
            (nodes.clone().flat_map(|node| mesh.sample_weights(node))).map(|(sample, _)| sample);
        let samples = (frame.ranks).fetch(&at_places, self.sampled.mesh.nodes(), wanted);
        for (node, sums) in nodes.zip(defects.chunks_exact_mut(frame.problem.layout().values())) {
            for (sample, weight) in mesh.sample_weights(node) {
                add(sums, weight * rate_factors[node], samples.at(sample));
            }
        }
        if self.worst.as_ref().is_none_or(|worst| size > worst.1) {
            self.worst = Some((frame, size));
        }
        self.last = at_places;
        Ok(defects)
    }

    /// Its values at this rank's places, and its size.
    fn of_frame(&mut self, frame: &Frame) -> Result<(Vec<f64>, f64), Error> {
        let places = &self.patches.places;
        let (values, local) = frame.blended(&places[frame.ranks.own_nodes(places.len())]);
        self.at_places(values, &local, &frame.ranks)
    }

    /// The same from the `values` of f and the equilibria there.
    fn at_places(
        &mut self,
        values: Vec<f64>,
        local: &[Maxwellian],
        ranks: &Ranks,
    ) -> Result<(Vec<f64>, f64), Error> {
        let problem = Arc::clone(&self.sampled);
        let grid = &problem.grid;
        let sampled = Frame {
            kept: Kept::Values(values),
            problem: Arc::clone(&problem),
            time: None,
            ranks: ranks.clone(),
        };
        let mut defects = self.sum(&sampled, local, Equation::local_terms)?;
        match problem.modal() {
            Some(modal) => {
                self.remove_linear_part(modal, &sampled, local, &mut defects)?;
                taper_tails(&sampled, local, &mut defects);
            }
            None => self.relax_corners(local, &mut defects),
        }
        let size = problem.relative_norm(
            &ranks.gather(
                defects
                    .par_chunks_exact(grid.len())
                    .map(|defect| grid.moments(defect))
                    .collect(),
            ),
        );
        Ok((defects, size))
    }

    /// Among the modes and near equilibrium, the modal operator is exact and the spectral one is not.
    /// So what they differ by there is the error of the second, and no defect.
    fn remove_linear_part(
        &mut self,
        modal: &Modal,
        frame: &Frame,
        local: &[Maxwellian],
        defects: &mut [f64],
    ) -> Result<(), Error> {
        let problem = Arc::clone(&self.sampled);
        let (grid, powers, references) =
            (&*problem.grid, &modal.powers, problem.reference_values());
        let to_modes = |(index, (values, shape)): (usize, (&mut [f64], &Maxwellian))| {
            let mut equilibrium = grid.equilibrium(shape).values();
            add(
                &mut equilibrium,
                -1.0,
                &references[problem.layout().locate(index).1],
            );
            add(values, -1.0, &equilibrium);
            let table = modal.projection(shape, &powers.integrals(values));
            values.copy_from_slice(&equilibrium);
            powers.add(grid, shape, SMALL, &table, values);
        };
        let mut values = frame.values().into_owned();
        (values
            .par_chunks_exact_mut(grid.len())
            .zip(local)
            .enumerate())
        .for_each(to_modes);
        let frame = Frame {
            kept: Kept::Values(values),
            problem: Arc::clone(&problem),
            time: None,
            ranks: frame.ranks.clone(),
        };
        let linear = self.sum(&frame, local, Equation::collide)?;
        add(defects, -SMALL.recip(), &linear);
        Ok(())
    }

    /// The weighted sum of the operators' `terms`, on a frame at the places.
    fn sum(
        &mut self,
        frame: &Frame,
        local: &[Maxwellian],
        terms: Terms,
    ) -> Result<Vec<f64>, Error> {
        let mut sums = vec![0.0; frame.problem.share_len(&frame.ranks)];
        for operator in &mut self.operators {
            let values = operator.term(frame, local, terms)?;
            add(&mut sums, operator.weight, &values);
        }
        Ok(sums)
    }

    /// Holds the corners of new `defects` near the last ones, with no change in their moments.
    fn relax_corners(&self, local: &[Maxwellian], defects: &mut [f64]) {
        let grid = &self.sampled.grid;
        let parts = (
            defects.par_chunks_exact_mut(grid.len()),
            self.last.par_chunks_exact(grid.len()),
            local,
        );
        parts.into_par_iter().for_each(|(new, last, shape)| {
            let moments = grid.moments(new);
            for ((new, last), point) in new.iter_mut().zip(last).zip(grid.velocities()) {
                if square(point.xi) > 1.0 {
                    *new = last + CORNER_SHARE * (*new - last);
                }
            }
            grid.set_moments(shape, &moments, new);
        });
    }
}

/// Fades `defects` out where f is tiny, with no change in their moments. There the spectral operator has
/// only its ripples, which the higher modes would magnify.
fn taper_tails(frame: &Frame, local: &[Maxwellian], defects: &mut [f64]) {
    let (problem, grid, references) = (
        &frame.problem,
        &frame.problem.grid,
        frame.problem.reference_values(),
    );
    let values = frame.values();
    let parts = (
        defects.par_chunks_exact_mut(grid.len()),
        values.par_chunks_exact(grid.len()),
        local,
    );
    parts
        .into_par_iter()
        .enumerate()
        .for_each(|(index, (defect, stored, shape))| {
            let (moments, reference) = (
                grid.moments(defect),
                &references[problem.layout().locate(index).1],
            );
            let least = (TAIL * shape.peak()).powi(2) + f64::MIN_POSITIVE;
            for (at, bell) in grid.bell(shape).values().into_iter().enumerate() {
                let square = (stored[at] + reference[at])
                    .max(bell * shape.density)
                    .powi(2);
                defect[at] *= square / (square + least);
            }
            grid.set_moments(shape, &moments, defect);
        });
}

/// A problem with a node at each place.
fn sampled(problem: &Problem) -> Problem {
    problem.rediscretised(Numerics {
        conserve: true,
        nodes: problem.mesh.sampling_order(),
        ..problem.numerics.clone()
    })
}

/// A problem, and the weight of its collision term in the defect.
type Term = (Problem, f64);

/// Those of [`Defect::new`].
fn terms(problem: &Problem, settings: &[Setting]) -> Vec<Term> {
    let own = (problem.clone(), -1.0);
    if !problem.is_modal() {
        let mut terms = finer(problem, settings);
        match terms
            .iter_mut()
            .find(|term| term.0.numerics == problem.numerics)
        {
            Some(term) => term.1 += own.1,
            None => terms.push(own),
        }
        return terms;
    }
    let (judge, settings) = (problem.judge(), &Setting::OF_COLLISIONS);
    let spectral = match problem.numerics.defect.checked_sub(2) {
        None => vec![(judge, 1.0)],
        Some(steps) => finer(&judge.varied_in(&settings.repeat(steps)), settings),
    };
    [vec![own], spectral].concat()
}

/// Terms that add up to a problem's spectral operator, with its `settings` varied. The sphere's error is
/// independent of the others', which a cheaper rule shows as well.
fn finer(problem: &Problem, settings: &[Setting]) -> Vec<Term> {
    if settings.len() == 1 {
        return vec![(problem.varied_in(settings), 1.0)];
    }
    let mut others = settings.to_vec();
    others.retain(|&setting| setting != Setting::Sphere);
    let base = problem.rediscretised(Numerics {
        sphere: cheaper_rule(problem).unwrap_or(problem.numerics.sphere),
        ..problem.numerics.clone()
    });
    vec![
        (problem.varied_in(&[Setting::Sphere]), 1.0),
        (base.varied_in(&others), 1.0),
        (base, -1.0),
    ]
}

fn cheaper_rule(problem: &Problem) -> Option<usize> {
    let is_cheaper = |&rule: &usize| {
        CHEAPER_RULE.0 * rule as f64 <= problem.numerics.sphere as f64 && rule >= CHEAPER_RULE.1
    };
    SPHERE.into_iter().rfind(is_cheaper)
}

impl Operator {
    fn new(problem: Problem, weight: f64, device: &Device) -> Result<Self, Error> {
        let mut equation = Equation::local(Arc::new(problem), device)?;
        Ok(Self {
            state: equation.backend.allocate()?,
            rate: equation.backend.allocate()?,
            equation,
            weight,
        })
    }

    /// Its `terms` on a frame at the places, on that frame's grid.
    fn term(
        &mut self,
        frame: &Frame,
        local: &[Maxwellian],
        terms: Terms,
    ) -> Result<Vec<f64>, Error> {
        let (problem, equation) = (Arc::clone(&self.equation.problem), &mut self.equation);
        let (from, to) = (&problem.grid, &frame.problem.grid);
        let is_same_grid = from.collision == to.collision && from.listed == to.listed;
        if is_same_grid {
            equation.backend.write(self.state, &frame.values());
        } else {
            let places = Vec::from_iter(equation.own_nodes().map(|node| vec![Share::whole(node)]));
            (equation.backend).write(self.state, &frame.resampled_at(&problem, &places));
        }
        let state = equation.measure(self.state)?;
        terms(equation, &state, self.rate)?;
        let values = equation.backend.read(self.rate)?;
        if is_same_grid {
            return Ok(values);
        }
        let regrid = Regrid::new(from, to, 1.0, problem.survey.has_layer());
        let regridded = |(term, shape): (&[f64], &Maxwellian)| {
            regrid.apply(term.to_vec(), &shape.with_density(0.0))
        };
        Ok((values.par_chunks_exact(from.len()).zip(local))
            .flat_map_iter(regridded)
            .collect())
    }
}
