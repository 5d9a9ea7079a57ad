//! `boltzmix verify`.

use serde_json::json;

use super::arguments::FolderArguments;
use super::console::{note, say, warn};
use super::device::DeviceArgument;
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use crate::backend::Device;
use crate::case::Scheme;
use crate::checks::krook_wu::{Entry, Evolution, Row};
use crate::output::figures;

const EXAMPLES: &str = "\
Examples:
  boltzmix verify krook-wu                             The paper's table, the evolution, and plots
  boltzmix verify krook-wu --points 32 --mass-ratio 4  One row
  boltzmix verify krook-wu --evolution                 The evolution alone";

/// Halving these shows the order of a time scheme.
const STEPS: [f64; 3] = [0.5, 0.25, 0.125];
/// A scheme of second order shows at least this one.
const LEAST_ORDER: f64 = 1.8;

/// Compare with an exact solution
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The exact solution
    #[arg(value_parser = ["krook-wu"])]
    solution: String,
    /// One row, with this many points along each axis [default: 32]
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// One row, with this many radial points [default: the points]
    #[arg(long, value_name = "N")]
    radial: Option<usize>,
    /// One row, with this ratio of the masses [default: 1, or 2 for the evolution]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    mass_ratio: Option<f64>,
    /// Skip the table, and only evolve the solution in time
    #[arg(long, conflicts_with_all = ["points", "radial"])]
    evolution: bool,
    #[command(flatten)]
    folder: FolderArguments,
    #[command(flatten)]
    device: DeviceArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Fails if a row differs from the paper's, or a time scheme is not of second order.
pub fn execute(arguments: Arguments) -> Outcome {
    let Arguments {
        points,
        radial,
        mass_ratio,
        ..
    } = arguments;
    if mass_ratio.is_some_and(|ratio| !(1e-2..=1e2).contains(&ratio)) {
        return Err(Failure::bad_input("--mass-ratio must be from 0.01 to 100"));
    }
    let device = arguments.device.open(None)?;
    let agrees = |rows: &[Row]| rows.iter().all(|row| row.agrees != Some(false));
    let verdict = |passed: bool| {
        if passed {
            Ok(Exit::Done)
        } else {
            Err(Failure::new(
                Exit::Failed,
                "the results are not the expected ones",
            ))
        }
    };
    if !arguments.evolution && (points.is_some() || radial.is_some() || mass_ratio.is_some()) {
        let points = points.unwrap_or(32);
        let rows = [Row::measure(
            points,
            radial.unwrap_or(points),
            mass_ratio.unwrap_or(1.0),
            &device,
        )?];
        say(if arguments.json {
            format!("{:#}", json!(rows[0]))
        } else {
            rows_table(&rows).to_string()
        });
        return verdict(agrees(&rows));
    }

    let folder = arguments.folder.create_for_pictures("verify-krook-wu")?;
    let entries = Entry::all().into_iter().filter(|_| !arguments.evolution);
    let measure = |entry: Entry| {
        note(format!(
            "{} points, {} radial, mass ratio {}",
            entry.points, entry.radial, entry.mass_ratio
        ));
        Row::measure(entry.points, entry.radial, entry.mass_ratio, &device)
    };
    let rows = entries.map(measure).collect::<Result<Vec<Row>, _>>()?;
    let mass_ratio = mass_ratio.unwrap_or(2.0);
    let runs = evolve(mass_ratio, &device)?;
    let orders: Vec<f64> = runs
        .chunks(STEPS.len())
        .flat_map(|runs| runs.windows(2))
        .map(|pair| (pair[0].error / pair[1].error).log2())
        .collect();

    if let Some(folder) = &folder {
        let finest = &runs[STEPS.len() - 1];
        folder.write_with("evolution.png", |out| {
            figures::krook_wu_slices(mass_ratio, &finest.slices).write_png(out)
        })?;
        folder.write_with("errors.png", |out| {
            figures::krook_wu_errors(&rows, &runs).write_png(out)
        })?;
        folder.discard_earlier();
        note(format!("pictures are in {}", folder.path().display()));
    } else {
        warn("no pictures, since their folder cannot be written; choose another with --out");
    }
    if arguments.json {
        say(format!(
            "{:#}",
            json!({"device": device.name(), "rows": rows, "evolution": runs, "orders": orders})
        ));
    } else {
        if !rows.is_empty() {
            say(format!("{}\n", rows_table(&rows)));
        }
        say(evolution_table(&runs));
    }
    verdict(agrees(&rows) && orders.iter().all(|&order| order >= LEAST_ORDER))
}

fn evolve(mass_ratio: f64, device: &Device) -> Result<Vec<Evolution>, Failure> {
    let runs = [Scheme::Explicit, Scheme::Implicit]
        .into_iter()
        .flat_map(|scheme| STEPS.map(|step| (scheme, step)));
    let measure = |(scheme, step)| {
        note(format!("{scheme:?} steps of {step}"));
        Ok(Evolution::measure(mass_ratio, scheme, step, device)?)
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
