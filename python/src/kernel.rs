//! A Python function as a collision kernel.

use std::sync::OnceLock;

use pyo3::prelude::*;

use crate::errors::exception;
use crate::threads::compute;

/// `kernel(i, j, |g|, cos χ)`.
type Kernel<'a> = &'a dyn Fn(usize, usize, f64, f64) -> f64;

/// Lets `tabulate` call `function`. Its first exception ends the calls, and is raised.
pub fn with_kernel<T: Send, E: Into<boltzmix::Error> + Send>(
    py: Python,
    function: &Py<PyAny>,
    tabulate: impl FnOnce(Kernel) -> Result<T, E> + Send,
) -> PyResult<T> {
    let raised = OnceLock::new();
    let kernel = |i, j, speed, cosine| {
        if raised.get().is_some() {
            return f64::NAN;
        }
        let value = Python::attach(|py| function.call1(py, (i, j, speed, cosine))?.extract(py));
        value.unwrap_or_else(|error: PyErr| {
            raised.get_or_init(|| error);
            f64::NAN
        })
    };
    // A thread that has been attached once keeps its state, which each call would else make anew.
    let table = compute(py, || Python::attach(|py| py.detach(|| tabulate(&kernel))))?;
    raised.into_inner().map_or(table.map_err(exception), Err)
}
