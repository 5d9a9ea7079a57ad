//! Makes the runs of a sweep, one on each rank at a time.

use std::time::{Duration, Instant};

use super::in_touch::in_touch;
use super::journal::Journal;
use crate::cli::drive::drive_observed;
use crate::cli::exit::{Exit, Failure, Outcome};
use crate::cli::recording::{Recording, how_to_resume, tell_of_earlier};
use crate::cli::{console, interrupt};
use crate::{Case, Device, Event, Ranks, ResultFolder, Solution, Solver, SolverBuilder, Status};

/// The files grow with the sweep. Once writing them takes so long, it waits for so many times that.
const SLOW_WRITING: Duration = Duration::from_millis(500);
const LEAST_PAUSE: u32 = 10;

/// Solves the points that a journal lacks. The folder's checkpoint is that of the first rank's last good
/// point, or of its present one once that has taken long enough.
pub struct Sweeper {
    journal: Journal,
    folder: ResultFolder,
    device: Device,
    /// The result of `--from`.
    origin: Option<Solution>,
    /// This rank's last good steady point.
    pub neighbour: Option<Solution>,
    /// The point that was interrupted.
    pub unfinished: Option<Solution>,
}

impl Sweeper {
    /// With no point to start from but `origin`. The folder has the `journal` already.
    pub fn new(
        journal: Journal,
        folder: ResultFolder,
        device: Device,
        origin: Option<Solution>,
    ) -> Self {
        Self {
            journal,
            folder,
            device,
            origin,
            neighbour: None,
            unfinished: None,
        }
    }

    /// Goes on until all points are solved or a signal comes, and reports them.
    pub fn finish(mut self, recording: &Recording, ranks: &Ranks) -> Outcome {
        self.folder.set_interval(recording.checkpoint_every);
        self.folder.warnings().iter().for_each(console::warn);
        interrupt::catch(ranks, self.folder.path());
        (self.add_all(ranks))
            .map_err(|failure| failure.with_hint(how_to_resume(self.folder.path())))?;
        report(&self.journal, &self.folder)
    }

    fn add_all(&mut self, ranks: &Ranks) -> Result<(), Failure> {
        let (mut due, mut is_written) = (Instant::now(), true);
        let mut added = Ok(());
        while added.is_ok()
            && self.journal.sweep.finished() < self.journal.sweep.runs()
            && !ranks.any(interrupt::is_requested())
        {
            added = self.add_points(ranks);
            let began = Instant::now();
            is_written = added.is_ok() && began >= due;
            if is_written {
                self.journal.write(&self.folder)?;
                let cost = began.elapsed();
                due = began + cost * LEAST_PAUSE * u32::from(cost > SLOW_WRITING);
            }
        }
        let last = (!is_written).then(|| self.journal.write(&self.folder));
        added.and(last.unwrap_or(Ok(())))
    }

    /// A failure of the machine, such as a full disk or a lost GPU, leaves the points to be resumed.
    fn add_points(&mut self, ranks: &Ranks) -> Result<(), Failure> {
        let first = self.journal.sweep.finished();
        let run = Some(first + ranks.rank()).filter(|&run| run < self.journal.sweep.runs());
        let outcome = in_touch(ranks, || match run.map(|run| self.solve(run)) {
            Some(Err(failure)) if failure.is_passing || !self.device.is_usable() => Err(failure),
            outcome => Ok(outcome),
        })?;
        let ending = match &outcome {
            Some(Err(failure)) => failure.exit,
            Some(Ok(solution)) => solution.status().into(),
            None => Exit::Done,
        };
        let endings = ranks.texts(&ron::to_string(&ending).unwrap_or_default());
        let own =
            (outcome.as_ref()).map(|own| own.as_ref().map_err(|failure| &failure.message[..]));
        self.journal.sweep.add_each(own, ranks);
        for (run, ending) in (first..self.journal.sweep.finished()).zip(endings) {
            for warning in self.journal.sweep.warnings(run) {
                console::warn(format!("{}: {warning}", self.label(run)));
            }
            (self.journal).add_exit(ron::from_str(&ending).unwrap_or(Exit::Failed));
        }
        let solved = outcome
            .and_then(Result::ok)
            .filter(|own| own.status().is_complete());
        self.neighbour = solved.or(self.neighbour.take());
        Ok(())
    }

    fn label(&self, run: usize) -> String {
        let settings = self.journal.sweep.settings(run).into_iter().flatten();
        let parts: Vec<String> = settings
            .map(|(path, value)| format!("{path}={value}"))
            .collect();
        parts.join(" ")
    }

    fn solve(&mut self, run: usize) -> Result<Solution, Failure> {
        let (case, label) = (self.journal.case(run)?, self.label(run));
        let is_this_one = |saved: &Solution| saved.case().fingerprint() == case.fingerprint();
        let mut solver = match self.unfinished.take().filter(is_this_one) {
            Some(saved) => Solver::resume(&saved, &self.device)?,
            None => self.start(&case)?.build(&self.device)?,
        };
        // A sweep keeps no snapshots of f.
        drive_observed(&mut solver, &label, |solver, _| {
            self.folder.observe(solver, &Event::Iterated)
        })?;
        let solution = solver.solution()?;
        if solution.status().is_complete() || solution.status() == Status::Interrupted {
            self.folder.checkpoint(&solution)?;
        }
        Ok(solution)
    }

    /// A steady point starts from its neighbour, if that suits it. Each transient starts from the
    /// same state, since its result depends on that.
    fn start(&self, case: &Case) -> Result<SolverBuilder<'_>, Failure> {
        let builder = Solver::builder(case)?;
        if case.is_transient() {
            return Ok(match &self.origin {
                Some(origin) => builder.starting_from(origin)?,
                None => builder,
            });
        }
        let mut guesses = self.neighbour.iter().chain(&self.origin);
        let warm = guesses.find_map(|guess| builder.clone().starting_from(guess).ok());
        Ok(warm.unwrap_or(builder))
    }
}

/// Prints the points so far, and ends with their status.
pub fn report(journal: &Journal, folder: &ResultFolder) -> Outcome {
    console::say(&journal.sweep);
    console::say(format!("results in {}", folder.path().display()));
    tell_of_earlier(folder);
    if journal.sweep.finished() < journal.sweep.runs() {
        let failure = Failure::new(Exit::Failed, "interrupted");
        return Err(failure.with_hint(how_to_resume(folder.path())));
    }
    Ok(journal.exit)
}
