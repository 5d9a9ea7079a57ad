//! Compares a solution with its DSMC table, within the tolerances of assets/reference/README.md.

use boltzmix::{Flow, Solution};

use super::left_fluxes;

/// Every case that has a table.
pub const CASES: [&str; 20] = [
    "c-01",
    "f-01",
    "f-02",
    "f-03",
    "f-04",
    "f-05",
    "f-06",
    "he-ar",
    "real-he-ar",
    "dense",
    "sd-01",
    "sd-02",
    "md-01",
    "md-02",
    "ns-01",
    "ns-02",
    "ns-03",
    "ns-04",
    "oc-01",
    "oc-02",
];

/// The most sweeps that a steady case may take.
pub fn most_sweeps(name: &str) -> usize {
    match name {
        "c-01" => 20,
        _ if name.starts_with("ns") => 80,
        _ if name.starts_with("oc") => usize::MAX,
        _ => 30,
    }
}

/// The value that is furthest from the table for its tolerance.
#[derive(Clone, Debug, Default)]
pub struct Worst {
    pub column: String,
    /// In SI units.
    pub difference: f64,
    /// The tolerance plus three standard errors.
    pub allowed: f64,
}

impl Worst {
    pub fn share(&self) -> f64 {
        self.difference.abs() / self.allowed
    }
}

struct Table(Vec<(String, Vec<f64>)>);

impl Table {
    fn read(name: &str) -> Self {
        let mut reader = csv::Reader::from_path(format!(
            "{}/assets/reference/{name}.csv",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        let headers = reader.headers().unwrap().clone();
        let rows: Vec<Vec<f64>> = reader.deserialize().map(Result::unwrap).collect();
        Self(
            headers
                .iter()
                .enumerate()
                .map(|(index, header)| (header.into(), rows.iter().map(|row| row[index]).collect()))
                .collect(),
        )
    }

    fn get(&self, header: &str) -> Option<&[f64]> {
        self.0
            .iter()
            .find(|column| column.0 == header)
            .map(|column| &column.1[..])
    }

    /// The tolerance of one value; `None` if its column is not compared.
    fn tolerance(&self, case: &str, header: &str, row: usize) -> Option<f64> {
        let values = self.get(header)?;
        let largest = |values: &[f64]| {
            values
                .iter()
                .fold(0.0, |most: f64, value| most.max(value.abs()))
        };
        let (speed, warmer): (f64, f64) = match case {
            "c-01" => (100.0, 0.0),
            "f-01" | "f-02" | "f-03" => (0.0, 20.0),
            "he-ar" => (0.0, 90.0),
            "real-he-ar" => (200.0, 400.0),
            "dense" => (200.0, 70.0),
            _ => (0.0, 100.0),
        };
        let speeds = self
            .0
            .iter()
            .filter(|column| column.0.starts_with("ux"))
            .map(|column| largest(&column.1));
        match (&case[..2], header.split('_').next()?) {
            _ if header.ends_with("_err") => None,
            ("ns", "n" | "ux" | "T" | "Tx" | "Ty") => {
                Some(0.02 * (values[values.len() - 1] - values[0]).abs())
            }
            ("oc", "uy") => Some(2.5 + 0.02 * if case == "oc-01" { 50.0 } else { 500.0 }),
            ("sd" | "md", "n") => Some(0.015 * largest(values)),
            ("sd" | "md", "ux") => Some(0.02 * speeds.fold(0.0, f64::max)),
            ("sd" | "md", "T") => Some(2.0),
            ("ns" | "oc" | "sd" | "md", _) => None,
            (_, "n") => Some(0.005 * values[row]),
            (_, "ux" | "uy") => Some((0.01 * speed).max(0.5)),
            (_, "T") => Some((0.01 * warmer).max(0.3)),
            (_, "Pxy") if speed > 0.0 => Some(0.01 * values[row].abs()),
            (_, "energy") if warmer > 0.0 => Some(0.01 * values[row].abs()),
            _ => None,
        }
    }
}

/// Compares every row of the table that the solution has a snapshot for.
pub fn worst(name: &str, solution: &Solution) -> Worst {
    let table = Table::read(name);
    let places = table.get("x").unwrap();
    let mut compared = Vec::new();
    for (row, &middle) in places.iter().enumerate() {
        let time = table.get("t").map(|times| times[row]);
        let Some(flow) = solution
            .snapshots()
            .iter()
            .find(|flow: &&Flow| flow.time() == time)
        else {
            continue;
        };
        let bin: Vec<f64> = (0..16)
            .map(|part| middle + (places[1] - places[0]) * (f64::from(part) - 7.5) / 16.0)
            .collect();
        let profiles = flow.profiles(&bin);
        for (header, values) in &table.0 {
            let Some(tolerance) = table.tolerance(name, header, row) else {
                continue;
            };
            let found = match header.as_str() {
                "Pxy" => left_fluxes(solution).shear_y,
                "energy_flux" => left_fluxes(solution).energy,
                _ => profiles.get(header).unwrap().iter().sum::<f64>() / bin.len() as f64,
            };
            let noise = table
                .get(&format!("{header}_err"))
                .map_or(0.0, |errors| errors[row]);
            compared.push(Worst {
                column: header.clone(),
                difference: found - values[row],
                allowed: tolerance + 3.0 * noise,
            });
        }
    }
    compared
        .into_iter()
        .max_by(|a, b| a.share().total_cmp(&b.share()))
        .expect("something to compare")
}
