//! `fields.vtu`.

use std::io::{self, Write};

use boltzmix_solver::flow::{Flow, Lattice};
use boltzmix_store::vtk::{self, Array};

/// The vectors of `fields.vtu`, and the columns of their components.
const VECTORS: [(&str, [&str; 3]); 2] = [
    ("velocity", ["ux", "uy", "uz"]),
    ("heat_flux", ["qx", "qy", "qz"]),
];

/// Writes the moments of a flow in a plane region as a VTK grid.
pub fn write_grid(out: &mut dyn Write, flow: &Flow) -> io::Result<()> {
    let lattice = Lattice::of(flow).ok_or_else(|| io::Error::other("the flow has no plane"))?;
    let table = lattice.fields(flow);
    let vector = |(name, columns): (&str, [&str; 3]), suffix: &str| {
        let [x, y, z] = columns.map(|column| table.get(&format!("{column}{suffix}")));
        let values = (x?.iter().zip(y?).zip(z?)).flat_map(|((&x, &y), &z)| [x, y, z]);
        Some((format!("{name}{suffix}"), values.collect::<Vec<f64>>()))
    };
    let vectors: Vec<_> = super::owners(flow)
        .flat_map(|(_, suffix)| VECTORS.map(|own| vector(own, &suffix)))
        .flatten()
        .collect();
    let scalars = table
        .columns
        .iter()
        .filter(|column| !["x", "y"].contains(&column.quantity));
    let arrays: Vec<Array> = (vectors.iter().map(|(name, values)| (name, 3, values)))
        .chain(scalars.map(|column| (&column.name, 1, &column.values)))
        .map(|(name, components, values)| Array {
            name,
            components,
            values,
        })
        .collect();
    vtk::write_grid(out, &lattice.places, &lattice.cells, &arrays, flow.time())
}
