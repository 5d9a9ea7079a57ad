//! All that is needed to go on with a run, or to write its results.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use boltzmix_case::Case;
use boltzmix_core::ranks::Ranks;
use boltzmix_core::velocity::Maxwellian;
use boltzmix_solver::flow::{Frame, Kept, ModalState};
use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver::{Finished, Record};
use boltzmix_store::StoreError;
use boltzmix_store::container::{self, Array, Arrays};
use serde::{Deserialize, Serialize};

use super::Results;

/// The arrays after it are the state, the fields of its time scheme, the state of the finished solution, and
/// that of the origin. That of a state which is kept as modes is empty.
#[derive(Serialize, Deserialize)]
struct Header {
    record: Record,
    /// The name of the device that it ran on.
    device: String,
    /// The time of the state in seconds; `None` in a steady run.
    time: Option<f64>,
    /// The problem of the earlier result that a transient started from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    origin: Option<(Case, Numerics)>,
    /// The record and the time of the last finished solution, while the run refines.
    #[serde(default)]
    finished: Option<(Record, Option<f64>)>,
    /// The state and the finished one, if they are kept as modes.
    #[serde(default)]
    modes: [Option<Arc<ModalState>>; 2],
}

impl Results {
    /// Streams the checkpoint, to the first rank's `out`.
    pub fn write_checkpoint(&self, out: &mut dyn Write) -> io::Result<()> {
        let origin = self.frame.problem.origin.as_ref();
        let (earlier, state) = origin.map(|origin| origin.parts()).unzip();
        let finished = self.finished.as_deref();
        let (values, modes) = parts(&self.frame);
        let (finished_values, finished_modes) = finished.map(|run| parts(&run.frame)).unzip();
        let header = Header {
            record: self.own_record(),
            device: self.device.clone(),
            time: self.frame.time,
            origin: earlier.map(|own| (own.case.clone(), own.numerics.clone())),
            finished: finished.map(|run| (run.record.clone(), run.frame.time)),
            modes: [modes, finished_modes.flatten()],
        };
        let (mut arrays, alone) = (vec![values], Ranks::default());
        arrays.extend(
            self.history
                .iter()
                .map(|field| (&field[..], &self.frame.ranks)),
        );
        arrays.extend(finished_values);
        arrays.extend(state.as_deref().map(|whole| (whole, &alone)));
        container::write(out, &header, &arrays)
    }

    /// Reads and verifies the checkpoint at `path`.
    pub fn read_checkpoint(path: &Path) -> Result<Self, StoreError> {
        Self::read_share(path, &Ranks::default())
    }

    /// The same on each of some `ranks`, which keeps only its share of the fields.
    pub fn read_share(path: &Path, ranks: &Ranks) -> Result<Self, StoreError> {
        let (header, mut arrays): (Header, _) = container::open(path)?;
        let (mut record, mut count) = (header.record, arrays.lengths().len());
        let mut problem = Problem::with_numerics(&record.case, record.numerics.clone());
        if let Some((case, numerics)) = header.origin {
            let (earlier, alone) = (Problem::with_numerics(&case, numerics), Ranks::default());
            count = count.saturating_sub(1);
            problem.origin = Some(Arc::new(Frame {
                kept: Kept::Values(field_of(&mut arrays, count, &earlier, &alone)?),
                problem: Arc::new(earlier),
                time: None,
                ranks: alone,
            }));
        }
        let ([modes, finished_modes], mut finished) = (header.modes, None);
        if let Some((record, time)) = header.finished {
            let mut coarser = Problem::with_numerics(&record.case, record.numerics.clone());
            coarser.origin.clone_from(&problem.origin);
            count = count.saturating_sub(1);
            let frame = Frame {
                kept: state_of(&mut arrays, (count, finished_modes), &coarser, ranks)?,
                problem: Arc::new(coarser),
                time,
                ranks: ranks.clone(),
            };
            finished = Some(Arc::new(Finished { record, frame }));
        }
        if arrays.version == 2 {
            record.claim_rate(count);
        }
        let kept = state_of(&mut arrays, (0, modes), &problem, ranks)?;
        let fields = (1..count)
            .map(|index| field_of(&mut arrays, index, &problem, ranks))
            .collect::<Result<Vec<_>, _>>()?;
        let mut indicators = record.indicators.iter();
        let old_defect = indicators.find(|indicator| indicator.check == "conservation_defect");
        record.collision_defect = (record.collision_defect).or(old_defect.map(|own| own.value));
        let frame = Frame {
            problem: Arc::new(problem),
            time: header.time,
            kept,
            ranks: ranks.clone(),
        };
        let mut results = Self::new(record, frame, fields, header.device);
        results.finished = finished;
        Ok(results)
    }
}

/// A frame's array, and its modes.
fn parts(frame: &Frame) -> (Array<'_>, Option<Arc<ModalState>>) {
    match &frame.kept {
        Kept::Values(values) => ((values, &frame.ranks), None),
        Kept::Modes(modes) => ((&[], &frame.ranks), Some(Arc::clone(modes))),
    }
}

/// The reverse of that, from the `index` of the array.
fn state_of(
    arrays: &mut Arrays,
    (index, modes): (usize, Option<Arc<ModalState>>),
    problem: &Problem,
    ranks: &Ranks,
) -> Result<Kept, StoreError> {
    match modes {
        Some(modes) if modes.fits(problem) => Ok(Kept::Modes(modes)),
        Some(_) => Err(misfit(arrays)),
        None => Ok(Kept::Values(field_of(arrays, index, problem, ranks)?)),
    }
}

fn misfit(arrays: &Arrays) -> StoreError {
    arrays.corrupt("its state does not fit its case")
}

/// One rank's share of the array with this `index`, which must be a field of `problem`.
pub(super) fn field_of(
    arrays: &mut Arrays,
    index: usize,
    problem: &Problem,
    ranks: &Ranks,
) -> Result<Vec<f64>, StoreError> {
    let (is_format_1, nodes) = (arrays.version == 1, problem.mesh.nodes());
    let node_len = match is_format_1 {
        true => problem.species() * problem.grid.collision.volume(),
        false => problem.layout().values(),
    };

    if arrays.lengths().get(index) != Some(&(nodes * node_len)) {
        return Err(misfit(arrays));
    }
    let own = ranks.own_nodes(nodes);
    let mut values = arrays.read(index, own.start * node_len..own.end * node_len)?;
    if is_format_1 {
        values = from_format_1(&values, problem);
    }
    match values.len() == problem.share_len(ranks) {
        true => Ok(values),
        false => Err(misfit(arrays)),
    }
}

/// Format 1 holds every mirror image on the single grid, and is relative to sampled Maxwellians.
fn from_format_1(state: &[f64], problem: &Problem) -> Vec<f64> {
    let grid = &problem.grid;
    let migrate = |(values, reference): (&[f64], &Maxwellian)| {
        let mut values = grid.fold(values);
        grid.bell(reference).add_to(reference.density, &mut values);
        grid.equilibrium(reference).add_to(-1.0, &mut values);
        values
    };
    let distributions = state.chunks_exact(grid.collision.volume());
    distributions
        .zip(problem.reference.iter().cycle())
        .flat_map(migrate)
        .collect()
}
