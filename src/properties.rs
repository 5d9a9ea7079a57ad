//! The transport coefficients of a case's gas.

use std::fmt;

use crate::case::Case;
use crate::error::Error;
use crate::gas::Properties;
use crate::limits::TEMPERATURE;
use crate::output::text_table::Table;
use crate::output::wording::number;
use crate::problem::{Start, Survey};

impl Case {
    /// The middle of the temperatures of its start and its boundaries, K.
    pub fn typical_temperature(&self) -> f64 {
        Survey::new(self).temperature()
    }

    /// The Chapman–Enskog coefficients of the case's gas at a temperature in kelvin.
    ///
    /// The composition is the mean of the initial state, or for a domain that starts empty, that of
    /// what flows in.
    pub fn properties(&self, temperature: f64) -> Result<Properties, Error> {
        if !TEMPERATURE.contains(temperature) {
            return Err(Error::Invalid(format!(
                "the temperature must be from {:e} to {:e} K, but is {temperature}",
                TEMPERATURE.min, TEMPERATURE.max
            )));
        }
        self.check_potentials(temperature, temperature)?;
        let region = self.domain.region();
        let mut amounts = Start::Given(self.initial.clone(), region.length).mean_densities(&region);
        if amounts.iter().all(|&amount| amount == 0.0) {
            amounts = Survey::new(self).densities;
        }
        Ok(self.gas.properties(&amounts, temperature))
    }
}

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
