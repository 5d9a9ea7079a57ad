//! Reads `domain` and `initial`, each of which limits what the other may be.

use super::state::{self, StateReader};
use super::varying::Extent;
use crate::case::error::Result;
use crate::case::text::Node;
use crate::case::{Boundary, Domain, Formula, GasState, Solve, WallState};
use crate::gas::Gas;
use crate::limits::{FRACTION, LENGTH, MACH};

type Section = (Domain, Vec<GasState>);
type DomainReader = fn(&Node, &Node, &Gas, &Solve) -> Result<Section>;
type BoundaryReader = fn(&Node, StateReader) -> Result<Boundary>;

const DOMAINS: &[(&str, DomainReader, &[&str])] = &[
    ("Homogeneous", homogeneous, &[]),
    ("Slab", slab, &["length", "left", "right"]),
    ("Shock", shock, &["mach", "length"]),
];

const BOUNDARIES: &[(&str, BoundaryReader, &[&str])] = &[
    ("Wall", wall, &["temperature", "velocity", "accommodation"]),
    (
        "Inflow",
        |node, reader| reader.read(node).map(Boundary::Inflow),
        state::FIELDS,
    ),
    ("Vacuum", |_, _| Ok(Boundary::Vacuum), &[]),
    ("Specular", |_, _| Ok(Boundary::Specular), &[]),
    ("Periodic", |_, _| Ok(Boundary::Periodic), &[]),
];

pub fn read(root: &Node, gas: &Gas, solve: &Solve) -> Result<Section> {
    let (domain, initial) = (root.require("domain")?, root.require("initial")?);
    let read_domain = domain.variant(DOMAINS)?;
    initial.allow(state::FIELDS)?;
    read_domain(domain, initial, gas, solve)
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
        extent: Extent::of_boundary(solve),
        initial: &initial,
        ..reader
    };
    let boundary = |side| {
        let node = node.require(side)?;
        node.variant(BOUNDARIES)?(node, reader)
    };
    let (left, right) = (boundary("left")?, boundary("right")?);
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

fn wall(node: &Node, reader: StateReader) -> Result<Boundary> {
    let (species, extent) = (&reader.gas.species, reader.extent);
    let temperatures = reader.temperatures(node, |_| true)?;
    let velocities = node.by_species("velocity", species, |node| {
        tangential_velocity(node, extent)
    })?;
    let accommodations = node.by_species("accommodation", species, |node| {
        node.formula(FRACTION, extent)
    })?;
    let states = temperatures.into_iter().zip(velocities).zip(accommodations);
    let states = states.map(|((temperature, velocity), accommodation)| WallState {
        temperature,
        velocity: velocity.unwrap_or_else(state::at_rest),
        accommodation: accommodation.unwrap_or(Formula::constant(1.0)),
    });
    Ok(Boundary::Wall(states.collect()))
}

fn tangential_velocity(node: &Node, extent: Extent) -> Result<[Formula; 3]> {
    let velocity = node.velocity(extent)?;
    if velocity[0] != Formula::constant(0.0) {
        return Err(node
            .error("has a component normal to the wall: the first (x) must be 0")
            .with_hint(
                "a wall slides in y and z, as in (0, 50, 0); for gas that comes in, use Inflow",
            ));
    }
    Ok(velocity)
}
