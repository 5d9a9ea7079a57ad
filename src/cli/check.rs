//! `boltzmix check`.

use super::arguments::CaseArguments;
use super::console::say;
use super::exit::{Exit, Outcome};
use super::table::Table;
use crate::backend::Device;
use crate::gas::Gas;
use crate::output::wording::{bytes, number, with_unit};
use crate::output::{Knudsen, snapshots, species_names};
use crate::problem::{Problem, Setting};
use crate::solver::{Method, Solver, peak_memory};

const EXAMPLES: &str = "\
Examples:
  boltzmix check my.ron
  boltzmix check c-01 --set initial.knudsen=0.01";

/// Validate a case, and print its pairs, Knudsen numbers, numerics and memory
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
}

/// Checks the case as a run on the CPU would, and solves nothing.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = arguments.case.load()?;
    let problem = Problem::new(&case);
    let method = Solver::vet(&problem, &Device::cpu())?;
    say(format!("{}\n", case.title));
    say(pairs(&case.gas));
    say(knudsen_numbers(&problem));
    say(numerics(&problem, &method));
    Ok(Exit::Done)
}

fn pairs(gas: &Gas) -> String {
    let mut masses = Table::new(["species", "mass, kg"]);
    let mut table = Table::new(["pair", "diameter, m", "omega", "alpha", "t_ref, K"]);
    for (i, species) in gas.species.iter().enumerate() {
        masses.row([&species.name, &number(species.mass)]);
        for (partner, pair) in gas.species.iter().zip(&gas.pairs[i]).skip(i) {
            let cell = |field: &str, value: f64| {
                let is_mean = pair.averaged.iter().any(|name| name == field);
                format!("{}{}", number(value), if is_mean { "*" } else { " " })
            };
            table.row([
                format!("{}-{}", species.name, partner.name),
                cell("diameter", pair.diameter),
                cell("omega", pair.omega),
                cell("alpha", pair.alpha),
                cell("t_ref", pair.t_ref),
            ]);
        }
    }
    let has_means = gas
        .pairs
        .iter()
        .flatten()
        .any(|pair| !pair.averaged.is_empty());
    let key = if has_means {
        "* averaged from the two species\n"
    } else {
        ""
    };
    format!("{masses}\n\n{:?} collisions\n{table}\n{key}", gas.model)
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
    let names = species_names(&problem.case);
    let mut table = Table::new(["i \\ j"].iter().chain(&names));
    for (name, row) in names.iter().zip(&knudsen.pairs) {
        table.row(
            [name.to_string()]
                .into_iter()
                .chain(row.iter().copied().map(digits)),
        );
    }
    format!(
        "Knudsen numbers Kn_ij, with n_0 = {} 1/m³ and T_0 = {} K\n{table}\nmixture {}, {free_path}\n",
        number(knudsen.n_0),
        number(knudsen.t_0),
        digits(knudsen.mixture),
    )
}

fn numerics(problem: &Problem, method: &Method) -> Table {
    let numerics = &problem.numerics;
    let has_mesh = problem.survey.has_mesh();
    let mut table = Table::default();
    table.row(["numerics.accuracy", &number(problem.accuracy())]);
    for setting in Setting::ALL {
        if setting != Setting::Step && setting.applies_to(&problem.case) {
            table.row([setting.field(), &numerics.describe(setting)]);
        }
    }
    if has_mesh {
        table.row(["numerics.nodes", &numerics.nodes.to_string()]);
        table.row(["numerics.grading", &number(numerics.grading)]);
    }
    table.row(["numerics.conserve", &numerics.conserve.to_string()]);
    table.row(["method", &method.describe(problem.scales.time())]);
    let memory = bytes(peak_memory(problem, method, &Device::cpu()));
    table.row([
        "memory",
        &format!("about {memory} on the CPU, with the error estimate"),
    ]);
    if !method.stops().is_empty() {
        table.row(["disk", &snapshots::describe(problem)]);
    }
    table
}
