//! Steady states by sweeps.

use boltzmix_backend::DeviceError;
use boltzmix_case::Solve;
use boltzmix_core::math::largest;
use boltzmix_core::velocity::moments::{self, FIRST, Moments, THIRD};

use super::constraints::Constraint;
use super::equation::{Equation, State};
use super::renewal::Renewal;
use super::source_iteration::SourceIteration;
use super::stepper::{Outcome, Stepper};
use super::stopping::{Verdict, Watch, remaining_error};
use crate::problem::{Problem, Start, eigenbasis};

/// A flux does not matter below this share of what the flow's strength drives by diffusion.
const LEAST_FLUX: f64 = 0.01;
/// The roundings that a change can amount to: some hundred in a sweep, which the moment correction
/// magnifies some thirty times.
const ROUNDINGS: f64 = 3e3;
/// No stall above this is put down to rounding.
const HIGHEST_FLOOR: f64 = 1e-2;
/// A plane's moment system, which is costly, is kept until the state has changed by this share.
const KEPT_WITHIN: f64 = 0.25;
/// Or by so many Knudsen numbers, which is about the Reynolds number of the change. Beyond that the flow
/// carries errors faster than they diffuse, and a system that was made for the old flow misses them.
const KEPT_REYNOLDS: f64 = 10.0;
/// The sweeps without a clear improvement that make a stall.
const PATIENCE: usize = 6;

/// The modes do not hold a flow whose sweeps keep changing it by this much, after so many.
const UNSETTLED: (f64, usize) = (0.01, 25);

/// The estimated relative error at which to stop, unless the case says otherwise.
pub fn tolerance(problem: &Problem) -> f64 {
    let share = 0.05 * problem.accuracy();
    // A slab's sweeps cost so little that they may as well go on.
    if problem.survey.dimension().is_costly() {
        share
    } else {
        share.min(1e-4)
    }
}

/// The most sweeps, unless the case says otherwise.
pub const MAX_SWEEPS: usize = 150;

/// Drives the sweeps of a stored f until the estimated error is small.
pub struct Steady {
    sweeps: SourceIteration,
    progress: Progress,
}

/// How far any sweeps are from their steady state.
pub struct Progress {
    tolerance: f64,
    changes: Vec<f64>,
    watch: Watch,
    /// How far the state has moved since the moment system was made.
    moved: f64,
    /// `None` unless a modal operator is to be given its defects.
    renewal: Option<Renewal>,
}

impl Steady {
    /// With an Anderson history of `depth`.
    pub fn new(equation: &mut Equation, depth: usize, tolerance: f64) -> Result<Self, DeviceError> {
        let constraints = Constraint::of(&equation.problem);
        Ok(Self {
            progress: Progress::new(&equation.problem, tolerance),
            sweeps: SourceIteration::new(equation, depth, constraints)?,
        })
    }
}

impl Stepper for Steady {
    fn release(&mut self, equation: &mut Equation) {
        self.sweeps.release(equation);
    }

    fn needs_defect(&mut self) -> bool {
        let is_due = self.progress.needs_defect();
        if is_due {
            self.sweeps.forget();
        }
        is_due
    }

    fn restart(&mut self) {
        self.progress.restart();
        self.sweeps.forget();
    }

    fn advance(
        &mut self,
        equation: &mut Equation,
        state: &mut State,
    ) -> Result<Outcome, DeviceError> {
        if is_known(&equation.problem) {
            return Ok(Outcome::EXACT);
        }
        if self.progress.needs_linearisation(&equation.problem) {
            self.sweeps.outdate();
        }
        let before = state.moments.clone();
        let Some(update) = self.sweeps.iterate(equation, state, None)? else {
            return Ok(Outcome::BlownUp);
        };
        let moments = [&before[..], &state.moments];
        Ok((self.progress).after(&equation.problem, equation.epsilon, moments, update))
    }
}

impl Progress {
    /// Before the first sweep.
    pub fn new(problem: &Problem, tolerance: f64) -> Self {
        let is_asked = matches!(
            problem.case.solve,
            Solve::Steady {
                tolerance: Some(_),
                ..
            }
        );
        let renewal = || Renewal::new(problem.accuracy(), is_asked.then_some(tolerance));
        Self {
            tolerance,
            changes: Vec::new(),
            watch: Watch::default(),
            moved: 0.0,
            renewal: (problem.numerics.defect > 0).then(renewal),
        }
    }

    /// See [`Stepper::needs_defect`].
    pub fn needs_defect(&mut self) -> bool {
        self.renewal.as_mut().is_some_and(Renewal::take_due)
    }

    /// See [`Stepper::restart`].
    pub fn restart(&mut self) {
        self.renewal = None;
        self.changes.clear();
        self.watch = Watch::default();
    }

    /// Whether the next sweep needs a new moment system. It is taken to get one.
    pub fn needs_linearisation(&mut self, problem: &Problem) -> bool {
        let is_kept = problem.survey.dimension().is_costly() || problem.is_linear();
        let is_due =
            self.moved >= KEPT_WITHIN.min(KEPT_REYNOLDS * problem.survey.knudsen) || !is_kept;
        if is_due {
            self.moved = 0.0;
        }
        is_due
    }

    /// Takes a sweep's `update`, and the moments before and after it. `epsilon` is the device's rounding.
    pub fn after(
        &mut self,
        problem: &Problem,
        epsilon: f64,
        [before, after]: [&[Moments]; 2],
        update: f64,
    ) -> Outcome {
        let changes: Vec<Moments> = after
            .iter()
            .zip(before)
            .map(|(after, before)| after - before)
            .collect();

        // At a singular corner the density grows without bound, and its changes with it.
        let of_distribution = |(index, change): (usize, &Moments)| {
            problem.relative_change(problem.layout().locate(index).1, change)
                / after[index][0].max(1.0)
        };
        let of_moments = largest(changes.iter().enumerate().map(of_distribution));

        self.moved += problem.strength() * problem.relative_norm(&changes);
        // Near the continuum the fluxes are far smaller than the profiles, and settle later.
        let least_flux = LEAST_FLUX * problem.survey.knudsen.min(1.0);
        let flux = largest_flux(problem, after).max(least_flux);
        let of_fluxes = largest([
            largest_flux(problem, &changes) / flux,
            channel_change(problem, &changes),
        ]);
        self.changes.push(largest([update, of_moments, of_fluxes]));
        let rounding = ROUNDINGS * epsilon + 50.0 * f64::EPSILON / problem.strength();
        let floor = (rounding * flux.recip().max(1.0)).min(HIGHEST_FLOOR);
        let mut residual = remaining_error(&self.changes, 0.1 * floor);
        if problem.is_modal()
            && self.changes.len() >= UNSETTLED.1
            && self.changes[self.changes.len() - PATIENCE..]
                .iter()
                .all(|&change| change > UNSETTLED.0)
        {
            return Outcome::Outgrown { is_near: false };
        }
        if let Some(renewal) = &mut self.renewal {
            let change = of_fluxes.max(problem.relative_norm(&changes));
            let Some(lag) = renewal.after(change, 0.1 * floor) else {
                return Outcome::Outgrown { is_near: true };
            };
            residual = residual.max(lag);
        }
        match self.watch.judge(residual, self.tolerance, floor, PATIENCE) {
            Verdict::Unsettled => Outcome::Going { residual },
            verdict => Outcome::Settled {
                residual,
                at_floor: verdict == Verdict::AtFloor,
            },
        }
    }
}

/// Whether the start is the answer: the equilibrium of a plane region that nothing acts on. No
/// boundary holds its momentum, so sweeps would only magnify their rounding.
pub fn is_known(problem: &Problem) -> bool {
    let survey = &problem.survey;
    survey.dimension().has_surface() && matches!(survey.start, Start::Settled(_))
}

/// The largest flux through the mesh of a species' mass, tangential momentum or energy, in thermal units
/// and over that species' strength.
fn largest_flux(problem: &Problem, moments: &[Moments]) -> f64 {
    let of_distribution = |(index, own): (usize, &Moments)| {
        let s = problem.layout().locate(index).1;
        let scale = problem.reference[s].beta.sqrt();
        let along = |axis: usize| {
            let shear =
                [1, 2].map(|step| scale * scale * own[moments::second(axis, (axis + step) % 3)]);
            [
                scale * own[FIRST + axis],
                shear[0],
                shear[1],
                0.4 * scale.powi(3) * own[THIRD + axis],
            ]
        };
        largest((0..problem.grid.dimension).flat_map(along).map(f64::abs)) / problem.strengths[s]
    };
    largest(moments.iter().enumerate().map(of_distribution))
}

/// The largest change of a species' flow of heat along a channel, over what its gradients drive by
/// diffusion. Near the continuum that is far less than the strength of a pressure's flow.
fn channel_change(problem: &Problem, changes: &[Moments]) -> f64 {
    let Some(slopes) = &problem.survey.slopes else {
        return 0.0;
    };
    let of_species = |s: usize| {
        let nodes = problem.layout().of_species(changes, s).enumerate();
        let mean: Moments = nodes
            .map(|(node, change)| change * problem.mesh.weight(node))
            .sum();
        (eigenbasis(&problem.reference[s]) * mean)[THIRD + slopes.axis].abs()
    };
    let driven = slopes
        .gain
        .map(|gain| gain * slopes.steepest * problem.survey.knudsen.min(1.0));
    largest((0..problem.species()).map(of_species)) / driven.unwrap_or(problem.strength())
}
