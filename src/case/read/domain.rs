//! Reads `domain` and `initial`, each of which limits what the other may be.

use super::state::{self, StateReader};
use super::varying::Extent;
use super::{Context, boundary, plane};
use crate::case::error::Result;
use crate::case::text::Node;
use crate::case::{Boundary, Domain, GasState, Solve};
use crate::gas::Gas;
use crate::limits::{LENGTH, MACH};

/// The domain and the initial state.
pub type Section = (Domain, Vec<GasState>);

#[derive(Clone, Copy)]
enum Reader {
    Line(fn(&Node, &Node, &Gas, &Solve) -> Result<Section>),
    Plane(plane::GeometryReader),
}

const DOMAINS: &[(&str, Reader, &[&str])] = &[
    ("Homogeneous", Reader::Line(homogeneous), &[]),
    ("Slab", Reader::Line(slab), &["length", "left", "right"]),
    ("Shock", Reader::Line(shock), &["mach", "length"]),
    (
        "Rectangle",
        Reader::Plane(plane::rectangle),
        &["width", "height", "left", "right", "bottom", "top"],
    ),
    (
        "Annulus",
        Reader::Plane(plane::annulus),
        &["inner_radius", "outer_radius", "inner", "outer"],
    ),
    ("Disc", Reader::Plane(plane::disc), &["radius", "wall"]),
    (
        "Mesh",
        Reader::Plane(plane::mesh),
        &["file", "scale", "boundaries"],
    ),
];

pub fn read(root: &Node, gas: &Gas, solve: &Solve, context: &Context) -> Result<Section> {
    let (domain, initial) = (root.require("domain")?, root.require("initial")?);
    let reader = domain.variant(DOMAINS)?;
    initial.allow(state::FIELDS)?;
    match reader {
        Reader::Line(read) => read(domain, initial, gas, solve),
        Reader::Plane(read) => plane::read(read(domain, context)?, domain, initial, gas, solve),
    }
}

fn homogeneous(node: &Node, initial: &Node, gas: &Gas, solve: &Solve) -> Result<Section> {
    if matches!(solve, Solve::Steady { .. }) {
        return Err(node
            .error("is Homogeneous, which needs a Transient solve: its steady state is just a Maxwellian")
            .with_hint("add solve: Transient(end: …), with a few collision times"));
    }
    let extent = Extent::Fixed("a homogeneous gas is the same everywhere");
    let reader = StateReader {
        gas,
        extent,
        length: None,
        initial: &[],
    };
    Ok((Domain::Homogeneous, reader.read(initial)?))
}

fn slab(node: &Node, initial: &Node, gas: &Gas, solve: &Solve) -> Result<Section> {
    let length = node.require("length")?.number(LENGTH)?;
    let reader = StateReader {
        gas,
        extent: Extent::Space(length),
        length: Some(length),
        initial: &[],
    };
    let initial = reader.read(initial)?;
    let reader = StateReader {
        extent: Extent::of_boundary(solve, None),
        initial: &initial,
        ..reader
    };
    let end = |side| boundary::read(node.require(side)?, reader, &[]);
    let (left, right) = (end("left")?, end("right")?);
    let periodic = [&left, &right].map(|end| matches!(end, Boundary::Periodic));
    if periodic[0] != periodic[1] {
        let side = node.nearest(if periodic[0] { "left" } else { "right" });
        return Err(side
            .error("is Periodic, but the other end is not")
            .with_hint("make both ends Periodic, or neither"));
    }
    Ok((
        Domain::Slab {
            length,
            left,
            right,
        },
        initial,
    ))
}

fn shock(node: &Node, initial: &Node, gas: &Gas, _: &Solve) -> Result<Section> {
    let field = node.require("mach")?;
    let supersonic = "a shock needs a supersonic upstream gas: a Mach number above 1";
    let mach = field
        .number(MACH)
        .map_err(|error| error.with_hint(supersonic))?;
    if mach == 1.0 {
        return Err(field.error("must be above 1").with_hint(supersonic));
    }
    let length = node.require("length")?.number(LENGTH)?;
    if let Some(velocity) = initial.get("velocity") {
        return Err(velocity
            .error("cannot be given for a shock")
            .with_hint("`mach` sets the upstream velocity"));
    }
    let extent = Extent::Fixed("the initial state of a shock is its uniform upstream gas");
    let upstream = StateReader {
        gas,
        extent,
        length: Some(length),
        initial: &[],
    }
    .read(initial)?;
    if upstream
        .iter()
        .any(|state| state.temperature != upstream[0].temperature)
    {
        return Err(initial
            .nearest("temperature")
            .error("must be the same for all species")
            .with_hint("the gas upstream of a shock is in equilibrium"));
    }
    Ok((Domain::Shock { mach, length }, upstream))
}
