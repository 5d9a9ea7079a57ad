//! Runs on the modal operator, against the spectral one and against kinetic theory.

use boltzmix::{Case, Device, Solution};

use crate::common::slab::{ARGON, Slab};
use crate::common::{assert_close, built_in, left_fluxes, trusted};

fn is_modal(solution: &Solution) -> bool {
    solution.summary()["numerics"]["degree"].is_u64()
}

pub fn they_give_the_loads_of_the_spectral_operator(device: &Device) {
    let mixture = Slab {
        gas: &[("Ne", 0.7), ("Kr", 0.3)],
        knudsen: 0.3,
        speed: 0.6,
        warmer: 70.0,
        ..ARGON
    };
    let [modal, spectral] = ["", "collisions: Spectral, accuracy: 0.004"].map(|numerics| {
        trusted(
            &Slab {
                numerics,
                ..mixture
            }
            .case(),
            device,
        )
    });
    assert!(is_modal(&modal) && !is_modal(&spectral));
    let [found, wanted] = [&modal, &spectral].map(left_fluxes);
    assert_close(found.shear_y, wanted.shear_y, 0.005);
    assert_close(found.heat, wanted.heat, 0.005);
}

/// On the modes alone, this heat flux is 2 % too large.
pub fn the_spectral_operator_takes_over_far_from_equilibrium(device: &Device) {
    let [judged, spectral] = ["", "collisions: Spectral"].map(|numerics| {
        let text = format!(
            r#"(gas: (model: HardSphere, species: [(name: "Ar")]), numerics: ({numerics}),
                domain: Slab(length: 1e-3, left: Wall(temperature: 100), right: Wall(temperature: 500)),
                initial: (knudsen: 0.5, temperature: 273))"#
        );
        trusted(&Case::from_ron(&text).unwrap(), device)
    });
    assert_close(
        left_fluxes(&judged).heat,
        left_fluxes(&spectral).heat,
        0.005,
    );
}

/// The modes give this flow's loads within 1 %, but its temperature beside the cold wall 8 K too high.
pub fn they_may_not_spoil_the_profiles(device: &Device) {
    let [judged, spectral] = ["", "collisions: Spectral"].map(|numerics| {
        let text = format!(
            r#"(gas: (model: Vss, species: [(name: "Ar")]), numerics: ({numerics}),
                domain: Slab(length: 1e-3, left: Wall(temperature: 280), right: Wall(temperature: 900)),
                initial: (knudsen: 0.5, temperature: 300))"#
        );
        let table = trusted(&Case::from_ron(&text).unwrap(), device).flow().profiles(&[1e-5]);
        let mut columns = table.columns.iter();
        columns.find(|column| column.name == "T").unwrap().values[0]
    });
    assert_close(judged, spectral, 0.003);
}

/// At one atmosphere the heat flux is Fourier's, less 0.3 % for the jumps at the walls.
pub fn a_dense_mixture_needs_no_refinement(device: &Device) {
    let text = r#"(gas: (species: [(name: "He"), (name: "Ar")]),
        domain: Slab(length: "0.2 mm", left: Wall(temperature: 290, accommodation: {"He": 0.4, "Ar": 0.9}), right: Wall(temperature: 310)),
        initial: (pressure: "1 atm", fractions: {"He": 0.3, "Ar": 0.7}, temperature: 300))"#;
    let solution = trusted(&Case::from_ron(text).unwrap(), device);
    assert!(is_modal(&solution));
    assert_close(left_fluxes(&solution).heat.abs(), 3627.0, 0.005);
}

/// A judge with too few directions errs by more than the modes do here, and would replace them.
pub fn an_oscillating_wall_needs_no_refinement(device: &Device) {
    let solution = trusted(&built_in("oc-01", &[]), device);
    assert!(is_modal(&solution) && solution.summary()["refinements"][0].is_null());
}
