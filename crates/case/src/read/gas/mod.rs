//! Reads `gas`. A value in the case wins over one in a gas file, which wins over a built-in one.

mod potentials;
mod spheres;

use std::collections::HashMap;

use boltzmix_core::gas::noble::{self, Element};
use boltzmix_core::gas::{Gas, Kernel, Model, Pair, Species, molecular, vss};
use boltzmix_core::limits::{
    MASS, MAX_DATA_BYTES, MAX_DATABASE_BYTES, MAX_NAME_CHARS, MAX_SPECIES,
};
use boltzmix_core::math::by_pair;

use self::potentials::Potentials;
use self::spheres::Spheres;
use super::Context;
use crate::error::{InputError, Result};
use crate::potential;
use crate::sparta::GasFile;
use crate::text::Node;
use crate::wording::{quote, suggest};

const MODELS: &[(&str, Model, &[&str])] = &[
    ("Real", Model::Real, &[]),
    ("LennardJones", Model::LennardJones, &[]),
    ("HardSphere", Model::HardSphere, &[]),
    ("Vhs", Model::Vhs, &[]),
    ("Vss", Model::Vss, &[]),
];

/// A program's `kernel(i, j, |g|, cos χ)`.
pub type KernelFunction<'a> = &'a dyn Fn(usize, usize, f64, f64) -> f64;

/// The entries of `gas` that speak of collisions.
struct Entries<'a> {
    gas: &'a Node,
    model: Model,
    species: &'a [Species],
    /// Those of `gas.species`.
    own: &'a [Node],
    /// Those of `gas.pairs` by their species, the lower index first.
    pairs: HashMap<(usize, usize), &'a Node>,
}

pub fn read(node: &Node, kernel: Option<KernelFunction>, context: &mut Context) -> Result<Gas> {
    let mut fields = vec!["name", "element", "mass"];
    let model = if kernel.is_some() {
        node.allow(&["species", "species_file"]).map_err(|error| {
            error.with_hint("with a kernel of your own, `gas` only lists the species")
        })?;
        Model::Custom
    } else {
        node.allow(&["model", "species", "pairs", "species_file", "vss_file"])?;
        fields.extend(collision_fields());
        (node.optional("model", |node| node.variant(MODELS))?).unwrap_or(Model::Real)
    };
    let open = |key| {
        node.optional(key, |name| {
            GasFile::new(context.open(name, MAX_DATABASE_BYTES)?)
        })
    };
    let (species_file, vss_file) = (open("species_file")?, open("vss_file")?);

    let list = node.require("species")?;
    let own = list.list(MAX_SPECIES)?;
    if own.is_empty() {
        return Err(list.error("needs at least one species, as in [(name: \"Ar\")]"));
    }
    let mut species = Vec::new();
    for entry in own {
        entry.allow(&fields)?;
        let name = name(entry.require("name")?, &species)?;
        let element = entry.optional("element", element)?;
        let mass = mass(entry, &name, element, species_file.as_ref(), context)?;
        species.push(Species {
            name,
            mass,
            element,
        });
    }

    let entries = Entries {
        gas: node,
        model,
        species: &species,
        own,
        pairs: pair_entries(node, &species)?,
    };
    let pairs = match (kernel, model) {
        (Some(kernel), _) => entries.fill(|i, j| entries.of_kernel(kernel, i, j))?,
        (None, Model::Real | Model::LennardJones) => {
            let potentials = Potentials::new(&entries)?;
            entries.fill_unless_tabulated(context, |i, j| potentials.pair(i, j))?
        }
        (None, _) => {
            let spheres = Spheres::new(&entries, vss_file, context)?;
            entries.fill_unless_tabulated(context, |i, j| spheres.pair(i, j))?
        }
    };
    Ok(Gas {
        model,
        species,
        pairs,
    })
}

/// The fields that describe a pair, in its entry or, for like molecules, in the species'.
fn collision_fields() -> impl Iterator<Item = &'static str> {
    let parameters = vss::PARAMETERS.into_iter().chain(potentials::PARAMETERS);
    parameters
        .map(|parameter| parameter.0)
        .chain(["potential_file"])
}

impl Entries<'_> {
    /// Each pair `i ≤ j`, the like ones first.
    fn indices(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let count = self.species.len();
        let unlike = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
        (0..count).map(|i| (i, i)).chain(unlike)
    }

    /// The node that gives a field of the pair `i ≤ j`.
    fn field(&self, i: usize, j: usize, field: &str) -> Result<Option<&Node>> {
        let entries = [
            self.own.get(i).filter(|_| i == j),
            self.pairs.get(&(i, j)).copied(),
        ];
        let mut nodes = entries
            .into_iter()
            .flatten()
            .filter_map(|entry| entry.get(field));
        match (nodes.next(), nodes.next()) {
            (_, Some(again)) => Err(again.error(format!(
                "is also given in the entry of {} in `gas.species`",
                quote(&self.species[i].name)
            ))),
            (node, None) => Ok(node),
        }
    }

    /// Refuses the parameters of other `models`, which would be ignored.
    fn refuse(&self, fields: &[&str], models: &str) -> Result<()> {
        let entries = self.own.iter().chain(
            self.indices()
                .filter_map(|pair| self.pairs.get(&pair).copied()),
        );
        let mut nodes = (entries.chain([self.gas]))
            .flat_map(|entry| fields.iter().filter_map(|field| entry.get(field)));
        match nodes.next() {
            Some(node) => Err(node
                .error(format!("has no meaning in the model {:?}", self.model))
                .with_hint(format!("leave it out, or set `gas.model` to {models}"))),
            None => Ok(()),
        }
    }

    /// The symmetric table of what `pair` gives for `i ≤ j`.
    fn fill(&self, mut pair: impl FnMut(usize, usize) -> Result<Pair>) -> Result<Vec<Vec<Pair>>> {
        let pairs: HashMap<_, _> = (self.indices())
            .map(|(i, j)| Ok(((i, j), pair(i, j)?)))
            .collect::<Result<_>>()?;
        Ok(by_pair(self.species.len(), |i, j| {
            pairs[&(i.min(j), i.max(j))].clone()
        }))
    }

    /// The same, but a pair's own table takes the place of the model.
    fn fill_unless_tabulated(
        &self,
        context: &mut Context,
        pair: impl Fn(usize, usize) -> Result<Pair>,
    ) -> Result<Vec<Vec<Pair>>> {
        // Pairs that name one file share its table.
        let mut tables: HashMap<(&str, bool), Pair> = HashMap::new();
        self.fill(|i, j| {
            let Some(file) = self.field(i, j, "potential_file")? else {
                return pair(i, j);
            };
            // Those of like molecules still go into the means of unlike pairs.
            for field in collision_fields().filter(|&field| field != "potential_file") {
                if let Some(node) = self
                    .field(i, j, field)?
                    .filter(|_| i != j || self.species.len() == 1)
                {
                    return Err(node
                        .error("cannot go with `potential_file`")
                        .with_hint("keep one"));
                }
            }
            let key = (file.text()?, file.place.is_setting());
            if let Some(pair) = tables.get(&key) {
                return Ok(pair.clone());
            }
            let start = context.open(file, MAX_DATA_BYTES)?;
            let pair = Pair::tabulated(potential::parse(key.0, &start, &mut context.warnings)?);
            tables.insert(key, pair.clone());
            Ok(pair)
        })
    }

    fn of_kernel(&self, kernel: KernelFunction, i: usize, j: usize) -> Result<Pair> {
        let (first, second) = (&self.species[i], &self.species[j]);
        let table = Kernel::new(first.reduced_mass(second), |speed, cos| {
            kernel(i, j, speed, cos)
        });
        table
            .map(|table| Pair::Custom(table.into()))
            .map_err(|complaint| {
                let (first, second) = (quote(&first.name), quote(&second.name));
                InputError::new(
                    None,
                    format!("the kernel between {first} and {second} {complaint}"),
                )
            })
    }
}

fn element(node: &Node) -> Result<Element> {
    let variants: Vec<_> = (noble::ALL.iter())
        .map(|gas| (gas.name, gas.element, &[][..]))
        .collect();
    node.variant(&variants).map_err(|error| match node.word() {
        Some(name) if molecular::is_molecular(name) => not_modelled(node, name),
        _ => error,
    })
}

fn name(node: &Node, earlier: &[Species]) -> Result<String> {
    let name = noble::canonical(node.label(MAX_NAME_CHARS)?);
    if name.is_empty() || name.trim() != name {
        return Err(node.error("must not be empty, nor start or end with a space"));
    }
    if earlier.iter().any(|species| species.name == name) {
        let hint = "to tag two parts of one gas, give each its own name and the same `element` or parameters";
        return Err(node
            .place
            .error(format!("duplicate species {}", quote(name)))
            .with_hint(hint));
    }
    Ok(name.to_owned())
}

fn mass(
    entry: &Node,
    name: &str,
    element: Option<Element>,
    file: Option<&GasFile>,
    context: &mut Context,
) -> Result<f64> {
    let molecule = file.map(|file| file.molecule(name)).transpose()?.flatten();
    let has_internal_energy = match &molecule {
        Some(molecule) => molecule.has_internal_energy,
        None => molecular::is_molecular(name),
    };
    if has_internal_energy {
        let error = molecular::ERROR;
        context.warn(
            entry,
            format!("({name}) has internal degrees of freedom, which are not modelled; {error}"),
        );
    }
    if molecule.as_ref().is_some_and(|own| own.is_charged) {
        context.warn(
            entry,
            format!("({name}) is charged, but is treated as neutral"),
        );
    }
    let given = entry.optional("mass", |node| node.number(MASS))?;
    if let Some(mass) = given.or(molecule.map(|molecule| molecule.mass)) {
        return Ok(mass);
    }
    let builtin = (element.map(Element::data).or(noble::find(name)))
        .ok_or_else(|| undefined(entry, name, "mass", file))?;
    if file.is_some() {
        context.warn(
            entry,
            format!("({name}) is not in the species file, so it has the built-in mass"),
        );
    }
    Ok(builtin.mass)
}

fn not_modelled(node: &Node, name: &str) -> InputError {
    let (name, error) = (quote(name), molecular::ERROR);
    node.place
        .error(format!("{name} is a molecular gas, and those are not modelled: {error}"))
        .with_hint("to treat it as monatomic all the same, give its `mass` and its `sigma` and `epsilon`, or the parameters of `model: Vss`")
}

fn undefined(entry: &Node, name: &str, field: &str, file: Option<&GasFile>) -> InputError {
    if file.is_none() && field == "mass" && molecular::is_molecular(name) {
        return not_modelled(entry.nearest("name"), name);
    }
    let (source, known) = match file {
        Some(file) => ("in the gas file", file.names()),
        None => ("built in", noble::ALL.iter().map(|gas| gas.name).collect()),
    };
    let message = format!(
        "unknown species {}: it is not {source}, and has no `{field}`",
        quote(name)
    );
    let hint = match file {
        None if molecular::is_molecular(name) => format!("give its `{field}`"),
        _ => format!(
            "give its `{field}`, or change the name: {}",
            suggest(name, &known)
        ),
    };
    entry.nearest("name").place.error(message).with_hint(hint)
}

fn pair_entries<'a>(
    gas: &'a Node,
    species: &[Species],
) -> Result<HashMap<(usize, usize), &'a Node>> {
    let mut entries = HashMap::new();
    let list = gas.optional("pairs", |node| node.list(MAX_SPECIES * MAX_SPECIES))?;
    for entry in list.unwrap_or_default() {
        entry.allow(
            &["species"]
                .into_iter()
                .chain(collision_fields())
                .collect::<Vec<_>>(),
        )?;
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
