//! Synthetic acceleration: the part of a sweep's update that the moment system supplies.

use boltzmix_backend::{DeviceError, Field};
use boltzmix_core::math::largest;
use boltzmix_core::ranks::Ranks;
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{MomentMap, Moments, SQUARES};
use rayon::prelude::*;

use super::constraints::{self, Constraint};
use super::equation::{Counts, Equation, State};
use super::moment_system::MomentSystem;
use super::shapes;
use super::turning::added_frequency;
use crate::problem::{Ends, Problem, eigenbasis, linearised};

/// Keeps the moment system of a closed domain regular. It is far below any rate of decay.
const LEAST_SHIFT: f64 = 1e-8;
/// The most that a correction may change a node, relative to what it holds,
const LARGEST_CORRECTION: f64 = 0.5;
/// or to this density if it is nearly empty.
const LEAST_DENSITY: f64 = 1e-3;
/// One that keeps this share of itself is still mixed. At the foot of a strong shock it overshoots in every
/// sweep, which only mixing ends.
const NEARLY_LINEAR: f64 = 0.5;
/// A species by itself counts as holding more by this multiple of its share of the mixture. Without it,
/// the bulk gases of `sd-02` and `md-02` take two sweeps more.
const BULK_ALLOWANCE: f64 = 2.0;

/// The correction, with the linearisation that it keeps from one sweep to the next.
pub struct Correction {
    constraints: Vec<Constraint>,
    kept: Option<Linearisation>,
}

/// What it is linearised about.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The problem.
    pub problem: &'a Problem,
    /// Its boundaries.
    pub ends: &'a Ends,
    /// Those that share it.
    pub ranks: &'a Ranks,
    /// The equilibrium of each distribution.
    pub local: &'a [Maxwellian],
    /// By node, the factor on the collision rate.
    pub rate_factors: &'a [f64],
}

/// What it adds to each distribution.
pub struct Change<'a> {
    /// Its moments.
    pub moments: Vec<Moments>,
    /// The Maxwellian that it is a polynomial multiple of.
    pub shapes: &'a [Maxwellian],
    to_polynomial: &'a [MomentMap],
    /// Whether it had to be damped too much for mixing.
    pub is_damped: bool,
}

struct Linearisation {
    /// Λ and the body force, by node and pair of species.
    collisions: Vec<MomentMap>,
    system: MomentSystem,
    /// Its solution for the source of each constraint.
    responses: Vec<Vec<Moments>>,
}

impl Correction {
    /// One that also meets the constraints.
    pub fn new(constraints: Vec<Constraint>) -> Self {
        Self {
            constraints,
            kept: None,
        }
    }

    /// Has the next sweep linearise anew, as the state or the shift has changed.
    pub fn outdate(&mut self) {
        self.kept = None;
    }

    /// Adds the correction to a sweep's `update` of `state`, and tells whether it [is damped](Change::is_damped).
    /// `foreseen` holds the moments of whatever the sweep was given besides the residual.
    pub fn apply(
        &mut self,
        equation: &mut Equation,
        state: &State,
        (update, foreseen): (Field, &[Moments]),
        shift: f64,
    ) -> Result<bool, DeviceError> {
        let both = equation.backend.moments(update, Some(equation.frequency))?;
        let ((swept, collided), added) = (
            both.split_at(state.moments.len()),
            added_frequency(&equation.problem),
        );
        let mut left = Vec::from_iter(collided.iter().zip(swept).map(|(a, b)| a + b * added));
        (left.iter_mut().zip(foreseen)).for_each(|(own, foreseen)| *own -= foreseen);
        let around = Surroundings {
            problem: &equation.problem,
            ends: &equation.ends,
            ranks: &equation.ranks,
            local: &equation.equilibria.local,
            rate_factors: &equation.equilibria.rate_factors,
        };
        let Some(change) = self.solve(
            around,
            &state.moments,
            [swept, &left],
            shift,
            &mut equation.counts,
        ) else {
            return Ok(false);
        };
        let polynomials = Vec::from_iter((0..swept.len()).map(|index| change.polynomial(index)));
        equation
            .backend
            .add_modes(update, change.shapes, &polynomials);
        Ok(change.is_damped)
    }

    /// The correction of a sweep that has added `swept` to the moments `before` it. The equation's residual is
    /// then Λ times those, plus what the sweep has `left`. `None` if the moment system is singular.
    pub fn solve(
        &mut self,
        around: Surroundings,
        before: &[Moments],
        [swept, left]: [&[Moments]; 2],
        shift: f64,
        counts: &mut Counts,
    ) -> Option<Change<'_>> {
        let after_sweep: Vec<Moments> = before.iter().zip(swept).map(|(a, b)| a + b).collect();
        self.kept = self.kept.take().or_else(|| {
            Linearisation::new(around, [before, &after_sweep], &self.constraints, shift)
        });
        counts.singular_systems += usize::from(self.kept.is_none());
        let (linearisation, Surroundings { problem, local, .. }) = (self.kept.as_ref()?, around);
        let residual = linearisation.residual(problem, swept, left);
        let mut change = linearisation.system.solve(&[residual]).remove(0);
        let responses = &linearisation.responses;
        let conditions: Vec<_> = self
            .constraints
            .iter()
            .map(|c| c.condition(problem, local))
            .collect();
        if !constraints::enforce(&conditions, responses, &after_sweep, &mut change) {
            counts.singular_systems += 1;
        }
        let (damping, by_species) = dampings(problem, local, &after_sweep, &change);
        if by_species.iter().any(|&factor| factor < 1.0) {
            (change.iter_mut().zip(by_species.iter().cycle()))
                .for_each(|(change, &own)| *change *= own);
            constraints::enforce(&conditions, responses, &after_sweep, &mut change);
        }

        Some(Change {
            moments: change,
            shapes: &linearisation.system.shapes,
            to_polynomial: &linearisation.system.to_polynomial,
            // The rest of the gas converges undisturbed by a damped trace.
            is_damped: damping < NEARLY_LINEAR,
        })
    }
}

impl Change<'_> {
    /// The polynomial that, times its shape on the grid, gives one distribution its change.
    pub fn polynomial(&self, index: usize) -> Moments {
        self.to_polynomial[index] * self.moments[index]
    }
}

impl Linearisation {
    fn new(
        around: Surroundings,
        [before, after_sweep]: [&[Moments]; 2],
        constraints: &[Constraint],
        shift: f64,
    ) -> Option<Self> {
        let Surroundings {
            problem,
            local,
            rate_factors,
            ranks,
            ..
        } = around;
        let forces = problem.force_maps();

        let of_node = |node: usize| {
            let mut maps = linearised(problem, &local[problem.layout().of_node(node)]);
            (maps.iter_mut().flatten()).for_each(|map| *map *= rate_factors[node]);
            (forces.iter().enumerate()).for_each(|(s, force)| maps[s][s] += force);
            maps.concat()
        };
        let collisions = ranks.flat_map(problem.mesh.nodes(), of_node);
        let shapes = shapes::of_errors(problem, local, after_sweep);
        let system = MomentSystem::new(around, shapes, &collisions, shift.max(LEAST_SHIFT))?;
        let source = |own: &Constraint| own.source(problem, local, before);
        Some(Self {
            responses: system.solve(&constraints.iter().map(source).collect::<Vec<_>>()),
            collisions,
            system,
        })
    }

    /// See [`Correction::solve`].
    fn residual(&self, problem: &Problem, swept: &[Moments], left: &[Moments]) -> Vec<Moments> {
        let layout = problem.layout();
        let of_distribution = |index: usize| {
            let maps = &self.collisions[layout.of_node(index)];
            let partners = maps
                .iter()
                .zip(&swept[layout.of_node(layout.locate(index).0)]);
            partners
                .map(|(map, moments)| map * moments)
                .sum::<Moments>()
                + left[index]
        };
        (0..swept.len()).map(of_distribution).collect()
    }
}

/// The correction is linear, so it must not change a node by as much as it holds. Gives the factor that the
/// whole gas needs, and each species' own, which is less for a trace that the first does not see.
fn dampings(
    problem: &Problem,
    local: &[Maxwellian],
    moments: &[Moments],
    change: &[Moments],
) -> (f64, Vec<f64>) {
    let (layout, components) = (problem.layout(), &problem.components);
    let modes: Vec<Moments> = (local.par_iter().zip(change))
        .map(|(shape, change)| eigenbasis(shape) * change)
        .collect();
    let relative = |modes: &Moments, held: f64| modes.rows(0, SQUARES + 1).amax() / held;
    let of_node = |first: usize| {
        let own = || (first..).zip(components.iter().map(|component| component.density));
        let density: f64 = own().map(|(at, unit)| unit * moments[at][0].abs()).sum();
        let modes = own().map(|(at, unit)| modes[at] * unit).sum();
        relative(&modes, density + LEAST_DENSITY)
    };
    let whole = largest(
        (0..local.len())
            .step_by(layout.distributions())
            .map(of_node),
    );
    let whole = (LARGEST_CORRECTION / whole).min(1.0);
    let total: f64 = components.iter().map(|component| component.density).sum();
    let of_species = |s: usize| {
        let least = BULK_ALLOWANCE * components[s].density / total;
        let own = (s..local.len()).step_by(layout.distributions());
        let most = largest(own.map(|at| relative(&modes[at], moments[at][0].abs() + least)));
        (LARGEST_CORRECTION / most).min(whole)
    };
    (whole, (0..layout.species).map(of_species).collect())
}
