//! The results of a sweep over one or two values of a case.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use boltzmix_solver::solver::Status;
use boltzmix_store::{Folder, StoreError};
use serde::{Deserialize, Serialize};

use super::fluxes::{self, Net};
use super::wording::status_name;
use super::{Knudsen, Results, figures, tables};

/// The table and the plot.
pub const FILE_NAMES: [&str; 2] = ["sweep.csv", "sweep.png"];
/// The headers of the parameters' values.
const VALUE_HEADERS: [&str; 2] = ["value", "value_2"];
/// Its column follows the fluxes.
const ERROR_ESTIMATE: &str = "error_estimate";

/// The points of a sweep so far.
#[derive(Serialize, Deserialize)]
pub struct Sweep {
    /// The case's title.
    pub title: String,
    /// One or two. The first changes fastest.
    pub parameters: Vec<Parameter>,
    /// In the order of solving.
    pub points: Vec<Point>,
}

/// What is varied.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    /// The dotted path.
    pub path: String,
    /// Its values, as overrides have them.
    pub values: Vec<String>,
}

/// The outcome of one run.
#[derive(Default, Serialize, Deserialize)]
pub struct Point {
    /// `None` if the case could not be run.
    status: Option<Status>,
    /// The run's warnings, or why there was no run.
    pub warnings: Vec<String>,
    /// The species' names.
    pub species: Vec<String>,
    numbers: Vec<(String, f64)>,
    /// The fluxes that tell something about this flow.
    telling: Vec<Net>,
    /// Whether its fluxes are loads on a surface.
    #[serde(alias = "is_plane")]
    pub has_surface: bool,
}

impl Point {
    /// From a run that has stopped.
    pub fn of(results: &Results) -> Self {
        let (record, problem) = (&results.record, &results.frame.problem);
        let flow = record.flows[..results.snapshots].last();
        let survey = &problem.survey;
        let mut numbers = vec![("iterations".into(), record.iterations as f64)];
        numbers.extend(Knudsen::of(problem).map(|own| ("knudsen".into(), own.mixture)));
        numbers.extend(flow.into_iter().flat_map(fluxes::columns));
        numbers.extend(
            (record.estimate.iter()).map(|estimate| (ERROR_ESTIMATE.into(), estimate.error)),
        );
        Self {
            status: Some(record.status),
            warnings: record.warnings.clone(),
            species: record.case.species().into_iter().map(From::from).collect(),
            numbers,
            telling: flow.map_or(Vec::new(), |flow| fluxes::telling(problem, flow)),
            has_surface: survey.dimension().has_surface(),
        }
    }

    /// A case that could not be run.
    pub fn failed(cause: String) -> Self {
        Self {
            warnings: vec![cause],
            ..Self::default()
        }
    }

    /// As in a summary, or `failed`.
    pub fn status_name(&self) -> String {
        self.status.map_or("failed".into(), status_name)
    }

    /// Whether the run reached its end.
    pub fn is_complete(&self) -> bool {
        self.status.is_some_and(Status::is_complete)
    }

    /// Whether it missed its accuracy there.
    pub fn is_inaccurate(&self) -> bool {
        self.status == Some(Status::Inaccurate)
    }

    /// The most that the flux under a header can be in magnitude, if its error swamps it.
    pub fn bound(&self, header: &str) -> Option<f64> {
        self.telling
            .iter()
            .find(|net| net.header == header)?
            .bound()
    }

    /// Whether it ended, in any way.
    pub fn is_finished(&self) -> bool {
        self.status != Some(Status::Interrupted)
    }

    /// The number under a header of the table.
    pub fn get(&self, header: &str) -> Option<f64> {
        self.numbers
            .iter()
            .find(|(name, _)| name == header)
            .map(|(_, value)| *value)
    }
}

impl Sweep {
    /// With no title and no points yet.
    pub fn new(parameters: Vec<Parameter>) -> Self {
        Self {
            title: String::new(),
            parameters,
            points: Vec::new(),
        }
    }

    /// The points that it will have.
    pub fn len(&self) -> usize {
        self.parameters
            .iter()
            .map(|parameter| parameter.values.len())
            .product()
    }

    /// The points that need no more work.
    pub fn finished(&self) -> usize {
        self.points
            .iter()
            .take_while(|point| point.is_finished())
            .count()
    }

    /// Whether one that was read from a file can be used.
    pub fn is_consistent(&self) -> bool {
        (1..=VALUE_HEADERS.len()).contains(&self.parameters.len())
            && self.points.len().max(1) <= self.len()
    }

    /// The index of each parameter's value in the point that is solved at `rank`. The first goes to
    /// and fro, so that each point is a neighbour of the one before.
    fn indices(&self, rank: usize) -> [usize; 2] {
        let count = self.parameters[0].values.len();
        let (along, row) = (rank % count, rank / count);
        [[along, count - 1 - along][row % 2], row]
    }

    /// The overrides of the point that is solved at `rank`.
    pub fn settings(&self, rank: usize) -> Vec<(String, String)> {
        self.settings_at(self.indices(rank))
    }

    /// The overrides with these values of the parameters.
    pub fn settings_at(&self, indices: [usize; 2]) -> Vec<(String, String)> {
        let each = self.parameters.iter().zip(indices);
        each.map(|(own, at)| (own.path.clone(), own.values[at].clone()))
            .collect()
    }

    /// Each point with its indices, in the order of the parameters' lists.
    pub fn indexed(&self) -> Vec<([usize; 2], &Point)> {
        let ranks = 0..self.points.len();
        let mut rows: Vec<_> = (ranks.map(|rank| self.indices(rank)).zip(&self.points)).collect();
        rows.sort_by_key(|&([along, row], _)| (row, along));
        rows
    }

    /// The same with their values.
    pub fn rows(&self) -> impl Iterator<Item = (Vec<&str>, &Point)> {
        self.indexed().into_iter().map(|(indices, point)| {
            let values = self.parameters.iter().zip(indices);
            (values.map(|(own, at)| &*own.values[at]).collect(), point)
        })
    }

    /// The fluxes that tell something, of every point.
    pub fn telling(&self) -> impl Iterator<Item = &Net> + Clone {
        self.points.iter().flat_map(|point| &point.telling)
    }

    /// Replaces the table and the plot. Only a complete sweep with some result replaces an earlier one.
    pub fn write(&self, folder: &Folder) -> Result<(), StoreError> {
        let [table, plot] = FILE_NAMES;
        if !self.points.is_empty() {
            folder.write_durably(table, |out| self.write_table(out))?;
            folder.write_with(plot, |out| figures::sweep(self).write_png(out))?;
        }
        if self.finished() == self.len() && self.points.iter().any(Point::is_complete) {
            folder.discard_earlier();
        }
        Ok(())
    }

    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        // The species may differ from point to point.
        let mut headers = vec!["iterations", "knudsen"];
        let mut known = HashSet::from([headers[0], headers[1], ERROR_ESTIMATE]);
        for (name, _) in self.points.iter().flat_map(|point| &point.numbers) {
            if known.insert(name) {
                headers.push(name);
            }
        }
        headers.push(ERROR_ESTIMATE);
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(
            VALUE_HEADERS[..self.parameters.len()]
                .iter()
                .chain(&["status"])
                .chain(&headers)
                .chain(&["warnings"])
                .map(|header| tables::text(header)),
        )?;
        for (values, point) in self.rows() {
            let numbers: HashMap<&str, f64> =
                (point.numbers.iter().map(|(name, value)| (&**name, *value))).collect();
            let number = |&header: &&str| match numbers.get(header).copied() {
                Some(count) if header == "iterations" => count.to_string(),
                value => value.map(boltzmix_solver::flow::cell).unwrap_or_default(),
            };
            // The lines after an error's first point into the case, and would break up the row.
            let warnings: Vec<&str> = point
                .warnings
                .iter()
                .filter_map(|text| text.lines().next())
                .collect();
            let value = |text: &str| match text.parse::<f64>() {
                Ok(_) => text.into(),
                Err(_) => tables::text(text),
            };
            let cells = values.into_iter().map(value).chain([point.status_name()]);
            csv.write_record(
                cells
                    .chain(headers.iter().map(number))
                    .chain([tables::text(&warnings.join(" | "))]),
            )?;
        }
        csv.flush()
    }
}
