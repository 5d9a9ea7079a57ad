//! One state in a result folder, and the further files that can be made of it.

mod draw;
mod export;
mod slices;

pub use export::ExportGrid;
pub use slices::Slices;

use std::borrow::Cow;
use std::path::Path;

use boltzmix_case::suggest;
use boltzmix_solver::flow::{Flow, Frame};
use boltzmix_store::{CHECKPOINT, Folder};

use crate::api::error::Error;
use crate::output::{Results, snapshots};

/// A run's last state or one of its snapshots, in its result folder. That is locked until this is
/// dropped.
///
/// Errors are the program's messages, so they name an argument by its option, such as `--x`.
///
/// ```no_run
/// use boltzmix::{ExportGrid, SavedState, Slices};
///
/// let state = SavedState::open("results/oc-01", Some(2))?;
/// state.draw(&["Ar"], &Slices::default().at([[2.5e-4, 0.0]]).logarithmic(true))?;
/// state.export(&[], ExportGrid::Even)?;
/// # Ok::<(), boltzmix::Error>(())
/// ```
#[derive(Debug)]
pub struct SavedState {
    folder: Folder,
    results: Results,
    snapshot: Option<usize>,
}

impl SavedState {
    /// Reads a transient's snapshot, counted from 0, or else the last state.
    pub fn open(folder: impl AsRef<Path>, snapshot: Option<usize>) -> Result<Self, Error> {
        let folder = Folder::open(folder.as_ref())?;
        let results = Results::read_checkpoint(&folder.path().join(CHECKPOINT))?;
        let results = results.last_finished().unwrap_or(results);
        let flows = results.record.flows[..results.snapshots].iter();
        let reached = flows.filter_map(Flow::time).count();
        if let Some(index) = snapshot.filter(|&index| index >= reached) {
            return Err(Error::Invalid(format!(
                "there is no snapshot {index}: this run has {reached}, counted from 0"
            )));
        }
        Ok(Self {
            folder,
            results,
            snapshot,
        })
    }

    /// Its moments, which are kept at every snapshot even where f is not.
    pub fn flow(&self) -> &Flow {
        match self.snapshot {
            Some(index) => &self.results.record.flows[index],
            None => self.results.last_flow(),
        }
    }

    fn frame(&self) -> Result<Cow<'_, Frame>, Error> {
        let problem = &self.results.frame.problem;
        match self.snapshot {
            None => Ok(Cow::Borrowed(&self.results.frame)),
            Some(index) if !snapshots::is_kept(problem, index) => Err(Error::hinted(
                format!("f was not kept at snapshot {index}"),
                snapshots::describe(problem),
            )),
            Some(index) => Ok(Cow::Owned(snapshots::read(
                &self.folder,
                &self.results.record,
                index,
            )?)),
        }
    }

    /// What tells the files of one snapshot from those of another.
    fn tag(&self) -> String {
        self.snapshot
            .map_or(String::new(), |index| format!(".snapshot-{index}"))
    }

    /// The places in the case of some species, or else of all.
    fn species(&self, wanted: &[&str]) -> Result<Vec<usize>, Error> {
        let names = self.results.record.case.species();
        if wanted.is_empty() {
            return Ok((0..names.len()).collect());
        }
        let find = |wanted: &&str| {
            let exact = names.iter().position(|name| name == wanted);
            let alike = || (names.iter()).position(|name| name.eq_ignore_ascii_case(wanted));
            exact.or_else(alike).ok_or_else(|| {
                let cause = format!("this result has no species `{wanted}`");
                Error::hinted(cause, suggest(wanted, &names))
            })
        };
        wanted.iter().map(find).collect()
    }
}
