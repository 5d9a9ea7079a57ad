//! A result folder: one run at a time, whole files only, and the user's own files left alone.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::manifest::{MANIFEST, Manifest};
use super::{StoreError, container};

/// The name of the table of profiles.
pub const PROFILES_TABLE: &str = "profiles.csv";
/// The name of the summary.
pub const SUMMARY: &str = "summary.json";
/// The name of the picture of the profiles.
pub const PROFILES_PLOT: &str = "profiles.png";
/// The name of the picture of the convergence.
pub const CONVERGENCE_PLOT: &str = "convergence.png";
/// The name of the checkpoint.
pub const CHECKPOINT: &str = "checkpoint.bin";
/// The files that every run writes.
const FIXED_NAMES: [&str; 5] = [
    PROFILES_TABLE,
    SUMMARY,
    PROFILES_PLOT,
    CONVERGENCE_PLOT,
    CHECKPOINT,
];

const PARTIAL_PREFIX: &str = ".boltzmix-partial-";

/// A result folder, locked until this is dropped. Threads may write different files at once.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    manifest: Mutex<Manifest>,
    partials_made: AtomicU64,
}

impl Folder {
    /// Takes `path` for a new result, creating it if need be.
    ///
    /// An earlier result is an error, or with `force` is removed. A refusal removes no result.
    pub fn create(path: &Path, force: bool) -> Result<Self, StoreError> {
        fs::create_dir_all(path).map_err(StoreError::unwritable(path))?;
        if !path.join(MANIFEST).exists() {
            // Refuse before leaving a manifest among the user's files.
            FIXED_NAMES
                .iter()
                .try_for_each(|name| check_replaceable(path.join(name), false))?;
        }
        let folder = Self::lock(path)?;
        folder.check_free(FIXED_NAMES)?;

        let mut manifest = folder.manifest();
        let recorded = manifest.names().iter().map(|name| path.join(name));
        for earlier in recorded.filter(|file| is_regular_file(file)) {
            if !force {
                return Err(StoreError::EarlierResult(path.into()));
            }
            fs::remove_file(&earlier).map_err(StoreError::io("remove", &earlier))?;
        }
        manifest.clear().map_err(StoreError::unwritable(path))?;
        drop(manifest);
        Ok(folder)
    }

    /// Takes the folder of an earlier result, to go on with it or add to it.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let checkpoint = path.join(CHECKPOINT);
        if !path.join(MANIFEST).exists() && !checkpoint.exists() {
            return Err(StoreError::NoResult(path.into()));
        }
        let folder = Self::lock(path)?;
        // A checkpoint copied here without its manifest is still the program's own.
        if container::has_magic(&checkpoint) {
            folder
                .manifest()
                .record(CHECKPOINT)
                .map_err(StoreError::unwritable(path))?;
        }
        Ok(folder)
    }

    /// Takes `path` for a file or two, creating it if need be. Whatever is there stays.
    pub fn share(path: &Path) -> Result<Self, StoreError> {
        fs::create_dir_all(path).map_err(StoreError::unwritable(path))?;
        Self::lock(path)
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fails now if a later write to one of `names` would meet a file of the user's.
    pub fn check_free(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(), StoreError> {
        names.into_iter().try_for_each(|name| {
            let recorded = self.manifest().names().contains(name.as_ref());
            check_replaceable(self.path.join(name.as_ref()), recorded)
        })
    }

    /// Writes the file `name`, with the contents streamed by `fill`. On failure, or if the process
    /// is killed, the earlier one stays whole.
    pub fn write_with(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        self.replace(name, |file| fill_buffered(file, fill))
    }

    /// As [`Self::write_with`], but waits for the disk, so that the file outlasts a loss of power.
    pub fn write_durably(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        self.replace(name, |file| {
            fill_buffered(file, fill)?;
            file.sync_all()?;
            self.manifest().sync()
        })?;
        // Windows and some network drives cannot sync a folder. There a loss of power may undo
        // the rename, which leaves the earlier file.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn lock(path: &Path) -> Result<Self, StoreError> {
        let folder = Self {
            path: path.into(),
            manifest: Mutex::new(Manifest::lock(path)?),
            partials_made: AtomicU64::new(0),
        };
        folder
            .remove_stale_partials()
            .and_then(|()| folder.prove_writable())
            .map_err(StoreError::unwritable(path))?;
        Ok(folder)
    }

    fn remove_stale_partials(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            if entry
                .file_name()
                .to_string_lossy()
                .starts_with(PARTIAL_PREFIX)
            {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }

    /// Permission bits say nothing of read-only mounts, quotas or a full disk; only a write does.
    fn prove_writable(&self) -> io::Result<()> {
        self.with_partial(
            |file| file.write_all(b"probe"),
            |probe| fs::remove_file(probe),
        )
    }

    fn replace(
        &self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        let target = self.path.join(name);
        self.check_free([name])?;
        // Recorded first, so that no crash leaves a file of ours that looks like the user's.
        self.manifest()
            .record(name)
            .map_err(StoreError::io("write", &target))?;
        self.with_partial(fill, |partial| fs::rename(partial, &target))
            .map_err(StoreError::io("write", &target))
    }

    /// Fills a temporary file, closes it and hands it to `finish`. A failure removes it.
    fn with_partial(
        &self,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
        finish: impl FnOnce(&Path) -> io::Result<()>,
    ) -> io::Result<()> {
        let number = self.partials_made.fetch_add(1, Ordering::Relaxed);
        let partial = self.path.join(format!("{PARTIAL_PREFIX}{number}"));
        File::create_new(&partial)
            .and_then(|mut file| fill(&mut file))
            .and_then(|()| finish(&partial))
            .inspect_err(|_| {
                // If this fails too, the next run in the folder removes it.
                let _ = fs::remove_file(&partial);
            })
    }

    fn manifest(&self) -> MutexGuard<'_, Manifest> {
        self.manifest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn fill_buffered(
    file: &mut File,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    fill(&mut out)?;
    out.flush()
}

/// The program writes only regular files, so a link or a folder is the user's even if recorded.
fn check_replaceable(path: PathBuf, recorded: bool) -> Result<(), StoreError> {
    match fs::symlink_metadata(&path) {
        Ok(found) if !(recorded && found.is_file()) => Err(StoreError::ForeignFile(path)),
        _ => Ok(()),
    }
}

fn is_regular_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_file())
}

#[cfg(test)]
mod tests;
