//! The section `$Periodic`, which says which curves are copies of which.

use super::cursor::Cursor;
use super::error::MeshError;

/// A linear map of the plane, by rows.
pub(super) type Matrix = [[f64; 2]; 2];

/// A point or a curve whose mesh is a copy of another's.
pub(super) struct Replica {
    pub dimension: i32,
    /// The tags of the copy and of its original.
    pub entities: [i32; 2],
    /// What turns the original into the copy, apart from a shift, if the file says.
    pub linear: Option<Matrix>,
    /// The tags of each node of the copy, and of its original.
    pub nodes: Vec<[u64; 2]>,
}

/// The numbers of an affine transform of space, by rows of four.
const AFFINE: u64 = 16;

/// Reads the section in format 2.2, where it is text in a binary file too.
pub(super) fn format2(cursor: &mut Cursor) -> Result<Vec<Replica>, MeshError> {
    cursor.binary = None;
    read(cursor, |cursor| {
        Ok(AFFINE * u64::from(cursor.accept("Affine")))
    })
}

/// Reads the section in format 4.1.
pub(super) fn format4(cursor: &mut Cursor) -> Result<Vec<Replica>, MeshError> {
    read(cursor, |cursor| cursor.size("the length of a transform"))
}

fn read(
    cursor: &mut Cursor,
    transform_length: fn(&mut Cursor) -> Result<u64, MeshError>,
) -> Result<Vec<Replica>, MeshError> {
    let mut replicas = Vec::new();
    for _ in 0..cursor.size("the number of links")? {
        let dimension = cursor.dimension()?;
        let entities = [
            cursor.int("an entity's tag")?,
            cursor.int("an entity's tag")?,
        ];
        let mut affine = Vec::new();
        for _ in 0..transform_length(cursor)? {
            affine.push(cursor.real("a number of a transform")?);
        }
        let mut nodes = Vec::new();
        for _ in 0..cursor.size("the number of nodes")? {
            nodes.push([cursor.size("a node's tag")?, cursor.size("a node's tag")?]);
        }
        let linear = match affine[..] {
            [a, b, _, _, c, d, ..] => Some([[a, b], [c, d]]),
            _ => None,
        };
        replicas.extend((dimension < 2).then_some(Replica {
            dimension,
            entities,
            linear,
            nodes,
        }));
    }
    Ok(replicas)
}

/// The angle in degrees by which a map turns the plane, unless it mirrors it or does not turn it.
pub(super) fn turn([[a, b], [c, d]]: Matrix) -> Option<f64> {
    /// In degrees: above the rounding of a transform or of a curve's ends.
    const LEAST: f64 = 1e-3;
    let degrees = (c - b).atan2(a + d).to_degrees().abs();
    (a * d > b * c && degrees > LEAST).then_some(degrees)
}
