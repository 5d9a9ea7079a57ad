//! The list of the files that the program wrote in a folder. It is also the folder's lock.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::StoreError;
use super::disk::Disk;
use super::forks::Private;

/// The manifest's name. It is not hidden, so that `cp folder/* elsewhere` takes it along.
pub const MANIFEST: &str = "boltzmix.manifest";
const HEADING: &str = "# Files written by boltzmix. --force removes these and no others.\n";

/// An open manifest, locked until it is dropped or the process dies.
#[derive(Debug)]
pub struct Manifest {
    private: Private,
    file: File,
    names: BTreeSet<String>,
    /// Where the last whole line ends. What follows is a torn write.
    end: u64,
    /// Why there is no lock, on a file system that has none.
    pub unlocked: Option<io::Error>,
}

impl Manifest {
    /// Opens or starts the manifest of `folder`, and locks it.
    pub fn lock(folder: &Path, disk: Disk) -> Result<Self, StoreError> {
        let path = folder.join(MANIFEST);
        if fs::symlink_metadata(&path).is_ok_and(|found| !found.is_file()) {
            return Err(StoreError::ForeignFile(path));
        }
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .map_err(StoreError::unwritable(folder))?;
        let mut manifest = Self {
            private: Private::new(&file),
            file,
            names: BTreeSet::new(),
            end: 0,
            unlocked: None,
        };
        manifest.unlocked = match (disk.lock)(&manifest.file) {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return Err(StoreError::Locked(folder.into())),
            // Cluster file systems without locks say so in many ways, and must still hold a result.
            Err(TryLockError::Error(cause)) => Some(cause),
        };

        let mut bytes = Vec::new();
        (manifest.file.read_to_end(&mut bytes)).map_err(StoreError::io("read", &path))?;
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
        (manifest.names, manifest.end) = (names.map(String::from).collect(), end as u64);
        Ok(manifest)
    }

    /// Whether the lock is that of the process which this one was forked from.
    pub fn is_inherited(&self) -> bool {
        self.private.is_inherited()
    }

    /// The recorded names. Each is a plain name, but its file may be gone.
    pub fn names(&self) -> &BTreeSet<String> {
        &self.names
    }

    /// Those whose files are in `folder`. The program writes no links or folders.
    pub fn present(&self, folder: &Path) -> Vec<String> {
        let is_file = |name: &&String| {
            fs::symlink_metadata(folder.join(name)).is_ok_and(|found| found.is_file())
        };
        self.names.iter().filter(is_file).cloned().collect()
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
    pub fn sync(&self, disk: Disk) -> io::Result<()> {
        disk.sync_if_able(&self.file).map(drop)
    }
}

impl Drop for Manifest {
    /// A child that is just being born may still have a copy of the file.
    fn drop(&mut self) {
        if !self.is_inherited() {
            let _ = self.file.unlock();
        }
    }
}

/// Whether `name` can only mean a result file directly in the folder, on any system.
fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('.')
        && !name.eq_ignore_ascii_case(MANIFEST)
        && !name.contains(|c: char| c.is_control() || "/\\:".contains(c))
}
