//! The transport coefficients of a case's gas.

use crate::case::Case;
use crate::error::Error;
use crate::gas::Properties;
use crate::limits::TEMPERATURE;
use crate::problem::{Start, Survey};

impl Case {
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
