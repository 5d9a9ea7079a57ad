//! Flows that defeat a single velocity grid or a fixed rule, in tests/fixtures/hard-cases. Each
//! must come within 1 % of its flux or of its signal's amplitude, with no warning.

use std::f64::consts::{PI, TAU};

use boltzmix::{Case, Device, Flow, Fluxes, Solution};

use crate::common::{ARGON_MASS, BOLTZMANN, assert_close, left_fluxes, trusted};

const LENGTH: f64 = 1e-3;

fn solve(name: &str, device: &Device) -> Solution {
    let path = format!(
        "{}/tests/fixtures/hard-cases/{name}.ron",
        env!("CARGO_MANIFEST_DIR")
    );
    let solution = trusted(&Case::load(&path, &[]).unwrap(), device);
    assert!(solution.error_estimate().unwrap() <= 0.01);
    solution
}

fn thermal_speed() -> f64 {
    (2.0 * BOLTZMANN * 300.0 / ARGON_MASS).sqrt()
}

fn column(flow: &Flow, name: &str, places: &[f64]) -> Vec<f64> {
    flow.profiles(places).get(name).unwrap().to_vec()
}

fn right_fluxes(flow: &Flow) -> Fluxes {
    flow.boundaries().unwrap()[1].mixture.net
}

/// The flux, at unit density, that free flight carries to the right end by `time` of a signal
/// sin(2πt / 10 µs) at the left one.
fn arriving_signal(time: f64) -> f64 {
    let (speed, slowest, step) = (thermal_speed(), LENGTH / time, 0.05);
    let term = |v: f64| v * (-(v / speed).powi(2)).exp() * (TAU * (time - LENGTH / v) / 1e-5).sin();
    let speeds = (0..50_000).map(|index| slowest + step * (f64::from(index) + 0.5));
    speeds.map(term).sum::<f64>() * step / (speed * PI.sqrt())
}

/// Rogozin's value.
pub fn fast_couette(device: &Device) {
    assert_close(
        left_fluxes(&solve("fast-couette", device)).shear_y,
        -1.4235,
        0.01,
    );
}

pub fn fill_empty_slab(device: &Device) {
    for flow in solve("fill-empty-slab", device).snapshots() {
        let (places, flight) = (flow.places(101), thermal_speed() * flow.time().unwrap());
        for (x, found) in places.iter().zip(column(flow, "n", &places)) {
            assert!(
                (found / 5e16 - libm::erfc(x / flight)).abs() < 0.01,
                "{found:e} at {x}"
            );
        }
    }
}

pub fn oscillating_inflow(device: &Device) {
    let solution = solve("oscillating-inflow", device);
    let exact = 0.5e17 * arriving_signal(7.5e-6);
    assert_close(exact, 1.271e18, 1e-3);
    assert_close(
        right_fluxes(&solution.snapshots()[2]).particles,
        exact,
        0.01,
    );
}

/// At Kn = 100 about one molecule in a hundred collides on its way, so the formula is held to the
/// signal's amplitude.
pub fn oscillating_wall(device: &Device) {
    let solution = solve("oscillating-wall", device);
    let density = column(solution.flow(), "n", &[0.5 * LENGTH])[0];
    let exact = |time: f64| density * ARGON_MASS * 10.0 * arriving_signal(time);
    assert_close(exact(7.5e-6), 2.31e-4, 3e-3);
    let amplitude = (1..=40)
        .map(|step| exact(2.5e-7 * f64::from(step)).abs())
        .fold(0.0, f64::max);
    for flow in solution.snapshots() {
        let (found, wanted) = (right_fluxes(flow).shear_y, exact(flow.time().unwrap()));
        assert!(
            (found - wanted).abs() < 0.01 * amplitude,
            "{found:e} against {wanted:e}"
        );
    }
}

/// Maxwell molecules with a mass ratio of 130, for one e-folding time.
pub fn relaxation_of_disparate_masses(device: &Device) {
    let solution = solve("relaxation-h-xe", device);
    let [light, heavy] =
        ["T_light", "T_heavy"].map(|name| column(solution.flow(), name, &[0.0])[0]);
    assert_close(light - heavy, 100.0 / std::f64::consts::E, 0.01);
}

/// Five periods of a standing wave, which Navier–Stokes damping leaves at 0.9902 of its start.
pub fn sound_keeps_its_amplitude_and_phase(device: &Device) {
    let solution = solve("sound-decay", device);
    let (flow, places) = (solution.flow(), solution.flow().places(17));
    let sound = thermal_speed() * (5.0f64 / 6.0).sqrt();
    let profiles = column(flow, "ux", &places)
        .into_iter()
        .zip(column(flow, "n", &places));
    for (x, (speed, density)) in places.iter().zip(profiles) {
        assert!(
            (speed / 0.1 - 0.9902 * (TAU * x / LENGTH).sin()).abs() < 0.01,
            "{speed} at {x}"
        );
        // The density passes through its mean just then, so it shows an error in phase.
        assert!(
            (density / 2.5e25 - 1.0).abs() * sound / 0.1 < 0.01,
            "{density:e} at {x}"
        );
    }
}

/// The value is that of `accuracy: 1e-3`.
pub fn two_dense_reservoirs(device: &Device) {
    assert_close(
        left_fluxes(&solve("two-reservoirs-dense", device)).particles,
        8.853e22,
        0.01,
    );
}

/// The value is that of `accuracy: 1e-3`.
pub fn weak_evaporation(device: &Device) {
    assert_close(
        left_fluxes(&solve("weak-evaporation", device)).particles,
        2.484e21,
        0.01,
    );
}

pub fn uniform_flows_give_no_warning(device: &Device) {
    assert_close(
        left_fluxes(&solve("uniform-stream", device)).particles,
        2e24,
        1e-6,
    );
    let periodic = r#"(gas: (model: Vss, species: [(name: "Ar"), (name: "He")]), domain: Slab(length: 1e-3, left: Periodic, right: Periodic),
        initial: (density: {"Ar": 2e22, "He": 1e22}, temperature: 300, velocity: (20, 0, 0)))"#;
    let solution = trusted(&Case::from_ron(periodic).unwrap(), device);
    assert_close(left_fluxes(&solution).particles, 6e23, 1e-6);
}

/// Riemann's solution has 10945 Pa from the rarefaction at 5.5 mm to the shock at 15.0 mm.
pub fn a_weak_shock_does_not_ring(device: &Device) {
    let solution = solve("weak-shock-tube", device);
    let (places, (plateau, jump)) = (solution.flow().places(201), (10_945.0, 945.0));
    for (x, pressure) in places.iter().zip(column(solution.flow(), "p", &places)) {
        let [least, most] = match x {
            ..6.2e-3 => [plateau, 12_000.0],
            ..14.4e-3 => [plateau; 2],
            ..15.6e-3 => [10_000.0, plateau],
            _ => [10_000.0; 2],
        };
        assert!(
            (least - 0.01 * jump..most + 0.01 * jump).contains(&pressure),
            "{pressure} at {x}"
        );
    }
}

/// Half of a Maxwellian has 1 − 2/3π of its temperature.
pub fn the_edge_of_a_vacuum_is_warm(device: &Device) {
    for flow in solve("edge-of-a-vacuum", device).snapshots() {
        assert_close(
            column(flow, "T", &[LENGTH])[0],
            300.0 * (1.0 - 2.0 / (3.0 * PI)),
            0.01,
        );
        assert!(
            column(flow, "T", &flow.places(1001))
                .iter()
                .all(|&kelvin| kelvin > 200.0)
        );
    }
}
