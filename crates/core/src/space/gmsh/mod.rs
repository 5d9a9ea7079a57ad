//! Plane meshes from Gmsh's files: formats 2.2 and 4.1, text or binary, of first or second order.
//!
//! The reader is our own because the crate `mshio` reads only 4.1, and many published meshes and
//! other programs' exports are in 2.2.
//!
//! The bytes become a list of nodes and elements (`sections`), the elements become anticlockwise
//! cells (`cells`), the cells are joined (`sides`), and the sides left over are named (`names`)
//! from the physical curves (`groups`) that the case gives a condition.
//! Every count in a file only bounds a loop that consumes bytes, so time and memory follow the
//! file's size and not what it claims.

// Each module uses only those above it.
mod error;

mod cursor;

mod periodic;

mod contents;

mod format2;
mod format4;

mod sections;

mod jacobian;

mod cells;

mod sides;

mod groups;
mod links;

mod names;

#[cfg(test)]
mod tests;

use super::Side;
use super::layout::Layout;
pub use error::MeshError;
pub use names::{HOW_TO_NAME, OTHERWISE};

/// A sound mesh, whose rim has no boundaries yet.
pub struct MeshFile {
    contents: contents::Contents,
    cells: Vec<cells::Tagged>,
    /// The same cells.
    layout: Layout,
    /// The sides that only one cell has.
    rim: Vec<Side>,
    groups: groups::Groups,
}

/// Reads the bytes of a `.msh` file.
pub fn read(bytes: &[u8]) -> Result<MeshFile, MeshError> {
    let contents = sections::read(bytes)?;
    let mut cells = cells::build(&contents)?;
    let rim = sides::join(&mut cells)?;
    let file = MeshFile {
        layout: Layout {
            cells: cells.iter().map(|tagged| tagged.cell.clone()).collect(),
            names: Vec::new(),
            joins: Vec::new(),
        },
        rim: rim.into_iter().map(|side| (side.cell, side.k)).collect(),
        groups: groups::Groups::new(&contents)?,
        contents,
        cells,
    };
    file.check_seams()?;
    Ok(file)
}

impl MeshFile {
    /// The tags of the ends of a side, the lesser first.
    fn nodes(&self, (cell, k): Side) -> [u64; 2] {
        contents::undirected(self.cells[cell].ends(k))
    }
}
