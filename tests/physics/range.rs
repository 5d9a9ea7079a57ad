//! Default numerics across the range of flows, against theory.

use boltzmix::{Case, Device, Solution};

use crate::common::slab::{ARGON, HardSpheres, Slab, TEMPERATURE, viscosity_ratio};
use crate::common::{BOLTZMANN, assert_close, left_fluxes, solved, trusted};

const MIXTURE: Slab = Slab {
    gas: &[("Ar", 0.7), ("Kr", 0.3)],
    ..ARGON
};

fn mean(solution: &Solution, column: &str) -> f64 {
    let flow = solution.flow();
    let places = flow.places(1001);
    let middles: Vec<f64> = places
        .windows(2)
        .map(|ends| 0.5 * (ends[0] + ends[1]))
        .collect();
    flow.profiles(&middles)
        .get(column)
        .unwrap()
        .iter()
        .sum::<f64>()
        / middles.len() as f64
}

/// Two gases with argon's molecules, or one, in a flow that a trace or a split cannot change.
fn tagged(densities: &[(&str, f64)]) -> Case {
    let species = densities.iter().map(|(name, _)| {
        format!("(name: {name:?}, mass: 66.3e-27, diameter: 4.11e-10, omega: 0.81, alpha: 1.4),")
    });
    let (species, densities): (String, String) = (
        species.collect(),
        densities
            .iter()
            .map(|(name, density)| format!("{name:?}: {density:e},"))
            .collect(),
    );
    let walls = "left: Wall(temperature: 263, velocity: (0, -30, 0)), right: Wall(temperature: 283, accommodation: 0.7)";
    Case::from_ron(&format!("(gas: (model: Vss, species: [{species}]), domain: Slab(length: 1e-3, {walls}), initial: (density: {{{densities}}}, temperature: 273))")).unwrap()
}

pub fn a_gas_at_rest_stays_at_rest(device: &Device) {
    let transient = MIXTURE.text().replace(
        "numerics: (",
        "solve: Transient(end: 1e-7, step: 5e-8, scheme: Implicit), numerics: (estimate: false",
    );
    let transient = solved(&Case::from_ron(&transient).unwrap(), device);
    for solution in [trusted(&MIXTURE.case(), device), transient] {
        let profiles = solution.flow().profiles(&solution.flow().places(21));
        for column in profiles
            .columns
            .iter()
            .filter(|column| ["T", "ux", "uy", "uz"].contains(&column.quantity))
        {
            let rest = if column.quantity == "T" {
                TEMPERATURE
            } else {
                0.0
            };
            assert!(
                column
                    .values
                    .iter()
                    .all(|value| (value - rest).abs() < 1e-6),
                "{column:?}"
            );
        }
    }
}

pub fn hard_spheres_match_the_literature(device: &Device) {
    // Of Rogozin's table, the corners at U = 0.1 c and U = c.
    let is_corner =
        |flow: &HardSpheres| flow.slab.speed <= 1.0 && [0.01, 100.0].contains(&flow.slab.knudsen);
    let corners = HardSpheres::rogozin().into_iter().filter(is_corner);
    for published in HardSpheres::all(1.0).into_iter().chain(corners) {
        published.check("", 0.01, device);
    }
}

pub fn a_twentieth_of_a_kelvin_gives_the_heat_flux(device: &Device) {
    HardSpheres::all(0.05)[3].check("", 0.01, device);
}

pub fn viscosities_match_chapman_enskog(device: &Device) {
    for name in ["He", "Ne", "Ar", "Kr", "Xe"] {
        assert_close(viscosity_ratio(name, device), 1.0, 0.01);
    }
}

pub fn free_molecular_fluxes_follow_their_formulas(device: &Device) {
    let slab = Slab {
        gas: &[("He", 0.6), ("Xe", 0.4)],
        knudsen: 1e5,
        speed: 0.3,
        warmer: 40.0,
        accommodation: [0.3, 0.8],
        numerics: "radial: 2, sphere: 6, elements: 1, nodes: 2",
        ..ARGON
    };
    let solution = trusted(&slab.case(), device);
    let ([shear, heat], found) = (
        slab.free_molecular(mean(&solution, "n")),
        left_fluxes(&solution),
    );
    assert_close(found.shear_y, shear, 1e-3);
    assert_close(found.heat, heat, 1e-3);
}

pub fn a_closed_end_stops_a_dense_stream(device: &Device) {
    let text = r#"(gas: (model: Vhs, species: [(name: "He"), (name: "Xe")]),
        domain: Slab(length: 1e-3, left: Wall, right: Inflow(density: {"He": 3.6e23, "Xe": 3.8e23}, temperature: 305, velocity: (-6, 0, 0))),
        initial: (density: {"He": 3.4e23, "Xe": 3.4e23}, temperature: 300), numerics: (estimate: false))"#;
    let solution = solved(&Case::from_ron(text).unwrap(), device);
    assert!(mean(&solution, "ux").abs() < 1e-3);
}

pub fn helium_and_xenon_converge_near_the_continuum(device: &Device) {
    let slab = Slab {
        gas: &[("He", 0.5), ("Xe", 0.5)],
        knudsen: 0.03,
        warmer: 20.0,
        ..ARGON
    };
    let refined = Slab {
        numerics: "points_x: 32, points: 24, radial: 22, elements: 4, estimate: false",
        ..slab
    };
    let (default, refined) = (
        trusted(&slab.case(), device),
        solved(&refined.case(), device),
    );
    assert!(default.iterations() <= 50);
    assert_close(left_fluxes(&default).heat, left_fluxes(&refined).heat, 0.01);
}

/// Xenon meets itself at seven thermal speeds. The quadratures are cut down, but not the mesh: it
/// is in thin elements that a moment correction can overshoot.
pub fn fast_helium_and_xenon_converge(device: &Device) {
    let slab = Slab {
        gas: &[("He", 0.5), ("Xe", 0.5)],
        speed: 5.0,
        numerics: "points: 32, radial: 12, sphere: 12, estimate: false",
        ..ARGON
    };
    let solution = solved(&slab.case(), device);
    assert!(solution.iterations() <= 25, "{}", solution.iterations());
}

/// It takes many collisions with helium to turn a xenon atom, which magnifies rounding errors.
pub fn a_heavy_trace_keeps_the_symmetry_of_its_flow(device: &Device) {
    let slab = Slab {
        gas: &[("He", 0.999), ("Xe", 0.001)],
        knudsen: 0.02,
        warmer: 20.0,
        numerics: "elements: 4, nodes: 3, estimate: false",
        ..ARGON
    };
    let solution = solved(&slab.case(), device);
    assert!(solution.iterations() <= 25, "{}", solution.iterations());
    let profiles = solution.flow().profiles(&solution.flow().places(11));
    let [along_y, along_z] = ["Ty_Xe", "Tz_Xe"].map(|column| profiles.get(column).unwrap());
    let rounding = if device.is_gpu() { 1e-7 } else { 1e-13 };
    for (&along_y, &along_z) in along_y.iter().zip(along_z) {
        assert_close(along_y, along_z, rounding);
    }
}

/// Friction heats it so much that an undamped correction makes its density negative.
pub fn a_heavy_trace_survives_a_fast_flow(device: &Device) {
    let text = r#"(gas: (model: Vss, species: [(name: "He"), (name: "Xe")]),
        domain: Slab(length: 1e-3, left: Wall(velocity: (0, -560, 0)), right: Wall(velocity: (0, 560, 0))),
        initial: (knudsen: 1, fractions: {"He": 0.999, "Xe": 0.001}, temperature: 300),
        solve: Steady(max_iterations: 4), numerics: (elements: 3, nodes: 3, sphere: 32))"#;
    let solution = boltzmix::solve(&boltzmix::Case::from_ron(text).unwrap(), device).unwrap();
    assert_eq!(solution.iterations(), 4);
    let profiles = solution.flow().profiles(&solution.flow().places(11));
    let mean = 1e-3 * profiles.get("n").unwrap()[5];
    assert!(
        profiles
            .get("n_Xe")
            .unwrap()
            .iter()
            .all(|n| (n / mean - 1.0).abs() < 0.5)
    );
}

/// A sweep that took all of its collisions as loss would follow it through only one, and need 32.
pub fn a_heavy_trace_settles_in_few_sweeps(device: &Device) {
    let slab = Slab {
        gas: &[("He", 0.999), ("Xe", 0.001)],
        speed: 1.1,
        numerics: "elements: 2, nodes: 3, sphere: 26, radial: 6, estimate: false",
        ..ARGON
    };
    let solution = solved(&slab.case(), device);
    assert!(solution.iterations() <= 25, "{}", solution.iterations());
}

/// It magnifies the error of the sphere rule too, unless the gain and the loss share it.
pub fn a_heavy_trace_needs_few_directions(device: &Device) {
    let xenon = |numerics| {
        let slab = Slab {
            gas: &[("He", 0.9999), ("Xe", 0.0001)],
            knudsen: 0.3,
            speed: 1.0,
            numerics,
            ..ARGON
        };
        solved(&slab.case(), device).flow().boundaries().unwrap()[0].species[1].net
    };
    let chosen = xenon("points: 24, points_x: 32, elements: 2, nodes: 2, estimate: false");
    let finer =
        xenon("points: 24, points_x: 32, elements: 2, nodes: 2, sphere: 110, estimate: false");
    assert_close(chosen.shear_y, finer.shear_y, 3e-3);
    assert_close(chosen.heat, finer.heat, 3e-3);
}

/// The coarse rule leaves a large defect in the collisions of xenon with itself.
pub fn a_defect_within_one_species_does_not_heat_another(device: &Device) {
    let helium_heat = |numerics| {
        let slab = Slab {
            gas: &[("He", 0.5), ("Xe", 0.5)],
            speed: 4.0,
            numerics,
            ..ARGON
        };
        solved(&slab.case(), device).flow().boundaries().unwrap()[0].species[0]
            .net
            .heat
    };
    let coarse =
        helium_heat("points: 32, radial: 20, sphere: 32, elements: 1, nodes: 2, estimate: false");
    let fine =
        helium_heat("points: 32, radial: 20, sphere: 110, elements: 1, nodes: 2, estimate: false");
    assert_close(coarse, fine, 0.02);
}

pub fn a_mirror_stands_for_half_a_symmetric_slab(device: &Device) {
    // Gas at rest is fed from both sides of a slab, or from one side of half of it.
    let case = |length: f64, elements: usize, right: &str| {
        let text = format!(
            r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: {length}, left: Inflow(density: {{"Ar": 2e21}}, temperature: 300), right: {right}),
                initial: (density: {{"Ar": 1e21}}, temperature: 273), solve: Transient(end: 1e-6, step: 1e-7, scheme: Explicit),
                numerics: (points: 16, radial: 3, sphere: 6, elements: {elements}, nodes: 2, grading: 1, estimate: false))"#
        );
        solved(&Case::from_ron(&text).unwrap(), device)
            .flow()
            .profiles(&[1e-4, 4e-4])
    };
    let (half, whole) = (
        case(5e-4, 2, "Specular"),
        case(
            1e-3,
            4,
            r#"Inflow(density: {"Ar": 2e21}, temperature: 300)"#,
        ),
    );
    for column in ["n", "ux", "T"] {
        for (&found, &wanted) in half
            .get(column)
            .unwrap()
            .iter()
            .zip(whole.get(column).unwrap())
        {
            assert_close(found, wanted, 1e-4);
        }
    }
}

pub fn the_answer_does_not_depend_on_the_scale(device: &Device) {
    let scaled = |length: f64| {
        let fluxes = left_fluxes(&trusted(
            &Slab {
                length,
                speed: 0.1,
                warmer: 10.0,
                ..ARGON
            }
            .case(),
            device,
        ));
        [fluxes.shear_y * length, fluxes.heat * length]
    };
    for (small, large) in scaled(25e-9).into_iter().zip(scaled(1.0)) {
        assert_close(small, large, 1e-6);
    }
}

pub fn a_trace_species_is_as_accurate_as_the_main_one(device: &Device) {
    let solution = trusted(&tagged(&[("main", 4e21), ("trace", 4e15)]), device);
    let [main, trace] = [0, 1].map(|s| solution.flow().boundaries().unwrap()[0].species[s].net);
    assert_close(1e6 * trace.heat, main.heat, 1e-3);
    assert_close(1e6 * trace.shear_y, main.shear_y, 1e-3);

    // A trace of another mass must behave as it does at a hundred times the amount.
    let heat = |fraction: f64| {
        let slab = Slab {
            gas: &[("Ar", 1.0 - fraction), ("He", fraction)],
            warmer: 20.0,
            ..ARGON
        };
        trusted(&slab.case(), device).flow().boundaries().unwrap()[0].species[1]
            .net
            .heat
            / fraction
    };
    assert_close(heat(1e-6), heat(1e-4), 1e-3);
}

pub fn neither_the_order_nor_a_split_of_the_species_matters(device: &Device) {
    let flowing = Slab {
        speed: 0.2,
        warmer: 20.0,
        ..MIXTURE
    };
    let reordered = [
        flowing.case(),
        Slab {
            gas: &[("Kr", 0.3), ("Ar", 0.7)],
            ..flowing
        }
        .case(),
    ];
    for cases in [
        reordered,
        [
            tagged(&[("all", 4e21)]),
            tagged(&[("one", 2e21), ("other", 2e21)]),
        ],
    ] {
        let [first, second] = cases.map(|case| left_fluxes(&trusted(&case, device)));
        let rounding = if device.is_gpu() { 1e-5 } else { 1e-6 };
        assert_close(first.shear_y, second.shear_y, rounding);
        assert_close(first.heat, second.heat, rounding);
    }
}

pub fn an_isolated_slab_settles_with_its_energy(device: &Device) {
    let text = r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 1e-3, left: Specular, right: Wall(temperature: 900, accommodation: 0)),
        initial: (density: {"Ar": 1e21}, temperature: "200 + 1e5 * x", velocity: (100, 20, 0)))"#;
    let solution = trusted(&Case::from_ron(text).unwrap(), device);
    assert_close(
        mean(&solution, "T"),
        250.0 + 66.3e-27 * 1e4 / (3.0 * BOLTZMANN),
        1e-7,
    );
    assert_close(mean(&solution, "uy"), 20.0, 1e-7);
}
