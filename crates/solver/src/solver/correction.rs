//! Synthetic acceleration: the part of a sweep's update that the moment system supplies.

use boltzmix_backend::{DeviceError, Field};
use boltzmix_core::math::largest;
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{MomentMap, Moments, SQUARES};
use rayon::prelude::*;

use super::constraints::{self, Constraint};
use super::equation::{Equation, State};
use super::moment_system::MomentSystem;
use super::shapes;
use super::turning::added_frequency;
use crate::problem::{Problem, eigenbasis, linearised};

/// Keeps the moment system of a closed domain regular. It is far below any rate of decay.
const LEAST_SHIFT: f64 = 1e-8;
/// The most that a correction may change a node, relative to what it holds,
const LARGEST_CORRECTION: f64 = 0.5;
/// or to this density if it is nearly empty.
const LEAST_DENSITY: f64 = 1e-3;
/// A species by itself counts as holding more by this multiple of its share of the mixture. Without it,
/// the bulk gases of `sd-02` and `md-02` take two sweeps more.
const BULK_ALLOWANCE: f64 = 2.0;

/// The correction, with the linearisation that it keeps from one sweep to the next.
pub struct Correction {
    constraints: Vec<Constraint>,
    kept: Option<Linearisation>,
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

    /// Adds the correction to a sweep's `update` of `state`, and tells whether it had to be damped.
    /// `foreseen` holds the moments of whatever the sweep was given besides the residual.
    pub fn apply(
        &mut self,
        equation: &mut Equation,
        state: &State,
        (update, foreseen): (Field, &[Moments]),
        shift: f64,
    ) -> Result<bool, DeviceError> {
        let both = equation.backend.moments(update, Some(equation.frequency))?;
        let (swept, collided) = both.split_at(state.moments.len());
        let after_sweep: Vec<Moments> = state
            .moments
            .iter()
            .zip(swept)
            .map(|(a, b)| a + b)
            .collect();
        self.kept = self.kept.take().or_else(|| {
            Linearisation::new(equation, state, &after_sweep, &self.constraints, shift)
        });
        let Some(linearisation) = &self.kept else {
            equation.counts.singular_systems += 1;
            return Ok(false);
        };

        let (problem, local) = (&*equation.problem, &equation.equilibria.local);
        let mut residual = linearisation.residual(problem, swept, collided);
        (residual.iter_mut().zip(foreseen)).for_each(|(own, foreseen)| *own -= foreseen);
        let mut change = linearisation.system.solve(&[residual]).remove(0);
        let responses = &linearisation.responses;
        let conditions: Vec<_> = self
            .constraints
            .iter()
            .map(|c| c.condition(problem, local))
            .collect();
        if !constraints::enforce(&conditions, responses, &after_sweep, &mut change) {
            equation.counts.singular_systems += 1;
        }
        let (damping, by_species) = dampings(problem, local, &after_sweep, &change);
        if by_species.iter().any(|&factor| factor < 1.0) {
            (change.iter_mut().zip(by_species.iter().cycle()))
                .for_each(|(change, &own)| *change *= own);
            constraints::enforce(&conditions, responses, &after_sweep, &mut change);
        }

        let MomentSystem {
            shapes,
            to_polynomial,
            ..
        } = &linearisation.system;
        let polynomials: Vec<Moments> = to_polynomial
            .iter()
            .zip(&change)
            .map(|(map, c)| map * c)
            .collect();
        equation.backend.add_modes(update, shapes, &polynomials);
        // The rest of the gas converges undisturbed by a damped trace.
        Ok(damping < 1.0)
    }
}

impl Linearisation {
    fn new(
        equation: &Equation,
        state: &State,
        after_sweep: &[Moments],
        constraints: &[Constraint],
        shift: f64,
    ) -> Option<Self> {
        let (problem, equilibria) = (&*equation.problem, &equation.equilibria);
        let forces = problem.force_maps();

        let of_node = |node: usize| {
            let mut maps = linearised(problem, &equilibria.local[problem.layout().of_node(node)]);
            (maps.iter_mut().flatten()).for_each(|map| *map *= equilibria.rate_factors[node]);
            (forces.iter().enumerate()).for_each(|(s, force)| maps[s][s] += force);
            maps.concat()
        };
        let collisions = equation.ranks.flat_map(problem.mesh.nodes(), of_node);
        let shapes = shapes::of_errors(problem, &equilibria.local, after_sweep);
        let system = MomentSystem::new(equation, shapes, &collisions, shift.max(LEAST_SHIFT))?;
        let source = |own: &Constraint| own.source(problem, &equilibria.local, &state.moments);
        Some(Self {
            responses: system.solve(&constraints.iter().map(source).collect::<Vec<_>>()),
            collisions,
            system,
        })
    }

    /// After a sweep the equation's residual is (Λ + ν) times the update, whose moments are `swept`
    /// and, with ν, `collided`.
    fn residual(&self, problem: &Problem, swept: &[Moments], collided: &[Moments]) -> Vec<Moments> {
        let (layout, added) = (problem.layout(), added_frequency(problem));
        let of_distribution = |index: usize| {
            let maps = &self.collisions[layout.of_node(index)];
            let partners = maps
                .iter()
                .zip(&swept[layout.of_node(layout.locate(index).0)]);
            partners
                .map(|(map, moments)| map * moments)
                .sum::<Moments>()
                + collided[index]
                + swept[index] * added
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
