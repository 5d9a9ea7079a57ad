//! Solutions and their flows.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::arrays::{Array, Columns, array, columns, values};
use crate::case::Case;
use crate::errors::{InputError, exception};
use crate::threads::compute;

#[pyclass(frozen, module = "boltzmix._native")]
pub struct Solution(pub boltzmix::Solution);

#[pyclass(frozen, module = "boltzmix._native")]
pub struct Flow(boltzmix::Flow);

/// The three axes, and f at one place after another.
type Distributions<'py> = ([Vec<f64>; 3], Array<'py>);

/// For a pickle. Unlike JSON, MessagePack holds the NaN of a run that blew up.
fn packed(value: &impl Serialize) -> PyResult<Vec<u8>> {
    rmp_serde::to_vec_named(value).map_err(|cause| InputError::new_err(cause.to_string()))
}

fn unpacked<T: DeserializeOwned>(bytes: &[u8]) -> PyResult<T> {
    rmp_serde::from_slice(bytes).map_err(|cause| InputError::new_err(cause.to_string()))
}

#[pymethods]
impl Solution {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        let solution = compute(py, || boltzmix::Solution::load(path))?;
        solution.map(Self).map_err(exception)
    }

    fn save(&self, py: Python, path: PathBuf, force: bool) -> PyResult<Vec<String>> {
        compute(py, || self.0.save(path, force))?.map_err(exception)
    }

    fn checkpoint(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        compute(py, || self.0.write_checkpoint(&mut bytes))??;
        Ok(bytes)
    }

    fn snapshot_files(&self) -> PyResult<Vec<u8>> {
        packed(self.0.snapshot_files())
    }

    /// From the file of [`Self::checkpoint`], and the bytes of [`Self::snapshot_files`].
    #[staticmethod]
    fn restore(py: Python, path: PathBuf, snapshot_files: Option<&[u8]>) -> PyResult<Self> {
        let Self(solution) = Self::load(py, path)?;
        let files = snapshot_files.map(unpacked).transpose()?;
        Ok(Self(
            solution.with_snapshot_files(files.unwrap_or_default()),
        ))
    }

    fn is_solved(&self) -> bool {
        self.0.status().is_solved()
    }

    fn case(&self) -> Case {
        Case(self.0.case().clone())
    }

    fn summary(&self, py: Python) -> PyResult<String> {
        compute(py, || self.0.summary().to_string())
    }

    fn report(&self, py: Python) -> PyResult<String> {
        compute(py, || self.0.to_string())
    }

    fn flow(&self) -> Flow {
        Flow(self.0.flow().clone())
    }

    fn snapshots(&self) -> Vec<Flow> {
        self.0.snapshots().iter().cloned().map(Flow).collect()
    }

    fn load_history<'py>(&self, py: Python<'py>) -> Columns<'py> {
        columns(py, self.0.load_history())
    }

    /// `None` for an unknown species. The places must be in the gas.
    fn distributions<'py>(
        &self,
        py: Python<'py>,
        species: &str,
        places: &[u8],
    ) -> PyResult<Option<Distributions<'py>>> {
        let joined = compute(py, || {
            let all = self.0.distributions(species, &values(places))?;
            let axes = all.first()?.as_ref()?.axes.clone();
            let f: Vec<f64> = all
                .into_iter()
                .flatten()
                .flat_map(|own| own.values)
                .collect();
            Some((axes, f))
        })?;
        Ok(joined.map(|(axes, f)| (axes, array(py, &f))))
    }
}

impl Flow {
    fn table<'py>(
        &self,
        py: Python<'py>,
        tabulate: impl FnOnce(&boltzmix::Flow) -> boltzmix::Table + Send,
    ) -> PyResult<Columns<'py>> {
        Ok(columns(py, compute(py, || tabulate(&self.0))?))
    }
}

#[pymethods]
impl Flow {
    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        unpacked(bytes).map(Self)
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        packed(&self.0)
    }

    fn time(&self) -> Option<f64> {
        self.0.time()
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn contains(&self, places: &[u8]) -> Vec<bool> {
        let places = values(places).into_iter();
        places.map(|place| self.0.contains(place)).collect()
    }

    fn profiles<'py>(&self, py: Python<'py>, samples: usize) -> PyResult<Columns<'py>> {
        self.table(py, |flow| flow.profiles(&flow.places(samples)))
    }

    fn coefficients<'py>(&self, py: Python<'py>, samples: usize) -> PyResult<Columns<'py>> {
        self.table(py, |flow| flow.coefficients(&flow.places(samples)))
    }

    fn fields<'py>(&self, py: Python<'py>, places: &[u8]) -> PyResult<Columns<'py>> {
        self.table(py, |flow| flow.fields(&values(places)))
    }

    fn triangulation<'py>(&self, py: Python<'py>) -> PyResult<Option<(Columns<'py>, Array<'py>)>> {
        let mesh = compute(py, || self.0.triangulation())?;
        Ok(mesh.map(|own| (columns(py, own.fields), array(py, &own.triangles))))
    }
}
