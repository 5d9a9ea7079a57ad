//! The entities, nodes and elements of format 4.1.

use super::contents::Contents;
use super::cursor::Cursor;
use super::error::MeshError;

/// Reads `$Entities` or `$PartitionedEntities`, for the physical groups of the curves.
pub(super) fn entities(
    cursor: &mut Cursor,
    contents: &mut Contents,
    partitioned: bool,
) -> Result<(), MeshError> {
    if partitioned {
        cursor.size("the number of partitions")?;
        for _ in 0..cursor.size("the number of ghost entities")? {
            cursor.int("an entity's tag")?;
            cursor.int("a partition")?;
        }
    }
    let mut counts = [0; 4];
    for count in &mut counts {
        *count = cursor.size("the number of entities")?;
    }
    for (dimension, count) in (0..).zip(counts) {
        for _ in 0..count {
            entity(cursor, contents, dimension, partitioned)?;
        }
    }
    Ok(())
}

fn entity(
    cursor: &mut Cursor,
    contents: &mut Contents,
    dimension: i32,
    partitioned: bool,
) -> Result<(), MeshError> {
    let tag = cursor.int("an entity's tag")?;
    // A cut between partitions is a curve, but carries the groups of the surface that it cuts.
    let mut parent_dimension = dimension;
    if partitioned {
        parent_dimension = cursor.int("a dimension")?;
        let parent = cursor.int("an entity's tag")?;
        match (dimension, &list(cursor, "a partition")?[..]) {
            (1, _) if parent_dimension == 1 => contents.parents.extend([(tag, parent)]),
            (2, &[partition]) => contents.partition_of.extend([(tag, partition)]),
            _ => {}
        }
    }
    let bounds = if dimension == 0 { 3 } else { 6 };
    cursor.skip_reals(bounds, "an entity's bounds")?;
    let groups = list(cursor, "a physical group")?;
    if dimension > 0 {
        list(cursor, "a bounding entity")?;
    }
    if dimension == 1 && parent_dimension == 1 {
        contents.curves.insert(tag, groups);
    }
    Ok(())
}

/// Reads `$Nodes`.
pub(super) fn nodes(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    for _ in 0..blocks(cursor)? {
        let dimension = cursor.dimension()?;
        cursor.int("an entity's tag")?;
        let parametric = cursor.int("0, or 1 for parametric nodes")? != 0;
        let mut tags = Vec::new();
        for _ in 0..cursor.size("the number of nodes")? {
            tags.push(cursor.size("a node's tag")?);
        }
        for tag in tags {
            contents.read_node(cursor, tag)?;
            if parametric {
                cursor.skip_reals(dimension, "a node's parameter")?;
            }
        }
    }
    Ok(())
}

/// Reads `$Elements`.
pub(super) fn elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    for _ in 0..blocks(cursor)? {
        let dimension = cursor.dimension()?;
        let entity = cursor.int("an entity's tag")?;
        let partition = contents
            .partition_of
            .get(&entity)
            .filter(|_| dimension == 2);
        contents.partitions.extend(partition);
        let kind = cursor.int("an element's type")?;
        let whole = contents.parents.get(&entity).copied().unwrap_or(entity);
        for _ in 0..cursor.size("the number of elements")? {
            let tag = cursor.size("an element's tag")?;
            contents.read_element(cursor, tag, kind, (entity, Some(whole)))?;
        }
    }
    Ok(())
}

/// Reads the four numbers that open a section, and returns the number of its blocks.
fn blocks(cursor: &mut Cursor) -> Result<u64, MeshError> {
    let blocks = cursor.size("the number of blocks")?;
    for what in ["a total", "the least tag", "the greatest tag"] {
        cursor.size(what)?;
    }
    Ok(blocks)
}

/// A count and then as many tags, without the signs that give their directions.
fn list(cursor: &mut Cursor, what: &str) -> Result<Vec<u32>, MeshError> {
    let mut tags = Vec::new();
    for _ in 0..cursor.size("the length of a list")? {
        tags.push(cursor.int(what)?.unsigned_abs());
    }
    Ok(tags)
}
