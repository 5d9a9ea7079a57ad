//! A run's folder, kept so that no work is lost.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use boltzmix_core::ranks::Ranks;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::Status;
use boltzmix_store::{CHECKPOINT, Folder, SUMMARY, StoreError};

use crate::api::error::Error;
use crate::api::run::{Event, Solver, SolverBuilder};
use crate::api::solution::Solution;
use crate::output::snapshots::{self, Attempt};
use crate::output::{self, snapshot_files};

/// The time between checkpoints, unless the caller gives another.
const INTERVAL: Duration = Duration::from_secs(30);
/// The pause between checkpoints is at least this many times as long as one takes.
const LEAST_PAUSE: u32 = 10;

/// The folder of one run, as `boltzmix run` writes it. It is locked until this is dropped.
///
/// [`Solution::save`] is enough for a run that needs no checkpoints on its way.
///
/// ```
/// use boltzmix::{Case, Device, Event, ResultFolder, Solver, Status};
/// # let temporary = tempfile::tempdir().unwrap();
/// # let path = temporary.path();
///
/// let builder = Solver::builder(&Case::load("f-01", &[])?)?;
/// let mut folder = ResultFolder::create(path, &builder, false)?;
/// let mut solver = builder.build(&Device::cpu())?;
/// while solver.status() == Status::Interrupted {
///     let event = solver.step()?;
///     folder.observe(&mut solver, &event)?;
/// }
/// let solution = solver.solution()?;
/// folder.checkpoint(&solution)?;
/// folder.write(&solution)?;
/// assert!(path.join("profiles.csv").exists());
/// # Ok::<(), boltzmix::Error>(())
/// ```
#[derive(Debug)]
pub struct ResultFolder {
    path: PathBuf,
    /// Only the first rank has them.
    pub(crate) files: Option<Folder>,
    interval: Duration,
    /// What the last checkpoint took.
    cost: Duration,
    saved_at: Instant,
    saved_iterations: Option<usize>,
    /// That about snapshots which the last checkpoint could not take along.
    doubt: Option<String>,
}

impl ResultFolder {
    /// Takes `path` for a new run, creating it if need be. An earlier result there is an error,
    /// or with `force` is set aside, until [`Self::write`] has written a complete one. Files that
    /// boltzmix did not write are never touched.
    pub fn create(path: impl AsRef<Path>, run: &SolverBuilder, force: bool) -> Result<Self, Error> {
        Self::create_shared(path, run, force, &Ranks::default())
    }

    /// The same for some `ranks`, of which the first does all the writing.
    pub fn create_shared(
        path: impl AsRef<Path>,
        run: &SolverBuilder,
        force: bool,
        ranks: &Ranks,
    ) -> Result<Self, Error> {
        Self::create_for(path.as_ref(), &run.problem, force, ranks)
    }

    pub(crate) fn create_for(
        path: &Path,
        problem: &Problem,
        force: bool,
        ranks: &Ranks,
    ) -> Result<Self, Error> {
        let folder = Self::new(path, ranks, |path| Folder::create(path, force))?;
        folder.check_free(problem)?;
        Ok(folder)
    }

    /// Takes the folder of an earlier run to go on with it, and reads its checkpoint.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Solution), Error> {
        Self::open_shared(path, &Ranks::default())
    }

    /// The same for some `ranks`, all of which must be able to read it.
    pub fn open_shared(path: impl AsRef<Path>, ranks: &Ranks) -> Result<(Self, Solution), Error> {
        let mut folder = Self::new(path.as_ref(), ranks, Folder::open)?;
        let solution = Solution::load_shared(folder.checkpoint_path(), ranks)?;
        folder.check_free(&solution.results.frame.problem)?;
        folder.note_saved(&solution)?;
        Ok((folder, solution))
    }

    /// Has the first rank `take` the folder, while the others wait.
    pub(crate) fn new(
        path: &Path,
        ranks: &Ranks,
        take: impl FnOnce(&Path) -> Result<Folder, StoreError>,
    ) -> Result<Self, Error> {
        let files = (ranks.rank() == 0).then(|| take(path)).transpose()?;
        ranks.wait();
        Ok(Self {
            path: path.into(),
            files,
            interval: INTERVAL,
            cost: Duration::ZERO,
            saved_at: Instant::now(),
            saved_iterations: None,
            doubt: None,
        })
    }

    fn check_free(&self, problem: &Problem) -> Result<(), StoreError> {
        (self.files.iter()).try_for_each(|files| files.check_free(output::file_names(problem)))
    }

    /// Writes a file that all ranks `fill` together.
    pub(crate) fn store(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        match &self.files {
            Some(files) => files.write_durably(name, fill),
            None => fill(&mut io::sink()).map_err(StoreError::io("write", &self.path.join(name))),
        }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What its file system cannot do, such as locking.
    pub fn warnings(&self) -> &[String] {
        self.files.as_ref().map_or(&[], Folder::warnings)
    }

    /// Where its checkpoint is.
    pub fn checkpoint_path(&self) -> PathBuf {
        self.path().join(CHECKPOINT)
    }

    /// Sets the time between checkpoints, 30 s at first. It is lengthened where they would take over a tenth of
    /// the run.
    pub fn set_interval(&mut self, interval: Duration) {
        self.interval = interval;
    }

    /// Keeps what a step has brought: f at a snapshot, and a checkpoint if one is due.
    pub fn observe(&mut self, solver: &mut Solver, event: &Event) -> Result<(), Error> {
        // A snapshot is on the disk before any checkpoint that counts on it.
        if let Event::Snapshot(index) = *event
            && snapshots::is_kept(solver.engine().problem(), index)
        {
            let frame = solver.engine().frame()?;
            let attempt = match solver.engine().finished {
                Some(_) => Attempt::Finer,
                None => Attempt::Reported,
            };
            self.store(&attempt.file_name(index), |out| {
                snapshots::write(out, &frame)
            })?;
            solver.files.add(&self.path, index, &frame.problem.numerics);
        }
        let began = Instant::now();
        // A refinement comes with a finished solution.
        let is_due = matches!(event, Event::Refined(_))
            || began - self.saved_at >= self.interval.max(LEAST_PAUSE * self.cost);
        let is_due = solver.ranks().any(is_due && self.files.is_some());
        if is_due && solver.status() == Status::Interrupted && *event != Event::Cancelled {
            self.checkpoint(&solver.solution()?)?;
            self.cost = began.elapsed();
        }
        Ok(())
    }

    /// Replaces the checkpoint, which stays whole if this fails.
    pub fn checkpoint(&mut self, solution: &Solution) -> Result<(), Error> {
        let began = Instant::now();
        if let Some(files) = &self.files {
            self.doubt = solution.files.copy_to(files, solution.present())?;
        }
        self.store(CHECKPOINT, |out| solution.write_checkpoint(out))?;
        self.note_saved(solution)?;
        (self.cost, self.saved_at) = (began.elapsed(), Instant::now());
        Ok(())
    }

    /// Takes note that the checkpoint holds this solution.
    fn note_saved(&mut self, solution: &Solution) -> Result<(), StoreError> {
        let present = solution.present();
        self.saved_iterations = Some(present.record.iterations);
        (self.files.iter()).try_for_each(|files| snapshot_files::promote(files, present))
    }

    /// The subfolders of the earlier results that are still set aside, the oldest first.
    pub fn earlier_results(&self) -> Vec<PathBuf> {
        self.files.iter().flat_map(Folder::earlier).collect()
    }

    /// The iterations that the checkpoint holds, once there is one.
    pub fn saved_iterations(&self) -> Option<usize> {
        self.saved_iterations
    }

    /// Writes the tables, the pictures and last the summary. Gives its doubts about them, which the
    /// summary has after the solution's own.
    pub fn write(&self, solution: &Solution) -> Result<Vec<String>, Error> {
        let finished = solution.results.last_finished();
        let results = finished.as_ref().unwrap_or(&solution.results);
        let (Some(results), Some(files)) = (results.on_first_rank(), &self.files) else {
            return Ok(Vec::new());
        };
        let mut doubts = results.write(files)?;
        match solution.status() {
            Status::Interrupted => {}
            status if status.is_complete() => files.discard_earlier(),
            // So that failures in a row do not pile up.
            _ => files.discard_earlier_except(|earlier| !has_failed(earlier)),
        }
        doubts.extend(self.doubt.clone());
        Ok(doubts)
    }
}

/// Whether the summary in a folder is that of a run that blew up or did not converge.
fn has_failed(folder: &Path) -> bool {
    #[derive(serde::Deserialize)]
    struct Summary {
        status: Status,
    }
    let text = std::fs::read(folder.join(SUMMARY)).unwrap_or_default();
    serde_json::from_slice(&text)
        .is_ok_and(|Summary { status }| matches!(status, Status::NotConverged | Status::Diverged))
}
