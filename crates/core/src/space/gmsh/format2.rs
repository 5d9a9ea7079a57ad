//! The nodes and elements of format 2.2.

use super::contents::Contents;
use super::cursor::Cursor;
use super::error::MeshError;

/// Reads `$Nodes` or `$ParametricNodes`.
pub(super) fn nodes(
    cursor: &mut Cursor,
    contents: &mut Contents,
    parametric: bool,
) -> Result<(), MeshError> {
    for _ in 0..count(cursor, "the number of nodes")? {
        let tag = cursor.size("a node's tag")?;
        contents.read_node(cursor, tag)?;
        if parametric {
            let dimension = cursor.dimension()?;
            cursor.int("an entity's tag")?;
            // Only nodes on curves and surfaces have parameters.
            cursor.skip_reals(dimension % 3, "a node's parameter")?;
        }
    }
    Ok(())
}

/// Reads `$Elements`.
pub(super) fn elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    let mut left = count(cursor, "the number of elements")?;
    while left > 0 {
        if cursor.binary.is_some() {
            left -= binary_block(cursor, contents, left)?;
        } else {
            let tag = cursor.size("an element's tag")?;
            let kind = cursor.int("an element's type")?;
            let labels = cursor.size("the number of an element's tags")?;
            element(cursor, contents, tag, kind, labels)?;
            left -= 1;
        }
    }
    Ok(())
}

/// Reads a run of at most `left` elements of one type, and returns their number.
fn binary_block(cursor: &mut Cursor, contents: &mut Contents, left: u64) -> Result<u64, MeshError> {
    let kind = cursor.int("an element's type")?;
    let count = cursor.size("the number of elements")?;
    if count > left {
        let cause = format!("a block holds {count} elements, but only {left} are still to come");
        return Err(cursor.error(cause));
    }
    let labels = cursor.size("the number of an element's tags")?;
    for _ in 0..count {
        let tag = cursor.size("an element's tag")?;
        element(cursor, contents, tag, kind, labels)?;
    }
    Ok(count)
}

/// Reads an element's labels and nodes. The first label is its physical group, or 0 for none,
/// the second its entity, and the fourth its partition.
fn element(
    cursor: &mut Cursor,
    contents: &mut Contents,
    tag: u64,
    kind: i32,
    labels: u64,
) -> Result<(), MeshError> {
    let (mut group, mut entity) = (0, None);
    for index in 0..labels {
        let label = cursor.int("an element's group, entity or partition")?;
        match index {
            0 => group = label,
            1 => entity = Some(label),
            3 if label > 0 => contents.partitions.extend([label.unsigned_abs()]),
            _ => {}
        }
    }
    // An element is repeated for each group that it is in, so a group can stand for a curve.
    if group != 0 {
        let groups = || vec![group.unsigned_abs()];
        contents.curves.entry(group).or_insert_with(groups);
    }
    contents.read_element(cursor, tag, kind, (group, entity))
}

/// The line that opens a section, which is text in a binary file too.
fn count(cursor: &mut Cursor, what: &str) -> Result<u64, MeshError> {
    let count = cursor.text(what)?;
    if cursor.binary.is_some() {
        cursor.rest_of_line();
    }
    Ok(count)
}
