//! `boltzmix study`.

use super::arguments::CaseArguments;
use super::console::warn;
use super::device::DeviceArgument;
use super::drive::drive;
use super::exit::Outcome;
use super::report;
use crate::Solver;
use crate::diagnostics::{for_study, study};

/// Refine each discretisation in turn, and estimate the error of each wall flux and profile
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boltzmix study c-01\n  boltzmix study my.ron --set numerics.points=12 --json"
)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    device: DeviceArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Solves the case, then once more for each setting.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = for_study(&arguments.case.load()?);
    let builder = Solver::builder(&case)?;
    let device = arguments.device.open(Some(&case))?;
    let mut solver = builder.build(&device)?;
    drive(&mut solver, case.name())?;
    solver.warnings().iter().for_each(warn);
    let base = solver.solution()?;
    drop(solver);
    let found = study(&base, &device, drive).map_err(|mut failure| {
        if !base.status().is_complete() {
            failure.exit = base.status().into();
        }
        failure
    })?;
    report::print(&found, arguments.json)
}
