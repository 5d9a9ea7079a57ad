//! The choice of a method and of its time step.

use boltzmix_case::{InputError, Scheme, Solve, SteadyMethod};
use boltzmix_core::math::largest;
use boltzmix_core::space::Dimension;

use super::stability::{greatest_frequency, stability_limit};

use crate::problem::{Forcing, Problem};
use crate::solver::steady::{self, MAX_SWEEPS};

/// The paper's tolerance for a march.
const MARCH_TOLERANCE: f64 = 5e-6;
/// The most steps of a march, unless the case says otherwise.
const MAX_MARCH_STEPS: usize = 200_000;
/// The most steps that a transient may be asked to take.
const MAX_STEPS: f64 = 1e7;

/// The share of the stability limit that an explicit step takes.
const COURANT_SHARE: f64 = 0.7;
/// An explicit step is at most this share of the shortest time between collisions.
const COLLISION_SHARE: f64 = 0.3;
/// The fewest explicit steps in a run, and in half a period of the boundaries.
const LEAST_STEPS: f64 = 20.0;
const STEPS_PER_HALF_PERIOD: f64 = 8.0;
/// An error-controlled step samples the boundaries at five stages, so it may be this much longer.
const LONGER_WITH_STAGES: f64 = 3.0;
/// The longest such step as a share of the run, and the first as a share of that.
const LONGEST_SHARE: f64 = 0.25;
const FIRST_SHARE: f64 = 0.08;
/// Measured on the built-in cases: the steps that error control adds, and the cost of one such
/// step, in evaluations of the right-hand side.
const ADDED_STEPS: f64 = 12.0;
const CONTROLLED_COST: f64 = 9.0;

/// What steps must respect, in scaled time.
#[derive(Clone, Debug)]
pub struct Stops {
    /// The times to land on.
    times: Vec<f64>,
    /// The intervals in which the boundaries change.
    busy: Vec<[f64; 2]>,
    /// The longest step in those, so that no feature can fall between two steps.
    busy_step: f64,
}

impl Stops {
    fn new(problem: &Problem, snapshots: &[f64]) -> Self {
        let (forcing, unit) = (
            Forcing::of(&problem.case, &problem.survey.region),
            problem.scales.time(),
        );
        Self {
            times: snapshots.iter().map(|seconds| seconds / unit).collect(),
            busy: forcing
                .busy
                .iter()
                .map(|interval| interval.map(|seconds| seconds / unit))
                .collect(),
            busy_step: problem.numerics.step_factor * forcing.half_period
                / (STEPS_PER_HALF_PERIOD * unit),
        }
    }

    /// The end of the run.
    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// About the error-controlled steps that the run needs, none longer than `longest`.
    fn controlled_steps(&self, longest: f64) -> f64 {
        let busy: f64 = self.busy.iter().map(|[from, to]| to - from).sum();
        let forced = busy / (LONGER_WITH_STAGES * self.busy_step);
        ADDED_STEPS + largest([self.end() / longest, self.times.len() as f64, forced])
    }

    /// `size`, or less if the boundaries change during such a step.
    pub fn shortened(&self, start: f64, size: f64) -> f64 {
        let next = self.busy.iter().find(|interval| interval[1] > start);
        next.map_or(size, |interval| {
            size.min((LONGER_WITH_STAGES * self.busy_step).max(interval[0] - start))
        })
    }

    /// The end of a step of at most `size`, such that equal steps reach the next stop exactly.
    pub fn end_of_step(&self, start: f64, size: f64) -> f64 {
        let stop = self
            .times
            .iter()
            .copied()
            .find(|&stop| stop > start)
            .unwrap_or(start + size);
        let steps = ((stop - start) / size - 1e-6).ceil();
        if steps <= 1.0 {
            stop
        } else {
            start + (stop - start) / steps
        }
    }
}

/// The scaled sizes of error-controlled steps.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    /// The first one tried.
    pub first: f64,
    /// That below which none is rejected, since it follows all that the discretisation can do.
    pub shortest: f64,
    /// The longest one.
    pub longest: f64,
    /// The time over which the errors of steps add up.
    pub memory: f64,
}

/// How a problem is solved. Times are scaled.
#[derive(Clone, Debug)]
pub enum Method {
    /// Sweeps to a steady state.
    Sweep {
        /// The estimated error to stop at.
        tolerance: f64,
        /// The most sweeps.
        limit: usize,
    },
    /// Explicit steps to a steady state.
    March {
        /// The time step.
        step: f64,
        /// The relative change to stop at.
        tolerance: f64,
        /// The most steps.
        limit: usize,
    },
    /// Explicit steps of at most this size.
    Explicit(Stops, f64),
    /// Backward differences in steps of at most this size.
    Implicit(Stops, f64),
    /// Implicit steps whose error sets their size.
    Controlled(Stops, Control),
}

impl Method {
    /// The method that a case asks for, or else the cheapest.
    pub fn choose(problem: &Problem) -> Result<Self, InputError> {
        let (unit, factor) = (problem.scales.time(), problem.numerics.step_factor);
        let scaled = |seconds: Option<f64>| seconds.map(|seconds| factor * seconds / unit);
        match problem.case.solve {
            Solve::Steady {
                tolerance,
                max_iterations,
                method: SteadyMethod::Sweep,
                ..
            } => Ok(Self::Sweep {
                tolerance: tolerance.unwrap_or(steady::tolerance(problem)),
                limit: max_iterations.unwrap_or(MAX_SWEEPS),
            }),
            Solve::Steady {
                tolerance,
                max_iterations,
                step,
                ..
            } => Ok(Self::March {
                step: stable(
                    problem,
                    scaled(step).unwrap_or(COURANT_SHARE * stability_limit(problem)),
                )?,
                tolerance: tolerance.unwrap_or(MARCH_TOLERANCE),
                limit: max_iterations.unwrap_or(MAX_MARCH_STEPS),
            }),
            Solve::Transient {
                step,
                ref snapshots,
                scheme,
                ..
            } => Self::in_time(
                problem,
                Stops::new(problem, snapshots),
                scaled(step),
                scheme,
            ),
        }
    }

    /// The cheapest method, whatever the case asks for.
    pub fn cheapest(problem: &Problem) -> Result<Self, InputError> {
        match &problem.case.solve {
            Solve::Steady { .. } => Ok(Self::Sweep {
                tolerance: steady::tolerance(problem),
                limit: MAX_SWEEPS,
            }),
            Solve::Transient { snapshots, .. } => {
                Self::in_time(problem, Stops::new(problem, snapshots), None, None)
            }
        }
    }

    fn in_time(
        problem: &Problem,
        stops: Stops,
        asked: Option<f64>,
        scheme: Option<Scheme>,
    ) -> Result<Self, InputError> {
        let (factor, end, limit) = (
            problem.numerics.step_factor,
            stops.end(),
            stability_limit(problem),
        );
        let resolved = (COLLISION_SHARE / greatest_frequency(problem)).min(end / LEAST_STEPS);
        let explicit =
            asked.unwrap_or((factor * resolved.min(COURANT_SHARE * limit)).min(stops.busy_step));
        let longest = asked.unwrap_or(factor * LONGEST_SHARE * end);
        let is_cheaper = explicit <= limit
            && 2.0 * end / explicit <= CONTROLLED_COST * stops.controlled_steps(longest);
        let (method, size) = match (scheme, asked) {
            (Some(Scheme::Implicit), Some(step)) => (Self::Implicit(stops, step), step),
            _ if scheme.map_or(is_cheaper, |scheme| scheme == Scheme::Explicit) => {
                (Self::Explicit(stops, stable(problem, explicit)?), explicit)
            }
            _ => {
                let first = FIRST_SHARE * longest.min(LONGER_WITH_STAGES * stops.busy_step);
                let memory = end.min(problem.survey.memory(&problem.case) / problem.scales.time());
                let shortest = (factor * limit).min(first);
                (
                    Self::Controlled(
                        stops,
                        Control {
                            first,
                            shortest,
                            longest,
                            memory,
                        },
                    ),
                    longest,
                )
            }
        };
        if end / size > MAX_STEPS {
            let message = format!(
                "this needs {:.1e} time steps; the limit is {MAX_STEPS:e}",
                end / size
            );
            return Err(problem
                .case
                .error_at("solve.step", message)
                .with_hint("leave out `step` and `scheme`, or end sooner"));
        }
        Ok(method)
    }

    /// Roughly the evaluations of the right-hand side that are left at a scaled time, with those of
    /// the error estimate.
    pub fn expected_evaluations(&self, problem: &Problem, time: f64) -> f64 {
        let [run, estimate] = self.whole_evaluations(problem);
        run * self.stops().last().map_or(1.0, |end| 1.0 - time / end) + estimate
    }

    /// About how many times as long as the iterations the error estimate takes.
    pub fn cost_of_estimate(&self, problem: &Problem) -> f64 {
        let [run, estimate] = self.whole_evaluations(problem);
        estimate / run
    }

    /// Those of a whole run, and what its estimate costs in such. The figures are those of the built-in
    /// cases.
    fn whole_evaluations(&self, problem: &Problem) -> [f64; 2] {
        let controlled = |stops: &Stops, longest: f64| {
            // A front takes about a step to cross an element.
            let crossings = stops.end() * problem.mesh.elements() as f64;
            let fronts = f64::from(problem.numerics.faces.is_some()) * crossings;
            CONTROLLED_COST * (stops.controlled_steps(longest) + fronts)
        };
        // A companion's sweep costs as much as two and a half, and so does its probe.
        let of_sweeps = |both: f64| [0.4 * both, 0.6 * both];
        let [run, estimate] = match self {
            Self::Sweep { .. } => of_sweeps(match problem.survey.dimension() {
                Dimension::Point | Dimension::Line => 25.0 + 25.0 * problem.strength(),
                Dimension::Plane => 18.0 + 6.0 * problem.strength(),
            }),
            // Diffusion across the domain takes about 1/Kn flights. Beside that a companion costs nothing.
            Self::March { step, .. } => [2.0 * (10.0 + problem.survey.knudsen.recip()) / step, 0.0],
            Self::Explicit(stops, step) => [2.0, 6.0].map(|each| each * stops.end() / step),
            Self::Implicit(stops, step) => [
                3.0 * stops.end() / step,
                2.0 * controlled(stops, stops.end()),
            ],
            Self::Controlled(stops, control) => {
                [1.0, 2.0].map(|runs| runs * controlled(stops, control.longest))
            }
        };
        [
            run,
            estimate * f64::from(problem.case.numerics.estimate != Some(false)),
        ]
    }

    /// The most iterations.
    pub fn limit(&self) -> usize {
        match *self {
            Self::Sweep { limit, .. } | Self::March { limit, .. } => limit,
            _ => usize::MAX,
        }
    }

    /// The estimated error or relative change at which a steady run stops.
    pub fn tolerance(&self) -> Option<f64> {
        match *self {
            Self::Sweep { tolerance, .. } | Self::March { tolerance, .. } => Some(tolerance),
            _ => None,
        }
    }

    /// The scaled output times of a transient.
    pub fn stops(&self) -> &[f64] {
        match self {
            Self::Explicit(stops, _) | Self::Implicit(stops, _) | Self::Controlled(stops, _) => {
                &stops.times
            }
            _ => &[],
        }
    }

    /// In words, given the unit of time in seconds.
    pub fn describe(&self, unit: f64) -> String {
        match self {
            Self::Sweep { .. } => "sweeps with a moment correction and Anderson mixing".into(),
            Self::March { step, .. } => {
                format!("an SSP-RK2 march in steps of {:.3e} s", step * unit)
            }
            Self::Explicit(_, step) => format!("SSP-RK2 in steps of up to {:.3e} s", step * unit),
            Self::Implicit(_, step) => format!("BDF2 in steps of up to {:.3e} s", step * unit),
            Self::Controlled(_, control) => {
                format!(
                    "ESDIRK4 in error-controlled steps of up to {:.3e} s",
                    control.longest * unit
                )
            }
        }
    }
}

fn stable(problem: &Problem, step: f64) -> Result<f64, InputError> {
    let (limit, unit) = (stability_limit(problem), problem.scales.time());
    if step <= limit {
        return Ok(step);
    }
    let message = format!(
        "a step of {:.3e} s is unstable; explicit steps must be below {:.3e} s here",
        step * unit,
        limit * unit
    );
    Err(problem
        .case
        .error_at("solve.step", message)
        .with_hint("leave out `step` to have one chosen"))
}
