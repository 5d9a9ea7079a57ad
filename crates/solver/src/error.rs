//! Why a problem cannot be solved.

use std::fmt::Display;

use boltzmix_backend::DeviceError;
use boltzmix_case::InputError;

/// A run that fails to converge is not one: its record says so.
#[derive(Debug, thiserror::Error)]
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

impl Error {
    /// A bad argument, with a line that says what to do instead.
    pub fn hinted(cause: impl Display, hint: impl Display) -> Self {
        Self::Invalid(format!("{cause}\n  hint: {hint}"))
    }
}
