//! The bare collision operator.

use std::sync::{Mutex, PoisonError};

use boltzmix::OperatorSettings;
use pyo3::prelude::*;

use crate::arrays::{Array, array, values};
use crate::errors::exception;
use crate::kernel::with_kernel;
use crate::solver::Device;
use crate::threads::{OnDevice, compute};

/// A dict with the fields of [`OperatorSettings`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    masses: Vec<f64>,
    half_widths: Vec<f64>,
    points: usize,
    cutoff: f64,
    radial: usize,
    sphere: usize,
    degree: usize,
}

#[pyclass(frozen, module = "boltzmix._native")]
pub struct CollisionOperator {
    operator: OnDevice<Mutex<boltzmix::CollisionOperator>>,
    /// By species, the velocities along each axis.
    #[pyo3(get)]
    axes: Vec<Vec<f64>>,
}

#[pymethods]
impl CollisionOperator {
    #[new]
    fn new(py: Python, settings: Settings, kernel: Py<PyAny>, device: &Device) -> PyResult<Self> {
        let mut own = OperatorSettings::new(&settings.masses, settings.cutoff);
        own.half_widths = settings.half_widths;
        (own.points, own.radial) = (settings.points, settings.radial);
        (own.sphere, own.degree) = (settings.sphere, settings.degree);
        let device = device.0.get()?;
        let operator = with_kernel(py, &kernel, |kernel| {
            boltzmix::CollisionOperator::new(&own, kernel, device)
        })?;
        let axis = |species| {
            let along_z = operator.velocities(species).into_iter().take(own.points);
            along_z.map(|[_, _, z]| z).collect()
        };
        Ok(Self {
            axes: (0..own.masses.len()).map(axis).collect(),
            operator: OnDevice::new(Mutex::new(operator), device),
        })
    }

    fn evaluate<'py>(&self, py: Python<'py>, f: &[u8]) -> PyResult<Array<'py>> {
        let operator = self.operator.get()?;
        let rates = compute(py, || {
            let mut operator = operator.lock().unwrap_or_else(PoisonError::into_inner);
            operator.evaluate(&values(f))
        })?;
        Ok(array(py, &rates.map_err(exception)?))
    }
}
