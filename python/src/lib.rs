//! `boltzmix._native`: the library's public API, with arrays as bytes and records as JSON.
//!
//! `boltzmix/_native.pyi` declares it, and the package beside that gives it a Python face.

mod arrays;
mod case;
mod errors;
mod kernel;
mod operator;
mod slices;
mod solution;
mod solver;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        case::Case,
        errors::{DeviceError, InputError},
        operator::CollisionOperator,
        slices::Slices,
        solution::{Flow, Solution},
        solver::{Device, Solver},
    };

    #[pyo3::pyfunction]
    fn printable(text: &str) -> String {
        boltzmix::printable(text)
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
