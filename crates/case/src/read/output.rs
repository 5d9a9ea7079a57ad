//! Reads `output`.

use boltzmix_core::gas::Gas;
use boltzmix_core::limits::{Bounds, MAX_DATA_BYTES, MAX_ROWS, MAX_SAMPLES, MAX_SLICES, PLACE};
use boltzmix_core::space::{self, Geometry};

use super::Context;
use crate::error::Result;
use crate::text::{Node, Place, encoding};
use crate::{Domain, OutputRequest, Plane, Reference, Slice, Solve, reference};

const DEFAULT: OutputRequest = OutputRequest {
    samples: 101,
    slices: None,
    plane: Plane::VxVy,
    animation: false,
    reference: None,
};

const PLANES: &[(&str, Plane, &[&str])] = &[
    ("VxVy", Plane::VxVy, &[]),
    ("VxVz", Plane::VxVz, &[]),
    ("VyVz", Plane::VyVz, &[]),
    ("XVx", Plane::XVx, &[]),
];

pub fn read(
    root: &Node,
    gas: &Gas,
    domain: &Domain,
    solve: &Solve,
    context: &mut Context,
) -> Result<OutputRequest> {
    let Some(node) = root.get("output") else {
        return Ok(DEFAULT);
    };
    node.allow(&["samples", "slices", "plane", "animation", "reference"])?;
    let output = OutputRequest {
        samples: node
            .optional("samples", |node| node.count(2..=MAX_SAMPLES))?
            .unwrap_or(DEFAULT.samples),
        slices: node.optional("slices", |node| slices(node, domain, context))?,
        plane: node
            .optional("plane", |node| node.variant(PLANES))?
            .unwrap_or(DEFAULT.plane),
        animation: node
            .optional("animation", Node::flag)?
            .unwrap_or(DEFAULT.animation),
        reference: node.optional("reference", |node| table(node, gas, solve, context))?,
    };
    if output.plane == Plane::XVx && matches!(domain, Domain::Homogeneous) {
        return Err(node
            .nearest("plane")
            .error("cannot be XVx: a homogeneous gas has no x"));
    }
    if !domain.dimension().has_profiles() {
        if output.plane == Plane::XVx {
            return Err(node
                .nearest("plane")
                .error("cannot be XVx in two dimensions")
                .with_hint("the planes are VxVy, VxVz and VyVz"));
        }
        for unused in ["samples", "reference"]
            .into_iter()
            .filter_map(|key| node.get(key))
        {
            context.warn(
                unused,
                "has no effect in two dimensions; `boltzmix probe` gives the values at any places",
            );
        }
    }
    match solve {
        Solve::Steady { .. } if output.animation => {
            context.warn(node.nearest("animation"), "has no effect on a steady run");
        }
        Solve::Transient { snapshots, .. } if snapshots.len() * output.samples > MAX_ROWS => {
            let count = snapshots.len();
            let predicate = format!("times {count} snapshots is over the limit of {MAX_ROWS} rows");
            return Err(node.nearest("samples").error(predicate));
        }
        _ => {}
    }
    Ok(output)
}

fn slices(node: &Node, domain: &Domain, context: &mut Context) -> Result<Vec<Slice>> {
    let (low, high) = match *domain {
        Domain::Plane { ref geometry, .. } => return places(node, geometry),
        Domain::Homogeneous => (0.0, 0.0),
        Domain::Slab { length, .. } => (0.0, length),
        Domain::Shock { length, .. } => (-0.5 * length, 0.5 * length),
    };
    let places = node.numbers(MAX_SLICES, Bounds::new(low, high, "m"), context)?;
    Ok(places.into_iter().map(Slice::Along).collect())
}

/// Pairs of x and y, each of which lies in the gas.
fn places(node: &Node, geometry: &Geometry) -> Result<Vec<Slice>> {
    // Three nodes along a side follow its curve.
    let region = space::Plane::new(geometry.outline().into_owned(), 3);
    let place = |item: &Node| {
        let [x, y] = item.tuple("[(1e-3, 5e-4)]")?;
        let place = [x.number(PLACE)?, y.number(PLACE)?];
        region
            .shares(place)
            .map(|_| Slice::At(place))
            .ok_or_else(|| {
                item.error("is outside the gas")
                    .with_hint("places are in metres, whatever the `scale` of a mesh")
            })
    };
    node.list(MAX_SLICES)?.iter().map(place).collect()
}

/// A built-in name always means the built-in table: a file of that name is more likely to be the
/// saved case itself.
fn table(node: &Node, gas: &Gas, solve: &Solve, context: &mut Context) -> Result<Reference> {
    let name = node.text()?;
    let (label, start) = match context.builtins.table(name) {
        Some((name, text)) => (name, Place::file(name, encoding::normalise(text))),
        None => (
            name.rsplit(['/', '\\']).next().unwrap_or(name),
            context.open(node, MAX_DATA_BYTES)?,
        ),
    };
    let end = match *solve {
        Solve::Transient { end, .. } => end,
        Solve::Steady { .. } => 0.0,
    };
    reference::parse(label, &start, &gas.names(), end, &mut context.warnings)
}
