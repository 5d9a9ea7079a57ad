//! Collisions from potentials and from a program's kernel.

use std::f64::consts::PI;

use boltzmix::{Case, Device};

use crate::common::transport::Mixture;
use crate::common::{ARGON_MASS, BOLTZMANN, assert_close, left_fluxes, solved, trusted};

const DIAMETER: f64 = 3.6e-10;

const SLAB: &str = "
    domain: Slab(length: 1e-3, left: Wall(temperature: 280), right: Wall(temperature: 320, velocity: (0, 60, 0))),
    initial: (density: 3e21, temperature: 300)";

/// Species that all collide by V = 300 K (`DIAMETER`/r)^`power`, and the `rest` of the case.
fn inverse_power(power: f64, names: &[&str], rest: &str) -> Case {
    let row = |index: i32| {
        let r = (f64::from(index) / (2.0 * power)).exp();
        format!("{:e},{:e}\n", r * DIAMETER, 300.0 * r.powf(-power))
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, (-20..20).map(row).collect::<String>()).unwrap();
    let (mut species, mut pairs) = (String::new(), String::new());
    for (index, name) in names.iter().enumerate() {
        species += &format!(r#"(name: {name:?}, element: "Ar"),"#);
        for other in &names[index..] {
            pairs += &format!(
                "(species: ({name:?}, {other:?}), potential_file: {:?}),",
                file.path()
            );
        }
    }
    Case::from_ron(&format!(
        "(gas: (species: [{species}], pairs: [{pairs}]), {rest})"
    ))
    .unwrap_or_else(|error| panic!("{error}"))
}

pub fn a_dense_gas_has_its_transport_coefficients(device: &Device) {
    let mixture = |names, temperature| Mixture { names, temperature };
    let mixed = mixture(&["He", "Ar"], 300.0);
    let mut ratios = mixed.between_walls(device);
    assert_close(ratios.pop().unwrap(), 1.0, 0.02);
    ratios.push(mixed.between_reservoirs(device));
    // Most of these collisions feel the well, and many orbit.
    ratios.extend(mixture(&["Xe"], 200.0).between_walls(device));
    for ratio in ratios {
        assert_close(ratio, 1.0, 0.01);
    }
}

pub fn a_steep_potential_and_a_kernel_give_hard_spheres(device: &Device) {
    let spheres = format!(
        r#"(gas: (model: HardSphere, species: [(name: "Ar", diameter: {DIAMETER})]), {SLAB})"#
    );
    let kernel = Case::from_ron_with_kernel(
        &format!(r#"(gas: (species: [(name: "Ar")]), {SLAB})"#),
        |_, _, speed, _| speed * DIAMETER * DIAMETER / 4.0,
    );
    let wanted = left_fluxes(&trusted(&Case::from_ron(&spheres).unwrap(), device));
    for (case, tolerance) in [
        (kernel.unwrap(), 1e-4),
        (inverse_power(2000.0, &["Ar"], SLAB), 1e-3),
    ] {
        let found = left_fluxes(&trusted(&case, device));
        assert_close(found.heat, wanted.heat, tolerance);
        assert_close(found.shear_y, wanted.shear_y, tolerance);
    }
}

/// The rates are Maxwell's, with Chapman and Cowling's A₁ = 0.42194 and A₂ = 0.43619. Two streams
/// of like molecules lose their difference in velocity at the first, and their stress at the second.
pub fn an_inverse_fourth_power_relaxes_as_maxwell_molecules(device: &Device) {
    let (density, end) = (1e21, 3e-6);
    let rest = format!(
        r#"domain: Homogeneous, solve: Transient(end: {end}, step: 2e-7, snapshots: [0]), numerics: (estimate: false),
        initial: (density: {{"Ar": {density}, "tag": {density}}}, temperature: 300, velocity: {{"Ar": (80, 0, 0), "tag": (-80, 0, 0)}})"#
    );
    let solution = solved(&inverse_power(4.0, &["Ar", "tag"], &rest), device);
    let decay = |first: &str, second: &str| {
        let [before, after] = [0, 1].map(|index| {
            let profiles = solution.snapshots()[index].profiles(&[0.0]);
            profiles.get(first).unwrap()[0] - profiles.get(second).unwrap()[0]
        });
        (before / after).ln() / end
    };
    let unit =
        2.0 * density * PI * DIAMETER.powi(2) * (8.0 * BOLTZMANN * 300.0 / ARGON_MASS).sqrt();
    assert_close(decay("ux_Ar", "ux_tag"), 0.42194 * unit, 0.005);
    assert_close(decay("Pxx", "Pyy"), 1.5 * 0.43619 * unit, 0.005);
}

pub fn cold_helium_gets_a_warning(device: &Device) {
    let case = r#"(gas: (species: [(name: "He")]), initial: (rarefaction: 1, temperature: 20),
        domain: Slab(length: 1e-3, left: Wall, right: Wall(temperature: 22)))"#;
    let solution = solved(&Case::from_ron(case).unwrap(), device);
    assert!(matches!(solution.warnings(), [warning] if warning.contains("quantum")));
}
