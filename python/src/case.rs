//! Cases.

use pyo3::prelude::*;

use crate::errors::{InputError, exception};
use crate::kernel::with_kernel;
use crate::threads::compute;

type Overrides = Vec<(String, String)>;

#[pyclass(frozen, module = "boltzmix._native")]
pub struct Case(pub boltzmix::Case);

fn read(
    py: Python,
    reader: impl FnOnce() -> Result<boltzmix::Case, boltzmix::InputError> + Send,
) -> PyResult<Case> {
    compute(py, reader)?.map(Case).map_err(exception)
}

#[pymethods]
impl Case {
    #[staticmethod]
    fn load(py: Python, source: &str, overrides: Overrides) -> PyResult<Self> {
        read(py, || boltzmix::Case::load(source, &overrides))
    }

    #[staticmethod]
    fn from_ron(py: Python, text: &str, kernel: Option<Py<PyAny>>) -> PyResult<Self> {
        let Some(function) = kernel else {
            return read(py, || boltzmix::Case::from_ron(text));
        };
        with_kernel(py, &function, |kernel| {
            boltzmix::Case::from_ron_with_kernel(text, kernel).map(Self)
        })
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        let case = serde_json::from_str(text);
        case.map(Self)
            .map_err(|cause| InputError::new_err(cause.to_string()))
    }

    #[staticmethod]
    fn builtins() -> Vec<(&'static str, &'static str)> {
        boltzmix::Case::builtins().collect()
    }

    fn to_json(&self) -> String {
        serde_json::json!(self.0).to_string()
    }

    fn replace(&self, py: Python, overrides: Overrides) -> PyResult<Self> {
        read(py, || self.0.with(overrides))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn species(&self) -> Vec<&str> {
        self.0.species()
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        compute(py, || self.0.warnings())
    }

    fn properties(&self, py: Python, temperature: f64) -> PyResult<String> {
        let properties = compute(py, || self.0.properties(temperature))?.map_err(exception)?;
        Ok(serde_json::json!(properties).to_string())
    }
}
