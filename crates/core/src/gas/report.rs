//! The transport coefficients of a gas, in words.

use std::fmt;

use super::Properties;
use crate::text::{Table, number};

/// As tables for people to read.
impl fmt::Display for Properties {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let names = &self.species;
        let parts = names.iter().zip(&self.fractions);
        let parts: Vec<String> = parts
            .map(|(name, x)| format!("{} {name}", number(*x)))
            .collect();
        let mut table = Table::default();
        table.row(["mole fractions", &parts.join(", ")]);
        for (label, value, unit) in [
            ("temperature", self.temperature, "K"),
            ("viscosity", self.viscosity, "Pa s"),
            ("conductivity", self.conductivity, "W/(m K)"),
        ] {
            table.row([label, &format!("{} {unit}", number(value))]);
        }
        let matrix = |rows: &[Vec<f64>]| Table::matrix(names, rows, number);
        let mut text = format!(
            "{table}\n\ndiffusion at {} Pa, m²/s; the diagonal is each pure gas's self-diffusion\n{}",
            self.pressure,
            matrix(&self.diffusion)
        );
        if names.len() > 1 {
            text += "\n\nthermal diffusion factor; positive if i gathers on the cold side\n";
            text += &matrix(&self.thermal_diffusion_factor).to_string();
        }
        formatter.write_str(&text)
    }
}
