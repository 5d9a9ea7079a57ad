//! A second run on a richer discretisation, whose difference from the first estimates its error.

use std::sync::Arc;

use boltzmix_backend::Device;
use boltzmix_core::space::Dimension;

use crate::error::Error;
use crate::flow::{Flow, Frame, Kept};
use crate::problem::{Numerics, Problem, Setting};
use crate::solver::defect::Defect;
use crate::solver::patches::{FEW, MANY, Patches};
use crate::solver::simulation::Simulation;
use crate::solver::stepper::{Outcome, StepHistory};
use crate::solver::time::time_steps::Method;
use crate::solver::{fallback, memory};
use crate::trust::{Gauge, Readings};

/// The factor on the time steps, which leaves at most half of their error.
const SHORTER_STEPS: f64 = 0.7;
/// Explicit steps between two probes, which together are about as long as an implicit one.
const STEPS_PER_PROBE: usize = 8;
/// A steady companion stops when a sweep changes its readings by this share of their distance
/// from the run's, or of half the distance that would be small enough.
pub const SETTLED: f64 = 0.35;
/// The sweep before counts too, at this share.
const CHANCE: f64 = 0.15;
/// It takes at least two sweeps and this share of the run's, since a slow iteration makes only
/// small changes, and at most [`MAX_SWEEPS`].
const SHARE_OF_SWEEPS: f64 = 0.25;
const MAX_SWEEPS: usize = 60;
/// A distance that calls for refinement must also tell its cause. It takes so many times those sweeps,
/// and counts for this share of itself in [`SETTLED`].
const FAR: (usize, f64) = (2, 0.25);
/// A further probe confirms a distance if it changes it by less than this share.
const CONFIRMED: f64 = 0.4;
const MAX_PROBES: usize = 4;
/// The most sweeps before the first.
const MAX_RELAXATIONS: usize = 6;
/// A lagged defect overshoots where the finer operator damps far more strongly. If one probe's change
/// is this multiple of the last or less, the readings swing about Aitken's limit, which is taken.
const OVERSHOOT: f64 = -0.5;

/// Where the accuracy does not hold the profiles, the modes may still spoil them by no more than this multiple of it.
pub const PROFILE_ALLOWANCE: f64 = 3.0;

/// A part of the discretisation that a companion can enrich.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// One more node along each element.
    Mesh,
    /// Smaller elements at each corner, where more nodes show nothing of a singularity.
    Corners,
    /// More transport points.
    Transport,
    /// Half as many directions again, in a plane.
    Directions,
    /// Shorter time steps.
    Steps,
    /// Every setting of the collision operator, through a [`Defect`].
    Collisions,
    /// Wider velocity boxes.
    Boxes,
}

/// A run that has reached its end, as its companions see it.
pub struct Subject<'a> {
    /// Its last state.
    pub frame: &'a Frame,
    /// Its results.
    pub flows: &'a [Flow],
    /// The sweeps that it took, if it is steady.
    pub sweeps: usize,
    /// The memory that it holds.
    pub bytes: usize,
    /// How to read it.
    pub gauge: Gauge,
    /// Its readings.
    pub readings: Readings,
    /// The distance from them that calls for no refinement.
    pub enough: f64,
    /// Where to run.
    pub device: &'a Device,
}

/// Why a companion has no result.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum NoResult {
    /// Its time steps are beyond the limit.
    #[error("a finer run would take too many steps")]
    TooLong,
    /// It cannot be held beside the run.
    #[error("a finer run does not fit in memory")]
    TooLarge,
    /// Finer numerics may help with this one.
    #[error("a finer run blew up, or did not settle")]
    Unstable,
}

/// What a companion found.
pub struct Comparison {
    /// Its readings minus the run's.
    pub change: Readings,
    /// The part of that which came with the defect of a steady companion.
    pub of_defect: Option<Readings>,
    /// The state on which the collision operators differed most, if they were compared.
    pub worst: Option<Frame>,
}

impl Subject<'_> {
    /// Runs the companion in which `parts` are richer. It repeats so many of a transient's `snapshots`,
    /// and takes the later ones from the run.
    pub fn compare(
        &self,
        parts: &[Part],
        snapshots: usize,
    ) -> Result<Result<Comparison, NoResult>, Error> {
        let problem = Arc::new(enriched(&self.frame.problem, parts));
        let as_asked = (self.frame.time.is_some() && !parts.contains(&Part::Steps))
            .then(|| Method::choose(&problem).ok());
        let method = as_asked
            .flatten()
            .map_or_else(|| Method::cheapest(&problem), Ok);
        let Ok(method) = method else {
            return Ok(Err(NoResult::TooLong));
        };
        let bytes = bytes(&problem, &method, parts, self.device);
        if !memory::fits(self.bytes, bytes, &self.device.ranks) {
            return Ok(Err(NoResult::TooLarge));
        }
        let run = || self.run(problem, method, parts, snapshots);
        Ok(fallback::if_any(&self.device.ranks, run)?.unwrap_or(Err(NoResult::TooLarge)))
    }

    /// The same of a `problem` that has been enriched.
    fn run(
        &self,
        problem: Arc<Problem>,
        method: Method,
        parts: &[Part],
        snapshots: usize,
    ) -> Result<Result<Comparison, NoResult>, Error> {
        // A run that has needed no defect is likely to show little.
        let most = if self.frame.problem.numerics.defect == 0 {
            FEW.0
        } else {
            MANY
        };
        let defect = has_defect(&problem, parts)
            .then(|| Defect::within(&problem, &Setting::OF_COLLISIONS, most, self.device))
            .transpose()?;
        let start = match self.frame.time {
            None => self.frame.resampled(&problem, &self.device.ranks),
            Some(_) => Kept::initial(&problem, &self.device.ranks),
        };
        let mut simulation = Simulation::new(
            problem,
            method,
            self.device,
            &start.into(),
            StepHistory::default(),
        )?;
        simulation.defect = defect;
        let mut relaxed = None;
        if self.frame.time.is_none() && simulation.defect.is_some() {
            let Some(readings) = self.relax(&mut simulation)? else {
                return Ok(Err(NoResult::Unstable));
            };
            relaxed = Some(readings);
        }
        let readings = match self.frame.time {
            None => self.settle_on_enough_places(
                &mut simulation,
                relaxed.as_ref().unwrap_or(&self.readings),
            )?,
            Some(_) => evolve(&mut simulation, snapshots)?.map(|mut flows| {
                flows.extend_from_slice(&self.flows[snapshots..]);
                self.gauge.read(&flows)
            }),
        };
        // Without its moment correction a sweep changes too little to show an error.
        Ok(readings
            .filter(|_| simulation.course.counts().singular_systems == 0)
            .filter(|readings| readings.iter().all(|reading| reading.is_finite()))
            .map(|readings| Comparison {
                of_defect: relaxed.map(|relaxed| &readings - relaxed),
                change: readings - &self.readings,
                worst: simulation
                    .defect
                    .and_then(|defect| defect.worst)
                    .map(|worst| worst.0),
            })
            .ok_or(NoResult::Unstable))
    }

    /// Like [`Self::settle`]. If a defect at a few places could matter, more places must tell.
    fn settle_on_enough_places(
        &self,
        simulation: &mut Simulation,
        start: &Readings,
    ) -> Result<Option<Readings>, Error> {
        let places = simulation
            .defect
            .as_ref()
            .map(|own| own.patches.places.len());
        if places.is_none_or(|places| places == Patches::count(&simulation.problem, MANY)) {
            return self.settle(simulation, start);
        }
        simulation.renew_defect()?;
        let Some(first) = self.sweep(simulation, start)? else {
            return Ok(None);
        };
        let effect = self.gauge.estimate(&(&first - start));
        if FEW.1 * effect.error.max(effect.profiles / PROFILE_ALLOWANCE) <= self.enough {
            return Ok(Some(first));
        }
        simulation.defect = None;
        simulation.defect = Some(Defect::new(
            &simulation.problem,
            &Setting::OF_COLLISIONS,
            self.device,
        )?);
        self.settle(simulation, &first)
    }

    /// The readings of a steady companion, from those at its `start`; `None` if it does not settle.
    ///
    /// The two operators differ most on the ripples that the coarser one leaves in the tails, and
    /// the first defect removes those. So a result that calls for refinement is probed again.
    fn settle(
        &self,
        simulation: &mut Simulation,
        start: &Readings,
    ) -> Result<Option<Readings>, Error> {
        let (mut last, mut changes) = (start.clone(), Vec::new());
        for _ in 0..MAX_PROBES {
            renew_any_defect(simulation)?;
            let Some(readings) = self.sweep(simulation, &last)? else {
                return Ok(None);
            };
            let [step, distance] = self.distances(&readings, &last);
            changes.push(&readings - &last);
            last = readings;
            // A wide swing may pass close to the run by chance.
            if simulation.defect.is_none()
                || step.max(distance) <= self.enough
                || step <= CONFIRMED * distance
            {
                break;
            }

            // The first change is no renewal, and so has no part in their series.
            if let [_, .., before, change] = &changes[..] {
                let ratio = change.dot(before) / before.norm_squared();
                if ratio < OVERSHOOT {
                    return Ok(Some(last + change * (ratio / (1.0 - ratio))));
                }
            }
        }
        Ok(Some(last))
    }

    /// Sweeps until the state is one of its own discretisation. In a dense gas, what interpolation leaves in it
    /// is far more than its true departure from equilibrium, and would pass for a defect.
    fn relax(&self, simulation: &mut Simulation) -> Result<Option<Readings>, Error> {
        simulation.course.restart();
        let mut last = self.readings.clone();
        for _ in 0..MAX_RELAXATIONS {
            let Some((readings, _)) = self.next_readings(simulation)? else {
                return Ok(None);
            };
            let step = self.distances(&readings, &last)[0];
            last = readings;
            if step <= SETTLED * self.enough {
                break;
            }
        }
        Ok(Some(last))
    }

    /// Those after one more sweep, and whether it has settled; `None` if it fails.
    fn next_readings(
        &self,
        simulation: &mut Simulation,
    ) -> Result<Option<(Readings, bool)>, Error> {
        let is_settled = match simulation.advance()? {
            Outcome::BlownUp | Outcome::Outgrown { .. } => return Ok(None),
            outcome => matches!(outcome, Outcome::Settled { .. }),
        };
        Ok(Some((self.gauge.read(&[simulation.flow()?]), is_settled)))
    }

    fn sweep(
        &self,
        simulation: &mut Simulation,
        start: &Readings,
    ) -> Result<Option<Readings>, Error> {
        simulation.course.restart();
        let least_sweeps = ((SHARE_OF_SWEEPS * self.sweeps as f64) as usize)
            .clamp(2, MAX_SWEEPS / 4)
            - usize::from(
                simulation.defect.is_some() && self.frame.problem.survey.dimension().is_costly(),
            );
        let (mut last, mut last_step) = (start.clone(), 0.0);
        for sweep in 1..=MAX_SWEEPS {
            let Some((readings, has_converged)) = self.next_readings(simulation)? else {
                break;
            };
            let [step, distance] = self.distances(&readings, &last);
            let (least, scale) = match distance > self.enough {
                true => (FAR.0 * least_sweeps, self.enough.max(FAR.1 * distance)),
                false => (least_sweeps, distance.max(0.5 * self.enough)),
            };
            let is_settled = sweep >= least && step.max(CHANCE * last_step) <= SETTLED * scale;
            if is_settled || has_converged {
                return Ok(Some(readings));
            }
            (last, last_step) = (readings, step);
        }
        Ok(None)
    }

    /// How far some readings are from the `last` ones, and from the run's.
    fn distances(&self, readings: &Readings, last: &Readings) -> [f64; 2] {
        [last, &self.readings].map(|from| self.gauge.error(&(readings - from)))
    }
}

/// The first `snapshots` of a transient; `None` if it blows up.
fn evolve(simulation: &mut Simulation, snapshots: usize) -> Result<Option<Vec<Flow>>, Error> {
    let pause = match simulation.method {
        Method::Explicit(..) if simulation.problem.survey.has_mesh() => STEPS_PER_PROBE,
        _ => 1,
    };
    let (mut flows, mut steps) = (Vec::new(), 0);
    while flows.len() < snapshots {
        if simulation.has_reached(flows.len()) {
            flows.push(simulation.flow()?);
            continue;
        }
        if steps % pause == 0 {
            renew_any_defect(simulation)?;
        }
        steps += 1;
        if simulation.advance()? == Outcome::BlownUp {
            return Ok(None);
        }
    }
    Ok(Some(flows))
}

fn renew_any_defect(simulation: &mut Simulation) -> Result<(), Error> {
    match simulation.defect {
        Some(_) => simulation.renew_defect(),
        None => Ok(()),
    }
}

/// The peak bytes of a run and its companion together.
pub fn peak_memory(problem: &Problem, method: &Method, device: &Device) -> usize {
    let alone = memory::estimate(problem, method, device);
    if problem.case.numerics.estimate == Some(false) {
        return alone;
    }
    let parts = parts(problem);
    let finer = enriched(problem, &parts);
    let companion = Method::cheapest(&finer).map_or(0, |own| bytes(&finer, &own, &parts, device));
    alone.max(memory::at_rest(problem, method, device) + companion)
}

/// Those of a companion, whose `problem` has been enriched in some `parts`.
fn bytes(problem: &Problem, method: &Method, parts: &[Part], device: &Device) -> usize {
    let defect = has_defect(problem, parts).then(|| Defect::bytes(problem, device));
    memory::estimate(problem, method, device) + defect.unwrap_or(0)
}

/// Whether a companion, whose `problem` has been enriched in some `parts`, has a defect.
fn has_defect(problem: &Problem, parts: &[Part]) -> bool {
    parts.contains(&Part::Collisions) && !problem.is_linear() || problem.numerics.defect > 0
}

/// The parts of a problem's discretisation, the likeliest cause of its error first.
pub fn parts(problem: &Problem) -> Vec<Part> {
    use Part::*;
    let mut parts = match problem.survey.region.dimension {
        Dimension::Point => vec![Steps, Collisions, Boxes],
        Dimension::Line => vec![Mesh, Steps, Transport, Collisions, Boxes],
        Dimension::Plane => vec![
            Mesh, Corners, Directions, Collisions, Steps, Transport, Boxes,
        ],
    };
    parts.retain(|&part| part != Corners || Setting::Corners.applies_to(problem));
    parts.retain(|&part| part != Steps || problem.case.is_transient());
    // Beside the modes, the spectral operator is all that costs much.
    parts.sort_by_key(|&part| part == Collisions && problem.is_modal());
    // A linear operator's boxes grow with its degree, unless the case fixes them.
    let are_boxes_free = problem.case.numerics.half_width.iter().all(Option::is_none);
    parts.retain(|&part| part != Boxes || !(problem.is_linear() && are_boxes_free));
    parts
}

fn enriched(problem: &Problem, parts: &[Part]) -> Problem {
    let enrich = |problem: Problem, part: &Part| {
        let own = problem.numerics.clone();
        let nodes = problem.survey.dimension().nodes();
        let richer = match part {
            Part::Mesh if own.nodes < *nodes.end() => Numerics {
                nodes: own.nodes + 1,
                ..own
            },
            Part::Mesh => problem.varied(Setting::Elements),
            Part::Corners => problem.varied(Setting::Corners),
            Part::Transport => problem.varied(Setting::TransportPoints),
            Part::Directions => problem.varied(Setting::Directions),
            Part::Steps => Numerics {
                step_factor: SHORTER_STEPS * own.step_factor,
                ..own
            },
            // Such an operator is cheap enough to need no probe.
            Part::Collisions if problem.is_linear() => {
                problem.with_points(problem.varied(Setting::Points).points)
            }
            Part::Collisions if problem.is_modal() => Numerics {
                defect: own.defect + 1,
                ..own
            },
            Part::Collisions => Numerics {
                conserve: true,
                ..own
            },
            Part::Boxes => own.widened(),
        };
        problem.rediscretised(richer)
    };
    parts.iter().fold(problem.clone(), enrich)
}
