//! Body forces.

use boltzmix::{Device, Flow};

use crate::common::channel::{PLATES, hard_spheres, parsed};
use crate::common::{ARGON_MASS, BOLTZMANN, assert_close, built_in, planar, solved, trusted};

const GRAVITY: f64 = 8e7;
const INSULATED: &str = "Slab(length: 1e-3, left: Wall(heat_flux: 0), right: Wall(heat_flux: 0, normal_accommodation: 0.5))";

/// The mean of a function of a slab's n, p, ux and x, by Simpson's rule.
pub fn mean(flow: &Flow, value: impl Fn([f64; 4]) -> f64) -> f64 {
    let profiles = flow.profiles(&flow.places(4001));
    let columns = ["n", "p", "ux", "x"].map(|name| profiles.get(name).unwrap());
    let at = |row: usize| value(columns.map(|column| column[row]));
    (0..4000)
        .step_by(2)
        .map(|row| at(row) + 4.0 * at(row + 1) + at(row + 2))
        .sum::<f64>()
        / 12_000.0
}

pub fn the_tables_of_dsmc_are_met(device: &Device) {
    for name in ["pushed", "gap-cll"] {
        let solution = trusted(&built_in(name, &[]), device);
        for worst in [
            planar::boundaries(name, &solution),
            planar::bins(name, &solution),
        ] {
            assert!(worst[0].share() <= 1.0, "{name}: {:?}", worst[0]);
        }
    }
}

pub fn each_species_settles_to_its_barometric_law(device: &Device) {
    let solution = trusted(
        &built_in("pushed", &[&format!("acceleration=(-{GRAVITY}, 0, 0)")]),
        device,
    );
    let places = solution.flow().places(21);
    let profiles = solution.flow().profiles(&places);
    for (name, mass, density) in [("Ar", ARGON_MASS, 6e21), ("Kr", 139.1e-27, 4e21)] {
        let heights = mass * GRAVITY * 1e-3 / (BOLTZMANN * 273.0);
        let [n, u, t] = ["n", "ux", "T"].map(|own| profiles.get(&format!("{own}_{name}")).unwrap());
        for (row, x) in places.iter().enumerate() {
            assert_close(
                n[row],
                density * heights * (-heights * x / 1e-3).exp() / -(-heights).exp_m1(),
                5e-4,
            );
            assert_close(t[row], 273.0, 1e-4);
            assert!(u[row].abs() < 0.02, "{} m/s", u[row]);
        }
    }
}

/// No guess helps here: the gas starts uniform and falls.
pub fn a_gas_that_falls_between_insulated_walls_keeps_its_energy(device: &Device) {
    let energy = |flow: &Flow| {
        mean(flow, |[n, p, u, x]| {
            1.5 * p + ARGON_MASS * n * (0.5 * u * u + GRAVITY * x)
        })
    };
    let fallen = |solve: &str| {
        let rest = format!(
            "acceleration: (-{GRAVITY}, 0, 0), solve: {solve}, numerics: (estimate: false)"
        );
        solved(&hard_spheres(INSULATED, "density: 1e22", &rest), device)
    };
    let wanted = 1e22 * (1.5 * BOLTZMANN * 300.0 + ARGON_MASS * GRAVITY * 0.5e-3);
    let [in_time, steady] = ["Transient(end: 4e-5)", "Steady"].map(fallen);
    for flow in [in_time.flow(), steady.flow()] {
        assert_close(energy(flow), wanted, 2e-5);
        assert!(
            flow.loads()
                .iter()
                .all(|wall| wall.mixture.net.heat.abs() < 1e-6)
        );
    }
    let [found, settled] = [in_time, steady].map(|own| own.flow().profiles(&[0.1e-3, 0.9e-3]));
    for row in 0..2 {
        assert_close(
            found.get("n").unwrap()[row],
            settled.get("n").unwrap()[row],
            2e-3,
        );
        assert!(settled.get("T").unwrap()[row] > 320.0);
    }
}

pub fn a_free_gas_gains_speed_and_no_heat(device: &Device) {
    let case = hard_spheres(
        "Homogeneous",
        "density: 1e21",
        "acceleration: (3e7, -4e7, 1e7), solve: Transient(end: 2e-6)",
    );
    let profiles = trusted(&case, device).flow().profiles(&[0.0]);
    for (name, wanted) in [
        ("ux", 60.0),
        ("uy", -80.0),
        ("uz", 20.0),
        ("Tx_Ar", 300.0),
        ("Ty_Ar", 300.0),
    ] {
        assert_close(profiles.get(name).unwrap()[0], wanted, 1e-4);
    }
}

/// Here the force turns a molecule far more than its collisions do.
pub fn a_strong_force_in_a_rarefied_gas_converges(device: &Device) {
    let heated = "Slab(length: 1e-3, left: Wall(temperature: 280), right: Wall(temperature: 320))";
    for (domain, acceleration) in [(heated, "(-6e7, 0, 0)"), (PLATES, "(0, 1e7, 0)")] {
        let rest = format!("acceleration: {acceleration}, numerics: (estimate: false)");
        let solution = solved(&hard_spheres(domain, "knudsen: 10", &rest), device);
        let walls = solution.flow().loads();
        let work = solution
            .flow()
            .channel()
            .map_or(0.0, |own| 1e7 * own.rates.mixture.net.mass);
        assert_close(
            work - walls[1].mixture.net.energy,
            walls[0].mixture.net.energy,
            1e-3,
        );
        assert!(solution.iterations() <= 15);
    }
}

pub fn a_periodic_rectangle_is_a_slab_with_real_walls_and_a_force(device: &Device) {
    let walls = "left: Wall(temperature: 280, velocity: (0, -40, 0), normal_accommodation: 0.3, tangential_accommodation: 0.7), right: Wall(heat_flux: 200)";
    let loads = |domain: String| {
        let case = hard_spheres(
            &domain,
            "knudsen: 0.3",
            "acceleration: (-2e7, 1e7, 0), numerics: (estimate: false)",
        );
        solved(&case, device).flow().loads()
    };
    let slab = loads(format!("Slab(length: 1e-3, {walls})"));
    let plane = loads(format!(
        "Rectangle(width: 1e-3, height: 1e-3, bottom: Periodic, top: Periodic, {walls})"
    ));
    for (found, wanted) in plane.iter().zip(&slab) {
        let [found, wanted] = [found, wanted].map(|own| own.mixture.net);
        for (found, wanted) in [
            (found.force_x, wanted.force_x),
            (found.force_y, wanted.force_y),
            (found.heat, wanted.heat),
        ] {
            assert_close(found, 1e-3 * wanted, 0.01);
        }
    }
    assert_close(
        plane[1].temperature.unwrap(),
        slab[1].temperature.unwrap(),
        2e-3,
    );
}

pub fn what_no_grid_can_hold_is_refused_at_once(device: &Device) {
    let too_cold = parsed(
        r#"(gas: (species: [(name: "Ar")]), initial: (knudsen: 1, temperature: 300),
        domain: Slab(length: 1e-3, left: Wall, right: Wall(heat_flux: -1e5)))"#,
    );
    for (case, cause) in [
        (too_cold, "cannot draw its heat_flux"),
        (
            built_in("pushed", &["acceleration=(1e12, 0, 0)"]),
            "scale heights",
        ),
    ] {
        let error = boltzmix::solve(&case, device).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
