//! Reads `output`.

use std::path::Path;

use super::Context;
use crate::case::error::Result;
use crate::case::text::{Node, Place, encoding};
use crate::case::{Domain, OutputRequest, Plane, Reference, Solve, builtin, reference};
use crate::limits::{Bounds, MAX_ROWS, MAX_SAMPLES, MAX_SLICES};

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
        slices: node.optional("slices", |node| {
            node.numbers(MAX_SLICES, span(domain), context)
        })?,
        plane: node
            .optional("plane", |node| node.variant(PLANES))?
            .unwrap_or(DEFAULT.plane),
        animation: node
            .optional("animation", Node::flag)?
            .unwrap_or(DEFAULT.animation),
        reference: node.optional("reference", |node| table(node, context))?,
    };
    if output.plane == Plane::XVx && matches!(domain, Domain::Homogeneous) {
        return Err(node
            .nearest("plane")
            .error("cannot be XVx: a homogeneous gas has no x"));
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

fn span(domain: &Domain) -> Bounds {
    match *domain {
        Domain::Homogeneous | Domain::Plane { .. } => Bounds::new(0.0, 0.0, "m"),
        Domain::Slab { length, .. } => Bounds::new(0.0, length, "m"),
        Domain::Shock { length, .. } => Bounds::new(-0.5 * length, 0.5 * length, "m"),
    }
}

/// A built-in name always means the built-in table: a file of that name is more likely to be the
/// saved case itself.
fn table(node: &Node, context: &mut Context) -> Result<Reference> {
    let name = node.text()?;
    if let Some((name, text)) = builtin::table(name) {
        return reference::parse(
            name,
            &Place::file(name, encoding::normalise(text)),
            &mut context.warnings,
        );
    }
    let label = Path::new(name)
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    reference::parse(&label, &context.open(node)?, &mut context.warnings)
}
