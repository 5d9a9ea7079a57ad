//! Reads `acceleration` and `gradients`.

use boltzmix_core::gas::Gas;
use boltzmix_core::limits::{
    ACCELERATION, FRACTION_GRADIENT, PRESSURE_GRADIENT, TEMPERATURE_GRADIENT,
};

use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, quote};
use crate::{Boundary, Domain, GasState, Gradients};

/// How far from zero the sum of rounded gradients of all mole fractions may be, over their sizes.
const SLACK: f64 = 1e-3;

/// One for each species, or none if all are zero.
pub fn acceleration(root: &Node, gas: &Gas, domain: &Domain) -> Result<Vec<[f64; 3]>> {
    let given = root.by_species("acceleration", &gas.species, |node| {
        let [x, y, z] = (node.tuple("(0, 2e7, 0)")?.each_ref()).map(|own| own.number(ACCELERATION));
        Ok([x?, y?, z?])
    })?;
    let all: Vec<[f64; 3]> = given.into_iter().map(Option::unwrap_or_default).collect();
    match domain {
        _ if all.iter().all(|own| *own == [0.0; 3]) => Ok(Vec::new()),
        Domain::Shock { .. } => Err(root
            .nearest("acceleration")
            .error("cannot act on a shock, whose two sides are uniform")
            .with_hint("use a Slab between two Inflow boundaries")),
        _ => Ok(all),
    }
}

pub fn gradients(
    node: &Node,
    gas: &Gas,
    domain: &Domain,
    initial: &[GasState],
) -> Result<Gradients> {
    node.allow(&["pressure", "temperature", "fractions"])?;
    let boundaries = domain.boundaries();
    if !boundaries
        .iter()
        .any(|boundary| matches!(boundary, Boundary::Wall(_)))
    {
        return Err(node
            .error("needs the section of a channel, but the domain has no Wall")
            .with_hint(
                "the channel runs along y through a Slab, and along z through a plane region",
            ));
    }
    if boundaries.iter().any(|boundary| boundary.is_open()) {
        return Err(node
            .error("needs the closed section of a channel, but gas leaves this domain")
            .with_hint("the channel runs along y through a Slab, and along z through a plane region; it has no Inflow, Vacuum or sticking"));
    }
    let slope = |key, bounds| node.optional(key, |node| node.number(bounds));
    Ok(Gradients {
        pressure: slope("pressure", PRESSURE_GRADIENT)?.unwrap_or(0.0),
        temperature: slope("temperature", TEMPERATURE_GRADIENT)?.unwrap_or(0.0),
        fractions: fractions(
            node,
            gas,
            &domain
                .region()
                .mean_of_each(initial, |state, place| state.density.at(place, 0.0)),
        )?,
    })
}

/// The species that are left out make up the sum of zero, in proportion to their `densities`.
fn fractions(gradients: &Node, gas: &Gas, densities: &[f64]) -> Result<Vec<f64>> {
    let Some(node) = gradients.get("fractions") else {
        return Ok(vec![0.0; densities.len()]);
    };
    if !node.is_map() {
        let name = &gas.species[0].name;
        return Err(node.mismatch(&format!("a map by species, as in {{{name:?}: 1.5}}")));
    }
    let given = gradients.by_species("fractions", &gas.species, |own| {
        own.number(FRACTION_GRADIENT)
    })?;
    let each = || given.iter().zip(densities);
    let is_absent = |(slope, &density): (&Option<f64>, &f64)| {
        density == 0.0 && slope.is_some_and(|own| own != 0.0)
    };
    if let Some(s) = each().position(is_absent) {
        let name = quote(&gas.species[s].name);
        return Err(node.error(format!(
            "gives {name} a gradient, but `initial` has none of it"
        )));
    }
    let sum: f64 = given.iter().flatten().sum();
    let mut weights: Vec<f64> = each().map(|(slope, &n)| slope.map_or(n, |_| 0.0)).collect();
    if weights.iter().all(|&weight| weight == 0.0) {
        weights = given
            .iter()
            .map(|slope| slope.map_or(0.0, f64::abs))
            .collect();
        if sum.abs() > SLACK * weights.iter().sum::<f64>() {
            return Err(node
                .error(format!(
                    "must sum to 0, as the fractions sum to 1, but sum to {}",
                    number(sum)
                ))
                .with_hint("in a mixture, leave one species out: it makes up the rest"));
        }
    }
    let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let slopes = given.iter().zip(weights);
    Ok(slopes
        .map(|(slope, weight)| slope.unwrap_or(0.0) - sum * (weight / total))
        .collect())
}
