//! `boltzmix properties`.

use super::arguments::CaseArguments;
use super::console::{say, warn};
use super::exit::{Exit, Outcome};
use super::table::Table;
use crate::gas::Properties;
use crate::output::wording::number;
use crate::problem::Survey;

const EXAMPLES: &str = "\
Examples:
  boltzmix properties real-he-ar --temperature 300
  boltzmix properties c-01 --temperature 1000 --set gas.model=Real --json";

/// Print the viscosity, conductivity, diffusion and thermal diffusion of a case's gas
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// In kelvin, or with a unit as in 20degC [default: the middle of the case's temperatures]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = |text: &str| crate::case::units::argument(text, "K"))]
    temperature: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Solves no flow: the values are those of Chapman–Enskog theory.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = arguments.case.load()?;
    let temperature = (arguments.temperature).unwrap_or_else(|| Survey::new(&case).temperature());
    let properties = case.properties(temperature)?;
    properties.warnings.iter().for_each(warn);
    say(match arguments.json {
        true => format!("{:#}", serde_json::json!(properties)),
        false => describe(&properties),
    });
    Ok(Exit::Done)
}

fn describe(properties: &Properties) -> String {
    let names = &properties.species;
    let parts = names.iter().zip(&properties.fractions);
    let parts: Vec<String> = parts
        .map(|(name, x)| format!("{} {name}", number(*x)))
        .collect();
    let mut table = Table::default();
    table.row(["mole fractions", &parts.join(", ")]);
    for (label, value, unit) in [
        ("temperature", properties.temperature, "K"),
        ("viscosity", properties.viscosity, "Pa s"),
        ("conductivity", properties.conductivity, "W/(m K)"),
    ] {
        table.row([label, &format!("{} {unit}", number(value))]);
    }
    let matrix = |rows: &[Vec<f64>]| Table::matrix(names, rows, number);
    let mut text = format!(
        "{table}\n\ndiffusion at {} Pa, m²/s; the diagonal is each pure gas's self-diffusion\n{}",
        properties.pressure,
        matrix(&properties.diffusion)
    );
    if names.len() > 1 {
        text += "\n\nthermal diffusion factor; positive if i gathers on the cold side\n";
        text += &matrix(&properties.thermal_diffusion_factor).to_string();
    }
    text
}
