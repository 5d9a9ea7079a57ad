//! Reads `gas`. A value in the case wins over one in a gas file, which wins over a built-in one.

use std::collections::HashMap;

use super::Context;
use crate::case::error::{InputError, Result};
use crate::case::sparta::{GasFile, PARAMETERS, Parameters};
use crate::case::text::Node;
use crate::case::wording::{quote, suggest};
use crate::gas::{Gas, Model, Pair, Species, noble};
use crate::limits::{MASS, MAX_NAME_CHARS, MAX_SPECIES};

const MODELS: &[(&str, Model, &[&str])] = &[
    ("HardSphere", Model::HardSphere, &[]),
    ("Vhs", Model::Vhs, &[]),
    ("Vss", Model::Vss, &[]),
];

pub fn read(node: &Node, context: &mut Context) -> Result<Gas> {
    node.allow(&["model", "species", "pairs", "species_file", "vss_file"])?;
    let model = node.require("model")?.variant(MODELS)?;
    let open = |key| node.optional(key, |name| GasFile::new(context.open(name)?));
    let (species_file, vss_file) = (open("species_file")?, open("vss_file")?);

    let list = node.require("species")?;
    let entries = list.list(MAX_SPECIES)?;
    if entries.is_empty() {
        return Err(list.error("needs at least one species, as in [(name: \"Ar\")]"));
    }
    let mut species = Vec::new();
    for entry in entries {
        entry.allow(&["name", "mass", "diameter", "omega", "alpha", "t_ref"])?;
        let name = name(entry.require("name")?, &species)?;
        let mass = mass(entry, &name, species_file.as_ref(), context)?;
        species.push(Species { name, mass });
    }

    let table = Table {
        node,
        model,
        entries,
        species: &species,
        vss_file,
        pair_entries: pair_entries(node, &species)?,
    };
    let pairs = table.fill(context)?;
    Ok(Gas {
        model,
        species,
        pairs,
    })
}

fn name(node: &Node, earlier: &[Species]) -> Result<String> {
    let name = noble::canonical(node.label(MAX_NAME_CHARS)?);
    if name.is_empty() || name.trim() != name {
        return Err(node.error("must not be empty, nor start or end with a space"));
    }
    if earlier.iter().any(|species| species.name == name) {
        let hint = "to tag two parts of one gas, give each its own name and the same parameters";
        return Err(node
            .place
            .error(format!("duplicate species {}", quote(name)))
            .with_hint(hint));
    }
    Ok(name.to_owned())
}

fn mass(entry: &Node, name: &str, file: Option<&GasFile>, context: &mut Context) -> Result<f64> {
    let molecule = file.map(|file| file.molecule(name)).transpose()?.flatten();
    if let Some(molecule) = &molecule {
        if molecule.has_internal_energy {
            context.warn(
                entry,
                format!("({name}) has internal degrees of freedom, but is treated as monatomic"),
            );
        }
        if molecule.is_charged {
            context.warn(
                entry,
                format!("({name}) is charged, but is treated as neutral"),
            );
        }
    }
    let given = entry.optional("mass", |node| node.number(MASS))?;
    if let Some(mass) = given.or(molecule.map(|molecule| molecule.mass)) {
        return Ok(mass);
    }
    let builtin = noble::find(name).ok_or_else(|| undefined(entry, name, "mass", file))?;
    if file.is_some() {
        context.warn(
            entry,
            format!("({name}) is not in the species file, so it has the built-in mass"),
        );
    }
    Ok(builtin.mass)
}

fn undefined(entry: &Node, name: &str, field: &str, file: Option<&GasFile>) -> InputError {
    let (source, known) = match file {
        Some(file) => ("in the gas file", file.names()),
        None => ("built in", noble::ALL.iter().map(|gas| gas.name).collect()),
    };
    let message = format!(
        "unknown species {}: it is not {source}, and has no `{field}`",
        quote(name)
    );
    let hint = format!(
        "give its `{field}`, or change the name: {}",
        suggest(name, &known)
    );
    entry.nearest("name").place.error(message).with_hint(hint)
}

/// The entries of `gas.pairs` by their species, the lower index first.
fn pair_entries<'a>(
    gas: &'a Node,
    species: &[Species],
) -> Result<HashMap<(usize, usize), &'a Node>> {
    let mut entries = HashMap::new();
    let list = gas.optional("pairs", |node| node.list(MAX_SPECIES * MAX_SPECIES))?;
    for entry in list.unwrap_or_default() {
        entry.allow(&["species", "diameter", "omega", "alpha", "t_ref"])?;
        let [first, second] = entry.require("species")?.tuple("(\"Ar\", \"Kr\")")?;
        let (i, j) = (first.species(species)?, second.species(species)?);
        if entries.insert((i.min(j), i.max(j)), entry).is_some() {
            let (first, second) = (quote(&species[i].name), quote(&species[j].name));
            return Err(entry
                .place
                .error(format!("duplicate pair of {first} and {second}")));
        }
    }
    Ok(entries)
}

/// Every source of collision parameters.
struct Table<'a> {
    node: &'a Node,
    model: Model,
    entries: &'a [Node],
    species: &'a [Species],
    vss_file: Option<GasFile>,
    pair_entries: HashMap<(usize, usize), &'a Node>,
}

impl Table<'_> {
    fn fill(&self, context: &mut Context) -> Result<Vec<Vec<Pair>>> {
        let count = self.species.len();
        let like = (0..count)
            .map(|i| self.like(i, context))
            .collect::<Result<Vec<_>>>()?;
        let mut pairs: Vec<_> = like
            .iter()
            .map(|&values| vec![pair(values, Vec::new()); count])
            .collect();
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let given = self.given(i, j, context)?;
            let values =
                std::array::from_fn(|k| given[k].unwrap_or(0.5 * (like[i][k] + like[j][k])));
            let averaged = PARAMETERS
                .iter()
                .zip(given)
                .filter(|(_, value)| value.is_none());
            pairs[i][j] = pair(
                values,
                averaged.map(|((name, _), _)| name.to_string()).collect(),
            );
            pairs[j][i] = pairs[i][j].clone();
        }
        Ok(pairs)
    }

    fn like(&self, i: usize, context: &mut Context) -> Result<[f64; 4]> {
        let (entry, name) = (&self.entries[i], &self.species[i].name);
        let builtin = noble::find(name);
        let given = self.given(i, i, context)?;
        let [_, _, t_ref, _] = given;
        let diameter = builtin.map(|gas| match self.model {
            Model::HardSphere => gas.hard_sphere_diameter(t_ref.unwrap_or(noble::T_REF)),
            Model::Vhs => gas.vhs_diameter,
            Model::Vss => gas.vss_diameter,
        });
        let defaults = [
            diameter,
            builtin.map(|gas| gas.omega),
            Some(noble::T_REF),
            builtin.map(|gas| gas.alpha),
        ];
        let mut values = [0.0; 4];
        for (k, (field, _)) in PARAMETERS.iter().enumerate() {
            values[k] = given[k]
                .or(defaults[k])
                .ok_or_else(|| undefined(entry, name, field, self.vss_file.as_ref()))?;
        }
        if self.vss_file.is_some() && given[0].is_none() {
            context.warn(
                entry,
                format!("({name}) is not in the VSS file, so it has built-in parameters"),
            );
        }
        Ok(values)
    }

    /// What the model, the case and the VSS file say of the pair `i ≤ j`.
    fn given(&self, i: usize, j: usize, context: &mut Context) -> Result<Parameters> {
        let (first, second) = (&self.species[i].name, &self.species[j].name);
        let from_file = self
            .vss_file
            .as_ref()
            .map(|file| file.parameters(first, second));
        let mut values = from_file.transpose()?.flatten().unwrap_or_default();
        let entries = [
            self.entries.get(i).filter(|_| i == j),
            self.pair_entries.get(&(i, j)).copied(),
        ];
        for (value, (field, bounds)) in values.iter_mut().zip(PARAMETERS) {
            let mut nodes = entries
                .iter()
                .flatten()
                .filter_map(|entry| entry.get(field));
            let node = nodes.next();
            if let Some(again) = nodes.next() {
                return Err(again.error(format!(
                    "is also given in the entry of {} in `gas.species`",
                    quote(first)
                )));
            }
            if let Some(node) = node {
                *value = Some(node.number(bounds)?);
            }
            if let Some(fixed) = fixed_by(self.model, field)
                && let Some(ignored) = value.replace(fixed).filter(|&given| given != fixed)
            {
                let model = self.model;
                context.warn(
                    node.unwrap_or(self.node.nearest("vss_file")),
                    format!("gives {field} = {ignored} for {first}–{second}, but the model {model:?} uses {fixed}"),
                );
            }
        }
        Ok(values)
    }
}

fn fixed_by(model: Model, field: &str) -> Option<f64> {
    match (model, field) {
        (Model::HardSphere, "omega") => Some(0.5),
        (Model::HardSphere | Model::Vhs, "alpha") => Some(1.0),
        _ => None,
    }
}

fn pair([diameter, omega, t_ref, alpha]: [f64; 4], averaged: Vec<String>) -> Pair {
    Pair {
        diameter,
        omega,
        alpha,
        t_ref,
        averaged,
    }
}
