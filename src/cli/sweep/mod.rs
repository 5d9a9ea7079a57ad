//! `boltzmix sweep`.

mod first_format;
mod in_touch;
mod journal;
mod sweeper;

use std::path::Path;

use self::journal::{JOURNAL, Journal, ORIGIN, Stored};
use self::sweeper::Sweeper;
use super::arguments::{CaseArguments, FolderArguments, StartArgument};
use super::console;
use super::device::DeviceArgument;
use super::exit::{Exit, Failure, Outcome};
use super::recording::Recording;
use crate::{CaseSource, Parameter, Ranks, ResultFolder, Solution, Solver, Status, Sweep};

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
    let (case, sweep) = (arguments.case, Sweep::new(arguments.vary)?);
    let mut source = CaseSource::read(&case.case, &case.overrides)?;
    sweep.hold_files(&mut source);
    sweep.check(&mut source)?;
    let mut journal = Journal {
        source: Some(source),
        from: arguments.start.from,
        device: String::new(),
        exit: Exit::Done,
        sweep,
    };
    let sound = journal.first_case()?;
    let read = ron::to_string(&journal.source).unwrap_or_default();
    let checksums = ranks.texts(&crc32fast::hash(read.as_bytes()).to_string());
    if checksums.iter().any(|sum| *sum != checksums[0]) {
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
        !force && Stored::read(&path)?.is_some_and(|earlier| earlier.leads_to(&journal, &sound));
    if ranks.any(is_begun) {
        return resume(&path, &arguments.device, &arguments.recording, ranks);
    }
    let origin = journal.from.as_ref().map(Solution::load).transpose()?;
    if let Some(origin) = &origin {
        Solver::builder(&sound)?.starting_from(origin)?;
    }
    let device = arguments
        .device
        .open_for(None, None, ranks)?
        .shared_by(&ranks.apart());
    let names = [Sweep::FILES, &[JOURNAL, ORIGIN]].concat();
    let folder = ResultFolder::create_for_files(&path, &names, force, ranks)?;
    journal.device = device.name();
    // From here on the sweep can be resumed.
    journal.write(&folder)?;
    keep_origin(origin.as_ref(), &folder)?;
    Sweeper::new(journal, folder, device, origin).finish(&arguments.recording, ranks)
}

/// Whether a folder is that of a sweep.
pub fn is_in(folder: &Path) -> bool {
    folder.join(JOURNAL).is_file()
}

/// Goes on with the sweep in a folder, from the case and the start that it began with.
pub fn resume(
    path: &Path,
    device: &DeviceArgument,
    recording: &Recording,
    ranks: &Ranks,
) -> Outcome {
    let folder = ResultFolder::open_for_files(path, ranks)?;
    let missing = || Failure::bad_input(format!("{} holds no sweep", path.display()));
    let stored = Stored::read(path)?.ok_or_else(missing)?;
    let has_origin = path.join(ORIGIN).is_file();
    // All ranks must have looked before the first one writes.
    ranks.any(true);
    let (mut journal, origin) = match stored {
        Stored::First(journal) => {
            let (journal, origin) = journal.migrate()?;
            keep_origin(origin.as_ref(), &folder)?;
            (journal, origin)
        }
        Stored::Current(mut journal) => {
            let origin = kept_origin(&mut journal, &folder, has_origin)?;
            (journal, origin)
        }
    };
    let (finished, all) = (journal.sweep.finished(), journal.sweep.runs());
    if finished == all {
        console::note("this sweep is complete; writing its results again");
        journal.write(&folder)?;
        return sweeper::report(&journal, &folder);
    }
    console::note(format!("going on after {finished} of {all} runs"));
    let device = device
        .open_for(None, Some(&journal.device), ranks)?
        .shared_by(&ranks.apart());
    journal.device = device.name();
    journal.write(&folder)?;
    let mut sweeper = Sweeper::new(journal, folder, device, origin);
    // Without its checkpoint a sweep only loses a start.
    if let Ok(saved) = Solution::load(path) {
        match saved.status() {
            Status::Interrupted => sweeper.unfinished = Some(saved),
            _ => sweeper.neighbour = Some(saved),
        }
    }
    sweeper.finish(recording, ranks)
}

/// Copies the result of `--from` into the sweep's folder, where no other run replaces it.
fn keep_origin(origin: Option<&Solution>, folder: &ResultFolder) -> Result<(), Failure> {
    let Some(origin) = origin else {
        return Ok(());
    };
    let mut bytes = Vec::new();
    (origin.write_checkpoint(&mut bytes)).map_err(|cause| Failure::new(Exit::Failed, cause))?;
    Ok(folder.write_file(ORIGIN, &bytes)?)
}

/// That copy, if a run is left that needs it.
fn kept_origin(
    journal: &mut Journal,
    folder: &ResultFolder,
    is_copied: bool,
) -> Result<Option<Solution>, Failure> {
    let finished = journal.sweep.finished();
    let Some(from) = (journal.from.clone()).filter(|_| finished < journal.sweep.runs()) else {
        return Ok(None);
    };
    if finished == 0 && !is_copied {
        // The sweep was killed as it began.
        let origin = Solution::load(from)?;
        return keep_origin(Some(&origin), folder).map(|()| Some(origin));
    }
    let is_needed = finished == 0 || journal.first_case()?.is_transient();
    let origin = is_needed.then(|| Solution::load(folder.path().join(ORIGIN)));
    Ok(origin.transpose()?)
}
