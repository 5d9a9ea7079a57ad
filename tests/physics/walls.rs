//! Walls that scatter by Cercignani and Lampis's law, keep molecules, or give a set heat flux.

use std::f64::consts::PI;

use boltzmix::{Device, Fluxes};

use crate::common::channel::{hard_spheres, thermal_speed};
use crate::common::{BOLTZMANN, assert_close, built_in, left_fluxes, solved, trusted};
use crate::forces::mean;

fn law([normal, tangential]: [f64; 2]) -> String {
    format!("normal_accommodation: {normal:e}, tangential_accommodation: {tangential:e}")
}

/// Between walls that differ by 0.1 K and 0.01 m/s, so little that the shear makes no heat.
fn fluxes(left: &str, right: &str, device: &Device) -> Fluxes {
    let domain = format!(
        "Slab(length: 1e-3, left: Wall(temperature: 299.95, {left}), right: Wall(temperature: 300.05, velocity: (0, 0.01, 0), {right}))"
    );
    left_fluxes(&solved(&hard_spheres(&domain, "density: 1e14", ""), device))
}

pub fn collisionless_heat_and_shear_have_their_exact_values(device: &Device) {
    let in_series = |a: f64, b: f64| a * b / (a + b - a * b);
    let pressure = 1e14 * BOLTZMANN * 300.0;
    for [left, right] in [[[0.3, 0.7], [0.8, 0.95]], [[0.02, 1.6], [0.0, 0.05]]] {
        let found = fluxes(&law(left), &law(right), device);
        let [along_left, along_right] = [left[1], right[1]].map(|own| own * (2.0 - own));
        let heat = 0.5 * (in_series(left[0], right[0]) + in_series(along_left, along_right));
        assert_close(
            found.heat,
            -0.1 * heat * pressure * thermal_speed() / (PI.sqrt() * 300.0),
            2e-3,
        );
        assert_close(
            found.shear_y,
            -0.01 * in_series(left[1], right[1]) * pressure / (PI.sqrt() * thermal_speed()),
            2e-3,
        );
    }
}

/// Just short of the limits the kernel is used, and at them Maxwell's law.
pub fn the_limits_are_the_diffuse_wall_and_the_mirror(device: &Device) {
    for (near, limit) in [(1.0 - 1e-9, 1.0), (1e-9, 0.0)] {
        let [found, at_limit, wanted] = [law([near; 2]), law([limit; 2]), format!("accommodation: {limit}")].map(|right| {
            let domain = format!("Slab(length: 1e-3, left: Inflow(knudsen: 1, temperature: 320, velocity: (0, 30, 0)), right: Wall({right}))");
            let rest = "solve: Transient(end: 3e-6, step: 1.5e-6, scheme: Implicit), numerics: (estimate: false, transport_points: 26)";
            let profiles = solved(&hard_spheres(&domain, "knudsen: 1", rest), device).flow().profiles(&[1e-3]);
            ["n", "uy", "T", "Pxx"].map(|name| profiles.get(name).unwrap()[0])
        });
        assert_eq!(at_limit, wanted);
        (0..4).for_each(|index| _ = assert_close(found[index], wanted[index], 1e-5));
    }
}

pub fn a_gas_in_equilibrium_with_such_walls_stays_there(device: &Device) {
    let wall = format!("Wall({})", law([0.15, 1.3]));
    for domain in [
        format!("Slab(length: 1e-3, left: {wall}, right: {wall})"),
        format!("Disc(radius: 1e-3, wall: {wall})"),
    ] {
        let rest = "solve: Transient(end: 1e-8, step: 1e-8, scheme: Explicit), numerics: (estimate: false, elements: 2, nodes: 2)";
        let solution = solved(&hard_spheres(&domain, "density: 1e21", rest), device);
        let fields = solution.flow().fields(&[[0.9e-3, 0.1e-3]]);
        assert_close(fields.get("n").unwrap()[0], 1e21, 1e-12);
        assert_close(fields.get("Tx_Ar").unwrap()[0], 300.0, 1e-12);
        let loads = solution.flow().loads()[0].mixture.net;
        assert!(loads.particles.abs() < 1e-12 * 1e21 * thermal_speed() && loads.heat.abs() < 1e-9);
    }
}

pub fn a_wall_keeps_its_share_of_each_species(device: &Device) {
    let inflow = r#"domain.left=Inflow(density: {"Ar": 1e15, "Kr": 1e15})"#;
    let wall = r#"domain.right=Wall(sticking: {"Ar": 0.3}, normal_accommodation: 0.5)"#;
    let start = r#"initial.density={"Ar": 1e15, "Kr": 1e15}"#;
    let solution = trusted(
        &built_in("pushed", &[inflow, wall, start, "acceleration=(0, 0, 0)"]),
        device,
    );
    let kept = &solution.flow().loads()[1].species;
    let arriving = 1e15 * thermal_speed() * (273.0 / (300.0 * 4.0 * PI)).sqrt();
    assert_close(kept[0].net.particles, 0.3 * arriving, 1e-3);
    assert!(kept[1].net.particles.abs() < 1e-9 * arriving);
}

pub fn a_heated_wall_takes_the_temperature_that_gives_its_flux(device: &Device) {
    let between = |right: &str, knudsen: f64| {
        let domain = format!(
            "Slab(length: 1e-3, left: Wall, right: Wall({right}, accommodation: 0.7, velocity: (0, 50, 0)))"
        );
        let solution = trusted(
            &hard_spheres(&domain, &format!("knudsen: {knudsen}"), ""),
            device,
        );
        assert!(solution.iterations() <= 20);
        solution.flow().loads().remove(1)
    };
    for knudsen in [0.005, 2.0] {
        let flux = -between("temperature: 330", knudsen).mixture.net.heat;
        let heated = between(&format!("heat_flux: {flux:e}"), knudsen);
        assert_close(-heated.mixture.net.heat, flux, 1e-9);
        assert_close(heated.temperature.unwrap() - 300.0, 30.0, 0.01);
    }
}

pub fn a_closed_slab_holds_its_mean_pressure(device: &Device) {
    let domain = "Slab(length: 1e-3, left: Wall(temperature: 330), right: Wall(temperature: 400, velocity: (0, 100, 0)))";
    let rest = "solve: Steady(hold: Pressure), numerics: (estimate: false)";
    let solution = solved(&hard_spheres(domain, "pressure: 20", rest), device);
    assert_close(mean(solution.flow(), |[_, p, ..]| p), 20.0, 2e-5);
}
