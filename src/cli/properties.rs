//! `boltzmix properties`.

use super::arguments::CaseArguments;
use super::console::{say, warn};
use super::exit::{Exit, Outcome};
use crate::parse_quantity;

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
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = |text: &str| parse_quantity(text, "K"))]
    temperature: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Solves no flow: the values are those of Chapman–Enskog theory.
pub fn execute(arguments: Arguments) -> Outcome {
    let case = arguments.case.load()?;
    let temperature = (arguments.temperature).unwrap_or_else(|| case.typical_temperature());
    let properties = case.properties(temperature)?;
    properties.warnings.iter().for_each(warn);
    say(match arguments.json {
        true => format!("{:#}", serde_json::json!(properties)),
        false => properties.to_string(),
    });
    Ok(Exit::Done)
}
