//! Default numerics over a spread of Knudsen numbers, speeds, masses, species and walls.

use std::time::Instant;

use boltzmix::{Device, Fluxes, Solution};

use crate::common::slab::{ARGON, Slab};
use crate::common::{assert_close, left_fluxes, solved, trusted};
use crate::header;

const HELIUM_XENON: &[(&str, f64)] = &[("He", 0.5), ("Xe", 0.5)];
const FIVE: &[(&str, f64)] = &[
    ("He", 0.2),
    ("Ne", 0.2),
    ("Ar", 0.2),
    ("Kr", 0.2),
    ("Xe", 0.2),
];
const GENTLE: &str = "points_x: 32, points: 24, radial: 24, sphere: 32";
const FAST: &str = "points_x: 64, points: 32, radial: 20, sphere: 86, cutoff: 4800, nodes: 3";

/// Each flow, with the numerics of its refined run.
const FLOWS: [Slab; 12] = [
    Slab {
        knudsen: 0.01,
        speed: 1e-4,
        accommodation: [0.05, 1.0],
        numerics: GENTLE,
        ..ARGON
    },
    Slab {
        knudsen: 100.0,
        speed: 0.3,
        warmer: 30.0,
        accommodation: [0.5, 0.2],
        numerics: "points_x: 64, points: 24, radial: 16, sphere: 32",
        ..ARGON
    },
    Slab {
        knudsen: 0.1,
        warmer: 300.0,
        numerics: "points_x: 64, points: 32, radial: 20, sphere: 32",
        ..ARGON
    },
    Slab {
        knudsen: 0.01,
        speed: 5.0,
        numerics: "points_x: 64, points: 32, radial: 20, sphere: 50, cutoff: 4800, elements: 10",
        ..ARGON
    },
    Slab {
        knudsen: 1.0,
        speed: 5.0,
        numerics: FAST,
        ..ARGON
    },
    Slab {
        knudsen: 100.0,
        speed: 5.0,
        accommodation: [0.6, 0.6],
        numerics: FAST,
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 0.01,
        speed: 0.1,
        warmer: 20.0,
        numerics: GENTLE,
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 10.0,
        warmer: 40.0,
        accommodation: [0.3, 0.9],
        numerics: GENTLE,
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 0.3,
        speed: 2.0,
        numerics: "points_x: 48, points: 24, radial: 26, sphere: 50, elements: 4, nodes: 3",
        ..ARGON
    },
    Slab {
        gas: &[("He", 0.999), ("Xe", 0.001)],
        knudsen: 0.02,
        warmer: 20.0,
        numerics: GENTLE,
        ..ARGON
    },
    Slab {
        gas: &[("He", 1e-6), ("Xe", 0.999999)],
        model: "HardSphere",
        knudsen: 0.1,
        warmer: 20.0,
        numerics: GENTLE,
        ..ARGON
    },
    Slab {
        gas: FIVE,
        knudsen: 0.3,
        speed: 0.1,
        warmer: 20.0,
        accommodation: [0.8, 1.0],
        numerics: "points_x: 32, points: 24, radial: 22, sphere: 26, nodes: 3",
        ..ARGON
    },
];

/// The fastest flows at the greatest mass ratio. A finer grid needs more radial points with it.
const EXTREMES: [Slab; 4] = [
    Slab {
        gas: HELIUM_XENON,
        knudsen: 100.0,
        speed: 5.0,
        accommodation: [1.0, 0.4],
        numerics: "points_x: 64, points: 48, radial: 36, sphere: 110, elements: 2, nodes: 3",
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 1.0,
        speed: 5.0,
        numerics: "points_x: 64, points: 32, radial: 36, sphere: 302, elements: 4, nodes: 3, grading: 2",
        ..ARGON
    },
    Slab {
        gas: HELIUM_XENON,
        knudsen: 0.01,
        speed: 5.0,
        numerics: "points_x: 64, points: 32, radial: 36, sphere: 50, elements: 16",
        ..ARGON
    },
    Slab {
        gas: &[("He", 0.999999), ("Xe", 1e-6)],
        knudsen: 0.3,
        speed: 1.0,
        numerics: "points_x: 48, points: 32, radial: 32, sphere: 110, elements: 6, nodes: 3",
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

/// The largest relative difference, in percent, in a wall flux that the flow drives: of the
/// mixture, and of any one species.
fn differences(slab: &Slab, found: &Solution, wanted: &Solution) -> [f64; 2] {
    let of_fluxes = |found: Fluxes, wanted: Fluxes| {
        let heats = slab.warmer > 0.0 || slab.speed > 0.1;
        [
            (found.pressure, wanted.pressure, true),
            (found.shear_y, wanted.shear_y, slab.speed > 0.0),
            (found.heat, wanted.heat, heats),
        ]
        .into_iter()
        .filter(|flux| flux.2)
        .map(|(found, wanted, _)| 100.0 * (found / wanted - 1.0).abs())
    };
    let [found, wanted] = [found, wanted].map(|solution| solution.flow().boundaries().unwrap());
    let ends = || found.iter().zip(wanted);
    let mixture =
        ends().flat_map(|(found, wanted)| of_fluxes(found.mixture.net, wanted.mixture.net));
    let species = ends()
        .flat_map(|(found, wanted)| found.species.iter().zip(&wanted.species))
        .flat_map(|(found, wanted)| of_fluxes(found.net, wanted.net));
    [
        mixture.max_by(f64::total_cmp).unwrap(),
        species.max_by(f64::total_cmp).unwrap(),
    ]
}

fn compare(
    flows: impl Iterator<Item = Slab<'static>>,
    device: &Device,
    truth: impl Fn(&Slab) -> Solution,
) {
    header(
        "gas | Kn | U/c | ΔT, K | accommodation | mixture, % | any species, % | sweeps | seconds",
    );
    let mut all_pass = true;
    for slab in flows {
        let began = Instant::now();
        let found = trusted(
            &Slab {
                numerics: "",
                ..slab
            }
            .case(),
            device,
        );
        let seconds = began.elapsed().as_secs_f64();
        let [mixture, species] = differences(&slab, &found, &truth(&slab));
        println!(
            "| {} | {mixture:.3} | {species:.3} | {} | {seconds:.1} |",
            describe(&slab),
            found.iterations()
        );
        all_pass &= mixture <= 1.0 && species <= 1.0 && found.iterations() <= 50;
    }
    assert!(all_pass, "a flow is over 1 % off, or took over 50 sweeps");
}

pub fn against_refined_runs(device: &Device) {
    compare(FLOWS.into_iter(), device, |slab| {
        solved(&slab.case(), device)
    });
}

pub fn at_the_extremes(device: &Device) {
    compare(EXTREMES.into_iter(), device, |slab| {
        solved(&slab.case(), device)
    });
}

/// The flows that a software driver can finish in minutes.
pub fn against_the_cpu(device: &Device) {
    let flows = [0, 1, 6, 7, 10].into_iter().map(|index| FLOWS[index]);
    compare(flows, device, |slab| {
        trusted(
            &Slab {
                numerics: "",
                ..*slab
            }
            .case(),
            &Device::cpu(),
        )
    });
}

pub fn against_free_molecular_flow(device: &Device) {
    header("gas | Kn | U/c | ΔT, K | accommodation | shear, % | heat, %");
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
        println!("| {} | {shear:+.3} | {heat:+.3} |", describe(&slab));
    }
}
