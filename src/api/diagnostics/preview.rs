//! What the solver makes of a case, before any of it is solved.

use std::path::{Path, PathBuf};

use boltzmix_backend::Device;
use boltzmix_case::Domain;
use boltzmix_core::space::{Geometry, Plane};
use boltzmix_core::text::Table;
use boltzmix_core::text::{number, with_unit};
use boltzmix_solver::problem::{Problem, Setting};
use boltzmix_solver::solver::{Method, Solver, peak_memory};
use boltzmix_store::Folder;

use super::gas;
use crate::Case;
use crate::api::error::Error;
use crate::api::forecast;
use crate::output::wording::{boundary_kind, bytes, roughly};
use crate::output::{Knudsen, figures, size, snapshots};

const MESH_PLOT: &str = "mesh.png";

/// What the solver makes of a case, as `boltzmix check` shows it.
///
/// ```
/// use boltzmix::{Case, diagnostics::Preview};
///
/// let preview = Preview::new(&Case::load("c-01", &[])?);
/// assert!(preview.describe_run()?.contains("mean free path"));
/// # Ok::<(), boltzmix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Preview {
    problem: Problem,
}

impl Preview {
    /// Chooses the numerics and the mesh, and solves nothing.
    pub fn new(case: &Case) -> Self {
        Self {
            problem: Problem::new(&case.0),
        }
    }

    /// The size and the boundaries of a plane region, even of one that is too large to run; `None`
    /// for any other domain.
    pub fn describe_region(&self) -> Option<String> {
        let (problem, plane) = (&self.problem, self.problem.mesh.plane()?);
        let (size, boundaries) = (size::describe(problem), boundaries(problem, plane));
        Some(format!("{size}\n\n{boundaries}"))
    }

    /// Draws a plane region's mesh into a folder, and gives the picture's path. It removes nothing,
    /// and replaces only a picture of its own.
    pub fn draw_mesh(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let plane = (self.problem.mesh.plane())
            .ok_or_else(|| Error::Invalid("only a plane region has a mesh to draw".into()))?;
        let folder = Folder::share(folder.as_ref())?;
        folder.write_with(MESH_PLOT, |out| {
            figures::mesh(&self.problem, plane).write_png(out)
        })?;
        Ok(folder.path().join(MESH_PLOT))
    }

    /// The pairs, Knudsen numbers, numerics and cost of a run on the CPU, or why it would be refused.
    pub fn describe_run(&self) -> Result<String, Error> {
        let (problem, gas) = (&self.problem, &self.problem.case.gas);
        let method = Solver::vet(problem, &Device::cpu())?;
        let mut parts = vec![gas::pairs(gas)];
        parts.extend(gas::against_real(gas, &problem.survey));
        parts.extend([
            knudsen_numbers(problem),
            numerics(problem, &method)?.to_string(),
        ]);
        Ok(parts.join("\n"))
    }

    /// The doubts that a run would have about the gas, beyond those of [`Case::warnings`].
    pub fn warnings(&self) -> Vec<String> {
        self.problem.case.gas.doubts(self.problem.survey.coldest)
    }
}

fn boundaries(problem: &Problem, plane: &Plane) -> Table {
    let (layout, survey) = (plane.layout(), &problem.survey);
    let mut table = Table::new(["boundary", "kind", "length, m", "sides"]);
    let mut sides = vec![0; layout.names.len()];
    layout.rim().for_each(|(_, boundary)| sides[boundary] += 1);
    for (index, (name, boundary)) in layout.names.iter().zip(&survey.boundaries).enumerate() {
        let length: f64 = survey.region.sites(index).map(|site| site.area).sum();
        table.row([
            name.clone(),
            boundary_kind(boundary).into(),
            number(length * survey.length),
            sides[index].to_string(),
        ]);
    }
    table
}

fn knudsen_numbers(problem: &Problem) -> String {
    let survey = &problem.survey;
    let free_path =
        |knudsen: f64| format!("mean free path {}", with_unit(knudsen * survey.length, "m"));
    let Some(knudsen) = Knudsen::of(problem) else {
        return format!("{}\n", free_path(survey.knudsen));
    };
    let free_path = free_path(knudsen.mixture);
    let side = match problem.case.domain {
        Domain::Shock { .. } => " upstream",
        _ => "",
    };
    // Three significant digits, as in the paper.
    let digits = |value: f64| match value {
        0.1..1.0 => format!("{value:.3}"),
        _ => number(format!("{value:.2e}").parse().unwrap_or(value)),
    };
    let table = Table::matrix(&problem.case.species(), &knudsen.pairs, digits);
    format!(
        "Knudsen numbers Kn_ij{side}, with n_0 = {} 1/m³ and T_0 = {} K\n{table}\nmixture {}, {free_path}, rarefaction {}\n",
        number(knudsen.n_0),
        number(knudsen.t_0),
        digits(knudsen.mixture),
        digits(knudsen.rarefaction),
    )
}

fn numerics(problem: &Problem, method: &Method) -> Result<Table, Error> {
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
    let scope = match problem.case.numerics.estimate {
        Some(false) => "",
        _ => ", with the error estimate; more if it has to refine",
    };
    let memory = bytes(peak_memory(problem, method, &Device::cpu()));
    table.row(["memory", &format!("about {memory} on the CPU{scope}")]);
    if problem.survey.dimension().is_costly() {
        let seconds = roughly(forecast::seconds_on_cpu(problem, method)?);
        table.row(["time", &format!("roughly {seconds} on this CPU{scope}")]);
    }
    if !method.stops().is_empty() {
        table.row(["disk", &snapshots::describe(problem)]);
    }
    Ok(table)
}

/// What `numerics.elements` counts; `None` for a user's mesh.
fn elements_across(problem: &Problem) -> Option<usize> {
    let numerics = &problem.numerics;
    let axis = match &problem.case.domain {
        Domain::Homogeneous | Domain::Slab { .. } | Domain::Shock { .. } => {
            return Some(numerics.elements);
        }
        Domain::Plane { geometry, .. } => {
            usize::from(matches!(geometry, Geometry::Rectangle { width, height } if width > height))
        }
    };
    numerics.lines.as_ref().map(|lines| lines[axis].len() - 1)
}
