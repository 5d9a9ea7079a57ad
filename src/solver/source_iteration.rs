//! The iteration that solves the steady equation and each implicit time step: a transport sweep,
//! a correction of the moments, and Anderson mixing.

use super::anderson::Anderson;
use super::constraints::{self, Constraint};
use super::equation::{Equation, State};
use super::moment_system::MomentSystem;
use super::shapes;
use crate::backend::{DeviceError, Field};
use crate::collision::Equilibria;
use crate::math::largest;
use crate::problem::{eigenbasis, linearised};
use crate::velocity::moments::{self, Moments, SQUARES};

/// Added to the collision frequency in a sweep, which between walls is singular without collisions.
const LEAST_FREQUENCY: f64 = 1e-3;
/// Keeps the moment system of a closed slab regular. It is far below any rate of decay.
const LEAST_SHIFT: f64 = 1e-8;
/// The most that a correction may change a node, relative to what it holds.
const LARGEST_CORRECTION: f64 = 0.5;

/// The terms of an implicit step: `shift · f = source + ∂f/∂t` at `time`.
#[derive(Clone, Copy)]
pub struct Implicit {
    /// The scaled time at the end of the step.
    pub time: f64,
    /// The factor of the new state.
    pub shift: f64,
    /// The old states' part.
    pub source: Field,
}

/// The iteration's storage.
pub struct SourceIteration {
    anderson: Anderson,
    constraints: Vec<Constraint>,
    /// Holds the previous iterate, which is the last good one should a sweep blow up.
    other: Field,
}

impl SourceIteration {
    /// With an Anderson history of `depth`.
    pub fn new(
        equation: &mut Equation,
        depth: usize,
        constraints: Vec<Constraint>,
    ) -> Result<Self, DeviceError> {
        Ok(Self {
            anderson: Anderson::new(depth),
            constraints,
            other: equation.backend.allocate()?,
        })
    }

    /// Forgets the history, as the equation has changed.
    pub fn restart(&mut self) {
        self.anderson.restart();
    }

    /// Improves `state`, and gives the size of the update relative to the flow's strength.
    /// If the result blows up, `state` stays as it was and there is no size.
    pub fn iterate(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
        step: Option<Implicit>,
    ) -> Result<Option<f64>, DeviceError> {
        let update = self.anderson.next_update(&mut *equation.backend)?;
        equation.evaluate(state, step.map_or(0.0, |step| step.time), update);
        let shift = step.map_or(0.0, |step| step.shift);
        if let Some(step) = step {
            equation
                .backend
                .combine(update, 1.0, &[(1.0, step.source), (-shift, state.field)]);
        }
        equation
            .backend
            .sweep(update, equation.frequency, shift + LEAST_FREQUENCY);
        let damped = self.correct(equation, state, update, shift)?;

        let square = self
            .anderson
            .mix(&mut *equation.backend, state.field, self.other)?;
        let mut next = equation.measure(self.other)?;
        let unphysical = |state: &State| {
            state
                .moments
                .chunks_exact(equation.problem.species())
                .filter(|node| equation.problem.mixture_state(node).is_none())
                .count()
        };
        // Mixing assumes a linear map, which a damped correction is not.
        if damped || equation.has_blown_up(&next) || unphysical(&next) > unphysical(state) {
            self.anderson.retreat(&mut *equation.backend, self.other);
            next = equation.measure(self.other)?;
        }
        if damped {
            self.anderson.restart();
        }
        if equation.has_blown_up(&next) || !square.is_finite() {
            return Ok(None);
        }
        self.other = std::mem::replace(state, next).field;
        Ok(Some(equation.relative_norm(square)))
    }

    /// Adds the moment correction to a sweep's update, and tells whether it had to be damped.
    fn correct(
        &self,
        equation: &mut Equation,
        state: &State,
        update: Field,
        shift: f64,
    ) -> Result<bool, DeviceError> {
        let Equation {
            problem,
            backend,
            equilibria,
            ends,
            frequency,
            ..
        } = equation;
        let (species, local) = (problem.species(), &equilibria.local);
        let both =
            moments::from_plane_sums(problem.grid, &backend.plane_sums(update, Some(*frequency))?);
        let (swept, collided) = both.split_at(local.len());

        // After the sweep, the equation's residual is (Λ + ν) times the update.
        let collisions: Vec<_> = local
            .chunks_exact(species)
            .map(|node| linearised(problem, node))
            .collect();
        let residual = |cell: usize| {
            let partners = collisions[cell / species][cell % species]
                .iter()
                .zip(&swept[cell - cell % species..]);
            partners
                .map(|(map, moments)| map * moments)
                .sum::<Moments>()
                + collided[cell]
                + swept[cell] * LEAST_FREQUENCY
        };
        let mut sides = vec![(0..local.len()).map(residual).collect()];
        sides.extend(
            self.constraints
                .iter()
                .map(|constraint| constraint.source(problem, local, &state.moments)),
        );

        let after_sweep: Vec<Moments> = state
            .moments
            .iter()
            .zip(swept)
            .map(|(state, swept)| state + swept)
            .collect();
        let shapes = shapes::of_errors(problem, local, &after_sweep);
        let system = MomentSystem::new(problem, &shapes, &collisions, ends, shift.max(LEAST_SHIFT));
        let to_polynomial = system.to_polynomial.clone();
        let Some(mut responses) = system.solve(&sides) else {
            return Ok(false);
        };
        let mut change = responses.remove(0);
        // The operator wipes out any asymmetry in one collision, where Λ would take many. Correcting
        // that part would make rounding errors grow in a heavy species among light ones.
        change
            .iter_mut()
            .for_each(|change| problem.symmetry.equalise(change));
        constraints::enforce(&self.constraints, &responses, &after_sweep, &mut change);

        // The correction is linear, so it must not change a node by as much as it holds.
        let of_node = |first: usize| {
            let cells = || (first..first + species).zip(&problem.components);
            let density: f64 = cells()
                .map(|(cell, component)| component.density * after_sweep[cell][0].abs())
                .sum();
            let modes: Moments = cells()
                .map(|(cell, component)| {
                    eigenbasis(&local[cell]) * change[cell] * component.density
                })
                .sum();
            modes.rows(0, SQUARES + 1).amax() / (density + 1e-3)
        };
        let damping =
            (LARGEST_CORRECTION / largest((0..local.len()).step_by(species).map(of_node))).min(1.0);
        if damping < 1.0 {
            change.iter_mut().for_each(|change| *change *= damping);
            constraints::enforce(&self.constraints, &responses, &after_sweep, &mut change);
        }
        let polynomials: Vec<Moments> = to_polynomial
            .iter()
            .zip(&change)
            .map(|(map, change)| map * change)
            .collect();
        backend.set_equilibria(&Equilibria {
            reference: equilibria.reference.clone(),
            local: shapes,
            floors: equilibria.floors.clone(),
            projections: None,
        });
        backend.add_modes(update, &polynomials);
        Ok(damping < 1.0)
    }
}
