//! Default numerics over a spread of Knudsen numbers, speeds, masses, species and walls.

use boltzmix::Device;

use crate::common::slab::{ARGON, Slab};
use crate::common::{assert_close, left_fluxes, trusted};
use crate::table::Table;

const HELIUM_XENON: &[(&str, f64)] = &[("He", 0.5), ("Xe", 0.5)];
const FIVE: &[(&str, f64)] = &[
    ("He", 0.2),
    ("Ne", 0.2),
    ("Ar", 0.2),
    ("Kr", 0.2),
    ("Xe", 0.2),
];

pub const FLOWS: [Slab; 12] = [
    Slab {
        knudsen: 0.01,
        speed: 1e-4,
        accommodation: [0.05, 1.0],
        ..ARGON
    },
    Slab {
        knudsen: 100.0,
        speed: 0.3,
        warmer: 30.0,
        accommodation: [0.5, 0.2],
        ..ARGON
    },
    Slab {
        knudsen: 0.1,
        warmer: 300.0,
        ..ARGON
    },
    Slab {
        knudsen: 0.01,
        speed: 5.0,
        ..ARGON
    },
    Slab {
        knudsen: 1.0,
        speed: 5.0,
        ..ARGON
    },
    Slab {
        knudsen: 100.0,
        speed: 5.0,
        accommodation: [0.6, 0.6],
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 0.01,
        speed: 0.1,
        warmer: 20.0,
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 10.0,
        warmer: 40.0,
        accommodation: [0.3, 0.9],
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 0.3,
        speed: 2.0,
        ..ARGON
    },
    Slab {
        gas: &[("He", 0.999), ("Xe", 0.001)],
        knudsen: 0.02,
        warmer: 20.0,
        ..ARGON
    },
    Slab {
        gas: &[("He", 1e-6), ("Xe", 0.999999)],
        model: "HardSphere",
        knudsen: 0.1,
        warmer: 20.0,
        ..ARGON
    },
    Slab {
        gas: FIVE,
        knudsen: 0.3,
        speed: 0.1,
        warmer: 20.0,
        accommodation: [0.8, 1.0],
        ..ARGON
    },
];

/// Traces of xenon in fast helium.
pub const TRACES: [Slab; 2] = [
    Slab {
        gas: &[("He", 0.99), ("Xe", 0.01)],
        model: "HardSphere",
        knudsen: 0.5,
        speed: 0.8,
        ..ARGON
    },
    Slab {
        gas: &[("He", 0.9999), ("Xe", 1e-4)],
        knudsen: 0.3,
        speed: 1.2,
        warmer: 30.0,
        accommodation: [0.7, 1.0],
        ..ARGON
    },
];

/// The fastest flows at the greatest mass ratio. A run refined in every respect would take hours.
const EXTREMES: [Slab; 5] = [
    Slab {
        gas: HELIUM_XENON,
        knudsen: 100.0,
        speed: 5.0,
        accommodation: [1.0, 0.4],
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 1.0,
        speed: 5.0,
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 0.01,
        speed: 5.0,
        ..ARGON
    },
    Slab {
        gas: &[("He", 0.999999), ("Xe", 1e-6)],
        knudsen: 0.3,
        speed: 1.0,
        ..ARGON
    },
    Slab {
        gas: &[("He", 0.999999), ("Xe", 1e-6)],
        knudsen: 3.0,
        speed: 2.0,
        ..ARGON
    },
];

fn describe(slab: &Slab) -> String {
    let gas: Vec<String> = slab
        .gas
        .iter()
        .map(|(name, fraction)| {
            if slab.gas.len() == 2 {
                format!("{name} {fraction}")
            } else {
                name.to_string()
            }
        })
        .collect();
    format!(
        "{} | {} | {} | {} | {:?}",
        gas.join(", "),
        slab.knudsen,
        slab.speed,
        slab.warmer,
        slab.accommodation
    )
}

const FLOW: &str = "gas | Kn | U/c | ΔT, K | accommodation";

pub fn against_refined_runs(flows: &[Slab], device: &Device) -> Table {
    let mut table = Table::new(&format!("{FLOW} | estimate, % | error, %"));
    for slab in flows {
        let trial = &slab.report("campaign", device)["trials"][0];
        let [estimate, error] = ["estimate", "error"].map(|field| trial[field].as_f64().unwrap());
        table.row(format!(
            "{} | {:.2} | {:.2}",
            describe(slab),
            100.0 * estimate,
            100.0 * error
        ));
        assert!(error <= 0.01 && trial["warnings"] == serde_json::json!([]));
    }
    table
}

pub fn at_the_extremes(device: &Device) -> Table {
    let mut table = Table::new(&format!("{FLOW} | estimate, % | sweeps"));
    for slab in EXTREMES {
        let solution = trusted(&slab.case(), device);
        table.row(format!(
            "{} | {:.2} | {}",
            describe(&slab),
            100.0 * solution.error_estimate().unwrap(),
            solution.iterations(),
        ));
    }
    table
}

/// The flows that a software driver can finish in minutes.
pub fn against_the_cpu(device: &Device) -> Table {
    let mut table = Table::new(&format!("{FLOW} | difference, % | sweeps"));
    for slab in [0, 1, 6, 7, 10].map(|index| FLOWS[index]) {
        let solutions = [device, &Device::cpu()].map(|device| trusted(&slab.case(), device));
        let [found, wanted] = solutions.each_ref().map(|solution| {
            let fluxes = left_fluxes(solution);
            if slab.warmer > 0.0 {
                fluxes.heat
            } else {
                fluxes.shear_y
            }
        });
        table.row(format!(
            "{} | {:.4} | {} and {}",
            describe(&slab),
            100.0 * assert_close(found, wanted, 1e-4).abs(),
            solutions[0].iterations(),
            solutions[1].iterations()
        ));
    }
    table
}

pub fn against_free_molecular_flow(device: &Device) -> Table {
    let mut table = Table::new(&format!("{FLOW} | shear, % | heat, %"));
    let flows = [
        Slab {
            speed: 2.0,
            warmer: 100.0,
            accommodation: [0.1, 0.7],
            ..ARGON
        },
        Slab {
            gas: HELIUM_XENON,
            speed: 1e-4,
            warmer: 10.0,
            ..ARGON
        },
    ];
    for slab in flows.map(|slab| Slab {
        knudsen: 1e4,
        ..slab
    }) {
        let solution = trusted(&slab.case(), device);
        let density = solution
            .flow()
            .profiles(&[0.5 * slab.length])
            .get("n")
            .unwrap()[0];
        let ([shear, heat], found) = (slab.free_molecular(density), left_fluxes(&solution));
        let [shear, heat] = [(found.shear_y, shear), (found.heat, heat)]
            .map(|(found, wanted)| 100.0 * assert_close(found, wanted, 0.01));
        table.row(format!("{} | {shear:+.3} | {heat:+.3}", describe(&slab)));
    }
    table
}
