//! Flows in time, against exact solutions and conservation laws.

use std::f64::consts::{PI, TAU};

use boltzmix::{Case, Device, Flow};

use crate::common::{BOLTZMANN, assert_close, built_in, program_json, solved, trusted};

const ARGON: f64 = 66.3e-27;
const KRYPTON: f64 = 139.1e-27;
const SCHEMES: [&str; 2] = ["Explicit", "Implicit"];

fn case(text: &str) -> Case {
    Case::from_ron(text).unwrap_or_else(|error| panic!("{error}"))
}

/// What rounding leaves of a conserved quantity after some tens of steps.
fn rounding(device: &Device) -> f64 {
    if device.is_gpu() { 2e-6 } else { 1e-12 }
}

/// The mean of a column over the domain, exact for up to four nodes in equal elements.
fn total(flow: &Flow, column: &str, elements: usize) -> f64 {
    let faces = flow.places(elements + 1);
    let gauss = |ends: &[f64]| {
        [-1.0, 1.0]
            .map(|side| 0.5 * (ends[0] + ends[1]) + side * (ends[1] - ends[0]) / 12f64.sqrt())
    };
    let places: Vec<f64> = faces.windows(2).flat_map(gauss).collect();
    flow.profiles(&places)
        .get(column)
        .unwrap()
        .iter()
        .sum::<f64>()
        / places.len() as f64
}

pub fn a_closed_slab_keeps_each_mass(device: &Device) {
    for scheme in SCHEMES {
        let solution = solved(
            &case(&format!(
                r#"(gas: (model: Vss, species: [(name: "Ar"), (name: "Kr")]),
                    domain: Slab(length: 1e-3, left: Wall(temperature: "273 + 3e7 * t", accommodation: 0.5), right: Wall(velocity: (0, 40, 30))),
                    initial: (density: {{"Ar": "1e21 * (1 + 500 * x)", "Kr": "2e21 * step(x - 5e-4)"}}, temperature: 273),
                    solve: Transient(end: 6e-7, step: 1e-7, snapshots: [0], scheme: {scheme}),
                    numerics: (points: 12, radial: 3, sphere: 6, elements: 2, nodes: 3, grading: 1, estimate: false))"#
            )),
            device,
        );
        for (column, amount) in [("n_Ar", 1.25e21), ("n_Kr", 1e21)] {
            let [start, end] = [0, 1].map(|index| total(&solution.snapshots()[index], column, 2));
            assert_close(start, amount, 1e-5);
            assert_close(end, start, rounding(device));
        }
    }
}

pub fn free_transport_converges_at_the_order_of_the_elements(device: &Device) {
    // Without collisions a density wave dies away as exp(−k² c² t²/4).
    let (wave, end) = (TAU / 1e-3, 5e-7);
    let decay = (-0.5 * (wave * end).powi(2) * BOLTZMANN * 273.0 / ARGON).exp();
    let error = |nodes: usize, elements: usize| {
        // The error in time must stay below that in space.
        let step = if nodes == 4 { 5e-9 } else { 1e-8 };
        let text = format!(
            r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 1e-3, left: Periodic, right: Periodic),
                initial: (density: {{"Ar": "1e10 * (1 + 0.1 * sin({wave} * x))"}}, temperature: 273),
                solve: Transient(end: {end}, step: {step}, scheme: Explicit),
                numerics: (points_x: 16, points: 12, radial: 1, sphere: 6, elements: {elements}, nodes: {nodes}, estimate: false))"#
        );
        let solution = solved(&case(&text), device);
        let places = solution.flow().places(203);
        let profiles = solution.flow().profiles(&places);
        let squares = places
            .iter()
            .zip(profiles.get("n").unwrap())
            .map(|(x, n)| (n / 1e10 - 1.0 - 0.1 * decay * (wave * x).sin()).powi(2));
        squares.sum::<f64>().sqrt()
    };
    for (nodes, elements) in [(2, 12), (3, 10), (4, 4)] {
        let order = (error(nodes, elements) / error(nodes, 2 * elements)).log2();
        // Upwind DG is proven to reach half an order less than it mostly shows.
        assert!(
            order > nodes as f64 - 0.5,
            "{nodes} nodes converge at order {order}"
        );
    }
}

pub fn maxwell_molecules_relax_at_the_exact_rates(device: &Device) {
    let (densities, reduced) = ([1e21, 5e20], ARGON * KRYPTON / (ARGON + KRYPTON));
    let rate = 2.0 * 4.465e-10f64.powi(2) * (2.0 * PI * BOLTZMANN * 273.0 / reduced).sqrt();
    let drag = rate * reduced * (densities[1] / ARGON + densities[0] / KRYPTON);
    let cooling = 2.0 * rate * reduced / (ARGON + KRYPTON) * (densities[0] + densities[1]);
    // With no difference in velocity, friction makes no heat and the temperatures obey one rate.
    let runs = [
        (
            "ux",
            drag,
            "initial.velocity={\"Ar\": (30, 0, 0), \"Kr\": (-30, 0, 0)}",
        ),
        ("T", cooling, "initial.velocity=(0, 0, 0)"),
    ];
    for (quantity, exact, change) in runs {
        let solution = solved(
            &built_in(
                "relaxation",
                &[
                    change,
                    "numerics.estimate=false",
                    "solve.end=4e-6",
                    "solve.step=2.5e-7",
                    "solve.snapshots=[0, 1e-6, 2e-6, 3e-6]",
                ],
            ),
            device,
        );
        let history = |column: &str| -> Vec<f64> {
            solution
                .snapshots()
                .iter()
                .map(|flow| flow.profiles(&[0.0]).get(column).unwrap()[0])
                .collect()
        };
        let [argon, krypton] = ["Ar", "Kr"].map(|name| history(&format!("{quantity}_{name}")));
        assert_close(
            ((argon[0] - krypton[0]) / (argon[4] - krypton[4])).ln() / 4e-6,
            exact,
            0.005,
        );
        assert!(
            history("H").windows(2).all(|pair| pair[1] < pair[0]),
            "{:?}",
            history("H")
        );

        let (mass, speed, pressure) = (history("rho"), history("ux"), history("p"));
        let energy = |index: usize| 3.0 * pressure[index] + mass[index] * speed[index].powi(2);
        assert_close(history("n_Kr")[4], history("n_Kr")[0], rounding(device));
        assert_close(mass[4], mass[0], rounding(device));
        assert_close(energy(4), energy(0), rounding(device));
        assert!((speed[4] - speed[0]).abs() < 300.0 * rounding(device));
    }
}

pub fn gas_effuses_into_a_vacuum(device: &Device) {
    // An empty slab fills from a reservoir. With no collisions, n(x, t) = ½ n₀ erfc(x/ct).
    let text = r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 1e-3, left: Inflow(density: {"Ar": 1e12}), right: Vacuum),
        initial: (density: {"Ar": 0}, temperature: 273), solve: Transient(end: 1e-6), numerics: (points_x: 48, points: 12, radial: 1, sphere: 6, elements: 6, nodes: 3, grading: 1, estimate: false))"#;
    let solution = solved(&case(text), device);
    let speed = (2.0 * BOLTZMANN * 273.0 / ARGON).sqrt();
    let places = [1e-4, 2.5e-4, 4e-4, 9e-4];
    for (x, found) in places
        .iter()
        .zip(solution.flow().profiles(&places).get("n").unwrap())
    {
        assert!(
            (found / 1e12 - 0.5 * libm::erfc(x / (speed * 1e-6))).abs() < 3e-3,
            "{found:e} at {x}"
        );
    }
    assert_close(
        solution.flow().boundaries().unwrap()[0]
            .mixture
            .net
            .particles,
        0.5e12 * speed / PI.sqrt(),
        1e-4,
    );
    // At each time, the molecules that leave are those which were fast enough to have crossed.
    let solution = solved(&case(&text.replace("end: 1e-6", "end: 4e-6")), device);
    let loads = solution.load_history();
    let [times, leaving] = ["t", "right_particles"].map(|name| loads.get(name).unwrap());
    assert_eq!(times.len(), solution.iterations());
    for (time, found) in times.iter().zip(leaving) {
        let share = (-(1e-3 / (speed * time)).powi(2)).exp();
        assert!(
            (found / (0.5e12 * speed / PI.sqrt()) - share).abs() < 0.01,
            "{found:e} at {time:e}"
        );
    }
}

pub fn krook_wu_evolves_at_second_order(device: &Device) {
    let report = program_json(&["verify", "krook-wu", "--evolution"], device);
    let orders = report["orders"].as_array().unwrap();
    assert!(
        orders.len() == 4
            && orders
                .iter()
                .all(|order| (1.8..2.4).contains(&order.as_f64().unwrap())),
        "{report:#}"
    );
    assert!(
        report["evolution"]
            .as_array()
            .unwrap()
            .iter()
            .all(|run| run["error"].as_f64().unwrap() < 0.02)
    );
}

pub fn both_schemes_agree_on_a_periodic_wave(device: &Device) {
    let run = |scheme: &str| {
        let text = format!(
            r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 1e-3, left: Periodic, right: Periodic),
                initial: (density: {{"Ar": 2e22}}, temperature: 273, velocity: ("30 + 5 * sin(2000 * pi * x)", 0, 0)),
                solve: Transient(end: 2e-6, snapshots: [0, 7.7e-7], scheme: {scheme}), numerics: (elements: 5))"#
        );
        let solution = trusted(&case(&text), device);
        let times: Vec<Option<f64>> = solution.snapshots().iter().map(Flow::time).collect();
        assert_eq!(times, [0.0, 7.7e-7, 2e-6].map(Some));
        assert_close(
            total(solution.flow(), "n", 5),
            total(&solution.snapshots()[0], "n", 5),
            rounding(device),
        );
        solution.flow().profiles(&solution.flow().places(9))
    };
    let [explicit, implicit] = SCHEMES.map(run);
    for (a, b) in explicit
        .get("ux")
        .unwrap()
        .iter()
        .zip(implicit.get("ux").unwrap())
    {
        assert!(
            (a - b).abs() < 0.05,
            "{a} and {b} differ by over 1 % of the wave"
        );
    }
}

pub fn a_tracer_changes_nothing(device: &Device) {
    let speed = |tracer: &str| {
        let text = format!(
            r#"(gas: (model: Vhs, species: [(name: "Ar"), (name: "tracer", mass: 66.3e-27, diameter: 4.17e-10, omega: 0.81)]),
                domain: Slab(length: 1e-3, left: Wall(velocity: (0, "0.1 * sin(1e5 * pi * t)", 0)), right: Wall),
                initial: (density: {{"Ar": 1e22, "tracer": {tracer}}}, temperature: 273), solve: Transient(end: 1e-5), numerics: (elements: 4, estimate: false))"#
        );
        solved(&case(&text), device)
            .flow()
            .profiles(&[5e-4])
            .get("uy")
            .unwrap()[0]
    };
    assert_close(speed(r#""1e19 * x""#), speed("0"), 3e-3);
}

pub fn a_reservoir_may_empty_and_a_pulse_may_be_short(device: &Device) {
    let run = |left: &str, end: f64| {
        let text = format!(
            r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 1e-3, left: {left}, right: Wall),
                initial: (density: {{"Ar": 1e21}}, temperature: 273), solve: Transient(end: {end}), numerics: (elements: 4, estimate: false))"#
        );
        solved(&case(&text), device)
    };
    let emptied = run(r#"Inflow(density: {"Ar": "1e21 * exp(-t / 2e-6)"})"#, 1e-6);
    assert!(emptied.flow().profiles(&[0.0]).get("n").unwrap()[0] < 0.85e21);

    // The steps must be long before the pulse, and yet not step over it.
    let kicked = run(
        r#"Wall(velocity: (0, "20 * exp(-((t - 9.98e-4) / 1e-6)^2)", 0))"#,
        1e-3,
    );
    assert!(kicked.iterations() < 200, "{} steps", kicked.iterations());
    assert!(kicked.flow().profiles(&[5e-4]).get("uy").unwrap()[0] > 1.0);
}

/// Half a period of sound in a gas so dense that only implicit steps can follow it.
pub fn controlled_steps_follow_a_wave(device: &Device) {
    let period = 1e-3 / (5.0 / 3.0 * BOLTZMANN * 273.0 / ARGON).sqrt();
    let text = format!(
        r#"(gas: (model: Vhs, species: [(name: "Ar")]), domain: Slab(length: 5e-4, left: Specular, right: Specular),
            initial: (density: 2.5e25, temperature: 273, velocity: ("0.1 * sin(2000 * pi * x)", 0, 0)),
            solve: Transient(end: {:e}), numerics: (points: 12, radial: 4, estimate: false))"#,
        0.5 * period
    );
    let solution = solved(&case(&text), device);
    assert!(
        solution.iterations() < 30,
        "{} steps",
        solution.iterations()
    );
    let speed = solution.flow().profiles(&[1.25e-4]).get("ux").unwrap()[0];
    assert_close(speed, -0.1 * 0.5f64.sqrt(), 0.01);
}
