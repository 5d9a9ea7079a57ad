//! Arguments that several verbs share.

use std::path::{Path, PathBuf};

use super::console;
use super::exit::Failure;
use crate::case::{Case, suggest};
use crate::flow::{Flow, Frame};
use crate::output::{Results, snapshots};
use crate::store::{CHECKPOINT, Folder, file_name_part};

/// `CASE` and `--set`.
#[derive(clap::Args)]
pub struct CaseArguments {
    /// A case file, or the name of a built-in case
    pub case: String,
    /// Change one value of the case, such as domain.left.temperature=300; may be repeated
    #[arg(long = "set", value_name = "PATH=VALUE", value_parser = path_and_value)]
    pub overrides: Vec<(String, String)>,
}

impl CaseArguments {
    /// Reads the case and prints its warnings.
    pub fn load(&self) -> Result<Case, Failure> {
        let case = Case::load(&self.case, &self.overrides)?;
        case.warnings().iter().for_each(console::warn);
        Ok(case)
    }
}

/// Splits `PATH=VALUE`.
fn path_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (path, value) = text
        .split_once('=')
        .ok_or("expected a path and a value, as in domain.left.temperature=300")?;
    Ok((path.into(), value.into()))
}

/// `--from`.
#[derive(clap::Args)]
pub struct StartArgument {
    /// An earlier result to start from: a steady run's first guess, or a transient's initial state
    #[arg(long, visible_alias = "start-from", value_name = "DIR")]
    pub from: Option<PathBuf>,
}

/// `--out` and `--force`.
#[derive(clap::Args)]
pub struct FolderArguments {
    /// The folder for the results; by default, one under `results` named after the case
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier result in that folder
    #[arg(long)]
    pub force: bool,
}

impl FolderArguments {
    /// Like [`Self::create`] for pictures that come out the same each time: the default folder is
    /// renewed without `--force`, and done without if it cannot be had.
    pub fn create_for_pictures(&self, name: &str) -> Result<Option<Folder>, Failure> {
        match self.out {
            Some(_) => self.create(name).map(Some),
            None => Ok(Self {
                out: None,
                force: true,
            }
            .create(name)
            .ok()),
        }
    }

    /// The folder asked for, or else `results/<name>`.
    pub fn path(&self, name: &str) -> PathBuf {
        // A file's stem is a good name already, unless it is all dots.
        let name = if name.trim_matches('.').is_empty() {
            &file_name_part(name)
        } else {
            name
        };
        (self.out.clone()).unwrap_or_else(|| Path::new("results").join(name))
    }

    /// Takes that folder.
    pub fn create(&self, name: &str) -> Result<Folder, Failure> {
        Ok(Folder::create(&self.path(name), self.force)?)
    }
}

/// `DIR` and `--snapshot`: one state of a saved run.
#[derive(clap::Args)]
pub struct StateArguments {
    /// A result folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// A snapshot of a transient run, counted from 0 [default: the last state]
    #[arg(long, value_name = "N")]
    snapshot: Option<usize>,
}

impl StateArguments {
    /// The moments, which are kept at every snapshot.
    pub fn flow(&self) -> Result<Flow, Failure> {
        let mut flows = self.open()?.1.record.flows;
        Ok(flows.swap_remove(self.snapshot.unwrap_or(flows.len() - 1)))
    }

    /// The folder and its run, which has reached the snapshot.
    fn open(&self) -> Result<(Folder, Results), Failure> {
        let folder = Folder::open(&self.folder)?;
        let results = Results::read_checkpoint(&folder.path().join(CHECKPOINT))?;
        let flows = results.record.flows[..results.snapshots].iter();
        let reached = flows.filter_map(Flow::time).count();
        if let Some(index) = self.snapshot.filter(|&index| index >= reached) {
            return Err(Failure::bad_input(format!(
                "there is no snapshot {index}: this run has {reached}, counted from 0"
            )));
        }
        Ok((folder, results))
    }
}

/// `DIR`, `--snapshot` and `--species`: a part of a saved distribution function.
#[derive(clap::Args)]
pub struct SavedArguments {
    #[command(flatten)]
    state: StateArguments,
    /// A species; may be repeated [default: all]
    #[arg(long, value_name = "NAME")]
    species: Vec<String>,
}

impl SavedArguments {
    /// The folder, the state, and the places of the chosen species in the case.
    pub fn open(&self) -> Result<(Folder, Frame, Vec<usize>), Failure> {
        let (folder, Results { frame, .. }) = self.state.open()?;
        let species = self.species_in(&frame.problem.case)?;
        let frame = match self.state.snapshot {
            None => frame,
            Some(index) if !snapshots::is_kept(&frame.problem, index) => {
                let failure = Failure::bad_input(format!("f was not kept at snapshot {index}"));
                return Err(failure.with_hint(snapshots::describe(&frame.problem)));
            }
            Some(index) => snapshots::read(&folder, &frame.problem.case, index)?,
        };
        Ok((folder, frame, species))
    }

    /// What tells the files of one snapshot from those of another.
    pub fn tag(&self) -> String {
        (self.state.snapshot).map_or(String::new(), |index| format!(".snapshot-{index}"))
    }

    fn species_in(&self, case: &Case) -> Result<Vec<usize>, Failure> {
        let names = case.species();
        if self.species.is_empty() {
            return Ok((0..names.len()).collect());
        }
        let find = |wanted: &String| {
            let exact = names.iter().position(|name| name == wanted);
            exact
                .or_else(|| {
                    names
                        .iter()
                        .position(|name| name.eq_ignore_ascii_case(wanted))
                })
                .ok_or_else(|| {
                    Failure::bad_input(format!("this result has no species `{wanted}`"))
                        .with_hint(suggest(wanted, &names))
                })
        };
        self.species.iter().map(find).collect()
    }
}
