//! The solver's transport coefficients of real gases, against Chapman–Enskog theory.

use boltzmix::Device;

use crate::common::assert_close;
use crate::common::transport::Mixture;
use crate::header;

const GASES: [&str; 5] = ["He", "Ne", "Ar", "Kr", "Xe"];

/// Every gas at three temperatures, and every pair at 300 K.
pub fn all() {
    header("gas | T, K | viscosity, % | conductivity, % | thermal diffusion, % | diffusion, %");
    for (index, first) in GASES.into_iter().enumerate() {
        for temperature in [200.0, 300.0, 3000.0] {
            row(&[first], temperature, &Device::cpu());
        }
        for second in &GASES[index + 1..] {
            row(&[first, second], 300.0, &Device::cpu());
        }
    }
}

/// One gas and one pair.
pub fn some(device: &Device) {
    header("gas | T, K | viscosity, % | conductivity, % | thermal diffusion, % | diffusion, %");
    row(&["Ar"], 300.0, device);
    row(&["He", "Ar"], 300.0, device);
}

fn row(names: &[&str], temperature: f64, device: &Device) {
    let mixture = Mixture { names, temperature };
    let mut ratios = mixture.between_walls(device);
    ratios.extend((names.len() > 1).then(|| mixture.between_reservoirs(device)));
    let cells: Vec<String> = ratios
        .iter()
        .map(|ratio| format!("{:+.2}", 100.0 * (ratio - 1.0)))
        .collect();
    println!(
        "| {} | {temperature} | {} |",
        names.join("–"),
        cells.join(" | ")
    );
    for (ratio, tolerance) in ratios.into_iter().zip([0.01, 0.01, 0.02, 0.01]) {
        assert_close(ratio, 1.0, tolerance);
    }
}
