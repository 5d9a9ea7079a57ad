//! Reads `numerics`.

use crate::case::NumericsRequest;
use crate::case::error::Result;
use crate::case::text::{Node, Value};
use crate::case::wording::number;
use crate::gas::Gas;
use crate::limits::{
    ACCURACY, GRADING, MAX_ELEMENT_RATIO, MAX_ELEMENTS, MAX_RADIAL, NODES, POINTS, SPEED, SPHERE,
    TRANSPORT_POINTS,
};

/// Leaves every choice to the solver.
pub fn automatic(gas: &Gas) -> NumericsRequest {
    NumericsRequest {
        half_width: vec![None; gas.species.len()],
        ..NumericsRequest::default()
    }
}

pub fn read(node: &Node, gas: &Gas) -> Result<NumericsRequest> {
    node.allow(&[
        "accuracy",
        "transport_points",
        "points",
        "points_x",
        "half_width",
        "radial",
        "sphere",
        "cutoff",
        "elements",
        "nodes",
        "grading",
        "conserve",
        "estimate",
    ])?;
    let (along, points) = node.optional("points", points)?.unzip();
    let points_x = node.optional("points_x", |node| node.size(&POINTS))?;
    if along.flatten().is_some() && points_x.is_some() {
        return Err(node
            .nearest("points_x")
            .error("is also given as the first value of `points`"));
    }
    let elements = node.optional("elements", |node| node.count(1..=MAX_ELEMENTS))?;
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
        points,
        points_x: points_x.or(along.flatten()),
        half_width: node.by_species("half_width", &gas.species, |node| node.number(SPEED))?,
        radial: node.optional("radial", |node| node.count(1..=MAX_RADIAL))?,
        sphere: node.optional("sphere", |node| node.size(&SPHERE))?,
        cutoff: node.optional("cutoff", |node| node.number(SPEED))?,
        elements,
        nodes: node.optional("nodes", |node| node.count(NODES))?,
        grading,
        conserve: node.optional("conserve", Node::flag)?,
        estimate: node.optional("estimate", Node::flag)?,
    })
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
