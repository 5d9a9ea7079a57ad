//! Reads `numerics`.

use boltzmix_core::gas::Gas;
use boltzmix_core::limits::{
    ACCURACY, DIRECTIONS, GRADING, MAX_CELLS, MAX_ELEMENT_RATIO, MAX_ELEMENTS, MAX_RADIAL, POINTS,
    SPEED, SPHERE, TRANSPORT_POINTS,
};
use boltzmix_core::space::{Dimension, Geometry};

use crate::error::Result;
use crate::text::{Node, Value};
use crate::wording::number;
use crate::{Domain, NumericsRequest};

/// Whether each is the spectral operator at every node.
const COLLISIONS: &[(&str, bool, &[&str])] = &[("Auto", false, &[]), ("Spectral", true, &[])];

/// Leaves every choice to the solver.
pub fn automatic(gas: &Gas) -> NumericsRequest {
    NumericsRequest {
        half_width: vec![None; gas.species.len()],
        ..NumericsRequest::default()
    }
}

pub fn read(node: &Node, gas: &Gas, domain: &Domain) -> Result<NumericsRequest> {
    node.allow(&[
        "accuracy",
        "transport_points",
        "directions",
        "points",
        "points_x",
        "half_width",
        "radial",
        "sphere",
        "cutoff",
        "elements",
        "splits",
        "nodes",
        "grading",
        "collisions",
        "conserve",
        "estimate",
    ])?;
    let (along, points) = node.optional("points", points)?.unzip();
    let geometry = domain.geometry();
    refuse_strangers(node, domain, along.flatten().is_some())?;
    let points_x = node.optional("points_x", |node| node.size(&POINTS))?;
    if along.flatten().is_some() && points_x.is_some() {
        return Err(node
            .nearest("points_x")
            .error("is also given as the first value of `points`"));
    }
    let most = match domain.dimension() {
        Dimension::Point | Dimension::Line => MAX_ELEMENTS,
        Dimension::Plane => MAX_CELLS.isqrt(),
    };
    let elements = node.optional("elements", |node| node.count(1..=most))?;
    let grading = node.optional("grading", |node| node.number(GRADING))?;
    if let (Some(elements), Some(grading)) = (elements, grading)
        && grading.powf(((elements - 1) / 2) as f64) > MAX_ELEMENT_RATIO
    {
        let ratio = number(MAX_ELEMENT_RATIO);
        return Err(node
            .nearest("grading")
            .error(format!(
                "makes the largest of {elements} elements over {ratio} times the smallest"
            ))
            .with_hint("it is the ratio of neighbours: take it nearer to 1"));
    }
    Ok(NumericsRequest {
        accuracy: node.optional("accuracy", |node| node.number(ACCURACY))?,
        transport_points: node.optional("transport_points", transport_points)?,
        directions: node.optional("directions", directions)?,
        points,
        points_x: points_x.or(along.flatten()),
        half_width: node.by_species("half_width", &gas.species, |node| node.number(SPEED))?,
        radial: node.optional("radial", |node| node.count(1..=MAX_RADIAL))?,
        sphere: node.optional("sphere", |node| node.size(&SPHERE))?,
        cutoff: node.optional("cutoff", |node| node.number(SPEED))?,
        elements,
        splits: node.optional("splits", |node| splits(node, geometry))?,
        nodes: node.optional("nodes", |node| node.count(domain.dimension().nodes()))?,
        grading,
        is_spectral: node
            .optional("collisions", |node| node.variant(COLLISIONS))?
            .unwrap_or(false),
        conserve: node.optional("conserve", Node::flag)?,
        estimate: node.optional("estimate", Node::flag)?,
    })
}

/// Refuses the fields that belong to another kind of domain.
fn refuse_strangers(node: &Node, domain: &Domain, has_two_sizes: bool) -> Result<()> {
    let (is_polar, is_mesh) = (
        domain.dimension().has_polar_ordinates(),
        matches!(domain.geometry(), Some(Geometry::Mesh { .. })),
    );
    let own_mesh = "a Mesh has its own elements; refine them with `nodes` or `splits`";
    let same_axes = "in two dimensions every axis has the same `points`";
    let rules = [
        (
            "directions",
            !is_polar,
            "only a two-dimensional domain has directions",
        ),
        (
            "splits",
            !is_mesh,
            "only the elements of a Mesh are split; give `elements`",
        ),
        ("elements", is_mesh, own_mesh),
        ("grading", is_mesh, own_mesh),
        ("points_x", is_polar, same_axes),
        ("points", is_polar && has_two_sizes, same_axes),
    ];
    for (field, is_stranger, reason) in rules {
        if let Some(field) = node.get(field).filter(|_| is_stranger) {
            return Err(field.error("does not suit this domain").with_hint(reason));
        }
    }
    Ok(())
}

fn directions(node: &Node) -> Result<usize> {
    match node.count(DIRECTIONS)? {
        count if count.is_multiple_of(4) => Ok(count),
        _ => Err(node.error("must be a multiple of 4: each quadrant has as many")),
    }
}

fn splits(node: &Node, geometry: Option<&Geometry>) -> Result<usize> {
    let splits = node.count(0..=MAX_CELLS.ilog(4) as usize)?;
    let cells = geometry.map_or(0, |geometry| geometry.outline().cells.len()) << (2 * splits);
    if cells > MAX_CELLS {
        return Err(node.error(format!(
            "makes {cells} elements, over the limit of {MAX_CELLS}"
        )));
    }
    Ok(splits)
}

fn transport_points(node: &Node) -> Result<usize> {
    match node.count(TRANSPORT_POINTS)? {
        even if even.is_multiple_of(2) => Ok(even),
        _ => Err(node.error("must be even: half the points lie on each side of v_x = 0")),
    }
}

/// The points along v_x, if they are given apart, and those along the other axes.
fn points(node: &Node) -> Result<(Option<usize>, usize)> {
    let Value::List(items) = &node.value else {
        return Ok((None, node.size(&POINTS)?));
    };
    match items
        .iter()
        .map(|item| item.size(&POINTS))
        .collect::<Result<Vec<_>>>()?[..]
    {
        [along, across] => Ok((Some(along), across)),
        [x, y, z] if y == z => Ok((Some(x), y)),
        [_, _, _] => Err(node.error("must have as many points along v_y as along v_z")),
        _ => Err(node.mismatch("one number, (along v_x, across) or (nx, ny, nz)")),
    }
}
