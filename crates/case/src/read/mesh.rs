//! Matches the conditions of a `Mesh` to the curves of its file.

use std::collections::{HashMap, HashSet};

use boltzmix_core::space::Geometry;
use boltzmix_core::space::gmsh::{self, HOW_TO_NAME, MeshError, MeshFile, OTHERWISE};

use super::boundary;
use super::plane::Outline;
use crate::InputError;
use crate::error::Result;
use crate::text::{Entry, Node, Value};
use crate::wording::quote;

/// The most names that a hint lists.
const LISTED: usize = 40;

/// The outline of the domain `node`, whose file at `path` holds `bytes` in units of `scale` metres.
pub fn outline<'a>(node: &'a Node, bytes: &[u8], path: &str, scale: f64) -> Result<Outline<'a>> {
    let file = node.require("file")?;
    let unusable = |fault: MeshError| {
        let error = file.error(format!(
            "names {}, which is no usable mesh: {fault}",
            quote(path)
        ));
        (fault.hint().into_iter()).fold(error, |error, hint| error.with_hint(hint))
    };
    let mesh = gmsh::read(bytes).map_err(unusable)?;

    let (given, otherwise) = (given(node, &mesh)?, node.get(OTHERWISE));
    let is_given = |name: &str| given.contains_key(name);
    match otherwise {
        // It may cover no side, and must still make sense.
        Some(otherwise) => boundary::check_kind(otherwise)?,
        None => check_complete(node, &mesh, is_given)?,
    }
    let layout = (mesh.layout(is_given, otherwise.is_some())).map_err(unusable)?;
    if let Some(entry) = given.get(OTHERWISE)
        && layout.names.len() > given.len()
    {
        let message = "the curve `otherwise` would be reported like the sides that are left out";
        return Err((entry.key_place.error(message)).with_hint("give it another name in the mesh"));
    }
    let named = layout.names.iter().filter_map(|name| given.get(&**name));
    let conditions: Vec<&Node> = (named.map(|entry| &entry.node).chain(otherwise))
        .take(layout.names.len())
        .collect();
    let links = match conditions
        .iter()
        .any(|condition| boundary::is_periodic(condition))
    {
        true => mesh.links().map_err(unusable)?,
        false => Vec::new(),
    };
    Ok(Outline {
        geometry: Geometry::Mesh {
            file: file.text()?.to_owned(),
            layout: layout.scaled(scale),
        },
        conditions,
        links,
        whole_curves: mesh.whole_curves(),
    })
}

/// The entries of `boundaries` by name, each of which is a curve that lies on the rim alone.
fn given<'a>(node: &'a Node, mesh: &MeshFile) -> Result<HashMap<&'a str, &'a Entry>> {
    let entries = node.optional("boundaries", Node::entries)?.unwrap_or(&[]);
    let entries = || (entries.iter()).filter(|entry| !matches!(entry.node.value, Value::Absent));
    let given: HashMap<&str, &Entry> = entries().map(|entry| (&*entry.key, entry)).collect();
    let on_rim: HashSet<&str> = mesh.names().into_iter().collect();
    if let Some(line) = mesh.inner_line(|name| given.contains_key(name)) {
        let (extent, remedy) = match on_rim.contains(&*line.name) {
            true => ("partly ", "take that part out of its Physical Curve"),
            false => ("", "leave it out of `boundaries`"),
        };
        return Err(given[&*line.name]
            .key_place
            .error(format!(
                "the curve {} is {extent}inside the gas, as {}, where it can have no condition",
                quote(&line.name),
                line.place
            ))
            .with_hint(format!(
                "for a wall, give it a thickness and cut it out of the surface that is meshed; \
                 to let the gas through, {remedy}"
            )));
    }
    match entries().find(|entry| !on_rim.contains(&*entry.key)) {
        Some(stray) => Err(stray_error(stray, mesh)),
        None => Ok(given),
    }
}

fn stray_error(stray: &Entry, mesh: &MeshFile) -> InputError {
    let message = format!("the mesh has no boundary {}", quote(&stray.key));
    let hint = match (mesh.names().is_empty(), &*stray.key) {
        (_, OTHERWISE) => "`otherwise` stands beside `boundaries`, not in it".into(),
        (true, _) => {
            format!("its rim has no names; give all of it `otherwise: Wall`, or {HOW_TO_NAME}")
        }
        (false, _) => listing(mesh),
    };
    stray.key_place.error(message).with_hint(hint)
}

/// Makes sure that no physical curve on the rim lacks a condition.
fn check_complete(node: &Node, mesh: &MeshFile, is_given: impl Fn(&str) -> bool) -> Result<()> {
    let Some(&name) = mesh.left_out(is_given).first() else {
        return Ok(());
    };
    let remedy = match mesh.is_periodic(name) {
        true => format!("add {name:?}: Periodic, as the mesh's $Periodic section joins its sides"),
        false => {
            format!("add one, as in {name:?}: Wall, or `otherwise: Wall` for all that are left")
        }
    };
    let complaint = match node.get("boundaries") {
        Some(_) => "has no condition",
        None => "is missing the field `boundaries`, with a condition",
    };
    Err(node
        .nearest("boundaries")
        .error(format!("{complaint} for the boundary {}", quote(name)))
        .with_hint(format!("{remedy}; {}", listing(mesh))))
}

fn listing(mesh: &MeshFile) -> String {
    let names = mesh.names();
    let mut listed: Vec<String> = names.iter().take(LISTED).map(|name| quote(name)).collect();
    listed.extend((names.len() > LISTED).then(|| format!("and {} more", names.len() - LISTED)));
    format!("the mesh's boundaries are {}", listed.join(", "))
}
