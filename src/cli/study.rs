//! `boltzmix study`.

use std::sync::Arc;

use serde_json::json;

use super::arguments::CaseArguments;
use super::console::{say, warn};
use super::device::DeviceArgument;
use super::drive::drive;
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use crate::backend::Device;
use crate::case::Solve;
use crate::checks::study::{self, Estimate, Quantities, Step};
use crate::flow::{Flow, Frame};
use crate::output::wording::{number, status_name};
use crate::output::{Results, fluxes};
use crate::problem::{Problem, Setting, is_swept};
use crate::{Solver, solver};

/// Below the changes that a study looks for.
const TOLERANCE: f64 = 1e-5;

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
    let mut case = arguments.case.load()?;
    if is_swept(&case)
        && let Solve::Steady { tolerance, .. } = &mut case.solve
    {
        tolerance.get_or_insert(TOLERANCE);
    }
    let builder = Solver::builder(&case)?;
    let device = arguments.device.open(Some(&case))?;
    let mut solver = builder.build(&device)?;
    drive(&mut solver, &case.name)?;
    let Results {
        frame,
        record: base,
        ..
    } = solver.solution()?.results;
    drop(solver);
    base.warnings
        .iter()
        .skip(base.case.warnings.len())
        .for_each(warn);
    if Exit::from(base.status) != Exit::Done {
        return Err(Failure::new(
            base.status.into(),
            "the case has no solution to study",
        ));
    }

    let problem = Arc::clone(&frame.problem);
    let applies = |(setting, _): &(Setting, bool)| setting.applies_to(&problem);
    let (mut steps, mut left_out) = (Vec::new(), Vec::new());
    let mut latest = (frame, base.flows.clone());
    for (setting, is_kept) in study::ORDER.into_iter().filter(applies) {
        match refine(&latest.0, setting, &device) {
            Ok(finer) => {
                steps.push(Step {
                    setting,
                    flows: [latest.1.clone(), finer.1.clone()],
                });
                latest = if is_kept { finer } else { latest };
            }
            Err(failure) if failure.exit == Exit::Failed => return Err(failure),
            Err(failure) => {
                warn(format!(
                    "the estimates leave out {}: {}",
                    setting.field(),
                    failure.message
                ));
                left_out.push(setting);
            }
        }
    }

    let last_fluxes = |flows: &[Flow]| {
        flows
            .last()
            .into_iter()
            .flat_map(fluxes::columns)
            .map(|(name, value)| (name, vec![value]))
            .collect()
    };
    let fluxes = study::estimate(&base.flows, &steps, last_fluxes);
    let profiles = study::estimate(&base.flows, &steps, |flows| {
        match problem.survey.is_plane() {
            true => fields(&problem, flows),
            false => study::profiles(flows, case.output.samples),
        }
    });
    if arguments.json {
        say(format!(
            "{:#}",
            json!({"numerics": base.numerics, "left_out": left_out, "fluxes": fluxes, "profiles": profiles})
        ));
    } else {
        let last = base.flows.last().into_iter();
        let shown: Vec<_> = last
            .flat_map(|flow| fluxes::telling(&problem, flow))
            .collect();
        let fluxes = fluxes
            .iter()
            .filter(|estimate| shown.iter().any(|net| net.header == estimate.name));
        if !shown.is_empty() {
            say(format!("{}\n", table(["wall flux", "value"], fluxes)));
        }
        let kind = if problem.survey.is_plane() {
            "field"
        } else {
            "profile"
        };
        say(table([kind, "range"], profiles.iter()));
    }
    Ok(Exit::Done)
}

/// Every field at places spread over a plane region, with the snapshots one after another.
fn fields(problem: &Problem, flows: &[Flow]) -> Quantities {
    let region = &problem.survey.region;
    let places: Vec<_> = region
        .samples
        .iter()
        .map(|&place| region.metres(place))
        .collect();
    let table = |flow: &Flow| {
        // A place by a curved wall may be just outside the coarser of two meshes.
        let moments: Vec<_> = places
            .iter()
            .map(|&place| Some(flow.nearest(place)))
            .collect();
        flow.fields_of(&places, &moments)
    };
    study::joined(flows.iter().map(table))
}

/// Solves a frame's case again with one setting finer.
fn refine(frame: &Frame, setting: Setting, device: &Device) -> Result<(Frame, Vec<Flow>), Failure> {
    let case = &frame.problem.case;
    let numerics = frame
        .problem
        .refined(setting)
        .ok_or_else(|| Failure::bad_input("it is at its limit"))?;
    let label = format!("{} {}", setting.field(), numerics.describe(setting));
    let mut solver = Solver::on(device, |device| {
        solver::Solver::with_numerics(case, numerics, device, Some(frame))
    })?;
    drive(&mut solver, &label)?;
    let status = solver.status();
    if Exit::from(status) != Exit::Done {
        return Err(Failure::new(
            status.into(),
            format!("its run ended as {}", status_name(status)),
        ));
    }
    let Results { frame, record, .. } = solver.solution()?.results;
    Ok((frame, record.flows))
}

fn table<'a>(heads: [&str; 2], estimates: impl Iterator<Item = &'a Estimate>) -> Table {
    let mut table = Table::new(heads.into_iter().chain(["error", "%", "mostly from"]));
    for estimate in estimates {
        // A quantity no larger than its error is zero, most likely by symmetry.
        let share =
            Some(100.0 * estimate.error / estimate.value.abs()).filter(|&share| share < 100.0);
        table.row([
            estimate.name.clone(),
            number(estimate.value),
            format!("{:.1e}", estimate.error),
            share.map_or(String::new(), |share| format!("{share:.3}")),
            estimate
                .limited_by
                .filter(|_| share.is_some())
                .map_or("", Setting::field)
                .into(),
        ]);
    }
    table
}
