//! Flows that gradients drive along long channels.

use boltzmix::{Device, Gradient};

use crate::common::channel::*;
use crate::common::{assert_close, built_in, left_fluxes, solved, trusted};

pub fn plates_give_ohwadas_flow_rates(device: &Device) {
    for [k, poiseuille, creep] in OHWADA {
        for ((found, sweeps), wanted) in flow_rates(k, device).into_iter().zip([poiseuille, creep])
        {
            assert_close(found, wanted, 0.01);
            assert!(sweeps <= 30);
        }
    }
}

pub fn a_dense_gas_slips_creeps_and_jumps_as_sones(device: &Device) {
    for (found, wanted) in slips(device).into_iter().zip(SLIPS) {
        assert_close(found, wanted, 0.01);
    }
}

pub fn a_mixture_obeys_onsager(device: &Device) {
    let rough = "Slab(length: 1e-3, left: Wall(accommodation: 0.6), right: Wall(normal_accommodation: 0.4, tangential_accommodation: 0.8))";
    for (domain, rarefaction) in [(PLATES, 2.0), (rough, 30.0)] {
        let found = asymmetries(domain, rarefaction, device);
        assert!(found.iter().all(|own| own.abs() < 0.005), "{found:?}");
    }
}

pub fn a_tube_has_knudsens_limit_and_minimum(device: &Device) {
    let [free, least] = [1e-4, 0.3].map(|rarefaction| duct_flow(TUBE, rarefaction, device));
    assert_close(free, knudsens_flow(), 0.01);
    assert!(least < 0.95 * free);
}

pub fn a_dense_gas_flows_as_hagen_and_poiseuille_found(device: &Device) {
    assert_close(duct_flow(PLATES, 3000.0, device), 3000.0 / 6.0, 0.005);
    let case = hard_spheres(
        TUBE,
        "rarefaction: 1000",
        "gradients: (pressure: -1), numerics: (estimate: false)",
    );
    let solution = solved(&case, device);
    assert_close(
        coefficients(&solution, Gradient::Pressure)
            .mixture
            .net
            .particles,
        1000.0 / 4.0,
        0.01,
    );
    assert!(solution.iterations() <= 30);
}

/// The two operators share nothing but the cross-sections.
pub fn the_spectral_operator_and_a_force_give_the_same_flow(device: &Device) {
    let mixture = |drive: &str| {
        parsed(&format!(
            r#"(gas: (model: Vss, species: [(name: "Ar"), (name: "Kr")]), domain: {PLATES},
                initial: (density: {{"Ar": 6e21, "Kr": 4e21}}, temperature: 300), {drive})"#
        ))
    };
    let rates = |drive: &str| {
        trusted(&mixture(drive), device)
            .flow()
            .channel()
            .unwrap()
            .rates
            .clone()
    };
    let linear = rates("gradients: (pressure: -10)");
    // That gradient pushes every molecule with 1e-21 N.
    let push = format!(
        r#"acceleration: {{"Ar": (0, {:e}, 0), "Kr": (0, {:e}, 0)}}"#,
        1e-21 / 66.3e-27,
        1e-21 / 139.1e-27
    );
    for other in [
        rates("gradients: (pressure: -10), numerics: (sphere: 26)"),
        rates(&push),
    ] {
        for (found, wanted) in other.species.iter().zip(&linear.species) {
            assert_close(found.net.particles, wanted.net.particles, 0.005);
            assert_close(found.net.heat, wanted.net.heat, 0.01);
        }
    }
}

pub fn the_flow_is_in_proportion_to_any_gradient(device: &Device) {
    let at = |gradient: f64| {
        let solution = solved(
            &built_in("poiseuille", &[&format!("gradients.pressure={gradient}")]),
            device,
        );
        let profiles = solution.flow().profiles(&[0.0, 0.3e-3]);
        assert_close(profiles.get("T").unwrap()[1], 300.0, 1e-9);
        assert_close(left_fluxes(&solution).shear_y, 0.5e-3 * gradient, 1e-4);
        let doubts = solution
            .warnings()
            .iter()
            .filter(|warning| warning.contains("linear theory"));
        (
            ["uy", "qy"].map(|name| profiles.get(name).unwrap()[1] / gradient),
            doubts.count(),
        )
    };
    let ((slow, none), (fast, one)) = (at(-1e-3), at(-2e4));
    assert_eq!((none, one), (0, 1));
    (0..2).for_each(|index| _ = assert_close(fast[index], slow[index], 1e-5));
}

pub fn a_sliding_wall_adds_its_flow_to_a_gradients(device: &Device) {
    let mass_flow = |changes: &[&str]| {
        let solution = trusted(
            &built_in(
                "poiseuille",
                &[changes, &["initial.rarefaction=10"]].concat(),
            ),
            device,
        );
        let density = solution.flow().profiles(&[0.5e-3]).get("rho").unwrap()[0];
        solution.flow().channel().unwrap().rates.mixture.net.mass / (density * 1e-3)
    };
    assert_close(
        mass_flow(&["domain.right.velocity=(0, 1, 0)"]) - 0.5,
        mass_flow(&[]),
        0.005,
    );
}
