//! Scattering and Chapman–Enskog theory against exact and measured values.

use std::f64::consts::PI;

use super::ab_initio::POTENTIALS;
use super::chapman_enskog::ORDER;
use super::scattering::Potential;
use super::vss::Vss;
use super::*;
use crate::math::{evenly_spaced, seeded};

const MASS: f64 = 6.6e-26;
const DIAMETER: f64 = 3.5e-10;

/// Species of these masses, every pair of which collides alike.
fn gas(masses: &[f64], pair: &Pair) -> Gas {
    let species = |&mass: &f64| Species {
        name: format!("{mass:e}"),
        mass,
        element: None,
    };
    Gas {
        model: Model::Custom,
        species: masses.iter().map(species).collect(),
        pairs: by_pair(masses.len(), |_, _| pair.clone()),
    }
}

fn spheres(omega: f64) -> Pair {
    Pair::Vss(Vss::new([DIAMETER, omega, 300.0, 1.0], Vec::new()))
}

fn real(names: &[&str]) -> Gas {
    let masses: Vec<f64> = names
        .iter()
        .map(|name| noble::find(name).unwrap().mass)
        .collect();
    let mut gas = gas(&masses, &spheres(0.5));
    for (species, name) in gas.species.iter_mut().zip(names) {
        species.name = (*name).into();
    }
    gas.real()
}

/// A table of `potential(r/DIAMETER)` on evenly spaced radii.
fn tabulated(from: f64, to: f64, rows: usize, potential: impl Fn(f64) -> f64) -> Pair {
    let rows: Vec<_> = evenly_spaced(from, to, rows)
        .map(|r| [r * DIAMETER, potential(r)])
        .collect();
    Pair::tabulated(Tabulated::new("test", &rows).unwrap())
}

#[track_caller]
fn assert_close(found: f64, wanted: f64, tolerance: f64) {
    assert!(
        (found / wanted - 1.0).abs() <= tolerance,
        "{found:e} is not {wanted:e}"
    );
}

/// Pekeris and Alterman (1957) give each coefficient over its first approximation.
#[test]
fn hard_spheres_have_their_converged_coefficients() {
    let found = gas(&[MASS], &spheres(0.5)).properties(&[1.0], 300.0);
    let viscosity = 5.0 / 16.0 * (MASS * BOLTZMANN * 300.0 / PI).sqrt() / DIAMETER.powi(2);
    let mass_density = MASS * found.pressure / (BOLTZMANN * 300.0);
    assert_close(found.viscosity, 1.016034 * viscosity, 1e-6);
    assert_close(
        found.conductivity,
        1.025218 * 3.75 * BOLTZMANN / MASS * viscosity,
        1e-6,
    );
    assert_close(
        found.diffusion[0][0],
        1.018954 * 1.2 * viscosity / mass_density,
        2e-6,
    );
}

/// A light trace among fixed spheres has D = c̄λ/3, and gathers as √T.
#[test]
fn a_lorentz_gas_diffuses_by_its_exact_law() {
    let light = 1e-7 * MASS;
    let found = gas(&[MASS, light], &spheres(0.5)).properties(&[1.0, 0.0], 300.0);
    let path = BOLTZMANN * 300.0 / (found.pressure * PI * DIAMETER.powi(2));
    let speed = (8.0 * BOLTZMANN * 300.0 / (PI * light)).sqrt();
    assert_close(found.diffusion[0][1], speed * path / 3.0, 2e-3);
    assert_close(found.thermal_diffusion_factor[0][1], 0.5, 1e-2);
}

#[test]
fn maxwell_molecules_do_not_separate() {
    let found = gas(&[MASS, 0.1 * MASS], &spheres(1.0)).properties(&[1.0, 2.0], 300.0);
    assert!(
        found.thermal_diffusion_factor[0][1].abs() < 1e-5,
        "{found:?}"
    );
}

#[test]
fn splitting_a_species_in_two_changes_nothing() {
    let mut random = seeded(5);
    for names in [["He", "Xe"], ["Ar", "Ne"], ["Kr", "He"]] {
        let (amounts, temperature) = ([random(), random(), random()], 100.0 + 900.0 * random());
        let whole = real(&names).properties(&[amounts[0] + amounts[2], amounts[1]], temperature);
        let split = real(&[names[0], names[1], names[0]]).properties(&amounts, temperature);
        assert_close(split.viscosity, whole.viscosity, 1e-9);
        assert_close(split.conductivity, whole.conductivity, 1e-9);
        for i in [0, 2] {
            assert_close(split.diffusion[i][1], whole.diffusion[0][1], 1e-9);
            assert_close(
                split.thermal_diffusion_factor[i][1],
                whole.thermal_diffusion_factor[0][1],
                1e-9,
            );
        }
    }
}

#[test]
fn more_polynomials_change_nothing() {
    let gas = real(&["He", "Xe"]);
    for (amounts, temperature) in [
        ([0.0, 1.0], 3000.0),
        ([1.0, 1.0], 300.0),
        ([0.1, 1.0], 80.0),
    ] {
        let [found, wanted] =
            [ORDER, ORDER + 4].map(|order| gas.properties_to(order, &amounts, temperature));
        assert_close(found.viscosity, wanted.viscosity, 1e-4);
        assert_close(found.conductivity, wanted.conductivity, 1e-4);
        assert_close(found.diffusion[0][1], wanted.diffusion[0][1], 1e-4);
        assert_close(
            found.thermal_diffusion_factor[0][1],
            wanted.thermal_diffusion_factor[0][1],
            1e-3,
        );
    }
}

/// The reduced integrals of Kim and Monroe, J. Comput. Phys. 273 (2014). Most collisions orbit at
/// the first temperature.
#[test]
fn the_lennard_jones_potential_has_its_collision_integrals() {
    let formula = Pair::LennardJones(LennardJones {
        sigma: DIAMETER,
        epsilon: 100.0,
        averaged: Vec::new(),
    });
    let table = tabulated(0.7, 4.0, 100, |r| 400.0 * (r.powi(-12) - r.powi(-6)));
    for (pair, tolerance) in [(formula, 3e-4), (table, 1e-3)] {
        for (temperature, diffusive, viscous) in [
            (30.0, 2.6500, 2.8436),
            (100.0, 1.4398, 1.5931),
            (1000.0, 0.74224, 0.82438),
        ] {
            let [found, unit] = [&pair, &spheres(0.5)].map(|pair| {
                gas(&[MASS], pair)
                    .encounter(0, 0)
                    .omega_integrals(temperature)
            });
            assert_close(found[0] / unit[0], diffusive, tolerance);
            assert_close(found[3] / unit[3], viscous, tolerance);
        }
    }
}

/// A₁ and A₂ are from Chapman and Cowling (1970), section 10.3.
#[test]
fn an_inverse_fourth_power_collides_at_one_rate() {
    let pair = tabulated(0.3, 6.0, 60, |r| 300.0 * r.powi(-4));
    for energy in [3.0f64, 300.0, 3e5] {
        let unit = 2.0 * PI * DIAMETER.powi(2) * (600.0 / energy).sqrt();
        let [diffusive, viscous, ..] = pair.sections(energy);
        assert_close(diffusive, 0.42194 * unit, 1e-3);
        assert_close(viscous, 1.5 * 0.43619 * unit, 1e-3);
    }
}

#[test]
fn a_steep_potential_is_a_hard_sphere() {
    let power = tabulated(0.996, 1.004, 40, |r| 300.0 * r.powi(-10_000));
    let step = tabulated(0.5, 1.5, 10_001, |r| if r < 1.0 { 1e9 } else { 0.0 });
    for pair in [power, step] {
        for energy in [100.0, 1000.0] {
            for section in pair.sections(energy) {
                assert_close(section, PI * DIAMETER.powi(2), 2e-3);
            }
        }
    }
}

#[test]
fn the_built_in_potentials_have_their_published_wells() {
    for (own, depth) in POTENTIALS
        .iter()
        .zip([11.064028, 42.152521, 143.1232, 200.87529, 279.97543])
    {
        let values = evenly_spaced(2e-10, 5e-10, 30_001).map(|r| own.potential.at(r));
        assert_close(values.fold(0.0, f64::min), -depth, 1e-6);
    }
}

fn rows<Row: serde::de::DeserializeOwned>(text: &str) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new()
        .comment(Some(b'#'))
        .from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn real_gases_have_their_measured_viscosity_and_conductivity() {
    let table: Vec<(String, f64, f64, f64)> =
        rows(include_str!("../../../../assets/reference/gases/pure.csv"));
    assert_eq!(table.len(), 25);
    for (name, temperature, viscosity, conductivity) in table {
        let found = real(&[&name]).properties(&[1.0], temperature);
        assert_close(found.viscosity, viscosity, 0.01);
        // Two rows have a greater λ/μ than any monatomic gas: see assets/reference/README.md.
        let eucken = 3.75 * BOLTZMANN / noble::find(&name).unwrap().mass * viscosity;
        let is_possible = conductivity < 1.025218 / 1.016034 * eucken;
        assert_eq!(
            is_possible,
            !matches!((&*name, temperature), ("Kr" | "Xe", 200.0))
        );
        assert_close(
            found.conductivity,
            if is_possible { conductivity } else { eucken },
            0.01,
        );
    }
}

#[test]
fn real_gases_have_their_measured_diffusion() {
    let table: Vec<(String, String, f64, f64)> = rows(include_str!(
        "../../../../assets/reference/gases/diffusion.csv"
    ));
    assert_eq!(table.len(), 40);
    for (first, second, temperature, diffusion) in table {
        let uncertainty = match temperature {
            ..400.0 => 0.01,
            ..800.0 => 0.02,
            _ => 0.05,
        };
        let found = real(&[&first, &second]).properties(&[1.0, 1.0], temperature);
        assert_close(found.diffusion[0][1], diffusion, uncertainty + 0.01);
    }
}

#[test]
fn only_cold_light_gases_are_doubted() {
    for (name, temperature, is_doubted) in [
        ("He", 77.0, true),
        ("He", 200.0, false),
        ("Ne", 50.0, true),
        ("Ne", 100.0, false),
        ("Ar", 77.0, false),
    ] {
        assert_eq!(
            real(&[name]).doubts(temperature).len(),
            usize::from(is_doubted),
            "{name} at {temperature} K"
        );
    }
}
