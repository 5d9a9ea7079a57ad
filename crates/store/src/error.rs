//! What can go wrong with a result folder or a checkpoint.

use std::io;
use std::path::{Path, PathBuf};

use super::disk::is_held;

/// A failure of the store. Each message names the path and the cause.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The folder holds an earlier result.
    #[error("{0} holds an earlier result; pass --force to replace it, or choose another --out")]
    EarlierResult(PathBuf),
    /// The folder holds nothing this program wrote.
    #[error("{0} is not a result folder")]
    NoResult(PathBuf),
    /// Another process has the folder.
    #[error("{0} is in use by another run")]
    Locked(PathBuf),
    /// A file that another program seems to have open cannot be replaced.
    #[error("cannot replace {0}: {1}; close any program that has it open, and try again")]
    Held(PathBuf, io::Error),
    /// Something of the user's has a name that the program needs.
    #[error("{0} is in the way and was not written by boltzmix; move it, or use another folder")]
    ForeignFile(PathBuf),
    /// The folder cannot be made or written to.
    #[error("cannot write to the folder {0}: {1}")]
    Unwritable(PathBuf, io::Error),
    /// The checkpoint is missing or may not be read.
    #[error("cannot open the checkpoint {0}: {1}")]
    NoCheckpoint(PathBuf, io::Error),
    /// The file is of some other kind.
    #[error("{0} is not a boltzmix checkpoint")]
    NotACheckpoint(PathBuf),
    /// The checkpoint's end is missing.
    #[error("the checkpoint {0} is truncated: it ends after {1} bytes")]
    Truncated(PathBuf, u64),
    /// The checkpoint differs from what was written.
    #[error("the checkpoint {0} is corrupt: {1}")]
    Corrupt(PathBuf, String),
    /// The checkpoint has a later format version.
    #[error("the checkpoint {0} has format version {1}, which needs a newer boltzmix")]
    NewerVersion(PathBuf, u32),
    /// Any other failure, such as a full disk: the verb, the path and the cause.
    #[error("cannot {0} {1}: {2}")]
    Io(&'static str, PathBuf, io::Error),
}

impl StoreError {
    /// Whether the fault lies in what the user pointed at (exit status 2), not in the machine (1).
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Io(..))
    }

    /// For a failure to do what the `verb` says to a file.
    pub fn io(verb: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io(verb, path.into(), cause)
    }

    /// For a rename from or to `file`.
    pub(super) fn replacing(file: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| match is_held(&cause) {
            true => Self::Held(file.into(), cause),
            false => Self::Io("replace", file.into(), cause),
        }
    }

    pub(super) fn unwritable(folder: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Unwritable(folder.into(), cause)
    }
}
