//! Reads the parameters of hard and soft spheres.

use std::collections::HashMap;

use boltzmix_core::gas::Pair;
use boltzmix_core::gas::vss::{self, Given, PARAMETERS, Vss};

use super::{Context, Entries, potentials, undefined};
use crate::error::Result;
use crate::sparta::GasFile;

/// Every source of them.
pub struct Spheres<'a> {
    entries: &'a Entries<'a>,
    file: Option<GasFile>,
    /// What the model, the case and the VSS file say of each pair `i ≤ j`.
    given: HashMap<(usize, usize), Given>,
}

impl<'a> Spheres<'a> {
    pub fn new(entries: &'a Entries, file: Option<GasFile>, context: &mut Context) -> Result<Self> {
        entries.refuse(
            &potentials::PARAMETERS.map(|parameter| parameter.0),
            "LennardJones",
        )?;
        let mut spheres = Self {
            entries,
            file,
            given: HashMap::new(),
        };
        for (i, j) in entries.indices() {
            let given = spheres.read(i, j, context)?;
            if i == j && spheres.file.is_some() && given[0].is_none() {
                let name = &entries.species[i].name;
                context.warn(
                    &entries.own[i],
                    format!("({name}) is not in the VSS file, so it has built-in parameters"),
                );
            }
            spheres.given.insert((i, j), given);
        }
        Ok(spheres)
    }

    /// What an unlike pair is not given is the mean of its two species' values.
    pub fn pair(&self, i: usize, j: usize) -> Result<Pair> {
        let (mut values, mut averaged) = ([0.0; 4], Vec::new());
        for (k, (field, _)) in PARAMETERS.into_iter().enumerate() {
            values[k] = match self.given[&(i, j)][k] {
                Some(value) => value,
                None => {
                    averaged.extend((i != j).then(|| field.to_owned()));
                    0.5 * (self.like(i, k)? + self.like(j, k)?)
                }
            };
        }
        Ok(Pair::Vss(Vss::new(values, averaged)))
    }

    fn like(&self, i: usize, parameter: usize) -> Result<f64> {
        let (species, given) = (&self.entries.species[i], self.given[&(i, i)]);
        let default = vss::defaults(self.entries.model, species.noble(), given)[parameter];
        given[parameter].or(default).ok_or_else(|| {
            let (entry, field) = (&self.entries.own[i], PARAMETERS[parameter].0);
            undefined(entry, &species.name, field, self.file.as_ref())
        })
    }

    fn read(&self, i: usize, j: usize, context: &mut Context) -> Result<Given> {
        let Entries {
            gas,
            model,
            species,
            ..
        } = *self.entries;
        let (first, second) = (&species[i].name, &species[j].name);
        if let (Some(file), None) = (&self.file, self.entries.field(i, j, "diameter")?) {
            file.check_diameter(first, second, species[i].mass.max(species[j].mass))?;
        }
        let from_file = self
            .file
            .as_ref()
            .map(|file| file.parameters(first, second));
        let mut values = from_file.transpose()?.flatten().unwrap_or_default();
        for (value, (field, bounds)) in values.iter_mut().zip(PARAMETERS) {
            let node = self.entries.field(i, j, field)?;
            if let Some(node) = node {
                *value = Some(node.number(bounds)?);
            }
            if let Some(fixed) = vss::fixed_by(model, field)
                && let Some(ignored) = value.replace(fixed).filter(|&given| given != fixed)
            {
                context.warn(
                    node.unwrap_or(gas.nearest("vss_file")),
                    format!("gives {field} = {ignored} for {first}–{second}, but the model {model:?} uses {fixed}"),
                );
            }
        }
        Ok(values)
    }
}
