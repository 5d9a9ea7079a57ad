//! The solver's transport coefficients of real gases, against Chapman–Enskog theory.

use std::ops::Range;

use boltzmix::Device;

use crate::common::assert_close;
use crate::common::transport::Mixture;
use crate::header;

const GASES: [&str; 5] = ["He", "Ne", "Ar", "Kr", "Xe"];

/// Some of [`GASES`] at three temperatures, and each with every heavier one at 300 K.
pub fn of(gases: Range<usize>) {
    header("gas | T, K | viscosity, % | conductivity, % | thermal diffusion, % | diffusion, %");
    for (index, first) in gases.map(|index| (index, GASES[index])) {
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
    // Heavier pairs barely separate, and the accuracy does not cover so faint a profile.
    if let ([first, _], [_, _, separation, _]) = (names, &ratios[..])
        && *first == "He"
    {
        assert_close(*separation, 1.0, 0.02);
    }
    for ratio in [0, 1, 3].into_iter().filter_map(|index| ratios.get(index)) {
        assert_close(*ratio, 1.0, 0.01);
    }
}
