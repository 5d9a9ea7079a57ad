//! The references of plane regions, within the tolerances of assets/reference/README.md.

use std::collections::HashMap;
use std::f64::consts::PI;

use boltzmix::{Case, Solution};

use super::meshes::{Grid, argon, loads, turned};
use super::reference::Worst;
use super::{ARGON_MASS, BOLTZMANN};

/// The lengths of a collisionless channel in gaps, and the share of the molecules that pass it.
pub const CHANNELS: [(f64, f64); 3] = [(1.0, 0.68438), (5.0, 0.35641), (20.0, 0.15390)];

/// The Gauss rule of four points on [−1/2, 1/2].
const GAUSS: [(f64, f64); 4] = [
    (-0.430_568, 0.173_927),
    (-0.169_991, 0.326_073),
    (0.169_991, 0.326_073),
    (0.430_568, 0.173_927),
];

type Row = HashMap<String, String>;

fn rows(name: &str) -> Vec<Row> {
    // A slab's profiles lie with those that the program draws.
    let [own, of_slab] = ["planar/", ""].map(|folder| {
        format!(
            "{}/assets/reference/{folder}{name}.csv",
            env!("CARGO_MANIFEST_DIR")
        )
    });
    csv::Reader::from_path(own)
        .or_else(|_| csv::Reader::from_path(of_slab))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The furthest first.
fn sorted(mut all: Vec<Worst>) -> Vec<Worst> {
    all.sort_by(|a, b| b.share().total_cmp(&a.share()));
    all
}

/// How far each value of the boundaries is from its table.
pub fn boundaries(name: &str, solution: &Solution) -> Vec<Worst> {
    let (rows, all) = (rows(&format!("{name}-boundaries")), solution.flow().loads());
    let columns = solution.flow().fields(&[]).columns;
    let kind = |row: &Row| row["quantity"].split('_').next().unwrap().to_owned();
    let compare = |row: &Row| {
        let boundary = all.iter().find(|own| own.name == row["boundary"]).unwrap();
        let density = columns
            .iter()
            .find(|column| column.name == format!("n_{}", row["species"]));
        let own = density.map_or(&boundary.mixture, |column| {
            &boundary.species[column.species.unwrap()]
        });
        let found = serde_json::json!(own.net)[&row["quantity"]]
            .as_f64()
            .unwrap();
        let alike = rows.iter().filter(|other| kind(other) == kind(row));
        let largest = alike
            .map(|other| number(other, "value").abs())
            .fold(0.0, f64::max);
        Worst {
            column: format!("{} {} {}", row["boundary"], row["quantity"], row["species"]),
            difference: found - number(row, "value"),
            allowed: 0.01 * number(row, "value").abs() + 0.001 * largest + 3.0 * number(row, "err"),
        }
    };
    sorted(rows.iter().map(compare).collect())
}

/// The same for each value of the bins.
pub fn bins(name: &str, solution: &Solution) -> Vec<Worst> {
    let mut rows = rows(name);
    // A slab's bins have no height.
    rows.iter_mut()
        .for_each(|row| _ = row.entry("y".into()).or_insert("0".into()));
    let column =
        |header: &str| -> Vec<f64> { rows.iter().map(|row| number(row, header)).collect() };
    let [width, height] = ["x", "y"].map(|axis| {
        let places = column(axis);
        let gaps = places.iter().map(|place| (place - places[0]).abs());
        gaps.filter(|&gap| gap > 1e-6)
            .reduce(f64::min)
            .unwrap_or(0.0)
    });
    let rule = || {
        GAUSS
            .iter()
            .flat_map(|a| GAUSS.map(|b| ([a.0 * width, b.0 * height], a.1 * b.1)))
    };
    let in_bin = |row: &Row| {
        let [x, y] = ["x", "y"].map(|axis| number(row, axis));
        rule().map(move |([dx, dy], _)| [x + dx, y + dy])
    };
    let fields = solution
        .flow()
        .fields(&rows.iter().flat_map(in_bin).collect::<Vec<_>>());
    let mut all = Vec::new();
    for header in rows[0]
        .keys()
        .filter(|header| header.contains('_') && !header.ends_with("_err"))
    {
        let wanted = column(header);
        let range = wanted.iter().copied().fold(f64::MIN, f64::max)
            - wanted.iter().copied().fold(f64::MAX, f64::min);
        for ((row, wanted), found) in rows
            .iter()
            .zip(wanted)
            .zip(fields.get(header).unwrap().chunks(GAUSS.len().pow(2)))
        {
            let least = match &header[..1] {
                "n" => 0.005 * wanted,
                "T" => 0.5,
                _ => 1.0,
            };
            all.push(Worst {
                column: format!("{header} at {}, {}", row["x"], row["y"]),
                difference: rule()
                    .zip(found)
                    .map(|(point, value)| point.1 * value)
                    .sum::<f64>()
                    - wanted,
                allowed: (0.02 * range).max(least) + 3.0 * number(row, &format!("{header}_err")),
            });
        }
    }
    sorted(all)
}

const CHANNEL_DENSITY: f64 = 1e15;

/// A channel of so many gaps with no collisions: a `Rectangle`, or a mesh that is turned by an angle.
pub fn channel(length: f64, degrees: Option<f64>, numerics: &str) -> Case {
    let (inflow, rest) = (
        format!("Inflow(density: {CHANNEL_DENSITY:e})"),
        format!(
            "initial: (density: {CHANNEL_DENSITY:e}, temperature: 273), numerics: ({numerics})"
        ),
    );
    let Some(degrees) = degrees else {
        let domain = format!(
            "Rectangle(width: {length}e-3, height: 1e-3, left: {inflow}, right: Vacuum, bottom: Wall, top: Wall)"
        );
        return argon(&domain, &rest);
    };
    let grid = Grid {
        columns: 4 + length as usize,
        rows: 3,
        is_split: &|_, _| true,
        map: &|u, v| turned([length * u, v], degrees),
        is_renumbered: false,
    };
    grid.case([&inflow, "Vacuum", "Wall", "Wall"], &rest)
}

/// The share of the molecules that pass such a channel.
pub fn transmission(solution: &Solution) -> f64 {
    let entering = CHANNEL_DENSITY * (BOLTZMANN * 273.0 / (2.0 * PI * ARGON_MASS)).sqrt() * 1e-3;
    loads(solution, "right").particles / entering
}
