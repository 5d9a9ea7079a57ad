//! Arguments that several verbs share.

use std::path::PathBuf;

use super::console;
use super::exit::Failure;
use crate::{Case, Ranks, ResultFolder, SavedState};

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
    #[arg(long, value_name = "DIR")]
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
    /// A folder for pictures that come out the same each time: the default one is renewed without
    /// `--force`, and done without if it cannot be had.
    pub fn create_for_pictures(&self, name: &str) -> Result<Option<ResultFolder>, Failure> {
        let create =
            |force| ResultFolder::create_for_files(self.path(name), &[], force, &Ranks::default());
        Ok(match self.out {
            Some(_) => Some(create(self.force)?),
            None => create(true).ok(),
        })
    }

    /// The folder asked for, or else `results/<name>`.
    pub fn path(&self, name: &str) -> PathBuf {
        (self.out.clone()).unwrap_or_else(|| ResultFolder::default_path(name))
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
    /// Reads that state.
    pub fn open(&self) -> Result<SavedState, Failure> {
        Ok(SavedState::open(&self.folder, self.snapshot)?)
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
    /// The state, and the species' names.
    pub fn open(&self) -> Result<(SavedState, Vec<&str>), Failure> {
        let species = self.species.iter().map(String::as_str).collect();
        Ok((self.state.open()?, species))
    }
}
