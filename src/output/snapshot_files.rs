//! Which files hold a transient's snapshots of f, so that they go wherever its solution is saved.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use boltzmix_solver::problem::Numerics;
use boltzmix_store::{Folder, StoreError};
use serde::{Deserialize, Serialize};

use super::Results;
use super::snapshots::{self, Attempt};

/// The files in which a run has stored f at its snapshots. They are too large to be read with it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SnapshotFiles(Vec<SnapshotFile>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SnapshotFile {
    folder: PathBuf,
    index: usize,
    /// They tell the attempts of a run apart.
    numerics: Numerics,
    /// It tells this file from that of any later run in the folder.
    checksum: u32,
}

impl SnapshotFiles {
    /// Those that a run has in its `folder`.
    pub(crate) fn of(present: &Results, folder: &Path) -> Self {
        let mut files = Self::default();
        for (_, numerics, reached) in attempts(present) {
            (0..reached).for_each(|index| files.add(folder, index, numerics));
        }
        files
    }

    /// Takes note of a snapshot on these `numerics`, if `folder` has it.
    pub(crate) fn add(&mut self, folder: &Path, index: usize, numerics: &Numerics) {
        let found = snapshots::versions(folder, index).find(|file| file.numerics == *numerics);
        self.0.extend(found.map(|file| SnapshotFile {
            // The working directory may change.
            folder: std::path::absolute(folder).unwrap_or(folder.into()),
            index,
            numerics: file.numerics,
            checksum: file.checksum,
        }));
    }

    /// Copies into `target` those of a run that are not there. Gives a doubt if some are gone.
    pub(crate) fn copy_to(
        &self,
        target: &Folder,
        present: &Results,
    ) -> Result<Option<String>, StoreError> {
        let mut gone = Vec::new();
        for (attempt, file) in self.of_attempts(present) {
            if file.path_in(target.path()).is_some() {
                continue;
            }
            // A solution that replaces its own result finds that set aside.
            let mut folders = [file.folder.clone()].into_iter().chain(target.earlier());
            match folders.find_map(|folder| file.path_in(&folder)) {
                Some(path) => target.write_durably(&attempt.file_name(file.index), |out| {
                    io::copy(&mut File::open(path)?, out).map(drop)
                })?,
                None => gone.push(file),
            }
        }
        Ok(gone.first().map(|file| {
            format!(
                "f is not saved at {} of the snapshots, whose files are no longer in {}",
                gone.len(),
                file.folder.display()
            )
        }))
    }

    fn of_attempts<'a>(
        &'a self,
        present: &'a Results,
    ) -> impl Iterator<Item = (Attempt, &'a SnapshotFile)> {
        attempts(present).flat_map(|(attempt, numerics, reached)| {
            let files = self.0.iter();
            (files.filter(move |file| file.index < reached && file.numerics == *numerics))
                .map(move |file| (attempt, file))
        })
    }
}

impl SnapshotFile {
    fn path_in(&self, folder: &Path) -> Option<PathBuf> {
        let mut versions = snapshots::versions(folder, self.index);
        Some(versions.find(|file| file.checksum == self.checksum)?.path)
    }
}

/// Has the snapshots of the attempt that a run reports take the place of those before it. That attempt
/// must be in the folder's checkpoint by now.
pub fn promote(folder: &Folder, present: &Results) -> Result<(), StoreError> {
    let has_refined = !present.record.refinements.is_empty();
    let Some((_, reported, _)) = attempts(present).next().filter(|_| has_refined) else {
        return Ok(());
    };
    for index in 0..snapshots::count(&present.frame.problem) {
        let name = Attempt::Reported.file_name(index);
        let versions: Vec<_> = snapshots::versions(folder.path(), index).collect();
        let finer = Attempt::Finer.file_name(index);
        let has = |name: &str, is_reported: bool| {
            let is_named = |file: &&snapshots::Version| file.path.ends_with(name);
            (versions.iter().filter(is_named))
                .any(|file| (file.numerics == *reported) == is_reported)
        };
        if has(&finer, true) {
            folder.rename(&finer, &name)?;
        } else if has(&name, false) && present.record.status.is_complete() {
            // A finer grid may be kept at fewer snapshots.
            folder.remove(&name);
        }
    }
    Ok(())
}

/// The numerics of each attempt that a transient keeps, and the snapshots that it has reached.
fn attempts(present: &Results) -> impl Iterator<Item = (Attempt, &Numerics, usize)> {
    let finished = (present.finished.iter()).map(|run| (&run.record, run.record.flows.len()));
    let runs = finished.chain([(&present.record, present.snapshots)]);
    (runs.zip([Attempt::Reported, Attempt::Finer]))
        .filter(|((record, _), _)| record.case.is_transient())
        .map(|((record, reached), attempt)| (attempt, &record.numerics, reached))
}
