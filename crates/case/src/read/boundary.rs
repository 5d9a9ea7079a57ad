//! Reads the condition on one boundary.

use boltzmix_core::limits::{FRACTION, HEAT_FLUX, TANGENTIAL_ACCOMMODATION, TEMPERATURE};
use boltzmix_core::math::largest;
use boltzmix_core::space::{Point, dot, norm};

use super::state::{self, StateReader};
use super::varying::Extent;
use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, quote};
use crate::{Boundary, Formula, WallState};

/// The share of a wall's greatest speed that may lie across it, and is dropped: that of a direction
/// given to three digits, or of a curve that a mesh only approaches.
const ACROSS: f64 = 5e-3;

const WALL_FIELDS: &[&str] = &[
    "temperature",
    "velocity",
    "accommodation",
    "normal_accommodation",
    "tangential_accommodation",
    "sticking",
    "heat_flux",
];

/// A place on a boundary of a plane region, at which a wall must move along itself.
pub struct Station {
    /// In metres.
    pub place: Point,
    pub normal: Point,
    /// How steeply the true wall may run against a mesh's side here.
    pub slope: f64,
}

type Reader = fn(&Node, StateReader, &[Station]) -> Result<Boundary>;

const KINDS: &[(&str, Reader, &[&str])] = &[
    ("Wall", wall, WALL_FIELDS),
    (
        "Inflow",
        |node, reader, _| reader.read(node).map(Boundary::Inflow),
        state::FIELDS,
    ),
    ("Vacuum", |_, _, _| Ok(Boundary::Vacuum), &[]),
    ("Specular", |_, _, _| Ok(Boundary::Specular), &[]),
    ("Periodic", |_, _, _| Ok(Boundary::Periodic), &[]),
];

/// The condition on a boundary with these `stations`. The end of a slab has none.
pub fn read(node: &Node, reader: StateReader, stations: &[Station]) -> Result<Boundary> {
    node.variant(KINDS)?(node, reader, stations)
}

/// Checks the name and the fields of a condition, but not their values.
pub fn check_kind(node: &Node) -> Result<()> {
    node.variant(KINDS).map(drop)
}

/// Whether a condition is `Periodic`.
pub fn is_periodic(node: &Node) -> bool {
    node.variant(&[("Periodic", (), &[])]).is_ok()
}

fn wall(node: &Node, reader: StateReader, stations: &[Station]) -> Result<Boundary> {
    let (species, extent) = (&reader.gas.species, reader.extent);
    let heat_flux = heat_flux(node, extent)?;
    let temperatures = match heat_flux {
        // The survey guesses it.
        Some(_) => vec![Formula::constant(TEMPERATURE.min); species.len()],
        None => reader.temperatures(node, |_| true)?,
    };
    let velocities = node.by_species("velocity", species, |node| {
        tangential_velocity(node, extent, stations)
    })?;
    let shares = |key, bounds| node.by_species(key, species, |node| node.formula(bounds, extent));
    let maxwell = shares("accommodation", FRACTION)?;
    let normal = shares("normal_accommodation", FRACTION)?;
    let tangential = shares("tangential_accommodation", TANGENTIAL_ACCOMMODATION)?;
    let sticking = shares("sticking", FRACTION)?;

    let or_full = |share: &Option<Formula>| share.clone().unwrap_or(Formula::constant(1.0));
    let state = |s: usize| {
        let is_partial = normal[s].is_some() || tangential[s].is_some();
        if is_partial && maxwell[s].is_some() {
            return Err(node
                .nearest("accommodation")
                .error(format!("is Maxwell's law, but {} has that of Cercignani and Lampis too", quote(&species[s].name)))
                .with_hint("give either `accommodation`, or `normal_accommodation` and `tangential_accommodation`"));
        }
        Ok(WallState {
            temperature: temperatures[s].clone(),
            velocity: velocities[s].clone().unwrap_or_else(state::at_rest),
            accommodation: or_full(&maxwell[s]),
            cercignani_lampis: is_partial.then(|| [&normal[s], &tangential[s]].map(or_full)),
            sticking: sticking[s].clone(),
            heat_flux: heat_flux.clone(),
        })
    };
    let walls: Vec<WallState> = (0..species.len()).map(state).collect::<Result<_>>()?;
    let is_mirror = !walls.iter().any(WallState::sticks);
    if heat_flux.is_some_and(|flux| !(flux.is(0.0) && is_mirror))
        && !walls.iter().any(WallState::accommodates)
    {
        return Err(node
            .nearest("heat_flux")
            .error("cannot be met, since no molecule leaves the wall with any of its temperature")
            .with_hint("raise its accommodation above 0, or lower its sticking below 1"));
    }
    Ok(Boundary::Wall(walls))
}

fn heat_flux(wall: &Node, extent: Extent) -> Result<Option<Formula>> {
    wall.optional("heat_flux", |node| {
        if wall.get("temperature").is_some() {
            return Err(node
                .error("and `temperature` both set the wall's temperature")
                .with_hint("keep one"));
        }
        node.formula(HEAT_FLUX, extent)
    })
}

fn tangential_velocity(node: &Node, extent: Extent, stations: &[Station]) -> Result<[Formula; 3]> {
    let velocity = node.velocity(extent)?;
    if stations.is_empty() && velocity[0] != Formula::constant(0.0) {
        return Err(node
            .error("has a component normal to the wall: the first (x) must be 0")
            .with_hint(
                "a wall slides in y and z, as in (0, 50, 0); for gas that comes in, use Inflow",
            ));
    }
    let times = velocity[..2].iter().map(|part| extent.times(part));
    for time in times.max_by_key(Vec::len).unwrap_or_default() {
        let in_plane =
            |station: &Station| [0, 1].map(|axis| velocity[axis].at(station.place, time));
        let across = |station: &Station| dot(in_plane(station), station.normal).abs();
        let fastest = largest(stations.iter().map(|station| norm(in_plane(station))));
        let crosses = |station: &&Station| {
            let along = dot(in_plane(station), [-station.normal[1], station.normal[0]]).abs();
            across(station) > ACROSS * fastest + station.slope * along
        };
        if let Some(station) = stations.iter().find(crosses) {
            let [x, y, speed] = [station.place[0], station.place[1], across(station)].map(number);
            return Err(node
                .error(format!("is not tangential: at x = {x} m, y = {y} m, {speed} m/s of it is normal to the wall"))
                .with_hint("a wall slides along itself, and a circle about the origin turns with (\"-1e5*y\", \"1e5*x\", 0), but a polygon cannot (mesh a coarse circle with -order 2); for gas that comes in, use Inflow"));
        }
    }
    Ok(velocity)
}
