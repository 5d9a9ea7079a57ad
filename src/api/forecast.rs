//! How long a run will take: before it starts, and early on, even if its first iteration has not
//! ended.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use boltzmix_backend::{Device, notes};
use boltzmix_core::math::largest;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{Equation, Method};

use crate::api::error::Error;
use crate::api::run::Solver;
use crate::output::wording::roughly;

/// The device's pace is the best of so many spells of this length. In the first, a GPU may still
/// be compiling.
const SPELLS: usize = 3;
const SPELL: Duration = Duration::from_millis(600);
/// A run is long from so many seconds on.
const LONG: f64 = 10.0;

/// Roughly the seconds that a plane problem takes on this CPU if it needs no refinement. The pace
/// is that of its [specimen](Problem::specimen).
pub fn seconds_on_cpu(problem: &Problem, method: &Method) -> Result<f64, Error> {
    let (specimen, factor) = problem.specimen();
    let (nodes, values) = (specimen.mesh.nodes(), vec![0.0; specimen.state_len()]);

    let mut equation = Equation::new(Arc::new(specimen), &Device::cpu())?;
    let (state, rate) = (equation.load(&values)?, equation.backend.allocate()?);
    let mut time = || -> Result<f64, Error> {
        let began = Instant::now();
        equation.evaluate(&state, 0.0, rate)?;
        equation.sweep(rate, 1.0)?;
        Ok(began.elapsed().as_secs_f64())
    };
    let per_node = factor * time()?.min(time()?) / nodes as f64;
    Ok(per_node * problem.mesh.nodes() as f64 * method.expected_evaluations(problem, 0.0))
}

/// Watches the pace of a run from another thread, until this is dropped. If the run will take over
/// ten seconds, one [note](crate::listen_to_notes) says how long, after about two.
#[derive(Debug)]
#[must_use]
pub struct Forecast {
    _alive: Sender<()>,
}

impl Forecast {
    /// Starts to watch a run. `label` opens the line.
    pub fn new(solver: &Solver, label: &str) -> Self {
        let (sender, receiver) = mpsc::channel();
        let (handle, label) = (solver.handle(), label.to_owned());
        let expected = solver.progress().work_left;
        std::thread::spawn(move || {
            let (mut paces, mut last) = (Vec::new(), (handle.work_done(), Instant::now()));
            while paces.len() < SPELLS {
                if receiver.recv_timeout(SPELL) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
                let done = handle.work_done();
                if done > last.0 {
                    paces.push((done - last.0) as f64 / last.1.elapsed().as_secs_f64());
                    last = (done, Instant::now());
                }
            }
            let seconds = expected / largest(paces);
            if seconds >= LONG {
                notes::note(format!(
                    "{label}: this is a long run; it will take about {}, and longer if it has to refine",
                    roughly(seconds)
                ));
            }
        });
        Self { _alive: sender }
    }
}
