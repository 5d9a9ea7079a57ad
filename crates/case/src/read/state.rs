//! Reads the state of the gas at the start, or in a reservoir.

use boltzmix_core::gas::{BOLTZMANN, Gas};
use boltzmix_core::limits::{DENSITY, FRACTION, KNUDSEN, PRESSURE, RAREFACTION, TEMPERATURE};

use super::varying::Extent;
use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, quote};
use crate::{Formula, GasState};

/// The fields of a state.
pub const FIELDS: &[&str] = &[
    "density",
    "pressure",
    "knudsen",
    "rarefaction",
    "fractions",
    "temperature",
    "velocity",
];

/// Those that say how much gas there is.
pub const AMOUNTS: [&str; 4] = ["density", "pressure", "knudsen", "rarefaction"];

/// How far from 1 the sum of rounded mole fractions may be.
pub const FRACTION_SLACK: f64 = 1e-3 + 1e-12;

/// A gas or a wall that does not move.
pub fn at_rest() -> [Formula; 3] {
    [0.0; 3].map(Formula::constant)
}

/// What reading a state or a wall depends on.
#[derive(Clone, Copy)]
pub struct StateReader<'a> {
    pub gas: &'a Gas,
    pub extent: Extent<'a>,
    /// The length that a Knudsen number refers to.
    pub length: Option<f64>,
    /// The initial state, once it has been read.
    pub initial: &'a [GasState],
}

impl StateReader<'_> {
    /// One state for each species.
    pub fn read(&self, node: &Node) -> Result<Vec<GasState>> {
        let amount = amount(node)?;
        let shares = match amount {
            Amount::Density => self.densities(node, self.extent)?,
            _ => self.fractions(node)?,
        };
        let temperatures = self.temperatures(node, |i| shares[i] != Formula::constant(0.0))?;
        let densities = self.in_all(amount, shares, &temperatures)?;
        Ok(zip(densities, temperatures, self.velocities(node)?))
    }

    /// The densities of an `amount` of gas with some `shares`: its densities, or its mole fractions.
    pub fn in_all(
        &self,
        amount: Amount,
        shares: Vec<Formula>,
        temperatures: &[Formula],
    ) -> Result<Vec<Formula>> {
        match amount {
            Amount::Density => Ok(shares),
            Amount::Pressure(node) => {
                let pressure = node.formula(PRESSURE, self.extent)?;
                self.at_pressure(node, &pressure, &shares, temperatures)
            }
            // The free path is inversely proportional to the total density, and δ is proportional.
            Amount::Knudsen(node) => {
                let knudsen = node.number(KNUDSEN)?;
                self.across_gap(node, &shares, temperatures, |fractions, kelvin, length| {
                    self.gas.mixture_mean_free_path(fractions, kelvin) / (knudsen * length)
                })
            }
            Amount::Rarefaction(node) => {
                let rarefaction = node.number(RAREFACTION)?;
                self.across_gap(node, &shares, temperatures, |fractions, kelvin, length| {
                    rarefaction / (self.gas.rarefaction(fractions, kelvin) * length)
                })
            }
        }
    }

    /// Each species' velocity, if it is given.
    pub fn velocities(&self, node: &Node) -> Result<Vec<Option<[Formula; 3]>>> {
        node.by_species("velocity", &self.gas.species, |node| {
            node.velocity(self.extent)
        })
    }

    /// Each species' temperature, by default its constant initial one. A species that is not
    /// `needed` may borrow another's.
    pub fn temperatures(
        &self,
        node: &Node,
        needed: impl Fn(usize) -> bool,
    ) -> Result<Vec<Formula>> {
        let species = &self.gas.species;
        let given = node.by_species("temperature", species, |node| {
            node.formula(TEMPERATURE, self.extent)
        })?;
        let temperature = |i: usize| {
            let initial = self.initial.get(i).map(|state| &state.temperature);
            let borrowed = given.iter().flatten().next().filter(|_| !needed(i));
            let found = given[i]
                .as_ref()
                .or(initial.filter(|formula| formula.is_constant()))
                .or(borrowed);
            found.cloned().ok_or_else(|| {
                let error = node.nearest("temperature").error(format!(
                    "needs a `temperature` for {}",
                    quote(&species[i].name)
                ));
                match initial {
                    Some(_) => error
                        .with_hint("the initial temperature varies in space, so it is no default"),
                    None => error,
                }
            })
        };
        (0..species.len()).map(temperature).collect()
    }

    pub fn densities(&self, node: &Node, extent: Extent) -> Result<Vec<Formula>> {
        self.amounts(node, "density", |node| node.formula(DENSITY, extent))
    }

    /// A map by species in which those left out have none; a lone species needs no map.
    fn amounts(
        &self,
        node: &Node,
        key: &str,
        read: impl Fn(&Node) -> Result<Formula>,
    ) -> Result<Vec<Formula>> {
        let (field, species) = (node.require(key)?, &self.gas.species);
        if !field.is_map() && species.len() > 1 {
            return Err(field.mismatch(&format!(
                "a map by species, as in {{{:?}: …}}",
                species[0].name
            )));
        }
        let amounts = node.by_species(key, species, read)?.into_iter();
        Ok(amounts
            .map(|amount| amount.unwrap_or(Formula::constant(0.0)))
            .collect())
    }

    pub fn fractions(&self, node: &Node) -> Result<Vec<Formula>> {
        let fixed = Extent::Fixed(
            "mole fractions are constant; for a varying mixture give `density` alone",
        );
        let shares = if node.get("fractions").is_none() && self.gas.species.len() == 1 {
            vec![Formula::constant(1.0)]
        } else if node.get("fractions").is_none() && node.get("density").is_some() {
            self.densities(node, fixed)?
        } else {
            self.amounts(node, "fractions", |node| node.formula(FRACTION, fixed))?
        };
        let total: f64 = shares.iter().map(|share| share.eval(0.0)).sum();
        if let Some(field) = node
            .get("fractions")
            .filter(|_| (total - 1.0).abs() > FRACTION_SLACK)
        {
            return Err(field.error(format!("must sum to 1, but sum to {}", number(total))));
        }
        if total == 0.0 {
            return Err(node.error("has no gas to take the mole fractions from"));
        }
        let total = Formula::constant(total);
        Ok(shares.iter().map(|share| share.over(&total)).collect())
    }

    /// Dalton's law: p = n k Σ x_i T_i.
    pub fn at_pressure(
        &self,
        node: &Node,
        pressure: &Formula,
        fractions: &[Formula],
        temperatures: &[Formula],
    ) -> Result<Vec<Formula>> {
        let energy = Formula::constant(BOLTZMANN).times(&mean_temperature(fractions, temperatures));
        let density = |fraction: &Formula| fraction.times(pressure).over(&energy);
        fractions
            .iter()
            .map(|fraction| self.checked_density(node, density(fraction)))
            .collect()
    }

    /// With the `total` density for the mole fractions, the temperature and the domain's length.
    fn across_gap(
        &self,
        node: &Node,
        fractions: &[Formula],
        temperatures: &[Formula],
        total: impl Fn(&[f64], f64, f64) -> f64,
    ) -> Result<Vec<Formula>> {
        let instead = "give `density` or `pressure` instead";
        let length = self.length.ok_or_else(|| {
            node.error("needs a domain with a length")
                .with_hint(instead)
        })?;
        if !temperatures
            .iter()
            .chain(fractions)
            .all(Formula::is_constant)
        {
            return Err(node
                .error("needs a constant temperature and mixture")
                .with_hint(instead));
        }
        let fractions: Vec<_> = fractions
            .iter()
            .map(|fraction| fraction.eval(0.0))
            .collect();
        let temperature = fractions
            .iter()
            .zip(temperatures)
            .map(|(x, t)| x * t.eval(0.0))
            .sum();
        let total = total(&fractions, temperature, length);
        fractions
            .iter()
            .map(|fraction| self.checked_density(node, Formula::constant(fraction * total)))
            .collect()
    }

    /// A density that follows from `node`.
    pub fn checked_density(&self, node: &Node, density: Formula) -> Result<Formula> {
        self.extent
            .check(node, "gives a number density that ", &density, DENSITY)?;
        Ok(density)
    }
}

/// The field that says how much gas there is.
#[derive(Clone, Copy)]
pub enum Amount<'a> {
    Density,
    Pressure(&'a Node),
    Knudsen(&'a Node),
    Rarefaction(&'a Node),
}

pub fn amount(state: &Node) -> Result<Amount<'_>> {
    let mut given: Vec<_> = [
        state.get("density").map(|node| (node, Amount::Density)),
        state
            .get("pressure")
            .map(|node| (node, Amount::Pressure(node))),
        state
            .get("knudsen")
            .map(|node| (node, Amount::Knudsen(node))),
        state
            .get("rarefaction")
            .map(|node| (node, Amount::Rarefaction(node))),
    ]
    .into_iter()
    .flatten()
    .collect();
    // Any but a density from the command line rescales the file's mixture.
    let rescales = |&(node, amount): &(&Node, Amount)| {
        node.place.is_setting() && !state.place.is_setting() && !matches!(amount, Amount::Density)
    };
    if given.iter().any(rescales) {
        given.retain(rescales);
    }
    match (&given[..], state.get("fractions")) {
        ([], _) => {
            Err(state.error("needs one of `density`, `pressure`, `knudsen` and `rarefaction`"))
        }
        ([(_, Amount::Density)], Some(fractions)) => {
            Err(fractions
                .error("goes with `pressure`, `knudsen` or `rarefaction`, not with `density`"))
        }
        ([(_, amount)], _) => Ok(*amount),
        ([(first, _), (second, _), ..], _) => Err(second
            .error(format!(
                "and {} both say how much gas there is",
                first.subject()
            ))
            .with_hint("keep one")),
    }
}

/// Σ x_i T_i.
fn mean_temperature(fractions: &[Formula], temperatures: &[Formula]) -> Formula {
    if temperatures.iter().all(|kelvin| *kelvin == temperatures[0]) {
        return temperatures[0].clone();
    }
    Formula::sum(fractions.iter().zip(temperatures).map(|(x, t)| x.times(t)))
}

/// One state for each species. One with no velocity is at rest.
pub fn zip(
    densities: Vec<Formula>,
    temperatures: Vec<Formula>,
    velocities: Vec<Option<[Formula; 3]>>,
) -> Vec<GasState> {
    let states = densities.into_iter().zip(temperatures).zip(velocities);
    states
        .map(|((density, temperature), velocity)| GasState {
            density,
            temperature,
            velocity: velocity.unwrap_or_else(at_rest),
        })
        .collect()
}
