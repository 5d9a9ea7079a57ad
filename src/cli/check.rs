//! `boltzmix check`.

use std::path::{Path, PathBuf};

use super::arguments::CaseArguments;
use super::console::{say, warn};
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use super::{forecast, gas};
use crate::backend::Device;
use crate::output::wording::{boundary_kind, bytes, number, roughly, with_unit};
use crate::output::{Knudsen, figures, size, snapshots};
use crate::problem::{Problem, Setting};
use crate::solver::{Method, Solver, peak_memory};
use crate::space::{Geometry, Plane};
use crate::store::{Folder, StoreError};

const MESH_PLOT: &str = "mesh.png";

const EXAMPLES: &str = "\
Examples:
  boltzmix check my.ron
  boltzmix check c-01 --set initial.knudsen=0.01";

/// Validate a case, and print its pairs, Knudsen numbers, numerics and memory; in two dimensions,
/// draw its mesh
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The folder for the picture of a two-dimensional mesh [default: results/<case name>-check]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Checks the case as a run on the CPU would, and solves nothing.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = arguments.case.load()?;
    let problem = Problem::new(&case);
    if let Some(plane) = problem.mesh.plane() {
        // These come first, since they may show why the case is too large to run.
        say(format!("{}\n\n{}\n", case.title, size::describe(&problem)));
        say(format!("{}\n", boundaries(&problem, plane)));
        match draw(&problem, plane, arguments.out.as_deref()) {
            Ok(path) => say(format!("the mesh is drawn in {}\n", path.display())),
            Err(error) if arguments.out.is_some() => return Err(error.into()),
            Err(error) => warn(
                Failure::from(error)
                    .with_hint("the mesh is not drawn; give it another folder with --out")
                    .message,
            ),
        }
    }
    let method = Solver::vet(&problem, &Device::cpu())?;
    if !problem.survey.is_plane() {
        say(format!("{}\n", case.title));
    }
    say(gas::pairs(&case.gas));
    gas::against_real(&case.gas, &problem.survey)
        .into_iter()
        .for_each(say);
    case.gas
        .doubts(problem.survey.coldest)
        .into_iter()
        .for_each(warn);
    say(knudsen_numbers(&problem));
    say(numerics(&problem, &method)?);
    Ok(Exit::Done)
}

/// Removes nothing, and replaces only a picture that the program wrote.
fn draw(problem: &Problem, plane: &Plane, out: Option<&Path>) -> Result<PathBuf, StoreError> {
    let default = Path::new("results").join(format!("{}-check", problem.case.name));
    let folder = Folder::share(out.unwrap_or(&default))?;
    folder.write_with(MESH_PLOT, |out| {
        figures::mesh(problem, plane).write_png(out)
    })?;
    Ok(folder.path().join(MESH_PLOT))
}

fn boundaries(problem: &Problem, plane: &Plane) -> Table {
    let (layout, survey) = (plane.layout(), &problem.survey);
    let mut table = Table::new(["boundary", "kind", "length, m", "sides"]);
    for (index, (name, boundary)) in layout.names.iter().zip(&survey.boundaries).enumerate() {
        let length: f64 = survey.region.sites(index).map(|site| site.area).sum();
        table.row([
            name.clone(),
            boundary_kind(boundary).into(),
            number(length * survey.length),
            layout
                .rim()
                .filter(|side| side.1 == index)
                .count()
                .to_string(),
        ]);
    }
    table
}

fn knudsen_numbers(problem: &Problem) -> String {
    let survey = &problem.survey;
    let free_path = format!(
        "mean free path {}",
        with_unit(survey.knudsen * survey.length, "m")
    );
    let Some(knudsen) = Knudsen::of(problem) else {
        return format!("{free_path}\n");
    };
    // Three significant digits, as in the paper.
    let digits = |value: f64| match value {
        0.1..1.0 => format!("{value:.3}"),
        _ => number(format!("{value:.2e}").parse().unwrap_or(value)),
    };
    let table = Table::matrix(&problem.case.species(), &knudsen.pairs, digits);
    format!(
        "Knudsen numbers Kn_ij, with n_0 = {} 1/m³ and T_0 = {} K\n{table}\nmixture {}, {free_path}, rarefaction {}\n",
        number(knudsen.n_0),
        number(knudsen.t_0),
        digits(knudsen.mixture),
        digits(knudsen.rarefaction),
    )
}

fn numerics(problem: &Problem, method: &Method) -> Result<Table, Failure> {
    let numerics = &problem.numerics;
    let has_mesh = problem.survey.has_mesh();
    let mut table = Table::default();
    table.row(["numerics.accuracy", &number(problem.accuracy())]);
    for setting in Setting::ALL {
        if ![Setting::Elements, Setting::Step].contains(&setting) && setting.applies_to(problem) {
            table.row([setting.field(), &numerics.describe(setting)]);
        }
        for (s, name) in problem.case.species().iter().enumerate() {
            let own = numerics.own_grid(s);
            if setting == Setting::Points && own != numerics.grid() {
                table.row([
                    format!("  the gain of {name}"),
                    format!("{} × {}²", own.along, own.across),
                ]);
            }
        }
    }
    if has_mesh {
        let across = elements_across(problem);
        match across {
            Some(count) => table.row(["numerics.elements", &count.to_string()]),
            None => table.row(["numerics.splits", &numerics.splits.to_string()]),
        }
        table.row(["numerics.nodes", &numerics.nodes.to_string()]);
        if across.is_some() {
            table.row(["numerics.grading", &number(numerics.grading)]);
        }
    }
    table.row(["numerics.conserve", &numerics.conserve.to_string()]);
    table.row(["method", &method.describe(problem.scales.time())]);
    let memory = bytes(peak_memory(problem, method, &Device::cpu()));
    table.row([
        "memory",
        &format!("about {memory} on the CPU, with the error estimate"),
    ]);
    if problem.survey.is_plane() {
        let seconds = roughly(forecast::seconds_on_cpu(problem, method)?);
        table.row([
            "time",
            &format!("roughly {seconds} on this CPU, and longer if it has to refine"),
        ]);
    }
    if !method.stops().is_empty() {
        table.row(["disk", &snapshots::describe(problem)]);
    }
    Ok(table)
}

/// What `numerics.elements` counts; `None` for a user's mesh.
fn elements_across(problem: &Problem) -> Option<usize> {
    let numerics = &problem.numerics;
    let axis = match problem.case.domain.geometry() {
        None => return Some(numerics.elements),
        Some(Geometry::Rectangle { width, height }) => usize::from(width > height),
        Some(_) => 0,
    };
    numerics.lines.as_ref().map(|lines| lines[axis].len() - 1)
}
