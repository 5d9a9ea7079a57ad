//! The library as a program meets it.

mod building;
mod keeping;
mod operations;
mod stepping;
mod warm_starts;

use boltzmix::{Case, Device, Flow, Solution, Solver};

/// Couette flow of a mixture that takes a moment, with some changes.
fn couette(changes: &[(&str, &str)]) -> Case {
    let text = r#"(
        gas: (model: Vss, species: [(name: "Ar"), (name: "Kr")]),
        domain: Slab(length: 1e-3, left: Wall, right: Wall(velocity: (0, 100, 0))),
        initial: (density: {"Ar": 2e20, "Kr": 1e20}, temperature: 273),
        numerics: (points: 12, radial: 4, sphere: 6, elements: 2, nodes: 3, estimate: false),
    )"#;
    let case = Case::from_ron(text).unwrap();
    case.with(changes.iter().copied()).unwrap()
}

fn solve(case: &Case) -> Solution {
    boltzmix::solve(case, &Device::cpu()).unwrap()
}

fn start(case: &Case, earlier: &Solution) -> Solver {
    let builder = Solver::builder(case).unwrap().starting_from(earlier);
    builder.unwrap().build(&Device::cpu()).unwrap()
}

fn profile(flow: &Flow, column: &str) -> Vec<f64> {
    let table = flow.profiles(&flow.places(11));
    table.get(column).unwrap().to_vec()
}
