//! The report of the comparison with Krook and Wu's exact solution.

use boltzmix_backend::notes::note;
use boltzmix_case::Scheme;
use boltzmix_core::text::Table;
use serde_json::json;

use super::Report;
use crate::checks::krook_wu::{Entry, Evolution, Row};
use crate::output::figures;
use crate::{Device, Error, ResultFolder};

/// Halving these shows the order of a time scheme.
const STEPS: [f64; 3] = [0.5, 0.25, 0.125];
/// A scheme of second order shows at least this one.
const LEAST_ORDER: f64 = 1.8;
const UNEXPECTED: &str = "the results are not the expected ones";

/// Krook and Wu's exact relaxation of two gases, to check the operator and the time schemes by.
#[derive(Clone, Copy, Debug)]
pub struct KrookWu {
    mass_ratio: f64,
}

impl KrookWu {
    /// For a ratio of the masses from 0.01 to 100.
    pub fn new(mass_ratio: f64) -> Result<Self, Error> {
        match (1e-2..=1e2).contains(&mass_ratio) {
            true => Ok(Self { mass_ratio }),
            false => Err(Error::Invalid(
                "--mass-ratio must be from 0.01 to 100".into(),
            )),
        }
    }

    /// The operator's error with so many points along each axis and in the relative speed. The
    /// report fails if the method's paper has that row, with another error.
    pub fn row(&self, points: usize, radial: usize, device: &Device) -> Result<Report, Error> {
        let rows = [Row::measure(points, radial, self.mass_ratio, device)?];
        Ok(Report::new(rows_table(&rows), json!(rows[0])).failing_unless(agree(&rows), UNEXPECTED))
    }

    /// Evolves the solution by both time schemes, and draws the errors into any folder of
    /// `pictures`. The report fails if a scheme is not of second order.
    pub fn evolution(
        &self,
        device: &Device,
        pictures: Option<&ResultFolder>,
    ) -> Result<Report, Error> {
        self.after(Vec::new(), device, pictures)
    }

    /// The same after every [row](Self::row) of the paper's table, whatever its mass ratio.
    pub fn table_and_evolution(
        &self,
        device: &Device,
        pictures: Option<&ResultFolder>,
    ) -> Result<Report, Error> {
        let measure = |entry: Entry| {
            note(format!(
                "{} points, {} radial, mass ratio {}",
                entry.points, entry.radial, entry.mass_ratio
            ));
            Row::measure(entry.points, entry.radial, entry.mass_ratio, device)
        };
        let rows = Entry::all().into_iter().map(measure);
        self.after(rows.collect::<Result<_, _>>()?, device, pictures)
    }

    fn after(
        &self,
        rows: Vec<Row>,
        device: &Device,
        pictures: Option<&ResultFolder>,
    ) -> Result<Report, Error> {
        let runs = evolve(self.mass_ratio, device)?;
        let orders: Vec<f64> = runs
            .chunks(STEPS.len())
            .flat_map(|runs| runs.windows(2))
            .map(|pair| (pair[0].error / pair[1].error).log2())
            .collect();

        if let Some(folder) = pictures.and_then(|picture| picture.files.as_ref()) {
            let finest = &runs[STEPS.len() - 1];
            folder.write_with("evolution.png", |out| {
                figures::krook_wu_slices(self.mass_ratio, &finest.slices).write_png(out)
            })?;
            folder.write_with("errors.png", |out| {
                figures::krook_wu_errors(&rows, &runs).write_png(out)
            })?;
            folder.discard_earlier();
        }
        let text = match rows.is_empty() {
            true => evolution_table(&runs).to_string(),
            false => format!("{}\n\n{}", rows_table(&rows), evolution_table(&runs)),
        };
        let json =
            json!({"device": device.name(), "rows": rows, "evolution": runs, "orders": orders});
        let passed = agree(&rows) && orders.iter().all(|&order| order >= LEAST_ORDER);
        Ok(Report::new(text, json).failing_unless(passed, UNEXPECTED))
    }
}

fn agree(rows: &[Row]) -> bool {
    rows.iter().all(|row| row.agrees != Some(false))
}

fn evolve(mass_ratio: f64, device: &Device) -> Result<Vec<Evolution>, Error> {
    let runs = [Scheme::Explicit, Scheme::Implicit]
        .into_iter()
        .flat_map(|scheme| STEPS.map(|step| (scheme, step)));
    let measure = |(scheme, step)| {
        note(format!("{scheme:?} steps of {step}"));
        Ok(Evolution::measure(mass_ratio, scheme, step, &device.0)?)
    };
    runs.map(measure).collect()
}

fn rows_table(rows: &[Row]) -> Table {
    let mut table = Table::new([
        "points",
        "radial",
        "mass ratio",
        "error 1",
        "paper",
        "error 2",
        "paper",
        "agrees",
    ]);
    for row in rows {
        let [first, second] = [0, 1].map(|s| {
            [Some(row.errors[s]), row.paper.map(|paper| paper[s])]
                .map(|error| error.map_or(String::new(), |error| format!("{error:.3e}")))
        });
        let sizes = [
            row.points.to_string(),
            row.radial.to_string(),
            row.mass_ratio.to_string(),
        ];
        let agrees = row
            .agrees
            .map_or("", |agrees| if agrees { "yes" } else { "NO" });
        table.row(
            sizes
                .into_iter()
                .chain(first)
                .chain(second)
                .chain([agrees.into()]),
        );
    }
    table
}

fn evolution_table(runs: &[Evolution]) -> Table {
    let mut table = Table::new(["scheme", "step", "error in f", "order"]);
    for (index, run) in runs.iter().enumerate() {
        let order = (index % STEPS.len() > 0)
            .then(|| format!("{:.2}", (runs[index - 1].error / run.error).log2()));
        table.row([
            format!("{:?}", run.scheme),
            run.step.to_string(),
            format!("{:.2e}", run.error),
            order.unwrap_or_default(),
        ]);
    }
    table
}
