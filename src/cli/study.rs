//! `boltzmix study`.

use std::path::PathBuf;

use super::arguments::CaseArguments;
use super::console::{note, warn};
use super::device::DeviceArgument;
use super::drive::drive;
use super::exit::Outcome;
use super::report;

use crate::diagnostics::{STUDY_FILES, for_study, study_into};
use crate::{Ranks, ResultFolder, Solver};

/// Refine each discretisation in turn, and estimate the error of each wall flux and profile
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boltzmix study c-01 --out results/study\n  boltzmix study my.ron --set numerics.points=12 --json"
)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    device: DeviceArgument,
    /// Write the table and a plot of convergence into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier result in that folder
    #[arg(long, requires = "out")]
    force: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Solves the case, then once more for each setting.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = for_study(&arguments.case.load()?);
    let builder = Solver::builder(&case)?;
    let device = arguments.device.open(Some(&case))?;
    builder.check(&device)?;
    let create = |path| {
        ResultFolder::create_for_files(path, &STUDY_FILES, arguments.force, &Ranks::default())
    };
    let folder = arguments.out.map(create).transpose()?;
    let mut solver = builder.build(&device)?;
    drive(&mut solver, case.name())?;
    solver.warnings().iter().for_each(warn);
    let base = solver.solution()?;
    drop(solver);
    let found = study_into(folder.as_ref(), &base, &device, drive).map_err(|mut failure| {
        if !base.status().is_complete() {
            failure.exit = base.status().into();
        }
        failure
    })?;
    if let Some(folder) = folder {
        note(format!(
            "the table and the plot are in {}",
            folder.path().display()
        ));
    }
    report::print(&found, arguments.json)
}
