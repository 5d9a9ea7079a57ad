//! Reads an initial state that names a `file`. A value in the case wins over one in the file.

use boltzmix_core::limits::{Bounds, MAX_DATABASE_BYTES, TEMPERATURE};

use super::Context;
use super::state::{self, Amount, FRACTION_SLACK, StateReader};
use crate::error::Result;
use crate::start_table::StartTable;
use crate::text::{Node, Value};
use crate::wording::quote;
use crate::{Formula, GasState};

/// The state `node`, and its table.
struct Sources<'a> {
    reader: StateReader<'a>,
    node: &'a Node,
    file: &'a Node,
    names: Vec<&'a str>,
    table: StartTable,
}

/// One state for each species, from the field `initial`.
pub fn read(reader: StateReader, node: &Node, context: &mut Context) -> Result<Vec<GasState>> {
    let Some(file) = node.get("file") else {
        return reader.read(node);
    };
    let places = reader.extent.places();
    if places.is_empty() {
        return Err(file
            .error("needs a slab or a plane region")
            .with_hint("a shock and a homogeneous gas start from one uniform state"));
    }
    let names = reader.gas.names();
    let start = context.open(file, MAX_DATABASE_BYTES)?;
    let table = StartTable::parse(
        file.text()?,
        &start,
        &names,
        (reader.extent.dimension(), &places),
        &mut context.warnings,
    )?;
    let node = &match file.place.is_setting() {
        true => without_replaced(node, &table, &names),
        false => node.clone(),
    };
    let sources = Sources {
        reader,
        node,
        file,
        names,
        table,
    };
    let temperatures = sources.temperatures()?;
    let densities = sources.densities(&temperatures)?;
    Ok(state::zip(densities, temperatures, sources.velocities()?))
}

/// A table from the command line replaces what the case file says of the same things.
fn without_replaced(state: &Node, table: &StartTable, names: &[&str]) -> Node {
    let of_species = |quantity| names.iter().any(|name| table.has(quantity, Some(name)));
    let has = |quantity| table.has(quantity, None) || of_species(quantity);
    let is_replaced = |key: &str| match key {
        "temperature" => has("T"),
        "velocity" => ["ux", "uy", "uz"].into_iter().any(has),
        "fractions" => ["n", "conc"].into_iter().any(of_species),
        _ => ["n", "p", "rho"].into_iter().any(has),
    };
    let mut state = state.clone();
    if let Value::Record { entries, .. } = &mut state.value {
        entries.retain(|entry| has_setting(&entry.node) || !is_replaced(&entry.key));
    }
    state
}

fn has_setting(node: &Node) -> bool {
    node.place.is_setting()
        || match &node.value {
            Value::List(items) => items.iter().any(has_setting),
            Value::Record { entries, .. } => entries.iter().any(|entry| has_setting(&entry.node)),
            _ => false,
        }
}

impl Sources<'_> {
    /// A species' own column, or else the mixture's.
    fn column(&self, quantity: &str, species: &str) -> Result<Option<Formula>> {
        let own = self.table.formula(quantity, Some(species))?;
        own.map_or_else(|| self.table.formula(quantity, None), |own| Ok(Some(own)))
    }

    /// The columns of all species, if the table has that of any.
    fn of_each(&self, quantity: &str) -> Result<Option<Vec<Formula>>> {
        let columns = (self.names.iter()).map(|name| self.table.formula(quantity, Some(name)));
        let columns: Vec<Option<Formula>> = columns.collect::<Result<_>>()?;
        match columns.iter().position(Option::is_none) {
            Some(missing) if columns.iter().any(Option::is_some) => {
                let name = quote(&format!("{quantity}_{}", self.names[missing]));
                Err((self
                    .table
                    .place()
                    .error(format!("this table has no column {name}")))
                .with_hint("give one for each species, with zeros where there is none of it"))
            }
            _ => Ok(columns.into_iter().collect()),
        }
    }

    fn temperatures(&self) -> Result<Vec<Formula>> {
        let StateReader { gas, extent, .. } = self.reader;
        let given = (self.node).by_species("temperature", &gas.species, |node| {
            node.formula(TEMPERATURE, extent)
        })?;
        let temperature = |(given, name): (Option<Formula>, &&str)| {
            let found = given.map_or_else(|| self.column("T", name), |own| Ok(Some(own)))?;
            found.ok_or_else(|| {
                let message = format!("this table has no temperature for {}", quote(name));
                (self.table.place().error(message))
                    .with_hint("add a column `T`, or give `temperature` beside `file`")
            })
        };
        given
            .into_iter()
            .zip(&self.names)
            .map(temperature)
            .collect()
    }

    fn velocities(&self) -> Result<Vec<Option<[Formula; 3]>>> {
        let velocity = |(given, name): (Option<[Formula; 3]>, &&str)| {
            if given.is_some() {
                return Ok(given);
            }
            let [x, y, z] = ["ux", "uy", "uz"].map(|part| self.column(part, name));
            Ok(Some(
                [x?, y?, z?].map(|part| part.unwrap_or(Formula::constant(0.0))),
            ))
        };
        let given = self.reader.velocities(self.node)?;
        given.into_iter().zip(&self.names).map(velocity).collect()
    }

    fn densities(&self, temperatures: &[Formula]) -> Result<Vec<Formula>> {
        let Self {
            reader,
            node,
            file,
            table,
            ..
        } = self;
        if state::AMOUNTS.iter().any(|key| node.get(key).is_some()) {
            return match state::amount(node)? {
                Amount::Density => reader.densities(node, reader.extent),
                amount => reader.in_all(amount, self.fractions()?, temperatures),
            };
        }
        if node.get("fractions").is_none()
            && let Some(densities) = self.of_each("n")?
        {
            return Ok(densities);
        }
        let total = table.formula("n", None)?;
        let fractions = self.fractions()?;
        let total = if let Some(total) = total {
            total
        } else if let Some(densities) = self.of_each("n")? {
            Formula::sum(densities)
        } else if let Some(pressure) = table.formula("p", None)? {
            return reader.at_pressure(file, &pressure, &fractions, temperatures);
        } else if let Some(mass_density) = table.formula("rho", None)? {
            let masses = reader
                .gas
                .species
                .iter()
                .map(|species| Formula::constant(species.mass));
            mass_density.over(&Formula::sum(
                masses.zip(&fractions).map(|(m, x)| m.times(x)),
            ))
        } else {
            return Err((table
                .place()
                .error("this table does not say how much gas there is"))
            .with_hint("add a column `n`, `p` or `rho`, or give `pressure` beside `file`"));
        };
        let density = |fraction: &Formula| reader.checked_density(file, fraction.times(&total));
        fractions.iter().map(density).collect()
    }

    fn fractions(&self) -> Result<Vec<Formula>> {
        let Self {
            reader, node, file, ..
        } = self;
        if node.get("fractions").is_some() || self.names.len() == 1 {
            return reader.fractions(node);
        }
        if let Some(fractions) = self.of_each("conc")? {
            let (total, one) = (
                Formula::sum(fractions.clone()),
                Bounds::new(1.0 - FRACTION_SLACK, 1.0 + FRACTION_SLACK, ""),
            );
            (reader.extent).check(file, "gives mole fractions whose sum ", &total, one)?;
            return Ok(fractions);
        }
        let densities = self.of_each("n")?.ok_or_else(|| {
            let name = self.names[0];
            (self
                .table
                .place()
                .error("this table does not say what the mixture is made of"))
            .with_hint(format!(
                "add columns such as `n_{name}` or `conc_{name}`, or give `fractions` beside `file`"
            ))
        })?;
        let total = Formula::sum(densities.clone());
        Ok(densities
            .iter()
            .map(|density| density.over(&total))
            .collect())
    }
}
