//! The spectral operator makes up for what the modes leave.

use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver;

use crate::{Case, Device, Solver, Status};

/// The heat between two `walls`, from the modes up to a `degree` with a rung of the `defect`, and whether
/// the run ended on them.
fn heat([cold, hot]: [f64; 2], accuracy: f64, degree: Option<usize>, defect: usize) -> (f64, bool) {
    let text = format!(
        r#"(gas: (model: HardSphere, species: [(name: "Ar")]), numerics: (accuracy: {accuracy}),
            domain: Slab(length: 1e-3, left: Wall(temperature: {cold}), right: Wall(temperature: {hot})),
            initial: (knudsen: 0.3, temperature: 300))"#
    );
    let case = Case::from_ron(&text).unwrap().0;
    let numerics = Numerics {
        degree,
        defect,
        ..Problem::new(&case).numerics
    };
    let start = |device: &_| solver::Solver::with_numerics(&case, numerics, device, None);
    let solution = Solver::on(&Device::cpu(), start).unwrap().finish().unwrap();
    assert_eq!(solution.status(), Status::Converged);
    let is_modal = solution.summary()["numerics"]["degree"].is_u64();
    (solution.flow().loads()[0].mixture.net.heat, is_modal)
}

/// The accuracy is so loose that the spectral operator does not take over.
#[test]
fn a_defect_mends_the_modes_between_a_cold_and_a_hot_wall() {
    let run = |degree, defect| heat([100.0, 500.0], 0.03, degree, defect);
    let [alone, mended] = [0, 1].map(|defect| run(Some(7), defect));
    assert!(alone.1 && mended.1);
    let spectral = run(None, 0).0;
    let [alone, mended] = [alone, mended].map(|found| found.0 / spectral - 1.0);
    assert!(
        alone.abs() > 0.01 && mended.abs() < 0.01,
        "{alone} {mended}"
    );
}

#[test]
fn the_modes_up_to_degree_3_give_way_between_t_and_2t() {
    let run = |degree, defect| heat([273.0, 546.0], 0.01, degree, defect);
    let (found, is_modal) = run(Some(3), 1);
    assert!(!is_modal && (found / run(None, 0).0 - 1.0).abs() < 1e-3);
}
