//! A refinement study, and its report.

use boltzmix_case::Solve;
use boltzmix_core::text::Table;
use boltzmix_core::text::number;
use boltzmix_solver::flow::{Flow, Frame};
use boltzmix_solver::problem::{Problem, Setting, is_swept};
use boltzmix_solver::solver;
use serde_json::json;

use super::Report;
use crate::checks::study::{self, Estimate, Quantities, Step};
use crate::output::tables::write_study;
use crate::output::wording::status_name;
use crate::output::{Results, figures, fluxes};
use crate::plot::Figure;
use crate::{Case, Device, Error, ResultFolder, Solution, Solver};

/// What [`study_into`] writes.
pub const STUDY_FILES: [&str; 2] = ["study.csv", "study.png"];

/// Below the changes that a study looks for.
const TOLERANCE: f64 = 1e-5;

/// The case whose solution a [`study`] should start from: its sweeps go on until they change less
/// than any refinement does, unless it gives its own `tolerance`.
pub fn for_study(case: &Case) -> Case {
    let mut case = case.clone();
    if is_swept(&case.0)
        && let Solve::Steady { tolerance, .. } = &mut case.0.solve
    {
        tolerance.get_or_insert(TOLERANCE);
    }
    case
}

/// Refines each discretisation of a solution in turn, and estimates the error of each wall flux and
/// profile. A refinement that cannot be solved is left out, with a warning.
///
/// `drive` takes each refined run to its end, and is told what was refined.
///
/// ```no_run
/// use boltzmix::{Case, Device, diagnostics};
///
/// let (case, device) = (Case::load("c-01", &[])?, Device::cpu());
/// let base = boltzmix::solve(&diagnostics::for_study(&case), &device)?;
/// let report = diagnostics::study(&base, &device, |solver, _| solver.finish().map(drop))?;
/// println!("{report}");
/// # Ok::<(), boltzmix::Error>(())
/// ```
pub fn study<E: From<Error>>(
    base: &Solution,
    device: &Device,
    drive: impl FnMut(&mut Solver, &str) -> Result<(), E>,
) -> Result<Report, E> {
    study_into(None, base, device, drive)
}

/// A [`study`] that also writes its table and its plot of convergence, the [`STUDY_FILES`], into any `folder`.
pub fn study_into<E: From<Error>>(
    folder: Option<&ResultFolder>,
    base: &Solution,
    device: &Device,
    mut drive: impl FnMut(&mut Solver, &str) -> Result<(), E>,
) -> Result<Report, E> {
    if !base.status().is_complete() {
        return Err(Error::Invalid("the case has no solution to study".into()).into());
    }
    let Results { frame, record, .. } = &base.results;
    let is_spectral = !frame.problem.is_modal() || frame.problem.numerics.defect > 0;
    let applies = |(setting, _): &(Setting, bool)| {
        let is_of_spectral = matches!(setting, Setting::Sphere | Setting::Radial | Setting::Cutoff);
        setting.applies_to(&frame.problem) && (is_spectral || !is_of_spectral)
    };
    let (mut steps, mut left_out, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let mut kept: Option<Results> = None;
    for (setting, is_kept) in study::ORDER.into_iter().filter(applies) {
        let latest = kept.as_ref().unwrap_or(&base.results);
        let cause = match refine(&latest.frame, setting, device) {
            Ok((mut solver, label)) => {
                drive(&mut solver, &label)?;
                if solver.status().is_complete() {
                    let finer = solver.solution()?.results;
                    let flows = [latest, &finer].map(|own| own.record.flows.clone());
                    steps.push(Step { setting, flows });
                    kept = is_kept.then_some(finer).or(kept);
                    continue;
                }
                format!("its run ended as {}", status_name(solver.status()))
            }
            Err(error @ Error::Device(_)) => return Err(error.into()),
            Err(refusal) => refusal.to_string(),
        };
        warnings.push(format!(
            "the estimates leave out {}: {cause}",
            setting.field()
        ));
        left_out.push(setting);
    }

    let [fluxes, profiles] = estimates(&frame.problem, &record.flows, &steps);
    let telling = fluxes::telling(&frame.problem, base.flow());
    let is_telling = |estimate: &&Estimate| telling.iter().any(|net| net.header == estimate.name);
    let shown = Vec::from_iter(fluxes.iter().filter(is_telling));
    if let Some(folder) = folder {
        let all = Vec::from_iter(fluxes.iter().chain(&profiles));
        let figure = figures::study(&record.case.title, shown.iter().copied().chain(&profiles));
        write(folder, &all, &figure)?;
    }
    let text = tables(&frame.problem, &shown, &profiles);
    let json = json!({"numerics": record.numerics, "left_out": left_out, "fluxes": fluxes, "profiles": profiles});
    Ok(Report {
        warnings,
        ..Report::new(text, json)
    })
}

fn write(folder: &ResultFolder, estimates: &[&Estimate], figure: &Figure) -> Result<(), Error> {
    if let (Some(files), [table, plot]) = (&folder.files, STUDY_FILES) {
        files.write_with(table, |out| write_study(out, estimates))?;
        files.write_with(plot, |out| figure.write_png(out))?;
        files.discard_earlier();
    }
    Ok(())
}

/// A run of a frame's case with one setting finer, and its label.
fn refine(frame: &Frame, setting: Setting, device: &Device) -> Result<(Solver, String), Error> {
    let numerics = (frame.problem.refined(setting))
        .ok_or_else(|| Error::Invalid("it is at its limit".into()))?;
    let label = format!("{} {}", setting.field(), numerics.describe(setting));
    let solver = Solver::on(device, |device| {
        solver::Solver::with_numerics(&frame.problem.case, numerics, device, Some(frame))
    })?;
    Ok((solver, label))
}

/// Those of the last fluxes, and those of the profiles or fields.
fn estimates(problem: &Problem, base: &[Flow], steps: &[Step]) -> [Vec<Estimate>; 2] {
    let last_fluxes = |flows: &[Flow]| {
        flows
            .last()
            .into_iter()
            .flat_map(fluxes::columns)
            .map(|(name, value)| (name, vec![value]))
            .collect()
    };
    let profiles = |flows: &[Flow]| match !problem.survey.dimension().has_profiles() {
        true => fields(problem, flows),
        false => study::profiles(flows, problem.case.output.samples),
    };
    [
        study::estimate(base, steps, last_fluxes),
        study::estimate(base, steps, profiles),
    ]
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

fn tables(problem: &Problem, fluxes: &[&Estimate], profiles: &[Estimate]) -> String {
    let kind = match !problem.survey.dimension().has_profiles() {
        true => "field",
        false => "profile",
    };
    let profiles = table([kind, "range"], profiles.iter());
    if fluxes.is_empty() {
        return profiles.to_string();
    }

    let fluxes = table(["wall flux", "value"], fluxes.iter().copied());
    format!("{fluxes}\n\n{profiles}")
}

fn table<'a>(heads: [&str; 2], estimates: impl Iterator<Item = &'a Estimate>) -> Table {
    let mut table = Table::new(heads.into_iter().chain(["error", "%", "mostly from"]));
    for estimate in estimates {
        let share = estimate.share().map(|share| 100.0 * share);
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
