//! The library's error type.

use std::fmt::Display;
use std::io::ErrorKind;

use boltzmix_backend::DeviceError;
use boltzmix_case::InputError;
use boltzmix_store::StoreError;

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
    /// A result folder or a checkpoint cannot be read or written.
    #[error(transparent)]
    Folder(#[from] FolderError),
    /// An argument is out of range, or saved data do not fit together.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    /// A bad argument, with a line that says what to do instead.
    pub(crate) fn hinted(cause: impl Display, hint: impl Display) -> Self {
        boltzmix_solver::Error::hinted(cause, hint).into()
    }
}

impl From<boltzmix_solver::Error> for Error {
    fn from(error: boltzmix_solver::Error) -> Self {
        match error {
            boltzmix_solver::Error::Input(error) => Self::Input(error),
            boltzmix_solver::Error::Device(error) => Self::Device(error),
            boltzmix_solver::Error::Invalid(cause) => Self::Invalid(cause),
        }
    }
}

/// A failure of a result folder or a checkpoint. It prints the path and the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct FolderError(StoreError);

impl FolderError {
    /// The nearest kind of I/O error, such as `AlreadyExists` for an earlier result, or
    /// `InvalidData` for a damaged checkpoint.
    pub fn kind(&self) -> ErrorKind {
        use StoreError::*;
        match &self.0 {
            EarlierResult(_) | ForeignFile(_) => ErrorKind::AlreadyExists,
            NoResult(_) => ErrorKind::NotFound,
            Locked(_) | Held(..) => ErrorKind::ResourceBusy,
            NotACheckpoint(_) | Truncated(..) | Corrupt(..) | NewerVersion(..) => {
                ErrorKind::InvalidData
            }
            Unwritable(_, cause) | NoCheckpoint(_, cause) | Io(_, _, cause) => cause.kind(),
        }
    }

    /// Whether the fault lies in what was pointed at, and not in the machine.
    pub fn is_bad_input(&self) -> bool {
        self.0.is_bad_input()
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        FolderError(error).into()
    }
}
