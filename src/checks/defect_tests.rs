//! The spectral defect makes up for too few modes.

use boltzmix_solver::problem::{Numerics, Problem};

use crate::{Case, Device, Solver, Status};

/// Between walls at T and 2T, from the modes up to a `degree`, with a rung of the `defect`.
/// The accuracy is so loose that the spectral operator does not take over.
fn heat(degree: Option<usize>, defect: usize) -> f64 {
    let text = r#"(gas: (model: HardSphere, species: [(name: "Ar")]), numerics: (accuracy: 0.03), 
            domain: Slab(length: 1e-3, left: Wall(temperature: 273), right: Wall(temperature: 546)),
            initial: (knudsen: 0.3, temperature: 400))"#;
    let case = Case::from_ron(text).unwrap().0;
    let numerics = Numerics {
        degree,
        defect,
        ..Problem::new(&case).numerics
    };
    let start =
        |device: &_| boltzmix_solver::solver::Solver::with_numerics(&case, numerics, device, None);
    let solution = Solver::on(&Device::cpu(), start).unwrap().finish().unwrap();
    assert_eq!(solution.status(), Status::Converged);
    assert_eq!(
        solution.summary()["numerics"]["degree"].is_u64(),
        degree.is_some()
    );
    solution.flow().loads()[0].mixture.net.heat
}

#[test]
fn it_mends_what_the_modes_up_to_degree_3_leave() {
    let spectral = heat(None, 0);
    let [alone, mended] = [0, 1].map(|defect| heat(Some(3), defect) / spectral - 1.0);
    assert!(
        alone.abs() > 0.01 && mended.abs() < 0.01,
        "{alone} {mended}"
    );
}
