//! The CPU's vector instructions against its scalar ones.

use boltzmix_backend::cpu::{Job, Worker, workers};
use boltzmix_backend::{Monitor, Precision};
use boltzmix_core::math::largest;
use boltzmix_solver::problem::Problem;

use super::{largest_difference, rough_state};

#[test]
fn every_instruction_set_gives_the_scalar_result() {
    for (model, points) in [("Vss", "(12, 24)"), ("Vhs", "(48, 8)"), ("Vss", "(64, 16)")] {
        let numerics = format!("(points: {points}, radial: 2, elements: 1, nodes: 2)");
        let changes = [
            ("gas.model".into(), model.into()),
            ("numerics".into(), numerics),
        ];
        let problem = Problem::new(&crate::embedded::load("he-ar", &changes).unwrap()).spectral();
        let (plan, (state, moments)) = (problem.plan(), rough_state(&problem, 1));
        let deviation = problem.grid.unfold(&state);
        let evaluate = |mut worker: Box<dyn Worker>| {
            let [mut rate, mut frequency] = [(); 2].map(|()| vec![0.0; deviation.len()]);
            worker.run(Job {
                plan: &plan,
                equilibria: &problem.equilibria(&moments),
                monitor: &Monitor::default(),
                first_node: 0,
                deviation: &deviation,
                observe: &mut |_, _| (),
                rate: &mut rate,
                frequency: Some(&mut frequency),
                part: 0,
                parts: 1,
            });
            rate
        };
        let mut doubles: Vec<Vec<f64>> = workers(&plan, Precision::Double).map(evaluate).collect();
        let scalar = doubles.pop().unwrap();
        let size = largest(scalar.iter().map(|rate| rate.abs()));
        assert!(size > 0.0);
        for rate in doubles {
            assert!(
                largest_difference(&rate, &scalar) < 1e-13 * size,
                "{points}"
            );
        }
        // As for the shaders: some hundred roundings, and the gain cancels most of the loss.
        for rate in workers(&plan, Precision::Single).map(evaluate) {
            assert!(largest_difference(&rate, &scalar) < 3e-5 * size, "{points}");
        }
    }
}
