//! Plane meshes from Gmsh's files: formats 2.2 and 4.1, text or binary, of first or second order.
//!
//! The reader is our own because the crate `mshio` reads only 4.1, and many published meshes and
//! other programs' exports are in 2.2.
//!
//! The bytes become a list of nodes and elements (`sections`), the elements become anticlockwise
//! cells (`cells`), the cells are joined (`sides`), and the sides left over are named (`names`).
//! Every count in a file only bounds a loop that consumes bytes, so time and memory follow the
//! file's size and not what it claims.

// Each module uses only those above it.
mod error;

mod cursor;

mod contents;

mod format2;
mod format4;

mod sections;

mod jacobian;

mod cells;

mod sides;

mod names;

#[cfg(test)]
mod tests;

use super::layout::Layout;
pub use error::MeshError;

/// Reads the bytes of a `.msh` file, in the file's own unit of length.
///
/// The triangles come first and then the quadrilaterals, each in the file's order, so the format
/// does not change the layout. Vertex ids count from 0 without gaps. The names are those of the
/// physical curves on the boundary, in the order of their numbers.
pub fn read(bytes: &[u8]) -> Result<Layout, MeshError> {
    let contents = sections::read(bytes)?;
    let mut cells = cells::build(&contents)?;
    let outer = sides::join(&mut cells)?;
    let names = names::assign(&contents, &outer, &mut cells)?;
    Ok(Layout {
        cells: cells.into_iter().map(|tagged| tagged.cell).collect(),
        names,
    })
}
