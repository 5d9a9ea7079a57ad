//! What a finer collision operator would change, from both operators at a few places.
//!
//! The finer one costs about ten times as much, so a run cannot afford it at every node in every
//! sweep. But the difference is small and varies smoothly, so it can be interpolated and lagged.

use std::sync::Arc;

use boltzmix_backend::{Device, Field};
use boltzmix_core::limits::SPHERE;
use boltzmix_core::math::square;
use boltzmix_core::space::Share;
use boltzmix_core::velocity::Regrid;
use boltzmix_core::velocity::moments::Moments;
use rayon::prelude::*;

use crate::error::Error;
use crate::flow::Frame;
use crate::problem::{Numerics, Problem, Setting};
use crate::solver::equation::Equation;
use crate::solver::memory;

/// The share of its change that a renewed defect takes up in the corners of a box. A longer cut-off
/// damps them up to eight times as fast as the floor does, so a lagged defect would overshoot.
const CORNER_SHARE: f64 = 0.2;

/// The other settings are varied on a rule with so many times fewer directions, if it still has so many.
const CHEAPER_RULE: (f64, usize) = (1.9, 26);

/// A problem's operator and its variations, each on as many nodes as there are places.
pub struct Defect {
    /// The state on which they differed most, and by how much.
    pub worst: Option<(Frame, f64)>,
    own: Operator,
    varied: Vec<Operator>,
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

impl Defect {
    /// Compares a problem's own operator with that in which `settings` are varied.
    pub fn new(problem: &Problem, settings: &[Setting], device: &Device) -> Result<Self, Error> {
        let (own, terms) = terms(problem, settings);
        let operator = |(problem, weight)| Operator::new(problem, weight, device);
        Ok(Self {
            worst: None,
            last: Vec::new(),
            varied: terms.into_iter().map(operator).collect::<Result<_, _>>()?,
            own: operator(own)?,
        })
    }

    /// About the memory that one takes, with the copies that a comparison makes.
    pub fn bytes(problem: &Problem, device: &Device) -> usize {
        let (own, terms) = terms(problem, &Setting::OF_COLLISIONS);
        let operators = terms.iter().chain([&own]);
        (operators.map(|term| memory::of_operator(&term.0, device))).sum()
    }

    /// What the variations add to the collision term of a frame, at this rank's places, and the size
    /// of its moments relative to the flow's strength.
    pub fn compare(&mut self, frame: &Frame) -> Result<(Vec<f64>, f64), Error> {
        let problem = Arc::clone(&self.own.equation.problem);
        let (grid, places) = (&problem.grid, frame.problem.mesh.samples());
        let own = self.own.equation.own_nodes();
        let (places, first) = (&places[own.clone()], problem.layout().index(own.start, 0));
        let mut defects = self.own.term(frame, places)?;
        defects
            .iter_mut()
            .for_each(|value| *value *= self.own.weight);
        for varied in &mut self.varied {
            let terms = varied.term(frame, places)?;
            let varied_grid = &varied.equation.problem.grid;
            let regrid = Regrid::new(varied_grid, grid, 1.0, problem.survey.has_layer());
            let terms = (terms.par_chunks_exact(varied_grid.len()))
                .zip(&self.own.equation.equilibria.local[first..])
                .map(|(term, shape)| regrid.apply(term.to_vec(), &shape.with_density(0.0)));
            let terms = terms.collect::<Vec<_>>().concat();
            for (defect, term) in defects.iter_mut().zip(terms) {
                *defect += varied.weight * term;
            }
        }
        let moments: Vec<Moments> = defects
            .chunks_exact(grid.len())
            .map(|d| grid.moments(d))
            .collect();
        Ok((defects, problem.relative_norm(&frame.ranks.gather(moments))))
    }

    /// The same at this rank's nodes of the frame's own mesh, times the node's rate factor.
    pub fn defects(&mut self, frame: Frame, rate_factors: &[f64]) -> Result<Vec<f64>, Error> {
        let (mut at_places, size) = self.compare(&frame)?;
        self.relax_corners(&mut at_places);
        let (mesh, mut defects) = (&frame.problem.mesh, vec![0.0; frame.values.len()]);
        let nodes = frame.ranks.own_nodes(mesh.nodes());
        let wanted = (nodes.clone())
            .flat_map(|node| mesh.sample_weights(node))
            .map(|own| own.0);
        let samples =
            (frame.ranks).fetch(&at_places, self.own.equation.problem.mesh.nodes(), wanted);
        for (node, sums) in nodes.zip(defects.chunks_exact_mut(frame.problem.layout().values())) {
            for (sample, weight) in mesh.sample_weights(node) {
                let values = samples.at(sample);
                let weight = weight * rate_factors[node];
                sums.iter_mut()
                    .zip(values)
                    .for_each(|(sum, value)| *sum += weight * value);
            }
        }
        if self.worst.as_ref().is_none_or(|worst| size > worst.1) {
            self.worst = Some((frame, size));
        }
        self.last = at_places;
        Ok(defects)
    }

    /// Holds the corners of new `defects` near the last ones, with no change in their moments.
    fn relax_corners(&self, defects: &mut [f64]) {
        let Equation {
            problem,
            equilibria,
            ..
        } = &self.own.equation;
        let (grid, first) = (&problem.grid, self.own.equation.own_nodes().start);
        let pairs =
            (defects.par_chunks_exact_mut(grid.len())).zip(self.last.par_chunks_exact(grid.len()));
        pairs
            .zip(&equilibria.local[problem.layout().index(first, 0)..])
            .for_each(|((new, last), shape)| {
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

/// A problem at the places, and the weight of its collision term in the defect.
type Term = (Problem, f64);

/// That of the problem's own operator, and those that vary its `settings`.
fn terms(problem: &Problem, settings: &[Setting]) -> (Term, Vec<Term>) {
    let nodes = problem.mesh.sampling_order();
    let own = problem.rediscretised(Numerics {
        conserve: true,
        nodes,
        ..problem.numerics.clone()
    });
    let vary =
        |problem: Problem, &setting: &Setting| problem.rediscretised(problem.varied(setting));
    // The sphere's error is independent of the others', which a cheaper rule shows as well.
    let (sphere, others): (Vec<Setting>, Vec<_>) =
        settings.iter().partition(|&&s| s == Setting::Sphere);
    let cheaper = SPHERE.into_iter().rfind(|&rule| {
        CHEAPER_RULE.0 * rule as f64 <= own.numerics.sphere as f64 && rule >= CHEAPER_RULE.1
    });
    let base = cheaper.filter(|_| !others.is_empty()).map(|sphere| {
        own.rediscretised(Numerics {
            sphere,
            ..own.numerics.clone()
        })
    });
    let mut terms = Vec::new();
    let mut own_weight = 0.0;
    for (group, base) in [(sphere, None), (others, base)]
        .into_iter()
        .filter(|own| !own.0.is_empty())
    {
        terms.push((
            group.iter().fold(base.clone().unwrap_or(own.clone()), vary),
            1.0,
        ));
        match base {
            Some(base) => terms.push((base, -1.0)),
            None => own_weight -= 1.0,
        }
    }
    ((own, own_weight), terms)
}

impl Operator {
    fn new(problem: Problem, weight: f64, device: &Device) -> Result<Self, Error> {
        let mut equation = Equation::new(Arc::new(problem), device)?;
        Ok(Self {
            state: equation.backend.allocate()?,
            rate: equation.backend.allocate()?,
            equation,
            weight,
        })
    }

    /// The collision term of a frame at some places, with that of a force, which uses its grid.
    fn term(&mut self, frame: &Frame, places: &[Vec<Share>]) -> Result<Vec<f64>, Error> {
        let equation = &mut self.equation;
        equation
            .backend
            .write(self.state, &frame.resampled_at(&equation.problem, places));
        let state = equation.measure(self.state)?;
        equation.local_terms(&state, self.rate)?;
        Ok(equation.backend.read(self.rate)?)
    }
}
