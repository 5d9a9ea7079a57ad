//! The solver's transport coefficients of real gases, against Chapman–Enskog theory.

use boltzmix::Device;

use crate::common::assert_close;
use crate::common::transport::Mixture;
use crate::table::Table;

const GASES: [&str; 5] = ["He", "Ne", "Ar", "Kr", "Xe"];

const COLUMNS: &str =
    "gas | T, K | viscosity, % | conductivity, % | thermal diffusion, % | diffusion, %";

/// Each gas at three temperatures, and each pair at 300 K.
pub fn all(device: &Device) -> Table {
    let mut table = Table::new(COLUMNS);
    for (index, first) in GASES.into_iter().enumerate() {
        for temperature in [200.0, 300.0, 3000.0] {
            table.row(row(&[first], temperature, device));
        }
        for second in &GASES[index + 1..] {
            table.row(row(&[first, second], 300.0, device));
        }
    }
    table
}

/// One gas and one pair.
pub fn some(device: &Device) -> Table {
    let mut table = Table::new(COLUMNS);
    table.row(row(&["Ar"], 300.0, device));
    table.row(row(&["He", "Ar"], 300.0, device));
    table
}

fn row(names: &[&str], temperature: f64, device: &Device) -> String {
    let mixture = Mixture { names, temperature };
    let mut ratios = mixture.between_walls(device);
    ratios.extend((names.len() > 1).then(|| mixture.between_reservoirs(device)));
    for (ratio, tolerance) in ratios.iter().zip([0.005, 0.005, 0.02, 0.005]) {
        assert_close(*ratio, 1.0, tolerance);
    }
    let cell = |index: usize| {
        ratios.get(index).map_or(String::new(), |ratio| {
            format!("{:+.2}", 100.0 * (ratio - 1.0))
        })
    };
    format!(
        "{} | {temperature} | {}",
        names.join("–"),
        [0, 1, 2, 3].map(cell).join(" | ")
    )
}
