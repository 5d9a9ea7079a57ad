//! A region's sweeps on the modes alone, against the equation of a stored f.

use std::sync::Arc;

use boltzmix_backend::Device;
use boltzmix_core::math::{largest, seeded};
use boltzmix_solver::flow::{Frame, Kept};
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{Equation, Solver, Status};

use crate::Case;

const ANNULUS: &str = r#"Annulus(inner_radius: 1e-3, outer_radius: 2e-3, outer: Wall,
    inner: Wall(temperature: HOT, velocity: ("-SPEED*1e3*y", "SPEED*1e3*x", 0)))"#;
const SIDES: [&str; 5] = [
    "left: Wall(velocity: (0, 0, SPEED)), right: Wall",
    "left: Periodic, right: Periodic",
    "left: Specular, right: Wall(heat_flux: 0, accommodation: 0.5)",
    "left: Wall(normal_accommodation: 0.7, tangential_accommodation: 0.6), right: Wall",
    r#"left: Inflow(pressure: 9, fractions: {"Ar": 0.5, "Kr": 0.5}), right: Vacuum"#,
];

/// One of each kind of boundary, with seeded walls and Knudsen numbers.
fn problems() -> impl Iterator<Item = Problem> {
    let mut random = seeded(6);
    let ends = "bottom: Wall(temperature: HOT), top: Wall(velocity: (SPEED, 0, 0))";
    let boxes = SIDES.map(|sides| format!("Rectangle(width: 2e-3, height: 1e-3, {sides}, {ends})"));
    (boxes.into_iter().chain([ANNULUS.into()])).map(move |domain| {
        let domain = (domain.replace("HOT", &format!("{:.1}", 280.0 + 60.0 * random())))
            .replace("SPEED", &format!("{:.1}", 20.0 + 60.0 * random()));
        let text = format!(
            r#"(gas: (model: Vss, species: [(name: "Ar"), (name: "Kr")]), domain: {domain},
                initial: (knudsen: {}, fractions: {{"Ar": 0.6, "Kr": 0.4}}, temperature: 273),
                solve: Steady(tolerance: 1e-8),
                numerics: (points: 12, transport_points: 8, directions: 12, elements: 1, nodes: 3))"#,
            0.03 * 100f64.powf(random())
        );
        Problem::new(&Case::from_ron(&text).unwrap().0)
    })
}

fn solved(problem: &Problem, warm: Option<&Frame>) -> (Frame, usize) {
    let (case, numerics) = (&problem.case, problem.numerics.clone());
    let mut solver = Solver::with_numerics(case, numerics, &Device::cpu(), warm).unwrap();
    assert_eq!(solver.finish().unwrap().status, Status::Converged);
    assert!(solver.problem().keeps_modes());
    (solver.frame().unwrap(), solver.record().iterations)
}

/// The largest |∂f/∂t| of some `values`.
fn rate(problem: &Problem, values: &[f64]) -> f64 {
    let mut equation = Equation::new(Arc::new(problem.clone()), &Device::cpu()).unwrap();
    let (state, rate) = (
        equation.load(values).unwrap(),
        equation.backend.allocate().unwrap(),
    );
    equation.evaluate(&state, 0.0, rate).unwrap();
    largest(
        equation
            .backend
            .read(rate)
            .unwrap()
            .into_iter()
            .map(f64::abs),
    )
}

#[test]
fn the_f_that_they_make_is_steady_and_gives_them_back() {
    for (index, problem) in problems().enumerate() {
        let (frame, sweeps) = solved(&problem, None);
        let left = rate(&problem, &frame.values()) / rate(&problem, &problem.initial_state());
        assert!(left < 1e-4, "{index}: {left:e} after {sweeps} sweeps");
        let again = solved(&problem, Some(&frame)).1;
        assert!(again < sweeps, "{index}: {again} sweeps after {sweeps}");
    }
}

#[test]
fn a_saved_result_makes_the_same_f_at_any_few_places() {
    let case = cavity(0.5, "numerics: (directions: 16, nodes: 2, accuracy: 0.5),");
    let (solution, folder) = (
        crate::solve(&case, &crate::Device::cpu()).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let path = folder.path().join("checkpoint");
    solution
        .write_checkpoint(std::fs::File::create(&path).unwrap())
        .unwrap();
    let loaded = crate::Solution::load(&path).unwrap();
    assert!(matches!(loaded.results.frame.kept, Kept::Modes(_)));

    let mut random = seeded(8);
    let places = [(); 5].map(|()| [1e-3 * random(), 1e-3 * random()]);
    let together = solution.distributions("Ar", &places).unwrap();
    for (place, wanted) in places.into_iter().zip(together) {
        let found = loaded.distribution_at("Ar", place).unwrap();
        let cell: f64 = found.axes.iter().map(|axis| axis[1] - axis[0]).product();
        let density = loaded.flow().fields(&[place]).get("n").unwrap()[0];
        assert!((cell * found.values.iter().sum::<f64>() / density - 1.0).abs() < 1e-9);
        assert_eq!(found.values, wanted.unwrap().values);
    }
}

/// A square with a sliding lid.
fn cavity(knudsen: f64, rest: &str) -> Case {
    let text = format!(
        r#"(gas: (species: [(name: "Ar")]), initial: (knudsen: {knudsen}, temperature: 300), {rest}
            domain: Rectangle(width: 1e-3, height: 1e-3, left: Wall, right: Wall, bottom: Wall, top: Wall(velocity: (50, 0, 0))))"#
    );
    Case::from_ron(&text).unwrap()
}

#[test]
fn they_converge_at_a_reynolds_number_of_two_hundred() {
    let sweeps = solved(&Problem::new(&cavity(1e-3, "").0), None).1;
    assert!(sweeps <= 15, "{sweeps}");
}

#[test]
fn the_error_of_a_small_load_covers_what_they_leave() {
    let [usual, settled] = ["", "solve: Steady(tolerance: 1e-7),"].map(|rest| {
        let solution = crate::solve(&cavity(0.5, rest), &crate::Device::cpu()).unwrap();
        solution.flow().loads().to_vec()
    });
    for (usual, settled) in usual.iter().zip(&settled) {
        let [error, true_error] = [usual, settled].map(|own| own.mixture.net_error.unwrap().heat);
        let shift = (usual.mixture.net.heat - settled.mixture.net.heat).abs();
        assert!(
            shift < error && true_error < 3.0 * error,
            "{usual:?} {settled:?}"
        );
    }
}
