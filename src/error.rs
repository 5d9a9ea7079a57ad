//! The library's error type.

use crate::backend::DeviceError;
use crate::case::InputError;

/// Why a case could not be solved. A run that fails to converge is not an error: its solution says so.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The case cannot be run as it stands.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The device failed.
    #[error(transparent)]
    Device(#[from] DeviceError),
    /// An argument is out of range, or saved data do not fit together.
    #[error("{0}")]
    Invalid(String),
}
