//! Chooses each pair's potential in the models `Real` and `LennardJones`.

use boltzmix_core::gas::{LennardJones, Model, Pair, vss};
use boltzmix_core::limits::{Bounds, DIAMETER, EPSILON};

use super::Entries;
use crate::error::{InputError, Result};
use crate::wording::quote;

/// The parameters of the 12-6 potential.
pub const PARAMETERS: [(&str, Bounds); 2] = [("sigma", DIAMETER), ("epsilon", EPSILON)];

pub struct Potentials<'a>(&'a Entries<'a>);

impl<'a> Potentials<'a> {
    pub fn new(entries: &'a Entries) -> Result<Self> {
        let fields = [
            &vss::PARAMETERS.map(|parameter| parameter.0)[..],
            &["vss_file"],
        ]
        .concat();
        entries.refuse(&fields, "Vss, Vhs or HardSphere")?;
        Ok(Self(entries))
    }

    /// The built-in potential, unless the model or a parameter asks for Lennard-Jones's.
    pub fn pair(&self, i: usize, j: usize) -> Result<Pair> {
        let (given, species) = (self.given(i, j)?, self.0.species);
        let is_plain = [given, self.given(i, i)?, self.given(j, j)?] == [[None; 2]; 3];
        if let (Model::Real, true, Some(first), Some(second)) = (
            self.0.model,
            is_plain,
            species[i].noble(),
            species[j].noble(),
        ) {
            return Ok(Pair::real(first.element, second.element));
        }
        let mut averaged = Vec::new();
        let mut value = |k: usize, mean: fn(f64, f64) -> f64| match given[k] {
            Some(value) => Ok(value),
            None => {
                averaged.extend((i != j).then(|| PARAMETERS[k].0.to_owned()));
                let like = |s: usize| self.like(s, k)?.ok_or_else(|| self.undefined(s, k, [i, j]));
                Ok(mean(like(i)?, like(j)?))
            }
        };
        Ok(Pair::LennardJones(LennardJones {
            sigma: value(0, f64::midpoint)?,
            epsilon: value(1, |a, b| (a * b).sqrt())?,
            averaged,
        }))
    }

    fn given(&self, i: usize, j: usize) -> Result<[Option<f64>; 2]> {
        let [sigma, epsilon] = PARAMETERS.map(|(field, bounds)| {
            let node = self.0.field(i, j, field)?;
            node.map(|node| node.number(bounds)).transpose()
        });
        Ok([sigma?, epsilon?])
    }

    fn like(&self, i: usize, parameter: usize) -> Result<Option<f64>> {
        let built_in = self.0.species[i]
            .noble()
            .map(|gas| [gas.sigma, gas.epsilon][parameter]);
        Ok(self.given(i, i)?[parameter].or(built_in))
    }

    fn undefined(&self, species: usize, parameter: usize, pair: [usize; 2]) -> InputError {
        let [name, first, second] =
            [species, pair[0], pair[1]].map(|s| quote(&self.0.species[s].name));
        let message = format!(
            "there is no potential between {first} and {second}: {name} is not built in, and has no `{}`",
            PARAMETERS[parameter].0
        );
        let hint = "give it `sigma` and `epsilon`, or the `element` that it is an isotope of; or give the pair a `potential_file`";
        self.0.own[species]
            .nearest("name")
            .place
            .error(message)
            .with_hint(hint)
    }
}
