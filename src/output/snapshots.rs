//! The distribution function at a transient's output times, one file each.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use boltzmix_case::Solve;
use boltzmix_core::ranks::Ranks;
use boltzmix_solver::flow::{Frame, Kept};
use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver::Record;
use boltzmix_store::{Folder, StoreError, container};
use serde::{Deserialize, Serialize};

use super::checkpoint::field_of;
use super::wording::bytes;

/// About the most disk that a run's snapshots take. Beyond it, f is kept at every n-th only.
const BUDGET: usize = 4_000_000_000;

/// A refinement starts the snapshots again, so each file says which grid it is on.
#[derive(Serialize, Deserialize)]
struct Header {
    numerics: Numerics,
    time: Option<f64>,
}

/// Whose snapshots a file belongs to. A refinement leaves the earlier ones alone until it is finished.
#[derive(Clone, Copy)]
pub enum Attempt {
    /// The solution that the folder's results show.
    Reported,
    /// The refinement that is to replace it.
    Finer,
}

impl Attempt {
    /// The name of one snapshot's file.
    pub fn file_name(self, index: usize) -> String {
        match self {
            Self::Reported => format!("snapshot-{index:03}.bin"),
            Self::Finer => format!("snapshot-{index:03}.finer.bin"),
        }
    }
}

/// A file of some snapshot.
pub struct Version {
    /// Where it is.
    pub path: PathBuf,
    /// Those of its attempt.
    pub numerics: Numerics,
    /// That of all it holds.
    pub checksum: u32,
}

/// The files that a folder has of one snapshot. They are not verified.
pub fn versions(folder: &Path, index: usize) -> impl Iterator<Item = Version> {
    let attempts = [Attempt::Reported, Attempt::Finer].into_iter();
    attempts.filter_map(move |attempt| {
        let path = folder.join(attempt.file_name(index));
        let (Header { numerics, .. }, checksum) = container::peek(&path).ok()?;
        Some(Version {
            path,
            numerics,
            checksum,
        })
    })
}

/// The indices of the snapshots that get a file. The last always does.
pub fn kept(problem: &Problem) -> impl Iterator<Item = usize> {
    thinned(count(problem), file_bytes(problem))
}

/// Whether a snapshot gets a file.
pub fn is_kept(problem: &Problem, index: usize) -> bool {
    kept(problem).any(|kept| kept == index)
}

/// Whether some snapshots get no file.
pub fn are_thinned(problem: &Problem) -> bool {
    kept(problem).count() < count(problem)
}

/// Which snapshots get a file, and the space that they take.
pub fn describe(problem: &Problem) -> String {
    let (kept, count): (Vec<usize>, _) = (kept(problem).collect(), count(problem));
    let size = bytes(kept.len() * file_bytes(problem));
    if !are_thinned(problem) {
        return format!("f is kept at every snapshot, in {size}");
    }
    let mut shown: Vec<String> = kept.iter().take(3).map(usize::to_string).collect();
    shown.extend((kept.len() > 3).then(|| "…".into()));
    format!(
        "to stay within {size}, f is kept at {} of the {count} snapshots: {}",
        kept.len(),
        shown.join(", ")
    )
}

/// Streams a snapshot's file, to the first rank's `out`.
pub fn write(out: &mut dyn Write, frame: &Frame) -> io::Result<()> {
    let header = Header {
        numerics: frame.problem.numerics.clone(),
        time: frame.time,
    };
    container::write(out, &header, &[(&frame.values(), &frame.ranks)])
}

/// Reads and verifies a snapshot of the run with this `record`.
pub fn read(folder: &Folder, record: &Record, index: usize) -> Result<Frame, StoreError> {
    // A run may have been killed before the files of its last attempt got their final names.
    let own = versions(folder.path(), index).find(|file| file.numerics == record.numerics);
    let usual = || folder.path().join(Attempt::Reported.file_name(index));
    let path = own.map_or_else(usual, |file| file.path);
    let (Header { numerics, time }, mut arrays) = container::open(&path)?;
    let problem = Problem::with_numerics(&record.case, numerics);
    let ranks = Ranks::default();
    Ok(Frame {
        kept: Kept::Values(field_of(&mut arrays, 0, &problem, &ranks)?),
        problem: Arc::new(problem),
        time,
        ranks,
    })
}

/// The output times of a problem; none if it is steady.
pub fn count(problem: &Problem) -> usize {
    match &problem.case.solve {
        Solve::Transient { snapshots, .. } => snapshots.len(),
        Solve::Steady { .. } => 0,
    }
}

fn file_bytes(problem: &Problem) -> usize {
    problem.state_len() * size_of::<f64>()
}

fn thinned(count: usize, file_bytes: usize) -> impl Iterator<Item = usize> {
    let stride = count.div_ceil((BUDGET / file_bytes).max(1));
    (0..count).filter(move |index| (count - 1 - index).is_multiple_of(stride))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_snapshots_are_thinned_back_from_the_last() {
        let kept = |file_bytes| thinned(10, file_bytes).collect::<Vec<_>>();
        assert_eq!(kept(BUDGET / 10).len(), 10);
        assert_eq!(kept(BUDGET / 3), [1, 5, 9]);
        assert_eq!(kept(2 * BUDGET), [9]);
    }
}
