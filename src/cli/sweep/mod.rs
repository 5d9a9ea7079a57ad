//! `boltzmix sweep`.

mod journal;

use std::path::Path;

use self::journal::{JOURNAL, Journal, fingerprint};
use super::arguments::{CaseArguments, FolderArguments, StartArgument};
use super::device::DeviceArgument;
use super::drive::drive_observed;
use super::exit::{Exit, Failure, Outcome};
use super::recording::{Recording, how_to_resume};
use super::{console, interrupt};
use crate::output::sweep::{FILE_NAMES, Parameter, Point, Sweep};
use crate::store::Folder;
use crate::sweep::overview;
use crate::sweep::values::{self, MAX_POINTS};
use crate::{Case, Device, Event, ResultFolder, Solution, Solver, SolverBuilder, Status};

const EXAMPLES: &str = "\
Examples:
  boltzmix sweep f-01 --vary initial.knudsen=0.01,0.1,1,10,100
  boltzmix sweep f-01 --vary initial.knudsen=0.01..100:9:log --vary domain.left.accommodation=0.2..1:5
  boltzmix sweep c-01 --vary 'domain.right.velocity=(0,50,0),(0,100,0)'

After an interruption, the same command goes on where it stopped, and so does `boltzmix resume`.";

/// Solve a case for many values of one or two parameters, into one table and one plot
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The value to change, as in --set, and a list of values or of ranges FIRST..LAST:COUNT[:log];
    /// given twice, every pair of values is solved
    #[arg(long, required = true, value_name = "PATH=V1,V2,…", value_parser = values::parameter)]
    vary: Vec<Parameter>,
    #[command(flatten)]
    start: StartArgument,
    #[command(flatten)]
    folder: FolderArguments,
    #[command(flatten)]
    device: DeviceArgument,
    #[command(flatten)]
    recording: Recording,
}

/// Goes on past a point that fails, and ends with the status of the first that did.
pub fn execute(arguments: Arguments) -> Outcome {
    check_parameters(&arguments.vary)?;
    let mut journal = Journal {
        case: arguments.case.case,
        overrides: arguments.case.overrides,
        from: arguments.start.from,
        // A journal is text.
        directory: (std::env::current_dir().ok()).filter(|path| path.to_str().is_some()),
        device: String::new(),
        fingerprint: 0,
        exit: Exit::Done,
        sweep: Sweep::new(arguments.vary),
    };
    let sound = first_case(&journal)?;
    (journal.fingerprint, journal.sweep.title) = (fingerprint(&sound), sound.title().into());

    let name = format!("{}-sweep", sound.name());
    let path = arguments.folder.path(&name);
    if !arguments.folder.force
        && Journal::read(&path)?.is_some_and(|earlier| earlier.leads_to(&journal))
    {
        return resume(&path, &arguments.device, &arguments.recording);
    }
    let origin = origin(&journal, &sound)?;
    let device = arguments.device.open(None)?;
    let files = arguments.folder.create(&name)?;
    files.check_free(FILE_NAMES.into_iter().chain([JOURNAL]))?;
    Sweeper::new(journal, files, device, origin).finish(&arguments.recording)
}

/// Whether a folder is that of a sweep.
pub fn is_in(folder: &Path) -> bool {
    folder.join(JOURNAL).is_file()
}

/// Goes on with the sweep in a folder. Its case is read again, and must be as it was.
pub fn resume(path: &Path, device: &DeviceArgument, recording: &Recording) -> Outcome {
    let missing = || Failure::bad_input(format!("{} holds no sweep", path.display()));
    let directory = Journal::read(path)?.ok_or_else(missing)?.directory;
    let mut path = path.to_owned();
    if let (Some(directory), Ok(here)) = (directory, std::env::current_dir())
        && directory != here
        && std::env::set_current_dir(directory).is_ok()
    {
        path = here.join(path);
    }
    let files = Folder::open(&path)?;
    // Only now that the folder is locked is this the last word.
    let mut journal = Journal::read(&path)?.ok_or_else(missing)?;
    let (finished, all) = (journal.sweep.finished(), journal.sweep.len());
    if finished == all {
        console::note("this sweep is complete; writing its results again");
        journal.write(&files)?;
        return report(&journal, &path);
    }
    let sound = first_case(&journal)?;
    if fingerprint(&sound) != journal.fingerprint {
        let cause = format!(
            "the case `{}` has changed since this sweep began",
            journal.case
        );
        return Err(Failure::bad_input(cause)
            .with_hint("undo the change, or run the sweep again with --force"));
    }
    let origin = origin(&journal, &sound)?;
    console::note(format!("going on after {finished} of {all} runs"));
    journal.sweep.points.truncate(finished);
    let device = device.open_preferring(&journal.device)?;
    let mut sweeper = Sweeper::new(journal, files, device, origin);
    // Without its checkpoint a sweep only loses a start.
    if let Ok(saved) = Solution::load(&path) {
        match saved.status() {
            Status::Interrupted => sweeper.unfinished = Some(saved),
            _ => sweeper.neighbour = Some(saved),
        }
    }
    sweeper.finish(recording)
}

fn check_parameters(parameters: &[Parameter]) -> Result<(), Failure> {
    let cause = match parameters {
        [_, _, _, ..] => "a sweep varies one or two parameters".into(),
        [first, second] if first.path == second.path => {
            format!(
                "`{}` is varied twice; give its values in one list",
                first.path
            )
        }
        _ => match parameters.iter().map(|own| own.values.len()).product() {
            0..=MAX_POINTS => return Ok(()),
            count => format!("this sweep has {count} runs, over the limit of {MAX_POINTS}"),
        },
    };
    Err(Failure::bad_input(cause))
}

/// The case of the point that is solved at `rank`.
fn load(journal: &Journal, rank: usize) -> Result<Case, Failure> {
    let overrides = [journal.overrides.clone(), journal.sweep.settings(rank)].concat();
    Ok(Case::load(&journal.case, &overrides)?)
}

/// The first case that can be run. If no value will do, the fault is in a path or in the case.
fn first_case(journal: &Journal) -> Result<Case, Failure> {
    let attempt = |rank: usize| -> Result<Case, Failure> {
        let case = load(journal, rank)?;
        Solver::builder(&case)?;
        Ok(case)
    };
    attempt(0).or_else(|failure| {
        let mut others = (1..journal.sweep.len()).map(attempt);
        others.find_map(Result::ok).ok_or(failure)
    })
}

/// The result of `--from`, which must suit the `first` case, unless no run is left that needs it.
fn origin(journal: &Journal, first: &Case) -> Result<Option<Solution>, Failure> {
    let is_needed = first.is_transient() || journal.sweep.finished() == 0;
    let Some(path) = journal.from.as_ref().filter(|_| is_needed) else {
        return Ok(None);
    };
    let origin = Solution::load(path)?;
    Solver::builder(first)?.starting_from(&origin)?;
    Ok(Some(origin))
}

fn report(journal: &Journal, folder: &Path) -> Outcome {
    console::say(overview::of(&journal.sweep));
    console::say(format!("results in {}", folder.display()));
    if journal.sweep.finished() < journal.sweep.len() {
        return Err(Failure::new(Exit::Failed, "interrupted").with_hint(how_to_resume(folder)));
    }
    Ok(journal.exit)
}

/// Solves the points that a journal lacks. The folder's checkpoint is that of the last good point,
/// or of the present one once that has taken long enough.
struct Sweeper {
    journal: Journal,
    folder: ResultFolder,
    device: Device,
    /// The result of `--from`.
    origin: Option<Solution>,
    /// The last good steady point.
    neighbour: Option<Solution>,
    /// The point that was interrupted.
    unfinished: Option<Solution>,
}

impl Sweeper {
    fn new(journal: Journal, files: Folder, device: Device, origin: Option<Solution>) -> Self {
        Self {
            journal: Journal {
                device: device.name(),
                ..journal
            },
            folder: ResultFolder::new(files),
            device,
            origin,
            neighbour: None,
            unfinished: None,
        }
    }

    fn finish(mut self, recording: &Recording) -> Outcome {
        self.folder.set_interval(recording.checkpoint_every);
        self.folder.warnings().iter().for_each(console::warn);
        interrupt::catch();
        self.journal.write(&self.folder.files)?;
        for rank in self.journal.sweep.finished()..self.journal.sweep.len() {
            if interrupt::is_requested() {
                break;
            }
            self.add_point(rank)
                .map_err(|failure| failure.with_hint(how_to_resume(self.folder.path())))?;
        }
        report(&self.journal, self.folder.path())
    }

    /// A failure of the machine, such as a full disk or a lost GPU, leaves the point to be resumed.
    fn add_point(&mut self, rank: usize) -> Result<(), Failure> {
        let settings = self.journal.sweep.settings(rank);
        let parts = settings
            .iter()
            .map(|(path, value)| format!("{path}={value}"));
        let label = parts.collect::<Vec<_>>().join(" ");
        let (point, ending) = match self.solve(rank, &label) {
            Ok(solution) => {
                let status = solution.status();
                if status.is_solved() || status == Status::Interrupted {
                    self.folder.checkpoint(&solution)?;
                }
                let point = Point::of(&solution.results);
                if status.is_solved() {
                    self.neighbour = Some(solution);
                }
                (point, status.into())
            }
            Err(failure) if failure.is_passing => return Err(failure),
            Err(failure) => (Point::failed(failure.message), failure.exit),
        };
        for warning in &point.warnings {
            console::warn(format!("{label}: {warning}"));
        }
        if self.journal.exit == Exit::Done && point.is_finished() {
            self.journal.exit = ending;
        }
        self.journal.sweep.points.push(point);
        self.journal.write(&self.folder.files)
    }

    fn solve(&mut self, rank: usize, label: &str) -> Result<Solution, Failure> {
        let case = load(&self.journal, rank)?;
        let is_this_one = |saved: &Solution| fingerprint(saved.case()) == fingerprint(&case);
        let mut solver = match self.unfinished.take().filter(is_this_one) {
            Some(saved) => Solver::resume(&saved, &self.device)?,
            None => self.start(&case)?.build(&self.device)?,
        };
        // A sweep keeps no snapshots of f.
        drive_observed(&mut solver, label, |solver, _| {
            self.folder.observe(solver, &Event::Iterated)
        })?;
        Ok(solver.solution()?)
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
