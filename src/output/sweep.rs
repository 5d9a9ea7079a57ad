//! The results of a sweep over one value of a case.

use std::io::{self, Write};

use super::fluxes::{self, Net};
use super::wording::status_name;
use super::{figures, tables};
use crate::solver::{Solver, Status};
use crate::store::{Folder, StoreError};

/// The table and the plot.
pub const FILE_NAMES: [&str; 2] = ["sweep.csv", "sweep.png"];

/// The points of a sweep so far.
pub struct Sweep {
    /// The case's title.
    pub title: String,
    /// The dotted path that is varied.
    pub path: String,
    /// In the order of solving.
    pub points: Vec<Point>,
}

/// The outcome for one value.
#[derive(Default)]
pub struct Point {
    /// The value as the user wrote it.
    pub value: String,
    /// As in a summary, or `failed` if the case could not be run.
    pub status: String,
    /// Whether the run reached its goal.
    pub is_solved: bool,
    /// The run's warnings, or why there was no run.
    pub warnings: Vec<String>,
    /// The species' names.
    pub species: Vec<String>,
    numbers: Vec<(String, f64)>,
    /// The fluxes that tell something about this flow.
    telling: Vec<Net>,
    /// Whether it is in a plane region.
    pub is_plane: bool,
}

impl Point {
    /// From a solver that has stopped.
    pub fn of(value: &str, solver: &Solver) -> Self {
        let (record, problem) = (solver.record(), solver.problem());
        let mut numbers = vec![("iterations".into(), record.iterations as f64)];
        let survey = &problem.survey;
        numbers.extend(
            survey
                .has_mesh()
                .then(|| ("knudsen".into(), survey.knudsen)),
        );
        numbers.extend(record.flows.last().into_iter().flat_map(fluxes::columns));
        Self {
            value: value.into(),
            status: status_name(record.status),
            is_solved: matches!(record.status, Status::Converged | Status::Finished),
            warnings: record.warnings.clone(),
            species: super::species_names(&record.case)
                .into_iter()
                .map(String::from)
                .collect(),
            numbers,
            telling: (record.flows.last())
                .map_or(Vec::new(), |flow| fluxes::telling(problem, flow)),
            is_plane: survey.is_plane(),
        }
    }

    /// A value that could not be run.
    pub fn failed(value: &str, cause: String) -> Self {
        Self {
            value: value.into(),
            status: "failed".into(),
            warnings: vec![cause],
            ..Self::default()
        }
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
    /// The fluxes that tell something, of every point.
    pub fn telling(&self) -> impl Iterator<Item = &Net> + Clone {
        self.points.iter().flat_map(|point| &point.telling)
    }

    /// Replaces the table and the plot.
    pub fn write(&self, folder: &Folder) -> Result<(), StoreError> {
        let [table, plot] = FILE_NAMES;
        folder.write_durably(table, |out| self.write_table(out))?;
        folder.write_with(plot, |out| figures::sweep(self).write_png(out))
    }

    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        // The species may differ from point to point.
        let mut headers = vec!["iterations", "knudsen"];
        for (name, _) in self.points.iter().flat_map(|point| &point.numbers) {
            if !headers.contains(&name.as_str()) {
                headers.push(name);
            }
        }
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(
            ["value", "status"]
                .iter()
                .chain(&headers)
                .chain(&["warnings"])
                .map(|header| tables::text(header)),
        )?;
        for point in &self.points {
            let number = |&header: &&str| match point.get(header) {
                Some(count) if header == "iterations" => count.to_string(),
                value => value.map(tables::cell).unwrap_or_default(),
            };
            // The lines after an error's first point into the case, and would break up the row.
            let warnings: Vec<&str> = point
                .warnings
                .iter()
                .filter_map(|text| text.lines().next())
                .collect();
            let cells = [point.value.clone(), point.status.clone()].into_iter();
            csv.write_record(
                cells
                    .chain(headers.iter().map(number))
                    .chain([warnings.join(" | ")]),
            )?;
        }
        csv.flush()
    }
}
