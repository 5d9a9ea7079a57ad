//! Holds the error estimate to the true error of a case.

use boltzmix_backend::Device;
use boltzmix_case::{Case, Solve};
use boltzmix_core::limits::PLANE_NODES;
use boltzmix_solver::Error;
use boltzmix_solver::flow::{Flow, Frame};
use boltzmix_solver::problem::{FINE_SPHERE, Numerics, Problem, Setting};
use boltzmix_solver::solver::Solver;
use boltzmix_solver::trust::Gauge;
use serde::Serialize;

/// Errors below this are not told apart: it is the tolerance at which a steady run stops.
const RESOLUTION: f64 = 1e-4;
/// What a refined run refines, all at once. A wider box brings more collision points with it,
/// and is widened once more, past that of the estimate.
const REFINED: [Setting; 9] = [
    Setting::TransportPoints,
    Setting::Directions,
    Setting::HalfWidth,
    Setting::Cutoff,
    Setting::Radial,
    Setting::Sphere,
    Setting::Elements,
    Setting::Corners,
    Setting::Step,
];

/// A miss may be the refined run's own error, so one that is finer still in these decides.
const CONFIRMING: [Setting; 2] = [Setting::HalfWidth, Setting::Sphere];

/// One case and its errors.
#[derive(Clone, Debug, Serialize)]
pub struct Trial {
    /// Its place in the seed's sequence, or its file.
    pub name: String,
    /// The accuracy wanted.
    pub accuracy: f64,
    /// The run's own estimate.
    pub estimate: Option<f64>,
    /// Its difference from the refined run; `None` if either has no result.
    pub error: Option<f64>,
    /// What it warned of.
    pub warnings: Vec<String>,
    /// How often it refined.
    pub refinements: usize,
    /// The seconds that it took.
    pub seconds: f64,
}

/// What a campaign found.
#[derive(Clone, Debug, Serialize)]
pub struct Tally {
    /// All cases.
    pub cases: usize,
    /// Those that missed their accuracy without a warning.
    pub silent_misses: usize,
    /// Those that gave no warning, but whose refined run has no result.
    pub unjudged: usize,
    /// Those that warned.
    pub warned: usize,
    /// Those whose estimate is less than a third of the error.
    pub understated: usize,
    /// Those whose estimate is more than ten times the error.
    pub overstated: usize,
    /// The median of the estimate over the error.
    pub median_ratio: Option<f64>,
    /// The largest error of a run that gave no warning.
    pub largest_silent_error: f64,
}

impl Trial {
    /// Solves a case as a user would, and again refined in every respect.
    pub fn run(name: String, case: &Case, device: &Device) -> Result<Self, Error> {
        let mut solver = Solver::new(Problem::new(case), device, None)?;
        let (record, frame) = (solver.finish()?.clone(), solver.frame()?);
        drop(solver);
        let error_by = |further: &[Setting]| -> Result<Option<f64>, Error> {
            let gauge = Gauge::new(&frame, &record.flows);
            let truth = refined(&frame, further, device)?;
            Ok(truth.map(|truth| gauge.error(&(gauge.read(&truth) - gauge.read(&record.flows)))))
        };
        let mut error = record
            .estimate
            .as_ref()
            .map_or(Ok(None), |_| error_by(&[]))?;
        if error > Some(frame.problem.accuracy()) {
            error = error_by(&CONFIRMING)?;
        }
        Ok(Self {
            name,
            accuracy: frame.problem.accuracy(),
            estimate: record.estimate.map(|estimate| estimate.error),
            error,
            warnings: record.warnings,
            refinements: record.refinements.len(),
            seconds: record.setup_seconds + record.solve_seconds,
        })
    }

    /// The estimate over the error.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.estimate?.max(RESOLUTION) / self.error?.max(RESOLUTION))
    }
}

/// The results of a run that is refined in every respect, and then in some `further` settings.
fn refined(
    frame: &Frame,
    further: &[Setting],
    device: &Device,
) -> Result<Option<Vec<Flow>>, Error> {
    let refine = |problem: Problem, setting: Setting| match problem.refined(setting) {
        Some(numerics) => problem.rediscretised(numerics),
        None => problem,
    };
    let (mut problem, mut settings) = (frame.problem.spectral(), REFINED.to_vec());
    // Splitting every element of a plane would take four times as long, and do less for a smooth flow.
    if problem.survey.dimension().is_costly() {
        problem = problem.rediscretised(Numerics {
            nodes: (problem.numerics.nodes + 1).min(*PLANE_NODES.end()),
            ..problem.numerics.clone()
        });
        settings.retain(|&setting| setting != Setting::Elements);
        // These go a rung beyond the companion's.
        settings.extend([Setting::Directions, Setting::Corners]);
    }
    let problem = settings.into_iter().fold(problem, refine);
    // A coarser rule errs by percents in a flux that nearly cancels.
    let problem = problem.rediscretised(Numerics {
        sphere: problem.numerics.sphere.max(FINE_SPHERE),
        ..problem.numerics.clone()
    });
    let Problem {
        mut case, numerics, ..
    } = further.iter().copied().fold(problem, refine);
    if let Solve::Steady { tolerance, .. } = &mut case.solve {
        *tolerance = Some(0.5 * RESOLUTION);
    }
    let mut solver = Solver::with_numerics(&case, numerics.widened(), device, Some(frame))?;
    let record = solver.finish()?;
    Ok(record.status.is_complete().then(|| record.flows.clone()))
}

impl Tally {
    /// Counts trials up.
    pub fn of(trials: &[Trial]) -> Self {
        let silent = || trials.iter().filter(|trial| trial.warnings.is_empty());
        let mut ratios: Vec<f64> = trials.iter().filter_map(Trial::ratio).collect();
        ratios.sort_by(f64::total_cmp);
        Self {
            cases: trials.len(),
            silent_misses: silent()
                .filter(|trial| trial.error > Some(trial.accuracy))
                .count(),
            unjudged: silent().filter(|trial| trial.error.is_none()).count(),
            warned: trials.len() - silent().count(),
            understated: ratios.iter().filter(|&&ratio| ratio < 1.0 / 3.0).count(),
            overstated: ratios.iter().filter(|&&ratio| ratio > 10.0).count(),
            median_ratio: ratios.get(ratios.len() / 2).copied(),
            largest_silent_error: boltzmix_core::math::largest(
                silent().filter_map(|trial| trial.error),
            ),
        }
    }

    /// Whether no run missed in silence or went unjudged, and at most 5 % did each other wrong.
    pub fn passes(&self) -> bool {
        let few = [self.warned, self.understated, self.overstated];
        self.silent_misses + self.unjudged == 0 && few.iter().all(|count| 20 * count <= self.cases)
    }
}
