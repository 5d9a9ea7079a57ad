//! The choice of a method and of its time step.

use super::explicit::{MARCH_TOLERANCE, MAX_MARCH_STEPS};
use super::steady::{MAX_SWEEPS, TOLERANCE};
use crate::case::{InputError, Scheme, Solve, SteadyMethod};
use crate::math::{largest, span};
use crate::problem::{Forcing, Problem};

/// The most steps that a transient may be asked to take.
const MAX_STEPS: f64 = 1e7;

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
        let (forcing, unit) = (Forcing::of(&problem.case), problem.scales.time());
        Self {
            times: snapshots.iter().map(|seconds| seconds / unit).collect(),
            busy: forcing
                .busy
                .iter()
                .map(|interval| interval.map(|seconds| seconds / unit))
                .collect(),
            busy_step: problem.numerics.step_factor * forcing.half_period / (8.0 * unit),
        }
    }

    /// `size`, or less if the boundaries change during such a step.
    pub fn shortened(&self, start: f64, size: f64) -> f64 {
        let next = self.busy.iter().find(|interval| interval[1] > start);
        next.map_or(size, |interval| {
            size.min(self.busy_step.max(interval[0] - start))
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

/// The scaled sizes of implicit steps.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    /// The first step.
    pub first: f64,
    /// The longest step.
    pub longest: f64,
    /// Whether the estimated error sets the steps in between.
    pub adaptive: bool,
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
    /// Implicit steps.
    Implicit(Stops, Control),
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
                tolerance: tolerance.unwrap_or(TOLERANCE),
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
                    scaled(step).unwrap_or(0.7 * stability_limit(problem)),
                )?,
                tolerance: tolerance.unwrap_or(MARCH_TOLERANCE),
                limit: max_iterations.unwrap_or(MAX_MARCH_STEPS),
            }),
            Solve::Transient {
                end,
                step,
                ref snapshots,
                scheme,
            } => {
                let stops = Stops::new(problem, snapshots);
                let (end, asked) = (end / unit, scaled(step));
                let (limit, collision_time) =
                    (stability_limit(problem), 1.0 / greatest_frequency(problem));
                let forced_steps =
                    stops.busy.iter().map(|[from, to]| to - from).sum::<f64>() / stops.busy_step;
                let explicit = asked.unwrap_or(
                    (factor * (0.7 * limit).min(0.3 * collision_time).min(end / 20.0))
                        .min(stops.busy_step),
                );
                // Measured: an implicit step costs about three sweeps, against two evaluations.
                let longest = asked.unwrap_or(factor * end / 20.0);
                let implicit_steps =
                    80.0 + largest([end / longest, snapshots.len() as f64, 3.0 * forced_steps]);
                let cheaper = if explicit <= limit && 2.0 * end / explicit <= 3.0 * implicit_steps {
                    Scheme::Explicit
                } else {
                    Scheme::Implicit
                };
                let (method, size) = match (scheme.unwrap_or(cheaper), asked) {
                    (Scheme::Explicit, _) => {
                        (Self::Explicit(stops, stable(problem, explicit)?), explicit)
                    }
                    (Scheme::Implicit, Some(step)) if scheme.is_some() => (
                        Self::Implicit(
                            stops,
                            Control {
                                first: step,
                                longest: step,
                                adaptive: false,
                            },
                        ),
                        step,
                    ),
                    (Scheme::Implicit, _) => (
                        Self::Implicit(
                            stops.clone(),
                            Control {
                                first: (0.25 * factor * limit)
                                    .min(0.1 * longest.min(stops.busy_step)),
                                longest,
                                adaptive: true,
                            },
                        ),
                        longest,
                    ),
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
        }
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
            Self::Explicit(stops, _) | Self::Implicit(stops, _) => &stops.times,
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
            Self::Implicit(
                _,
                Control {
                    longest, adaptive, ..
                },
            ) => {
                format!(
                    "BDF2 in {}steps of up to {:.3e} s",
                    if *adaptive { "error-controlled " } else { "" },
                    longest * unit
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

/// The longest stable step of SSP-RK2.
fn stability_limit(problem: &Problem) -> f64 {
    // For 2 to 8 Gauss–Lobatto nodes, the Courant numbers at which no mode of upwind DG grows by
    // more than 1 % a step. SSP-RK2 has no sharper limit above two nodes.
    const COURANT: [f64; 7] = [1.0, 0.33, 0.18, 0.115, 0.085, 0.068, 0.055];
    let mesh = &problem.mesh;
    let narrowest = span((0..mesh.elements()).map(|element| mesh.width(element))).0;
    let fastest = largest(problem.speeds.iter().map(|speed| speed.abs()));
    let transport = mesh
        .order()
        .checked_sub(2)
        .map_or(0.0, |index| fastest / (narrowest * COURANT[index]));
    1.0 / (transport + 0.5 * greatest_frequency(problem))
}

/// A bound on the collision frequency: every partner at the cut-off speed and its greatest density.
fn greatest_frequency(problem: &Problem) -> f64 {
    let Problem {
        case,
        survey,
        numerics,
        scales,
        ..
    } = problem;
    let densest = |j: usize| {
        largest(
            survey.maxwellians[j]
                .iter()
                .map(|maxwellian| maxwellian.density),
        )
        .max(survey.densities[j])
    };
    let of_species = |i: usize| {
        (0..problem.species())
            .map(|j| densest(j) * case.gas.encounter(i, j).rate(numerics.cutoff[i][j]))
            .sum()
    };
    largest((0..problem.species()).map(of_species)) * scales.time()
}
