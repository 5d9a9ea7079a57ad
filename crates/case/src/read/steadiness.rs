//! Checks that a steady case has a steady state, and that its amount of gas can be held as asked.

use boltzmix_core::space::{Dimension, Region, Site};

use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, quote};
use crate::{Boundary, Case, Solve, SteadyMethod, WallState};

/// The share of the walls' heat that may be left over, as by numbers of four digits.
const IMBALANCE: f64 = 1e-3;

const IN_TIME: &str = "or follow it with solve: Transient(end: …)";

pub fn check(case: &Case, root: &Node) -> Result<()> {
    let Solve::Steady { method, .. } = case.solve else {
        return Ok(());
    };
    let boundaries = case.domain.boundaries();
    let is_open = boundaries.iter().any(|boundary| boundary.is_open());
    if case.holds_pressure() && (is_open || boundaries.is_empty()) {
        return Err(root
            .nearest("solve.hold")
            .error("needs a closed domain, but here the boundaries set the amount of gas")
            .with_hint("remove it"));
    }
    if case.holds_pressure() && method == SteadyMethod::March {
        return Err(root
            .nearest("solve.hold")
            .error("needs sweeps, since a march keeps every molecule")
            .with_hint("remove method: March"));
    }
    if is_open || !(case.is_pushed() || case.has_heated_wall()) {
        return Ok(());
    }

    let region = case.domain.region();
    let parts = case.free_and_opposed(&region);
    let does_work = parts.iter().any(|[free, _]| *free != [0.0; 3]);
    let mut walls = boundaries.iter().flat_map(|boundary| boundary.walls());
    if (does_work || case.gradients.is_some()) && !walls.any(WallState::has_friction) {
        return Err(root
            .nearest(if does_work {
                "acceleration"
            } else {
                "gradients"
            })
            .error("drives a flow that no wall holds back, so there is no steady state")
            .with_hint(format!("add a Wall that accommodates, {IN_TIME}")));
    }
    if boundaries.iter().any(|boundary| boundary.is_heat_sink()) {
        return Ok(());
    }
    let cool_it = format!("give a wall a `temperature`, {IN_TIME}");
    if does_work {
        return Err(root
            .nearest("acceleration")
            .error("does work on a gas that no wall cools, so it heats for ever and has no steady state")
            .with_hint(cool_it));
    }
    let complaint = sliding(case, &boundaries, &region).or_else(|| net_heat(&boundaries, &region));
    complaint.map_or(Ok(()), |complaint| {
        Err(root.nearest("domain").error(complaint).with_hint(cool_it))
    })
}

/// Walls do no work if they all move alike, along an axis on which nothing varies.
fn sliding(case: &Case, boundaries: &[&Boundary], region: &Region) -> Option<String> {
    let mut velocities = Vec::new();
    for site in &region.close_rim {
        let walls = boundaries[site.boundary].walls().iter();
        velocities.extend(walls.filter(|wall| wall.has_friction()).map(|wall| {
            let velocity =
                (wall.velocity.each_ref()).map(|part| part.at(region.metres(site.place), 0.0));
            (site.boundary, velocity)
        }));
    }
    let first = velocities.first()?.1;
    let is_shared = |own: &[f64; 3]| {
        *own == first
            && own[..region.dimension.axes()]
                .iter()
                .all(|&part| part == 0.0)
    };
    velocities.iter().find(|velocity| !is_shared(&velocity.1))?;
    let name = &case.domain.names()[velocities.iter().find(|velocity| velocity.1 != [0.0; 3])?.0];
    Some(format!(
        "has no steady state: the wall {} slides and does work, while every wall is insulated or has a given heat flux",
        quote(name)
    ))
}

fn net_heat(boundaries: &[&Boundary], region: &Region) -> Option<String> {
    let heat = |site: &Site| {
        let flux = boundaries[site.boundary]
            .heat_flux()?
            .at(region.metres(site.place), 0.0);
        Some(flux * site.area * region.length.powi(region.dimension.axes() as i32 - 1))
    };
    let heats = || region.close_rim.iter().filter_map(heat);
    let net: f64 = heats().sum();
    (net.abs() > IMBALANCE * heats().map(f64::abs).sum::<f64>()).then(|| {
        let unit = match region.dimension { Dimension::Point | Dimension::Line => "W/m²", Dimension::Plane => "W/m", };
        format!(
            "has no steady state: its walls give the gas {} {unit} in all, and none has a temperature to make up for that",
            number(net)
        )
    })
}
