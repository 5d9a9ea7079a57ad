//! `boltzmix sweep`.

mod in_touch;
mod journal;
mod sweeper;

use std::path::Path;

use self::journal::{JOURNAL, Journal};
use self::sweeper::Sweeper;
use super::arguments::{CaseArguments, FolderArguments, StartArgument};
use super::console;
use super::device::DeviceArgument;
use super::exit::{Exit, Failure, Outcome};
use super::recording::{Recording, how_to_resume};
use crate::{Case, Parameter, Ranks, ResultFolder, Solution, Solver, Status, Sweep};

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
    #[arg(long, required = true, value_name = "PATH=V1,V2,…")]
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
pub fn execute(arguments: Arguments, ranks: &Ranks) -> Outcome {
    let mut journal = Journal {
        case: arguments.case.case,
        overrides: arguments.case.overrides,
        from: arguments.start.from,
        // A journal is text.
        directory: (std::env::current_dir().ok()).filter(|path| path.to_str().is_some()),
        device: String::new(),
        fingerprint: 0,
        exit: Exit::Done,
        sweep: Sweep::new(arguments.vary)?,
    };
    let sound = first_case(&journal)?;
    journal.fingerprint = sound.fingerprint();
    let fingerprints = ranks.texts(&journal.fingerprint.to_string());
    if fingerprints.iter().any(|own| *own != fingerprints[0]) {
        return Err(Failure::bad_input(
            "the ranks have read different cases; all machines need the same files",
        ));
    }
    journal.sweep.set_title(sound.title());

    let (path, force) = (
        arguments.folder.path(&format!("{}-sweep", sound.name())),
        arguments.folder.force,
    );
    let is_begun =
        !force && Journal::read(&path)?.is_some_and(|earlier| earlier.leads_to(&journal));
    if ranks.any(is_begun) {
        return resume(&path, &arguments.device, &arguments.recording, ranks);
    }
    let origin = origin(&journal, &sound)?;
    let device = arguments
        .device
        .open_for(None, None, ranks)?
        .shared_by(&ranks.apart());
    let names = [Sweep::FILES, &[JOURNAL]].concat();
    let folder = ResultFolder::create_for_files(&path, &names, force, ranks)?;
    let sweeper = Sweeper::new(journal, folder, device, origin);
    report(&sweeper.finish(&arguments.recording, ranks)?, &path)
}

/// Whether a folder is that of a sweep.
pub fn is_in(folder: &Path) -> bool {
    folder.join(JOURNAL).is_file()
}

/// Goes on with the sweep in a folder. Its case is read again, and must be as it was.
pub fn resume(
    path: &Path,
    device: &DeviceArgument,
    recording: &Recording,
    ranks: &Ranks,
) -> Outcome {
    let missing = || Failure::bad_input(format!("{} holds no sweep", path.display()));
    let directory = Journal::read(path)?.ok_or_else(missing)?.directory;
    let mut path = path.to_owned();
    if let (Some(directory), Ok(here)) = (directory, std::env::current_dir())
        && directory != here
        && std::env::set_current_dir(directory).is_ok()
    {
        path = here.join(path);
    }
    let folder = ResultFolder::open_for_files(&path, ranks)?;
    // Only now that the folder is locked is this the last word.
    let journal = Journal::read(&path)?.ok_or_else(missing)?;
    let (finished, all) = (journal.sweep.finished(), journal.sweep.runs());
    if finished == all {
        console::note("this sweep is complete; writing its results again");
        journal.write(&folder)?;
        return report(&journal, &path);
    }
    let sound = first_case(&journal)?;
    if sound.fingerprint() != journal.fingerprint {
        let cause = format!(
            "the case `{}` has changed since this sweep began",
            journal.case
        );
        return Err(Failure::bad_input(cause)
            .with_hint("undo the change, or run the sweep again with --force"));
    }
    let origin = origin(&journal, &sound)?;
    console::note(format!("going on after {finished} of {all} runs"));
    let device = device
        .open_for(None, Some(&journal.device), ranks)?
        .shared_by(&ranks.apart());
    let mut sweeper = Sweeper::new(journal, folder, device, origin);
    // Without its checkpoint a sweep only loses a start.
    if let Ok(saved) = Solution::load(&path) {
        match saved.status() {
            Status::Interrupted => sweeper.unfinished = Some(saved),
            _ => sweeper.neighbour = Some(saved),
        }
    }
    report(&sweeper.finish(recording, ranks)?, &path)
}

/// The first case that can be run. If no value will do, the fault is in a path or in the case.
fn first_case(journal: &Journal) -> Result<Case, Failure> {
    let attempt = |run: usize| -> Result<Case, Failure> {
        let case = journal.load(run)?;
        Solver::builder(&case)?;
        Ok(case)
    };
    attempt(0).or_else(|failure| {
        let mut others = (1..journal.sweep.runs()).map(attempt);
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
    console::say(&journal.sweep);
    console::say(format!("results in {}", folder.display()));
    if journal.sweep.finished() < journal.sweep.runs() {
        return Err(Failure::new(Exit::Failed, "interrupted").with_hint(how_to_resume(folder)));
    }
    Ok(journal.exit)
}
