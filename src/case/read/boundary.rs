//! Reads the condition on one boundary.

use super::state::{self, StateReader};
use super::varying::Extent;
use crate::case::error::Result;
use crate::case::text::Node;
use crate::case::wording::number;
use crate::case::{Boundary, Formula, WallState};
use crate::limits::FRACTION;
use crate::math::largest;
use crate::space::{Site, dot, norm};

/// The share of a wall's greatest speed that may lie across it, and is dropped: that of a direction
/// given to three digits, or of a curve that a mesh only approaches.
const ACROSS: f64 = 5e-3;

type Reader = fn(&Node, StateReader, &[Site]) -> Result<Boundary>;

const KINDS: &[(&str, Reader, &[&str])] = &[
    ("Wall", wall, &["temperature", "velocity", "accommodation"]),
    (
        "Inflow",
        |node, reader, _| reader.read(node).map(Boundary::Inflow),
        state::FIELDS,
    ),
    ("Vacuum", |_, _, _| Ok(Boundary::Vacuum), &[]),
    ("Specular", |_, _, _| Ok(Boundary::Specular), &[]),
    ("Periodic", |_, _, _| Ok(Boundary::Periodic), &[]),
];

/// The condition on a boundary with these `sites`, in metres. The end of a slab has none.
pub fn read(node: &Node, reader: StateReader, sites: &[Site]) -> Result<Boundary> {
    node.variant(KINDS)?(node, reader, sites)
}

fn wall(node: &Node, reader: StateReader, sites: &[Site]) -> Result<Boundary> {
    let (species, extent) = (&reader.gas.species, reader.extent);
    let temperatures = reader.temperatures(node, |_| true)?;
    let velocities = node.by_species("velocity", species, |node| {
        tangential_velocity(node, extent, sites)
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

fn tangential_velocity(node: &Node, extent: Extent, sites: &[Site]) -> Result<[Formula; 3]> {
    let velocity = node.velocity(extent)?;
    if sites.is_empty() && velocity[0] != Formula::constant(0.0) {
        return Err(node
            .error("has a component normal to the wall: the first (x) must be 0")
            .with_hint(
                "a wall slides in y and z, as in (0, 50, 0); for gas that comes in, use Inflow",
            ));
    }
    let times = velocity[..2].iter().map(|part| extent.times(part));
    for time in times.max_by_key(Vec::len).unwrap_or_default() {
        let in_plane = |site: &Site| [0, 1].map(|axis| velocity[axis].at(site.place, time));
        let across = |site: &Site| dot(in_plane(site), site.normal).abs();
        let fastest = largest(sites.iter().map(|site| norm(in_plane(site))));
        if let Some(site) = sites.iter().find(|site| across(site) > ACROSS * fastest) {
            let [x, y, speed] = [site.place[0], site.place[1], across(site)].map(number);
            return Err(node
                .error(format!("is not tangential: at x = {x} m, y = {y} m, {speed} m/s of it is normal to the wall"))
                .with_hint("a wall slides along itself, and a circle about the origin turns with (\"-1e5*y\", \"1e5*x\", 0); for gas that comes in, use Inflow"));
        }
    }
    Ok(velocity)
}
