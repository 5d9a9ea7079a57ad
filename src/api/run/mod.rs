//! A run as a program sees it: one step at a time, in view of other threads.

mod builder;
mod handle;
mod progress;
#[cfg(test)]
mod rank_tests;

pub use builder::SolverBuilder;
pub use handle::Handle;
pub use progress::Progress;

use std::fmt;
use std::sync::Arc;

use boltzmix_core::ranks::Ranks;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{self, Status};

use self::progress::Stage;
use crate::api::error::Error;
use crate::api::solution::Solution;
use crate::output::{Results, SnapshotFiles};
use crate::{Case, Device};

/// A run in progress. [`solve`](crate::solve) is this, stepped to its end.
///
/// ```
/// use boltzmix::{Case, Device, Event, Solver, Status};
///
/// let case = Case::load("f-01", &[])?;
/// let mut solver = Solver::new(&case, &Device::cpu())?;
/// while solver.step()? == Event::Iterated && solver.progress().iterations < 2 {
///     println!("{}", solver.progress());
/// }
///
/// // A solution may be taken at any time, and holds all that is needed to go on.
/// let early = solver.solution()?;
/// assert_eq!(early.status(), Status::Interrupted);
/// let solution = Solver::resume(&early, &Device::cpu())?.finish()?;
/// assert_eq!(solution.status(), Status::Converged);
/// # Ok::<(), boltzmix::Error>(())
/// ```
pub struct Solver {
    /// Its device has a monitor that no other run shares.
    engine: solver::Solver,
    handle: Handle,
    stage: Stage,
    /// Whether it began from a guess, and so has its own start to fall back on.
    is_warm: bool,
    /// Where its snapshots of f have been stored.
    pub(crate) files: SnapshotFiles,
}

/// What one [`Solver::step`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// It took a sweep or a time step.
    Iterated,
    /// It is at the output time with this index, whose f is in [`Solver::solution`] now.
    Snapshot(usize),
    /// It refined the numerics, as described. A transient starts again, and so do its snapshots.
    Refined(String),
    /// The start from an earlier solution did not converge, and it has started afresh.
    Restarted,
    /// [`Handle::cancel`] was called. The state is that of the last whole step.
    Cancelled,
    /// The run is over, with some [`Status`].
    Ended,
}

impl Solver {
    /// Sets a case up on a device.
    pub fn new(case: &Case, device: &Device) -> Result<Self, Error> {
        Self::builder(case)?.build(device)
    }

    /// Chooses a case's numerics, to check them or to start from an earlier solution.
    pub fn builder(case: &Case) -> Result<SolverBuilder<'static>, Error> {
        SolverBuilder::new(case)
    }

    /// Goes on from a solution, on any device. A run that used up its iterations gets as many
    /// again. On the same device, a transient ends exactly as an unbroken one would.
    pub fn resume(solution: &Solution, device: &Device) -> Result<Self, Error> {
        let results = solution.present();
        let solver = Self::on(device, |device| {
            let fields = results.fields_for(&device.ranks);
            let mut engine = solver::Solver::resume(results.own_record(), fields, device)?;
            engine.finished = results.finished_for(&device.ranks);
            Ok(engine.with_origin(results.frame.problem.origin.clone()))
        })?;
        Ok(Self {
            files: solution.files.clone(),
            ..solver
        })
    }

    /// Around the engine that `start` makes on a copy of the device.
    pub(crate) fn on(
        device: &Device,
        start: impl FnOnce(&boltzmix_backend::Device) -> Result<solver::Solver, boltzmix_solver::Error>,
    ) -> Result<Self, Error> {
        let device = boltzmix_backend::Device {
            monitor: Arc::default(),
            ..device.0.clone()
        };
        let engine = start(&device)?;
        Ok(Self {
            handle: Handle::new(engine.monitor()),
            stage: Stage::of(&engine),
            engine,
            is_warm: false,
            files: SnapshotFiles::default(),
        })
    }

    /// Does the next piece of work: a sweep, a time step, or the whole error estimate.
    pub fn step(&mut self) -> Result<Event, Error> {
        if self.status() == Status::Interrupted && self.ranks().any(self.handle.is_cancelled()) {
            return Ok(Event::Cancelled);
        }
        let was_on_gpu = self.device().is_gpu();
        let event = self.engine.advance()?;
        if self.device().is_gpu() != was_on_gpu {
            self.stage = Stage::of(&self.engine);
        }
        Ok(match event {
            solver::Event::Iterated | solver::Event::Settled => Event::Iterated,
            solver::Event::Snapshot(index, _) => Event::Snapshot(index),
            solver::Event::Stopped => Event::Cancelled,
            solver::Event::Refined(description) => {
                self.stage = Stage::of(&self.engine);
                Event::Refined(description)
            }
            solver::Event::Ended if self.is_warm && !self.status().is_complete() => {
                self.is_warm = false;
                let mut fresh =
                    solver::Solver::new(Problem::new(&self.case().0), self.engine.device(), None)?;
                fresh.finished = self.engine.finished.take();
                self.engine = fresh;
                self.stage = Stage::of(&self.engine);
                Event::Restarted
            }
            solver::Event::Ended => Event::Ended,
        })
    }

    /// Steps until the run is over or cancelled.
    pub fn finish(&mut self) -> Result<Solution, Error> {
        while !matches!(self.step()?, Event::Ended | Event::Cancelled) {}
        self.solution()
    }

    /// Copies the present state from the device. Once the run is over or cancelled, it is
    /// [`Solution::stopped`].
    pub fn solution(&mut self) -> Result<Solution, Error> {
        let solution = Solution::new(Results::of(&mut self.engine)?, self.files.clone());
        let is_cancelled = self.ranks().any(self.handle.is_cancelled());
        Ok(match self.status() != Status::Interrupted || is_cancelled {
            true => solution.stopped(),
            false => solution,
        })
    }

    /// [`Status::Interrupted`] until the run is over.
    pub fn status(&self) -> Status {
        self.engine.record().status
    }

    /// The doubts that the run has raised, beyond those of [`Case::warnings`].
    pub fn warnings(&self) -> &[String] {
        let record = self.engine.record();
        let own = record.warnings.get(record.case.warnings.len()..);
        own.unwrap_or_default()
    }

    /// How far the run has come.
    pub fn progress(&self) -> Progress {
        self.stage.progress(&self.engine)
    }

    /// What another thread can watch and cancel this run by.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// The case that it solves.
    pub fn case(&self) -> &Case {
        Case::around(&self.engine.record().case)
    }

    /// The device that it is on, which is the CPU once a GPU has [fallen back](Device::with_cpu_fallback).
    pub fn device(&self) -> &Device {
        Device::around(self.engine.device())
    }

    /// Those that share it.
    pub fn ranks(&self) -> &Ranks {
        &self.engine.device().ranks
    }

    /// The solver inside.
    pub(crate) fn engine(&mut self) -> &mut solver::Solver {
        &mut self.engine
    }
}

/// The method and the device, in words.
impl fmt::Display for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let unit = self.engine.problem().scales.time();
        let method = self.engine.method().describe(unit);
        write!(formatter, "{method}, on {}", self.device().name())?;
        match self.ranks().count() {
            1 => Ok(()),
            count => write!(formatter, ", in {count} ranks"),
        }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Solver({}: {self})", self.case().name())
    }
}
