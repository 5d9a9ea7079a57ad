//! Earlier results, set aside in subfolders until the one that replaces them is complete.

use std::fs;
use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::manifest::{MANIFEST, Manifest};
use super::{CHECKPOINT, SUMMARY, StoreError};

/// A number follows. The subfolder is not hidden, since after a crash it is the user's to find.
const PREFIX: &str = "boltzmix-earlier-";
/// Its name while it holds only a part of a result, whose rest is in the folder.
const MOVING: &str = "boltzmix-moving";
/// Its name while it is being emptied.
const DISCARDED: &str = ".boltzmix-discarded";

/// The subfolders of earlier results, the oldest first. Each is a result folder itself.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let paths = numbers(folder)
        .into_iter()
        .map(|number| numbered(folder, number));
    paths.collect()
}

/// Their numbers, rising.
fn numbers(folder: &Path) -> Vec<u64> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut numbers: Vec<u64> = entries
        .filter_map(|entry| {
            entry
                .file_name()
                .to_str()?
                .strip_prefix(PREFIX)?
                .parse()
                .ok()
        })
        .filter(|&number| is_ours(&numbered(folder, number)))
        .collect();
    numbers.sort_unstable();
    numbers
}

/// Moves the files `names` out of the way. If one cannot be moved, none is.
pub fn set_aside(
    folder: &Path,
    mut names: Vec<String>,
    manifest: &mut Manifest,
    disk: Disk,
) -> Result<(), StoreError> {
    // No summary may speak of files that are gone.
    names.sort_by_key(|name| (name != SUMMARY, name == CHECKPOINT));
    let (moving, newest) = (folder.join(MOVING), numbers(folder).pop());
    let target = (newest.unwrap_or(1)..)
        .map(|number| numbered(folder, number))
        .find(|path| fs::symlink_metadata(path).is_err())
        .expect("some number is free");
    fs::create_dir(&moving).map_err(StoreError::unwritable(folder))?;
    let rename = |from: &Path, to: &Path| {
        (disk.rename_patiently(from, to)).map_err(StoreError::replacing(from))
    };
    let fill = |mut aside: Manifest| {
        names.iter().try_for_each(|name| {
            aside.record(name).map_err(StoreError::unwritable(folder))?;
            rename(&folder.join(name), &moving.join(name))
        })
    };
    Manifest::lock(&moving, disk)
        .and_then(fill)
        .and_then(|()| rename(&moving, &target))
        .inspect_err(|_| recover(folder, manifest, disk))
}

/// Undoes a move that was broken off, and brings the newest earlier result back if nothing has taken
/// its place. What cannot be moved now stays aside.
pub fn recover(folder: &Path, manifest: &mut Manifest, disk: Disk) {
    let moving = folder.join(MOVING);
    // It is empty if a run was killed just after making it.
    let _ = fs::remove_dir(&moving);
    let is_vacant = manifest.present(folder).is_empty();
    let newest =
        (list(folder).pop()).filter(|path| is_vacant && Manifest::lock(path, disk).is_ok());
    if let Some(newest) = &newest {
        let _ = disk.rename_patiently(newest, &moving);
    }
    empty(&moving, disk, |name| {
        let target = folder.join(name);
        fs::symlink_metadata(&target).is_err()
            && manifest.record(name).is_ok()
            && disk.rename_patiently(&moving.join(name), &target).is_ok()
    });
    if let Some(newest) = newest.filter(|_| !is_ours(&moving)) {
        // It is still there if a file of the user's is in it.
        let _ = fs::rename(&moving, newest);
    }
}

/// Removes the earlier results that are not `wanted`. What cannot be removed now is left to the next
/// run.
pub fn discard(folder: &Path, disk: Disk, wanted: impl Fn(&Path) -> bool) {
    let discarded = folder.join(DISCARDED);
    let remove = |path: &Path| empty(path, disk, |name| fs::remove_file(path.join(name)).is_ok());
    remove(&discarded);
    for path in list(folder).into_iter().filter(|path| !wanted(path)) {
        let entries = fs::read_dir(&path).map_or(0, Iterator::count);
        let Ok(ours) = Manifest::lock(&path, disk).map(|own| own.present(&path).len()) else {
            continue;
        };
        // Half a result must not look like a whole one, but a file of the user's stays where it is.
        match entries == ours + 1 && disk.rename_patiently(&path, &discarded).is_ok() {
            true => remove(&discarded),
            false => remove(&path),
        }
    }
}

/// Has each of the program's files in a subfolder taken away, the summary last, and then removes the
/// subfolder, unless a file of the user's is in it.
fn empty(path: &Path, disk: Disk, mut take: impl FnMut(&str) -> bool) {
    let take_all = |manifest: Manifest| {
        let mut names = manifest.present(path);
        names.sort_by_key(|name| name == SUMMARY);
        names.iter().all(|name| take(name))
    };
    if is_ours(path) && Manifest::lock(path, disk).is_ok_and(take_all) {
        let _ = fs::remove_file(path.join(MANIFEST));
        let _ = fs::remove_dir(path);
    }
}

fn numbered(folder: &Path, number: u64) -> PathBuf {
    folder.join(format!("{PREFIX}{number}"))
}

fn is_ours(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_dir()) && path.join(MANIFEST).exists()
}
