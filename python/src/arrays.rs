//! Arrays cross as bytes, so the module does not depend on NumPy's binary interface.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// The memory of a writable array.
pub type Array<'py> = Bound<'py, PyByteArray>;
/// A table's headers and columns.
pub type Columns<'py> = Vec<(String, Array<'py>)>;

pub fn array<'py, T: bytemuck::Pod>(py: Python<'py>, values: &[T]) -> Array<'py> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}

pub fn columns(py: Python<'_>, table: boltzmix::Table) -> Columns<'_> {
    let columns = table.columns.into_iter();
    columns
        .map(|column| (column.name, array(py, &column.values)))
        .collect()
}

pub fn values<T: bytemuck::Pod>(bytes: &[u8]) -> Vec<T> {
    bytemuck::pod_collect_to_vec(bytes)
}
