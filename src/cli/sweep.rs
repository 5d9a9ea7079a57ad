//! `boltzmix sweep`.

use super::arguments::{CaseArguments, FolderArguments, path_and_value};
use super::device::DeviceArgument;
use super::drive::drive;
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use super::{console, interrupt, size};
use crate::backend::Device;
use crate::case::Case;
use crate::flow::Frame;
use crate::output::fluxes::{self, SIDES};
use crate::output::sweep::{FILE_NAMES, Point, Sweep};
use crate::output::wording::number;
use crate::problem::{Problem, is_swept};
use crate::solver::{Method, Solver};

const EXAMPLES: &str = "\
Examples:
  boltzmix sweep f-01 --vary initial.knudsen=0.01,0.1,1,10,100
  boltzmix sweep c-01 --vary 'domain.right.velocity=(0,50,0),(0,100,0)'";

/// Solve a case for each of several values, into one table and one plot
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The value to change, as in --set, and what to change it to
    #[arg(long, value_name = "PATH=V1,V2,…", value_parser = path_and_value)]
    vary: (String, String),
    #[command(flatten)]
    folder: FolderArguments,
    #[command(flatten)]
    device: DeviceArgument,
}

/// Goes on past a point that fails, and ends with the status of the first that did.
pub fn execute(arguments: Arguments) -> Outcome {
    let (path, list) = &arguments.vary;
    let values = split_values(list);
    let cases: Vec<_> = values
        .iter()
        .map(|value| load(&arguments.case, path, value))
        .collect();
    // If no value will do, the fault is in the path or in the case.
    let sound = cases
        .iter()
        .find(|case| case.is_ok())
        .unwrap_or(&cases[0])
        .clone()?;
    let device = arguments.device.open()?;
    let folder = arguments.folder.create(&format!("{}-sweep", sound.name))?;
    folder.check_free(FILE_NAMES)?;
    interrupt::catch();

    let mut sweep = Sweep {
        title: sound.title,
        path: path.clone(),
        points: Vec::new(),
    };
    let (mut exit, mut warm) = (Exit::Done, None);
    for (value, case) in values.into_iter().zip(cases) {
        let label = format!("{path}={value}");
        let (point, ending) = match case.and_then(|case| solve(&case, &device, &mut warm, &label)) {
            Ok(solver) => (Point::of(value, &solver), solver.record().status.into()),
            Err(failure) => (Point::failed(value, failure.message), failure.exit),
        };
        point
            .warnings
            .iter()
            .for_each(|warning| console::warn(format!("{label}: {warning}")));
        sweep.points.push(point);
        sweep.write(&folder)?;
        if interrupt::is_requested() {
            exit = Exit::Failed;
            break;
        } else if exit == Exit::Done {
            exit = ending;
        }
    }
    console::say(format!(
        "{}\nresults in {}",
        overview(&sweep),
        folder.path().display()
    ));
    Ok(exit)
}

fn load(arguments: &CaseArguments, path: &str, value: &str) -> Result<Case, Failure> {
    let overrides = [&arguments.overrides[..], &[(path.into(), value.into())]].concat();
    let mut case = Case::load(&arguments.case, &overrides)?;
    case.warnings.extend(size::doubt(&case));
    Method::choose(&Problem::new(&case))?;
    Ok(case)
}

/// Solves from `warm`, or afresh if that fails. A good result becomes the next warm start.
fn solve(
    case: &Case,
    device: &Device,
    warm: &mut Option<Frame>,
    label: &str,
) -> Result<Solver, Failure> {
    let attempt = |start: Option<&Frame>| -> Result<Solver, Failure> {
        let mut solver = Solver::new(Problem::new(case), device, start)?;
        drive(&mut solver, label)?;
        Ok(solver)
    };
    let ending = |solver: &Solver| Exit::from(solver.record().status);
    let start = warm.as_ref().filter(|_| is_swept(case));
    let mut solver = attempt(start)?;
    if start.is_some() && ending(&solver) == Exit::Unsolved {
        console::note(format!("{label}: the warm start failed; starting afresh"));
        drop(solver);
        solver = attempt(None)?;
    }
    if ending(&solver) == Exit::Done {
        *warm = Some(solver.frame()?);
    }
    Ok(solver)
}

/// A table for each gradient along a channel, or else for each boundary of a plane region; for a
/// slab, that of its left end.
fn overview(sweep: &Sweep) -> String {
    let mut boundaries =
        fluxes::boundaries(sweep.telling().filter(|net| net.flux.is_along_channel()));
    // Coefficients say more than the rates before them.
    boundaries.drain(..usize::from(boundaries.len() > 1));
    if boundaries.is_empty() && sweep.points.iter().any(|point| point.is_plane) {
        boundaries = fluxes::boundaries(sweep.telling());
    }
    if boundaries.is_empty() {
        boundaries = vec![SIDES[0]];
    }
    let tables: Vec<String> = boundaries
        .iter()
        .map(|name| table(sweep, name).to_string())
        .collect();
    tables.join("\n\n")
}

fn table(sweep: &Sweep, boundary: &str) -> Table {
    let fluxes: Vec<String> = fluxes::kinds(
        sweep
            .telling()
            .filter(|net| net.boundary == boundary && net.species.is_none()),
    )
    .map(|flux| format!("{boundary}_{}", flux.name))
    .collect();
    let header = [sweep.path.as_str(), "status", "iterations", "knudsen"];
    let mut table = Table::new(header.into_iter().chain(fluxes.iter().map(String::as_str)));
    for point in &sweep.points {
        let names = header[2..]
            .iter()
            .copied()
            .chain(fluxes.iter().map(String::as_str));
        let numbers = names.map(|name| point.get(name).map_or(String::new(), number));
        table.row(
            [point.value.clone(), point.status.clone()]
                .into_iter()
                .chain(numbers),
        );
    }
    table
}

/// Splits at the commas that are outside all brackets and quotes.
fn split_values(list: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let is_separator = |character: char| {
        match character {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && !quoted
    };
    list.trim_end_matches([',', ' '])
        .split(is_separator)
        .map(str::trim)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_in_brackets_and_quotes_do_not_split() {
        assert_eq!(
            split_values(r#"1, (0,5,0),{"a,(": 1},min(x,2),"#),
            ["1", "(0,5,0)", r#"{"a,(": 1}"#, "min(x,2)"]
        );
    }
}
