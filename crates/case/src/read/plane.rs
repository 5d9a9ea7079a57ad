//! Reads a two-dimensional domain.

use std::collections::HashSet;

use boltzmix_core::gas::Gas;
use boltzmix_core::limits::{LENGTH, MAX_ASPECT, MAX_MESH_BYTES};
use boltzmix_core::space::layout::Layout;
use boltzmix_core::space::periodic::Link;
use boltzmix_core::space::{Geometry, Point, Region, Side, Site, Slack};

use super::boundary::{self, Station};
use super::domain::Section;
use super::state::StateReader;
use super::varying::Extent;
use super::{Context, mesh, periodic, tabulated};
use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, out_of_bounds};
use crate::{Boundary, Domain, Formula, Solve};

/// The least places at which the velocity of a mesh's wall is looked at, and of each of its sides.
const STATIONS: usize = 1000;
const STATIONS_OF_SIDE: usize = 5;

/// Reads the shape of one kind of domain.
pub type OutlineReader = for<'a> fn(&'a Node, &Context) -> Result<Outline<'a>>;

/// A shape, with what the case and a mesh's file say of its rim.
pub struct Outline<'a> {
    pub geometry: Geometry,
    /// One for each of [`Geometry::names`].
    pub conditions: Vec<&'a Node>,
    pub links: Vec<Link>,
    /// The sides that were each drawn as a curve of their own.
    pub whole_curves: HashSet<Side>,
}

impl<'a> Outline<'a> {
    fn built_in(node: &'a Node, geometry: Geometry) -> Result<Self> {
        let conditions = geometry.names().into_iter().map(|name| node.require(&name));
        Ok(Self {
            conditions: conditions.collect::<Result<_>>()?,
            geometry,
            links: Vec::new(),
            whole_curves: HashSet::new(),
        })
    }
}

pub fn rectangle<'a>(node: &'a Node, _: &Context) -> Result<Outline<'a>> {
    let width = node.require("width")?.number(LENGTH)?;
    let height = node.require("height")?.number(LENGTH)?;
    check_aspect(node, "width", width.max(height) / width.min(height))?;
    Outline::built_in(node, Geometry::Rectangle { width, height })
}

pub fn annulus<'a>(node: &'a Node, _: &Context) -> Result<Outline<'a>> {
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
    Outline::built_in(
        node,
        Geometry::Annulus {
            inner_radius,
            outer_radius,
        },
    )
}

pub fn disc<'a>(node: &'a Node, _: &Context) -> Result<Outline<'a>> {
    let radius = node.require("radius")?.number(LENGTH)?;
    Outline::built_in(node, Geometry::Disc { radius })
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

pub fn mesh<'a>(node: &'a Node, context: &Context) -> Result<Outline<'a>> {
    let file = node.require("file")?;
    let scale = node.optional("scale", |node| node.number(LENGTH))?;
    let (bytes, path) = match context.builtins.mesh(file.text()?) {
        Some(text) => (text.as_bytes().into(), file.text()?.into()),
        None => context.read(file, MAX_MESH_BYTES)?,
    };
    mesh::outline(node, &bytes, &path, scale.unwrap_or(1.0))
}

/// Reads the initial state and the boundaries of the domain `node`, which has this `outline`.
pub fn read(
    outline: Outline,
    node: &Node,
    initial: &Node,
    gas: &Gas,
    solve: &Solve,
    context: &mut Context,
) -> Result<Section> {
    let (mut geometry, conditions) = (outline.geometry, outline.conditions);
    let region = Region::plane(&geometry);
    if !LENGTH.contains(region.length) {
        let complaint = out_of_bounds(region.length, LENGTH);
        return Err(node
            .nearest("scale")
            .error(format!("gives a width that {complaint}")));
    }
    let places = Places::of(&geometry, &region);
    let reader = StateReader {
        gas,
        extent: Extent::Area(&places.inside),
        length: Some(region.length),
        initial: &[],
    };
    let states = tabulated::read(reader, initial, context)?;
    let mut slacks = vec![Vec::new(); conditions.len()];
    if let Geometry::Mesh { layout, .. } = &geometry {
        (layout.slacks(&outline.whole_curves).into_iter())
            .for_each(|slack| slacks[slack.boundary].push(slack));
    }
    let condition = |(index, node): (usize, &&Node)| {
        let reader = StateReader {
            extent: Extent::of_boundary(solve, Some(&places.along[index])),
            initial: &states,
            ..reader
        };
        let exact = |site: &Site| Station {
            place: region.metres(site.place),
            normal: site.normal,
            slope: 0.0,
        };
        let stations = match &geometry {
            _ if node.get("velocity").is_none() => Vec::new(),
            Geometry::Mesh { layout, .. } => stations(layout, &slacks[index]),
            _ => region.close_sites(index).map(exact).collect(),
        };
        boundary::read(node, reader, &stations)
    };
    let boundaries: Vec<Boundary> = conditions
        .iter()
        .enumerate()
        .map(condition)
        .collect::<Result<_>>()?;

    periodic::join(&mut geometry, &boundaries, &conditions, &outline.links)?;

    // Which part of a motion mirrors keep for ever depends on their shape.
    let moves = (states.iter().flat_map(|state| &state.velocity[..2]))
        .any(|part| *part != Formula::constant(0.0));
    let is_bounded = !boundaries.iter().all(Boundary::is_periodic);
    let is_isolated = !boundaries.iter().any(Boundary::exchanges) && is_bounded;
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

/// Places all along some sides of a mesh, with the middle of each.
fn stations(layout: &Layout, sides: &[Slack]) -> Vec<Station> {
    let parts = STATIONS.div_ceil(sides.len()).max(STATIONS_OF_SIDE) | 1;
    let station = |index: usize| {
        let (slack, share) = (
            &sides[index / parts],
            ((index % parts) as f64 + 0.5) / parts as f64,
        );
        let (cell, side) = (&layout.cells[slack.side.0], slack.side.1);
        Station {
            place: cell.on_side(side, share),
            normal: cell.normal(side, share).0,
            slope: slack.slope_at(share),
        }
    };
    (0..sides.len() * parts).map(station).collect()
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
