//! The requests that network drives do not know, or that another program can block.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

/// The pauses between attempts to rename a file, two seconds in all. A virus scanner or an indexer
/// lets go within that time.
const PAUSES: [u64; 7] = [10, 20, 50, 120, 300, 500, 1000];

/// The system's codes for a request that a file system lacks, beside those that Rust knows.
/// 524 is Linux's own ENOTSUPP, which NFS and Lustre let out.
#[cfg(unix)]
const UNSUPPORTED: &[i32] = &[libc::ENOTSUP, libc::ENOTTY, libc::EINVAL, 524];
/// ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
#[cfg(not(unix))]
const UNSUPPORTED: &[i32] = &[1, 50];
/// ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
const HELD_ON_WINDOWS: [i32; 2] = [32, 33];

/// A file system. Tests put failing ones in the place of the real one.
#[derive(Clone, Copy, Debug)]
pub struct Disk {
    pub lock: fn(&File) -> Result<(), TryLockError>,
    pub sync: fn(&File) -> io::Result<()>,
    pub rename: fn(&Path, &Path) -> io::Result<()>,
    pub pause: fn(Duration),
}

impl Disk {
    pub const REAL: Self = Self {
        lock: File::try_lock,
        sync: File::sync_all,
        rename: |from, to| fs::rename(from, to),
        pause: std::thread::sleep,
    };

    /// Waits until a file is on the disk, or gives the reason why this one cannot be waited for.
    /// A full or a failing disk is an error.
    pub fn sync_if_able(self, file: &File) -> io::Result<Option<io::Error>> {
        match (self.sync)(file) {
            Err(cause) if is_unsupported(&cause) => Ok(Some(cause)),
            outcome => outcome.map(|()| None),
        }
    }

    /// Renames a file, and waits briefly for any program that holds it or its target.
    pub fn rename_patiently(self, from: &Path, to: &Path) -> io::Result<()> {
        for pause in PAUSES {
            match (self.rename)(from, to) {
                Err(cause) if is_held(&cause) => (self.pause)(Duration::from_millis(pause)),
                outcome => return outcome,
            }
        }
        (self.rename)(from, to)
    }
}

fn is_unsupported(cause: &io::Error) -> bool {
    cause.kind() == ErrorKind::Unsupported || has_code(cause, UNSUPPORTED)
}

/// Whether a rename failed as it does when another program has the file open.
pub fn is_held(cause: &io::Error) -> bool {
    use ErrorKind::{ExecutableFileBusy, PermissionDenied, ResourceBusy};
    [PermissionDenied, ResourceBusy, ExecutableFileBusy].contains(&cause.kind())
        || cfg!(windows) && has_code(cause, &HELD_ON_WINDOWS)
}

fn has_code(cause: &io::Error, codes: &[i32]) -> bool {
    (cause.raw_os_error()).is_some_and(|code| codes.contains(&code))
}
