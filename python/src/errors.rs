//! The library's errors as exceptions, with the same messages.

use std::io::{self, ErrorKind};

use boltzmix::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    boltzmix,
    InputError,
    PyValueError,
    "A case, an argument or a checkpoint cannot be used. The message names the place and the cause."
);
create_exception!(
    boltzmix,
    DeviceError,
    PyRuntimeError,
    "A device does not exist, has no room for the case, or has failed."
);

pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Device(error) => DeviceError::new_err(error.to_string()),
        Error::Folder(error) if error.kind() != ErrorKind::InvalidData => {
            let message = (error.to_string().replace("--force", "force=True"))
                .replace("another --out", "another folder");
            io::Error::new(error.kind(), message).into()
        }
        error => InputError::new_err(error.to_string()),
    }
}
