//! Reads a two-dimensional domain.

use super::domain::Section;
use super::state::StateReader;
use super::varying::Extent;
use super::{Context, boundary, tabulated};
use crate::case::error::Result;
use crate::case::text::Node;
use crate::case::wording::{number, out_of_bounds, quote};
use crate::case::{Boundary, Domain, Formula, Solve, builtin};
use crate::gas::Gas;
use crate::limits::{LENGTH, MAX_ASPECT, MAX_MESH_BYTES};
use crate::space::{Geometry, Point, Region, Site, gmsh, periodic};

/// Reads the shape of one kind of domain.
pub type GeometryReader = fn(&Node, &Context) -> Result<Geometry>;

pub fn rectangle(node: &Node, _: &Context) -> Result<Geometry> {
    let width = node.require("width")?.number(LENGTH)?;
    let height = node.require("height")?.number(LENGTH)?;
    check_aspect(node, "width", width.max(height) / width.min(height))?;
    Ok(Geometry::Rectangle { width, height })
}

pub fn annulus(node: &Node, _: &Context) -> Result<Geometry> {
    let inner_radius = node.require("inner_radius")?.number(LENGTH)?;
    let outer_radius = node.require("outer_radius")?.number(LENGTH)?;
    if outer_radius <= inner_radius {
        let outer = node.nearest("outer_radius");
        return Err(outer.error(format!(
            "must be above the inner radius, {} m",
            number(inner_radius)
        )));
    }
    check_aspect(
        node,
        "inner_radius",
        outer_radius / inner_radius.min(outer_radius - inner_radius),
    )?;
    Ok(Geometry::Annulus {
        inner_radius,
        outer_radius,
    })
}

pub fn disc(node: &Node, _: &Context) -> Result<Geometry> {
    let radius = node.require("radius")?.number(LENGTH)?;
    Ok(Geometry::Disc { radius })
}

fn check_aspect(node: &Node, field: &str, aspect: f64) -> Result<()> {
    if aspect <= MAX_ASPECT {
        return Ok(());
    }
    let (aspect, most) = (number(aspect), number(MAX_ASPECT));
    Err(node
        .nearest(field)
        .error(format!(
            "makes the domain {aspect} times as large as its smallest part; the limit is {most}"
        ))
        .with_hint("all lengths are in metres; a gap that is far longer than wide is a Slab"))
}

pub fn mesh(node: &Node, context: &Context) -> Result<Geometry> {
    let file = node.require("file")?;
    let scale = node.optional("scale", |node| node.number(LENGTH))?;
    let (bytes, path) = match builtin::mesh(file.text()?) {
        Some(text) => (text.as_bytes().into(), file.text()?.into()),
        None => context.read(file, MAX_MESH_BYTES)?,
    };
    let layout = gmsh::read(&bytes).map_err(|fault| {
        let error = file.error(format!(
            "names {}, which is no usable mesh: {fault}",
            quote(&path)
        ));
        fault
            .hint()
            .into_iter()
            .fold(error, |error, hint| error.with_hint(hint))
    })?;
    Ok(Geometry::Mesh {
        file: file.text()?.to_owned(),
        layout: layout.scaled(scale.unwrap_or(1.0)),
    })
}

/// Reads the initial state and the boundaries of the domain `node`, which has this `geometry`.
pub fn read(
    geometry: Geometry,
    node: &Node,
    initial: &Node,
    gas: &Gas,
    solve: &Solve,
    context: &mut Context,
) -> Result<Section> {
    let (names, region) = (geometry.names(), Region::plane(&geometry));
    if !LENGTH.contains(region.length) {
        let complaint = out_of_bounds(region.length, LENGTH);
        return Err(node
            .nearest("scale")
            .error(format!("gives a width that {complaint}")));
    }
    let conditions = conditions(&geometry, node, &names)?;
    let places = Places::of(&geometry, &region);
    let reader = StateReader {
        gas,
        extent: Extent::Area(&places.inside),
        length: Some(region.length),
        initial: &[],
    };
    let states = tabulated::read(reader, initial, context)?;
    let condition = |(index, node): (usize, &&Node)| {
        let in_metres = |site: &Site| Site {
            place: region.metres(site.place),
            ..*site
        };
        let reader = StateReader {
            extent: Extent::of_boundary(solve, Some(&places.along[index])),
            initial: &states,
            ..reader
        };
        // A user's side may be a chord, which only in its middle runs along the wall.
        let sites: Vec<Site> = match geometry {
            Geometry::Mesh { .. } => region.sites(index).map(in_metres).collect(),
            _ => region.close_sites(index).map(in_metres).collect(),
        };
        boundary::read(node, reader, &sites)
    };
    let boundaries: Vec<Boundary> = conditions
        .iter()
        .enumerate()
        .map(condition)
        .collect::<Result<_>>()?;

    let is_periodic: Vec<bool> = boundaries
        .iter()
        .map(|own| matches!(own, Boundary::Periodic))
        .collect();
    periodic::partners(&geometry.outline(), &is_periodic).map_err(|index| {
        conditions[index]
            .error("is Periodic, but no other Periodic boundary is a shifted copy of it")
            .with_hint("make the opposite boundary Periodic too; in a mesh, both need the same nodes, as Gmsh's Periodic Curve gives them")
    })?;

    // Which part of a motion mirrors keep for ever depends on their shape.
    let moves = (states.iter().flat_map(|state| &state.velocity[..2]))
        .any(|part| *part != Formula::constant(0.0));
    let is_isolated = !boundaries.iter().any(Boundary::exchanges) && is_periodic.contains(&false);
    if moves && is_isolated && matches!(solve, Solve::Steady { .. }) {
        return Err(initial
            .nearest("velocity")
            .error("sets a gas moving that only mirrors bound, so it may never settle")
            .with_hint("add a Wall, or follow it with solve: Transient(end: …)"));
    }
    Ok((
        Domain::Plane {
            geometry,
            boundaries,
        },
        states,
    ))
}

/// The condition of each of the boundaries `names`.
fn conditions<'a>(geometry: &Geometry, node: &'a Node, names: &[String]) -> Result<Vec<&'a Node>> {
    if !matches!(geometry, Geometry::Mesh { .. }) {
        return names.iter().map(|name| node.require(name)).collect();
    }
    let quoted: Vec<String> = names.iter().map(|name| quote(name)).collect();
    let listing = format!("the mesh's boundaries are {}", quoted.join(", "));
    let map = node
        .require("boundaries")
        .map_err(|error| error.with_hint(&listing))?;
    if let Some(stray) = map
        .entries()?
        .iter()
        .find(|entry| !names.contains(&entry.key))
    {
        let message = format!("the mesh has no boundary {}", quote(&stray.key));
        return Err(stray.key_place.error(message).with_hint(listing));
    }
    let condition = |name: &String| {
        map.get(name).ok_or_else(|| {
            map.error(format!("has no condition for the boundary {}", quote(name)))
                .with_hint(format!("add one, as in {name:?}: Wall; {listing}"))
        })
    };
    names.iter().map(condition).collect()
}

/// Where the formulas of a plane region are tried, in metres.
pub struct Places {
    /// Throughout, with the boundaries.
    pub inside: Vec<Point>,
    /// By boundary.
    pub along: Vec<Vec<Point>>,
}

impl Places {
    /// Those of a geometry and its region.
    pub fn of(geometry: &Geometry, region: &Region) -> Self {
        let (outline, mut along) = (geometry.outline(), vec![Vec::new(); geometry.names().len()]);
        for ((cell, side), boundary) in outline.rim() {
            along[boundary].extend(outline.ends((cell, side)));
        }
        for site in &region.close_rim {
            along[site.boundary].push(region.metres(site.place));
        }
        let inside = region.rule.iter().map(|point| region.metres(point.0));
        Self {
            inside: inside.chain(along.concat()).collect(),
            along,
        }
    }
}
