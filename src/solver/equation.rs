//! The right-hand side of the Boltzmann equation on a backend.

use std::sync::Arc;

use crate::backend::{Backend, Device, DeviceError, Ends, Field};
use crate::collision::Equilibria;
use crate::math::largest;
use crate::problem::Problem;
use crate::velocity::moments::{self, Moments, PlaneSums, SQUARES};

/// A problem on a device.
pub struct Equation {
    /// The problem.
    pub problem: Arc<Problem>,
    /// Its fields and kernels.
    pub backend: Box<dyn Backend>,
    /// The collision frequency from the last evaluation.
    pub frequency: Field,
    /// The equilibria of the last evaluation.
    pub equilibria: Equilibria,
    /// The boundaries of the last evaluation.
    pub ends: Ends,
    /// The number of evaluations so far.
    pub evaluations: usize,
    ends_time: f64,
    /// The norm of a state that differs from the reference by the flow's strength everywhere.
    strong_norm: f64,
}

/// A state with what is known of it on the host.
#[derive(Clone)]
pub struct State {
    /// f minus the reference Maxwellians.
    pub field: Field,
    /// The moments of f, by node and species.
    pub moments: Vec<Moments>,
    /// The plane sums of the field.
    pub planes: Vec<PlaneSums>,
}

impl Equation {
    /// Sets a problem up on a device.
    pub fn new(problem: Arc<Problem>, device: &Device) -> Result<Self, DeviceError> {
        let mut backend = device.backend(problem.setup())?;
        let ends = problem.ends(0.0);
        backend.set_ends(&ends);
        let squares = problem
            .reference
            .iter()
            .flat_map(|reference| reference.with_density(1.0).sample(problem.grid))
            .map(|value| value * value);
        Ok(Self {
            frequency: backend.allocate()?,
            equilibria: Equilibria::none(0, 0),
            evaluations: 0,
            ends_time: 0.0,
            strong_norm: problem.strength()
                * (problem.mesh.nodes() as f64 * squares.sum::<f64>()).sqrt(),
            ends,
            backend,
            problem,
        })
    }

    /// Uploads a state.
    pub fn load(&mut self, values: &[f64]) -> Result<State, DeviceError> {
        let field = self.backend.allocate()?;
        self.backend.write(field, values);
        self.measure(field)
    }

    /// Reads a field's moments back.
    pub fn measure(&mut self, field: Field) -> Result<State, DeviceError> {
        let planes = self.backend.plane_sums(field, None)?;
        let moments = self
            .problem
            .with_reference(&moments::from_plane_sums(self.problem.grid, &planes));
        Ok(State {
            field,
            moments,
            planes,
        })
    }

    /// Sets `rate` to ∂f/∂t at a scaled time.
    pub fn evaluate(&mut self, state: &State, time: f64, rate: Field) {
        self.evaluations += 1;
        self.equilibria = self.problem.equilibria(&state.moments);
        self.backend.set_equilibria(&self.equilibria);
        if time != self.ends_time && !self.problem.case.varying_formulas().is_empty() {
            (self.ends, self.ends_time) = (self.problem.ends(time), time);
            self.backend.set_ends(&self.ends);
        }
        self.backend.collide(state.field, rate, self.frequency);
        self.backend.advect(state.field, rate);
    }

    /// A field's size relative to the flow's strength, from its dot product with itself.
    pub fn relative_norm(&self, square: f64) -> f64 {
        square.sqrt() / self.strong_norm
    }

    /// The size of a change in one cell's moments, relative to the flow's strength. The unit of speed
    /// is the species' thermal speed, or its drift if that is greater.
    pub fn relative_change(&self, cell: usize, change: &Moments) -> f64 {
        let species = cell % self.problem.species();
        let drift = 0.5 * self.problem.survey.spread / self.problem.numerics.half_width[species];
        let scale = self.problem.reference[species]
            .beta
            .sqrt()
            .min(drift.recip());
        let thermal = |(change, monomials): (&f64, &[[usize; 3]])| {
            change.abs() * scale.powi(monomials[0].iter().sum::<usize>() as i32)
                / monomials.len() as f64
        };
        largest(change.iter().zip(moments::MOMENTS).map(thermal)) / self.problem.strengths[species]
    }

    /// Whether a state is beyond any physical one. Sums reveal a NaN on every device.
    pub fn has_blown_up(&self, state: &State) -> bool {
        // Within its box a distribution's moments are no larger than its density, and a front may
        // undershoot by a fraction of the density that feeds it. So these bounds catch an
        // oscillation long before it overflows.
        let densest = largest(state.moments.iter().map(|moments| moments[0]).chain([1.0]));
        let plausible = |moments: &Moments| {
            moments[0] > -0.5 * densest
                && moments.iter().all(|moment| moment.abs() <= 3.0 * densest)
        };
        // A front may make a node's pressure negative, but not the whole domain's.
        let (species, mesh) = (self.problem.species(), &self.problem.mesh);
        let weighted = |(cell, moments): (usize, &Moments)| {
            moments
                * (mesh.weight(cell / species) * self.problem.components[cell % species].density)
        };
        let total: Moments = state.moments.iter().enumerate().map(weighted).sum();
        let has_pressure = total.fixed_rows::<3>(SQUARES).min() > -1e-4;
        !(densest < 1e8 && has_pressure && state.moments.iter().all(plausible))
    }
}
