//! All that is needed to go on with a run, or to write its results.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Results;
use crate::case::Case;
use crate::flow::Frame;
use crate::problem::{Numerics, Problem};
use crate::solver::Record;
use crate::store::{StoreError, container};
use crate::velocity::Maxwellian;

/// The arrays after it are [`Results::fields`], and then the state of the origin.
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
}

impl Results {
    /// Streams the checkpoint.
    pub fn write_checkpoint(&self, out: &mut dyn Write) -> io::Result<()> {
        let origin = self.frame.problem.origin.as_ref();
        let (earlier, state) = origin.map(|origin| origin.parts()).unzip();
        let header = Header {
            record: self.own_record(),
            device: self.device.clone(),
            time: self.frame.time,
            origin: earlier.map(|own| (own.case.clone(), own.numerics.clone())),
        };
        let arrays: Vec<&[f64]> = self.fields().chain(state).collect();
        container::write(out, &header, &arrays)
    }

    /// Reads and verifies the checkpoint at `path`.
    pub fn read_checkpoint(path: &Path) -> Result<Self, StoreError> {
        let (header, mut arrays, version): (Header, Vec<_>, _) = container::read(path)?;
        let mut record = header.record;
        let mut problem = Problem::with_numerics(&record.case, record.numerics.clone());
        if let Some((case, numerics)) = header.origin {
            let earlier = Problem::with_numerics(&case, numerics);
            let last = arrays.pop().into_iter().collect();
            problem.origin = Some(Arc::new(Frame {
                values: fields_of(last, version, &earlier, path)?.remove(0),
                problem: Arc::new(earlier),
                time: None,
            }));
        }
        let mut fields = fields_of(arrays, version, &problem, path)?;
        let mut indicators = record.indicators.iter();
        let old_defect = indicators.find(|own| own.check == "conservation_defect");
        record.collision_defect = (record.collision_defect).or(old_defect.map(|own| own.value));
        let frame = Frame {
            problem: Arc::new(problem),
            time: header.time,
            values: fields.remove(0),
        };
        Ok(Self::new(record, frame, fields, header.device))
    }
}

/// The fields in the arrays of the file at `path`, which must begin with a state of `problem`.
pub(super) fn fields_of(
    mut arrays: Vec<Vec<f64>>,
    version: u32,
    problem: &Problem,
    path: &Path,
) -> Result<Vec<Vec<f64>>, StoreError> {
    let volume = problem.grid.collision.volume();
    if version == 1 {
        let is_whole =
            |array: &&mut Vec<f64>| array.len().is_multiple_of(volume * problem.species());
        (arrays.iter_mut().filter(is_whole))
            .for_each(|array| *array = from_format_1(array, problem));
    }
    match arrays.first() {
        Some(state) if state.len() == problem.state_len() => Ok(arrays),
        _ => Err(StoreError::Corrupt(
            path.into(),
            "its state does not fit its case".into(),
        )),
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
