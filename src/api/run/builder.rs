//! A run before it has a device.

use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{self, Method, warm};

use super::Solver;
use crate::api::error::Error;
use crate::api::solution::Solution;
use crate::output::size;
use crate::{Case, Device};

/// A case with its first numerics and its start. Making one is quick, and takes little memory.
///
/// ```
/// use boltzmix::{Case, Device, Solver};
///
/// let (case, device) = (Case::load("f-01", &[])?, Device::cpu());
/// let first = boltzmix::solve(&case, &device)?;
///
/// let changed = case.with([("domain.left.accommodation", 0.99)])?;
/// let second = Solver::builder(&changed)?.starting_from(&first)?.build(&device)?.finish()?;
/// assert!(second.iterations() < first.iterations());
/// # Ok::<(), boltzmix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SolverBuilder<'a> {
    pub(crate) problem: Problem,
    guess: Option<&'a Solution>,
}

impl SolverBuilder<'_> {
    pub(super) fn new(case: &Case) -> Result<Self, Error> {
        let (warnings, mut case) = (case.warnings(), case.0.clone());
        case.warnings = warnings;
        case.inherited.clear();
        let problem = Problem::new(&case);
        Method::choose(&problem)?;
        Ok(Self {
            problem,
            guess: None,
        })
    }

    /// Starts from an earlier solution, whose grids and mesh may differ.
    ///
    /// A steady run takes it as a guess, so the answer is still that of its own case. It needs as
    /// many species and the same kind of domain, and starts afresh if the guess does not converge.
    /// If a plain slab's case and fluxes are within 20 % of the earlier ones, it takes over that error
    /// estimate with a margin.
    ///
    /// A transient takes its distribution function in place of `initial`, at the time zero. It
    /// needs the same species and the same domain.
    pub fn starting_from(self, earlier: &Solution) -> Result<SolverBuilder<'_>, Error> {
        let frame = &earlier.results.frame;
        if self.problem.case.is_transient() {
            return Ok(SolverBuilder {
                problem: warm::continuing(&self.problem.case, frame)?,
                guess: None,
            });
        }
        warm::check_guess(&self.problem, &frame.problem)?;
        Ok(SolverBuilder {
            problem: solver::with_refinements_of(self.problem, &frame.problem),
            guess: Some(earlier),
        })
    }

    /// A plane region's size in metres, elements and free paths, which gives a wrong unit away.
    pub fn describe_region(&self) -> Option<String> {
        (self.problem.survey.dimension().has_surface()).then(|| size::describe(&self.problem))
    }

    /// Finds whatever [`Self::build`] would refuse, such as a lack of memory, and builds nothing.
    pub fn check(&self, device: &Device) -> Result<(), Error> {
        Ok(solver::Solver::vet(&self.problem, &device.0).map(drop)?)
    }

    /// Tabulates the collision operator, and puts the first state on the device.
    pub fn build(self, device: &Device) -> Result<Solver, Error> {
        let guess = self.guess.map(|earlier| &earlier.results);
        let solver = Solver::on(device, |device| {
            let engine = solver::Solver::new(self.problem, device, guess.map(|own| &own.frame))?;
            Ok(match guess {
                Some(earlier) => engine.with_neighbour(&earlier.record),
                None => engine,
            })
        })?;
        Ok(Solver {
            is_warm: guess.is_some(),
            ..solver
        })
    }
}
