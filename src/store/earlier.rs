//! An earlier result, set aside in a subfolder until the one that replaces it is written.

use std::fs;
use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::manifest::{MANIFEST, Manifest};
use super::{CHECKPOINT, SUMMARY, StoreError};

/// A number follows. The subfolder is not hidden, since after a crash it is the user's to find.
const PREFIX: &str = "boltzmix-earlier-";

/// The subfolder, which is a result folder itself.
#[derive(Debug)]
pub struct Earlier {
    path: PathBuf,
    names: Vec<String>,
    disk: Disk,
}

impl Earlier {
    /// Moves the files `names` out of the way. If one cannot be moved, none is.
    pub fn set_aside(
        folder: &Path,
        mut names: Vec<String>,
        manifest: &mut Manifest,
        disk: Disk,
    ) -> Result<Self, StoreError> {
        // A run killed on the way leaves no summary of missing files, and can still be resumed.
        names.sort_by_key(|name| (name != SUMMARY, name == CHECKPOINT));
        let path = (1..)
            .map(|number| folder.join(format!("{PREFIX}{number}")))
            .find(|path| fs::symlink_metadata(path).is_err())
            .expect("some number is free");
        fs::create_dir(&path).map_err(StoreError::unwritable(folder))?;
        let earlier = Self { path, names, disk };
        match earlier.take_from(folder) {
            Ok(()) => Ok(earlier),
            Err(error) => {
                earlier.restore(folder, manifest);
                Err(error)
            }
        }
    }

    fn take_from(&self, folder: &Path) -> Result<(), StoreError> {
        let mut own = Manifest::lock(&self.path, self.disk)?;
        self.names.iter().try_for_each(|name| {
            own.record(name).map_err(StoreError::unwritable(folder))?;
            let file = folder.join(name);
            (self.disk.rename_patiently(&file, &self.path.join(name)))
                .map_err(StoreError::replacing(&file))
        })
    }

    /// Puts the files back, and in the folder's `manifest`. If that fails, the rest stay aside.
    pub fn restore(self, folder: &Path, manifest: &mut Manifest) {
        let mut moved = (self.names.iter().rev()).filter(|name| self.path.join(name).exists());
        let is_back = moved.all(|name| {
            let (from, to) = (self.path.join(name), folder.join(name));
            !to.exists()
                && manifest.record(name).is_ok()
                && self.disk.rename_patiently(&from, &to).is_ok()
        });
        if is_back {
            remove_emptied(&self.path);
        }
    }

    /// Removes all that is set aside in a folder, by this run or by one that failed. What cannot be
    /// removed now is left to the next run.
    pub fn discard_all(folder: &Path, disk: Disk) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            let is_ours = entry.file_name().to_string_lossy().starts_with(PREFIX)
                && entry.file_type().is_ok_and(|kind| kind.is_dir())
                && path.join(MANIFEST).exists();
            let is_emptied = |manifest: Manifest| {
                (manifest.present(&path).iter())
                    .all(|name| fs::remove_file(path.join(name)).is_ok())
            };
            if is_ours && Manifest::lock(&path, disk).is_ok_and(is_emptied) {
                remove_emptied(&path);
            }
        }
    }
}

/// A file of the user's keeps the subfolder there.
fn remove_emptied(path: &Path) {
    let _ = fs::remove_file(path.join(MANIFEST));
    let _ = fs::remove_dir(path);
}
