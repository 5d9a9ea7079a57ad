//! What `check` says of a gas.

use std::collections::HashMap;

use boltzmix_core::gas::{Gas, Model};
use boltzmix_core::text::Table;
use boltzmix_core::text::number;
use boltzmix_solver::problem::Survey;

/// The masses, and each pair's law.
pub fn pairs(gas: &Gas) -> String {
    let mut masses = Table::new(["species", "mass, kg"]);
    for species in &gas.species {
        masses.row([&species.name, &number(species.mass)]);
    }
    let (mut headings, mut key) = (Vec::new(), "");
    for parameter in gas
        .pairs
        .iter()
        .flatten()
        .flat_map(|pair| pair.parameters())
    {
        headings.extend((!headings.contains(&parameter.heading)).then_some(parameter.heading));
        if parameter.is_mean {
            key = "* averaged from the two species\n";
        }
    }
    let has_sources = gas
        .pairs
        .iter()
        .flatten()
        .any(|pair| pair.source().is_some());
    let last = has_sources.then_some("potential");
    let mut table = Table::new(["pair"].iter().chain(&headings).chain(&last));
    for (name, i, j) in gas.named_pairs() {
        let (pair, parameters) = (&gas.pairs[i][j], gas.pairs[i][j].parameters());
        let cell = |heading: &&str| {
            let found = parameters
                .iter()
                .find(|parameter| parameter.heading == *heading);
            found.map_or(String::new(), |own| {
                format!(
                    "{}{}",
                    number(own.value),
                    if own.is_mean { "*" } else { " " }
                )
            })
        };
        table.row(
            [name]
                .into_iter()
                .chain(headings.iter().map(cell))
                .chain(pair.source()),
        );
    }
    format!("{masses}\n\n{:?} collisions\n{table}\n{key}", gas.model)
}

/// How far another model of built-in gases is from the real ones, at the case's temperatures.
pub fn against_real(gas: &Gas, survey: &Survey) -> Option<String> {
    let mut temperatures = vec![survey.coldest, survey.heated];
    temperatures.dedup_by_key(|temperature| temperature.round());
    let headings = temperatures
        .iter()
        .map(|kelvin| format!("at {} K", number(kelvin.round())));
    let mut table = Table::new([String::new()].into_iter().chain(headings));
    let is_built_in = |s: usize| gas.species[s].noble().is_some();
    let mut pairs = (gas
        .named_pairs()
        .filter(|&(_, i, j)| is_built_in(i) && is_built_in(j)))
    .peekable();
    pairs.peek().filter(|_| gas.model != Model::Real)?;
    // Many species are few elements, with the same laws.
    let (real, mut known) = (gas.real(), HashMap::new());
    for (name, i, j) in pairs {
        let value = |gas: &Gas, kelvin: f64| match i == j {
            true => gas.part(&[i]).viscosity(&[1.0], kelvin),
            false => gas.part(&[i, j]).properties(&[1.0; 2], kelvin).diffusion[0][1],
        };
        let excess = |&kelvin: &f64| {
            format!(
                "{:+.1} %",
                100.0 * (value(gas, kelvin) / value(&real, kelvin) - 1.0)
            )
        };
        let label = match i == j {
            true => format!("viscosity of {}", gas.species[i].name),
            false => format!("diffusion of {name}"),
        };
        let species = [i, j].map(|s| (gas.species[s].noble(), gas.species[s].mass));
        let laws = [(i, i), (i, j), (j, j)].map(|(a, b)| &gas.pairs[a][b]);
        let cells: &mut Vec<String> = known
            .entry(format!(
                "{} {species:?} {}",
                i == j,
                serde_json::json!(laws)
            ))
            .or_insert_with(|| temperatures.iter().map(excess).collect());
        table.row([&label].into_iter().chain(&*cells));
    }
    Some(format!(
        "{:?} against the real gas, which `model: Real` gives\n{table}\n",
        gas.model
    ))
}
