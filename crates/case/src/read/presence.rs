//! Checks that a case has gas to solve for.

use boltzmix_core::limits::{MIN_PEAK_DENSITY, MIN_TRACE_FRACTION};

use super::Context;
use super::plane::Places;
use super::varying::Extent;
use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, quote};
use crate::{Boundary, Case, GasState, Solve, WallState};

pub fn check(case: &Case, root: &Node, context: &mut Context) -> Result<()> {
    let (ends, region) = (case.domain.boundaries(), case.domain.region());
    let places = (case.domain.geometry()).map(|geometry| Places::of(geometry, &region));
    let inside = (places.as_ref()).map_or(Extent::Space(region.length), |places| {
        Extent::Area(&places.inside)
    });
    let supplied = |i: usize| {
        let peaks = ends.iter().enumerate().map(|(index, end)| match end {
            Boundary::Inflow(states) => {
                let along = places.as_ref().map(|places| &places.along[index][..]);
                peak(&states[i], Extent::of_boundary(&case.solve, along))
            }
            _ => 0.0,
        });
        peaks.fold(0.0, f64::max)
    };
    let states = case.initial.iter().enumerate();
    let peaks: Vec<_> = states
        .map(|(i, state)| peak(state, inside).max(supplied(i)))
        .collect();
    let densest = peaks.iter().copied().fold(0.0, f64::max);

    let node = root.nearest("initial.density");
    if densest == 0.0 {
        return Err(node.error("is zero and nothing flows in: there is no gas anywhere"));
    }
    if densest < MIN_PEAK_DENSITY {
        let (found, least) = (number(densest), number(MIN_PEAK_DENSITY));
        return Err(node
            .error(format!(
                "reaches only {found} molecules per m³, below the limit of {least}"
            ))
            .with_hint("`density` is a number density: 1 Pa at 273 K is 2.65e20 1/m³"));
    }
    for (species, &peak) in case.gas.species.iter().zip(&peaks) {
        let name = quote(&species.name);
        if peak == 0.0 {
            context.warn(node, format!("has no {name}, and none flows in"));
        } else if peak < MIN_TRACE_FRACTION * densest {
            let least = number(MIN_TRACE_FRACTION);
            return Err(node.error(format!(
                "gives {name} a mole fraction below the limit of {least}"
            )));
        }
    }

    let is_open = ends.iter().any(|end| end.is_open());
    let is_steady = matches!(case.solve, Solve::Steady { .. });
    if is_steady && is_open && (0..peaks.len()).all(|i| supplied(i) == 0.0) {
        let complaint = match ends
            .iter()
            .any(|end| end.walls().iter().any(WallState::sticks))
        {
            true => {
                "has a wall with `sticking` and no inflow, so no steady state keeps what sticks"
            }
            false => "lets gas out and none in, so its steady state has no gas",
        };
        return Err(root
            .nearest("domain")
            .error(complaint)
            .with_hint("add an Inflow, or follow the emptying with solve: Transient(end: …)"));
    }
    Ok(())
}

fn peak(state: &GasState, extent: Extent) -> f64 {
    extent
        .sample(&state.density)
        .map(|(_, density)| density)
        .fold(0.0, f64::max)
}
