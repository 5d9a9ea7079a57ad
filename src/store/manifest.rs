//! The list of the files that the program wrote in a folder. It is also the folder's lock.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::StoreError;

/// The manifest's name. It is not hidden, so that `cp folder/* elsewhere` takes it along.
pub const MANIFEST: &str = "boltzmix.manifest";
const HEADING: &str = "# Files written by boltzmix. --force removes these and no others.\n";

/// An open manifest, locked until it is dropped or the process dies.
#[derive(Debug)]
pub struct Manifest {
    file: File,
    names: BTreeSet<String>,
    /// Where the last whole line ends. What follows is a torn write.
    end: u64,
}

impl Manifest {
    /// Opens or starts the manifest of `folder`, and locks it.
    pub fn lock(folder: &Path) -> Result<Self, StoreError> {
        let path = folder.join(MANIFEST);
        if fs::symlink_metadata(&path).is_ok_and(|found| !found.is_file()) {
            return Err(StoreError::ForeignFile(path));
        }
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .map_err(StoreError::unwritable(folder))?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(StoreError::Locked(folder.into())),
            // Some cluster file systems have no locks, and must still be able to hold a result.
            Err(TryLockError::Error(cause)) if cause.kind() == io::ErrorKind::Unsupported => {}
            Err(TryLockError::Error(cause)) => return Err(StoreError::Io("lock", path, cause)),
        }

        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)
            .map_err(StoreError::io("read", &path))?;
        let end = bytes
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |last| last + 1);
        // Git and editors may have turned the line ends into CRLF.
        let is_ours = bytes.starts_with(HEADING.trim_end().as_bytes());
        if !is_ours && !HEADING.as_bytes().starts_with(&bytes) {
            return Err(StoreError::ForeignFile(path));
        }
        let text = String::from_utf8_lossy(&bytes[..end]);
        let names = text.lines().skip(1).filter(|name| is_plain_name(name));
        Ok(Self {
            file,
            names: names.map(String::from).collect(),
            end: end as u64,
        })
    }

    /// The recorded names. Each is a plain name, but its file may be gone.
    pub fn names(&self) -> &BTreeSet<String> {
        &self.names
    }

    /// Adds `name`, unless it is there.
    pub fn record(&mut self, name: &str) -> io::Result<()> {
        if !is_plain_name(name) {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "not a plain file name",
            ));
        }
        if !self.names.contains(name) {
            let heading = if self.end == 0 { HEADING } else { "" };
            let lines = format!("{heading}{name}\n");
            self.file.set_len(self.end)?;
            self.file.seek(SeekFrom::Start(self.end))?;
            self.file.write_all(lines.as_bytes())?;
            self.end += lines.len() as u64;
            self.names.insert(name.into());
        }
        Ok(())
    }

    /// Forgets every name.
    pub fn clear(&mut self) -> io::Result<()> {
        self.file.set_len(0)?;
        self.end = 0;
        self.names.clear();
        Ok(())
    }

    /// Waits until the list is on the disk.
    pub fn sync(&self) -> io::Result<()> {
        self.file.sync_data()
    }
}

/// Whether `name` can only mean a result file directly in the folder, on any system.
fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('.')
        && !name.eq_ignore_ascii_case(MANIFEST)
        && !name.contains(|c: char| c.is_control() || "/\\:".contains(c))
}
