//! The runs of a case over one or two parameters, gathered into one table and one plot.

mod inputs;
mod overview;
mod values;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, de};

use self::values::MAX_POINTS;
use crate::output::sweep::{self, FILE_NAMES, Point};
use crate::{Error, Ranks, ResultFolder, Solution};

/// What a [`Sweep`] varies. It is parsed from the text of `--vary`: a dotted path, `=`, and a list
/// of values or of ranges `FIRST..LAST:COUNT[:log]`.
#[derive(Clone, Debug)]
pub struct Parameter(sweep::Parameter);

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        values::parameter(text).map(Self).map_err(Error::Invalid)
    }
}

/// The runs of a parameter sweep, and their results so far. It prints as a table, and can be stored
/// through Serde in any format that has NaN.
///
/// ```
/// use boltzmix::{Case, Device, Sweep};
///
/// let case = Case::load("poiseuille", &[])?;
/// let mut sweep = Sweep::new(["initial.rarefaction=1..4:2:log".parse()?])?;
/// while let Some(settings) = sweep.settings(sweep.finished()) {
///     sweep.add(&boltzmix::solve(&case.with(settings)?, &Device::cpu())?);
/// }
/// assert!(sweep.to_string().contains("converged"));
/// # Ok::<(), boltzmix::Error>(())
/// ```
#[derive(Serialize)]
#[serde(transparent)]
pub struct Sweep(sweep::Sweep);

impl Sweep {
    /// The files that [`Self::write`] writes.
    pub const FILES: &[&str] = &FILE_NAMES;

    /// Over one parameter, or over every pair of values of two, in up to 10,000 runs.
    pub fn new(parameters: impl IntoIterator<Item = Parameter>) -> Result<Self, Error> {
        let sweep = sweep::Sweep::new(
            parameters
                .into_iter()
                .map(|parameter| parameter.0)
                .collect(),
        );
        let cause = match &sweep.parameters[..] {
            [] | [_, _, _, ..] => "a sweep varies one or two parameters".into(),
            [first, second] if first.path == second.path => {
                format!(
                    "`{}` is varied twice; give its values in one list",
                    first.path
                )
            }
            _ => match sweep.len() {
                0..=MAX_POINTS => return Ok(Self(sweep)),
                count => format!("this sweep has {count} runs, over the limit of {MAX_POINTS}"),
            },
        };
        Err(Error::Invalid(cause))
    }

    /// Sets the title of the plot.
    pub fn set_title(&mut self, title: &str) {
        self.0.title = title.into();
    }

    /// The number of all its runs.
    pub fn runs(&self) -> usize {
        self.0.len()
    }

    /// The number of runs that have ended, in any way but by an interruption.
    pub fn finished(&self) -> usize {
        self.0.finished()
    }

    /// The paths and values of a run, counted from 0; `None` beyond the last. The first parameter
    /// goes to and fro, so that each run is a neighbour of the one before.
    pub fn settings(&self, run: usize) -> Option<Vec<(String, String)>> {
        (run < self.runs()).then(|| self.0.settings(run))
    }

    /// Whether another sweep has the same parameters and values.
    pub fn has_runs_of(&self, other: &Self) -> bool {
        self.0.parameters == other.0.parameters
    }

    /// Records the first run that is not finished. It does nothing once all are.
    pub fn add(&mut self, solution: &Solution) {
        self.push(Point::of(&solution.results));
    }

    /// Records the next run of each of some `ranks` in order, as far as the first that is not finished.
    /// `own` is this rank's solution, or why it could not be made, if it had a run.
    pub fn add_each(&mut self, own: Option<Result<&Solution, &str>>, ranks: &Ranks) {
        let own = own.map(|own| match own {
            Ok(solution) => Point::of(&solution.results),
            Err(cause) => Point::failed(cause.into()),
        });
        // Unlike JSON, RON can hold the NaN of a run that blew up.
        let texts = ranks.texts(&ron::to_string(&own).expect("a point is plain data"));
        for point in texts
            .iter()
            .map_while(|text| ron::from_str::<Option<Point>>(text).ok()?)
        {
            let is_finished = point.is_finished();
            self.push(point);
            if !is_finished {
                break;
            }
        }
    }

    /// The doubts about a run that has been recorded, or why it failed.
    pub fn warnings(&self, run: usize) -> &[String] {
        self.0.points.get(run).map_or(&[], |point| &point.warnings)
    }

    fn push(&mut self, point: Point) {
        let finished = self.finished();
        if finished < self.runs() {
            self.0.points.truncate(finished);
            self.0.points.push(point);
        }
    }

    /// Replaces the table and the plot, once there is a run. When all are finished, it removes any
    /// result that the folder has set aside.
    pub fn write(&self, folder: &ResultFolder) -> Result<(), Error> {
        Ok((folder.files.iter()).try_for_each(|files| self.0.write(files))?)
    }
}

impl<'de> Deserialize<'de> for Sweep {
    fn deserialize<D: Deserializer<'de>>(stored: D) -> Result<Self, D::Error> {
        let sweep = sweep::Sweep::deserialize(stored)?;
        match sweep.is_consistent() {
            true => Ok(Self(sweep)),
            false => Err(de::Error::custom("its points do not fit its parameters")),
        }
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&overview::of(&self.0))
    }
}

impl fmt::Debug for Sweep {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "Sweep({} of {} runs)",
            self.finished(),
            self.runs()
        )
    }
}
