//! A result folder: one run at a time, whole files only, and the user's own files left alone.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::disk::Disk;
use super::manifest::{MANIFEST, Manifest};
use super::{StoreError, container, earlier};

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
/// With no lock, a temporary file younger than this may be one that another run is writing.
const STALE: Duration = Duration::from_secs(24 * 3600);

/// A result folder, locked until this is dropped. Threads may write different files at once.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    manifest: Mutex<Manifest>,

    disk: Disk,
    warnings: Vec<String>,
}

impl Folder {
    /// Takes `path` for a new result, creating it if need be.
    ///
    /// An earlier result is an error. With `force` it is set aside in a subfolder, until
    /// [`Self::discard_earlier`]. It comes back if the folder is dropped with nothing in it.
    pub fn create(path: &Path, force: bool) -> Result<Self, StoreError> {
        Self::create_on(Disk::REAL, path, force)
    }

    fn create_on(disk: Disk, path: &Path, force: bool) -> Result<Self, StoreError> {
        fs::create_dir_all(path).map_err(StoreError::unwritable(path))?;
        if !path.join(MANIFEST).exists() {
            // Refuse before leaving a manifest among the user's files.
            FIXED_NAMES
                .iter()
                .try_for_each(|name| check_replaceable(path.join(name), false))?;
        }
        let folder = Self::lock(disk, path)?;
        folder.check_free(FIXED_NAMES)?;

        let names = folder.manifest().present(path);
        if !names.is_empty() {
            if !force {
                return Err(StoreError::EarlierResult(path.into()));
            }
            earlier::set_aside(path, names, &mut folder.manifest(), disk)?;
        }
        (folder.manifest().clear()).map_err(StoreError::unwritable(path))?;
        Ok(folder)
    }

    /// Takes the folder of an earlier result, to go on with it or add to it.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let checkpoint = path.join(CHECKPOINT);
        if !path.join(MANIFEST).exists() && !checkpoint.exists() {
            return Err(StoreError::NoResult(path.into()));
        }
        let folder = Self::lock(Disk::REAL, path)?;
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
        Self::lock(Disk::REAL, path)
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What its file system cannot do, for the user to know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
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
            self.disk.sync_if_able(file)?;
            self.manifest().sync(self.disk)
        })?;
        // Windows and some network drives cannot sync a folder. There a loss of power may undo
        // the rename, which leaves the earlier file.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Gives one of the program's files another name, in place of any file of its own.
    pub fn rename(&self, from: &str, to: &str) -> Result<(), StoreError> {
        let (from, to) = (self.claim(from)?, self.claim(to)?);
        (self.disk.rename_patiently(&from, &to)).map_err(StoreError::replacing(&to))
    }

    /// Removes a file if it is the program's own. One that is held open stays.
    pub fn remove(&self, name: &str) {
        if let Ok(path) = self.claim(name) {
            let _ = fs::remove_file(path);
        }
    }

    /// The results that are set aside, the oldest first.
    pub fn earlier(&self) -> Vec<PathBuf> {
        earlier::list(&self.path)
    }

    /// Removes them, once the result that replaces them is complete.
    pub fn discard_earlier(&self) {
        self.discard_earlier_except(|_| false);
    }

    /// The same, but for those that are still `wanted`.
    pub fn discard_earlier_except(&self, wanted: impl Fn(&Path) -> bool) {
        earlier::discard(&self.path, self.disk, wanted);
    }

    fn lock(disk: Disk, path: &Path) -> Result<Self, StoreError> {
        let mut manifest = Manifest::lock(path, disk)?;
        let unlocked = manifest.unlocked.take();
        let mut folder = Self {
            path: path.into(),
            manifest: Mutex::new(manifest),

            disk,
            warnings: Vec::new(),
        };
        let unsynced = folder
            .remove_stale_partials(unlocked.is_none())
            .and_then(|()| folder.prove_writable())
            .map_err(StoreError::unwritable(path))?;
        earlier::recover(path, &mut folder.manifest(), disk);
        let path = path.display();
        folder.warnings.extend(unlocked.map(|cause| {
            format!(
                "{path} cannot be locked: {cause}; take care that no other run uses it meanwhile"
            )
        }));
        folder.warnings.extend(unsynced.map(|cause| {
            format!("files in {path} cannot be synced: {cause}; a loss of power may damage the checkpoint")
        }));
        Ok(folder)
    }

    fn remove_stale_partials(&self, is_locked: bool) -> io::Result<()> {
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if (entry.file_name().to_string_lossy()).starts_with(PARTIAL_PREFIX)
                && (is_locked || age().is_some_and(|age| age > STALE))
            {
                // One that cannot be removed is in nobody's way.
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(())
    }

    /// Permission bits say nothing of read-only mounts, quotas or a full disk; only a write does.
    /// Gives the reason why files cannot be synced here, if they cannot.
    fn prove_writable(&self) -> io::Result<Option<io::Error>> {
        let mut probe = self.new_partial()?;
        probe.write_all(b"probe")?;
        self.disk.sync_if_able(probe.as_file())
    }

    /// The path of a file that is about to be written. It is recorded first, so that no crash leaves
    /// a file of ours that looks like the user's.
    fn claim(&self, name: &str) -> Result<PathBuf, StoreError> {
        if self.manifest().is_inherited() {
            return Err(StoreError::Locked(self.path.clone()));
        }
        self.check_free([name])?;
        let target = self.path.join(name);
        (self.manifest().record(name)).map_err(StoreError::io("write", &target))?;
        Ok(target)
    }

    /// Fills a temporary file, closes it and gives it the `name`. A failure removes it.
    fn replace(
        &self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        let target = self.claim(name)?;
        let unwritten = StoreError::io("write", &target);
        let mut file = self.new_partial().map_err(&unwritten)?;
        fill(file.as_file_mut()).map_err(&unwritten)?;
        let mut partial = file.into_temp_path();
        (self.disk.rename_patiently(&partial, &target)).map_err(StoreError::replacing(&target))?;
        partial.disable_cleanup(true);
        Ok(())
    }

    /// A temporary file with the permissions of any other, where `tempfile`'s own are private.
    fn new_partial(&self) -> io::Result<NamedTempFile> {
        (tempfile::Builder::new().prefix(PARTIAL_PREFIX))
            .make_in(&self.path, |path| File::create_new(path))
    }

    fn manifest(&self) -> MutexGuard<'_, Manifest> {
        self.manifest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Folder {
    /// A run that failed half way leaves its own files, to resume, and the earlier result aside.
    fn drop(&mut self) {
        let mut manifest = self.manifest();
        if !manifest.is_inherited() {
            earlier::recover(&self.path, &mut manifest, self.disk);
        }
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

#[cfg(test)]
mod tests;
