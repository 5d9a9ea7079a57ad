//! The exact solution of M. Krook and T. T. Wu, Phys. Rev. Lett. 38 (1977), for two species with
//! constant kernels, with the paper's parameters: equal densities, λ₁₁ = λ₂₂ = 1 and λ₁₂ = ½.

use std::f64::consts::{PI, TAU};

use boltzmix_backend::Device;
use boltzmix_case::Scheme;
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::{largest, square};
use boltzmix_solver::Error;
use boltzmix_solver::flow::Frame;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{Event, Solver};
use serde::{Deserialize, Serialize};

use super::largest_difference;

/// The time of the paper's table, soon after the solution turns positive everywhere.
pub const START: f64 = 4.0;
/// The times at which an evolution is compared.
pub const TIMES: [f64; 4] = [START, 5.0, 6.0, 8.0];

/// One entry of the paper's table of errors.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Entry {
    /// Points along each axis.
    pub points: usize,
    /// Radial points.
    pub radial: usize,
    /// The first species' mass over the second's.
    pub mass_ratio: f64,
    /// The first species' error.
    pub error_1: f64,
    /// The second one's.
    pub error_2: f64,
}

impl Entry {
    /// The whole table.
    pub fn all() -> Vec<Self> {
        let mut table =
            csv::Reader::from_reader(&include_bytes!("../../assets/reference/krook-wu.csv")[..]);
        table
            .deserialize()
            .collect::<Result<_, _>>()
            .expect("the embedded table is well formed")
    }
}

/// Our errors in ∂f/∂t beside the paper's.
#[derive(Clone, Debug, Serialize)]
pub struct Row {
    /// Points along each axis.
    pub points: usize,
    /// Radial points.
    pub radial: usize,
    /// The first species' mass over the second's.
    pub mass_ratio: f64,
    /// The largest error of each species.
    pub errors: [f64; 2],
    /// The paper's, if it has this row.
    pub paper: Option<[f64; 2]>,
    /// Whether ours are the paper's within 1 %, plus rounding in f32.
    pub agrees: Option<bool>,
}

/// One species along the line through the middle of its box, at one time.
#[derive(Clone, Debug)]
pub struct Slice {
    /// The species.
    pub species: usize,
    /// The time.
    pub time: f64,
    /// v_x, and the solver's f there.
    pub found: [Vec<f64>; 2],
    /// The same for the exact solution, more finely.
    pub exact: [Vec<f64>; 2],
}

/// The solver's way from [`START`] through [`TIMES`].
#[derive(Clone, Debug, Serialize)]
pub struct Evolution {
    /// The time scheme.
    pub scheme: Scheme,
    /// The time step.
    pub step: f64,
    /// The largest error in f at the end, over the largest f.
    pub error: f64,
    /// Each time's slices.
    #[serde(skip)]
    pub slices: Vec<Slice>,
}

impl Evolution {
    /// Runs the solution as an ordinary homogeneous case, with a box for each species.
    pub fn measure(
        mass_ratio: f64,
        scheme: Scheme,
        step: f64,
        device: &Device,
    ) -> Result<Self, Error> {
        let exact = Exact::new(mass_ratio);
        // The case itself is in equilibrium; the state put in its place is far from it.
        let problem = Problem {
            strengths: vec![1.0; 2],
            ..Problem::new(&crate::embedded::parse(&exact.case_text(scheme, step))?)
        };
        let grid = problem.grid.collision;
        let on_grid = |problem: &Problem, s: usize, time: f64| -> Vec<f64> {
            let width = problem.numerics.half_width[s] / SPEED;
            (0..grid.volume())
                .map(|point| {
                    exact
                        .at(s, time, width * width * square(grid.position(point)))
                        .0
                })
                .collect()
        };
        let stored = |s: usize| {
            let volume = (problem.numerics.half_width[s] / SPEED).powi(3);
            let values = problem.grid.fold(&on_grid(&problem, s, START));
            let terms = values
                .into_iter()
                .zip(problem.reference_values().swap_remove(s));
            terms.map(move |(f, reference)| f * volume - reference)
        };
        let state = (0..2).flat_map(stored).collect();
        let mut solver = Solver::from_state(problem, state, device)?;

        let mut evolution = Self {
            scheme,
            step,
            error: f64::NAN,
            slices: Vec::new(),
        };
        loop {
            match solver.advance()? {
                Event::Snapshot(index, frame) => {
                    let errors = (0..2).map(|s| {
                        let (found, wanted) =
                            (scaled(&frame, s), on_grid(&frame.problem, s, TIMES[index]));
                        largest_difference(&found, &wanted) / largest(wanted)
                    });
                    evolution.error = if index + 1 == TIMES.len() {
                        largest(errors)
                    } else {
                        f64::NAN
                    };
                    evolution
                        .slices
                        .extend((0..2).map(|s| exact.slice(&frame, s, TIMES[index])));
                }
                Event::Ended | Event::Stopped => return Ok(evolution),
                Event::Iterated | Event::Settled | Event::Refined(_) => {}
            }
        }
    }
}

// The SI values of the paper's units. Any others would do.
const MASS: f64 = 1e-26;
const SPEED: f64 = 500.0;
const DENSITY: f64 = 1e21;
const TIME: f64 = 1e-6;

pub fn frequency(i: usize, j: usize) -> f64 {
    if i == j { 1.0 } else { 0.5 }
}

fn scaled(frame: &Frame, species: usize) -> Vec<f64> {
    frame
        .at_nodes([0])
        .unfolded(species)
        .at_node(0)
        .into_iter()
        .map(|f| f * SPEED.powi(3) / DENSITY)
        .collect()
}

/// The solution for one ratio of masses.
#[derive(Clone, Copy)]
pub struct Exact {
    pub masses: [f64; 2],
}

impl Exact {
    pub fn new(mass_ratio: f64) -> Self {
        Self {
            masses: [mass_ratio, 1.0],
        }
    }

    /// f and ∂f/∂t at a squared speed.
    pub fn at(self, species: usize, time: f64, square: f64) -> (f64, f64) {
        let ([first, second], mass) = (self.masses, self.masses[species]);
        let mu = 4.0 * first * second / (first + second).powi(2);
        let coupling = frequency(0, 1) * mu * (3.0 - 2.0 * mu);
        let (p, a) = (1.0 - coupling, (1.0 + coupling) / 6.0);
        let q = p / ((a * time).exp() - 2.0 * p);
        let q_rate = -a * q * (1.0 + 2.0 * q);
        let k = 1.0 / (1.0 + 2.0 * q);
        let k_growth = -2.0 * q_rate * k;

        let energy = mass * square / k;
        let gaussian = (mass / (TAU * k)).powf(1.5) * (-0.5 * energy).exp();
        let f = gaussian * (1.0 + q * (energy - 3.0));
        (
            f,
            0.5 * f * k_growth * (energy - 3.0)
                + gaussian * (q_rate * (energy - 3.0) - q * energy * k_growth),
        )
    }

    fn slice(self, frame: &Frame, species: usize, time: f64) -> Slice {
        let nodal = frame.at_nodes([0]);
        let even = nodal.unfolded(species);
        let grid = even.grid;
        let speeds: Vec<f64> = even
            .velocities(0)
            .into_iter()
            .map(|speed| speed / SPEED)
            .collect();
        let found = scaled(frame, species)
            .into_iter()
            .skip((grid.plane() + grid.across) / 2)
            .step_by(grid.plane())
            .collect();
        let off_axis = 2.0 * (even.velocities(1)[grid.across / 2] / SPEED).powi(2);
        let fine: Vec<f64> =
            boltzmix_core::math::evenly_spaced(speeds[0], -speeds[0], 201).collect();
        let exact = fine
            .iter()
            .map(|speed| self.at(species, time, speed * speed + off_axis).0)
            .collect();
        Slice {
            species,
            time,
            found: [speeds, found],
            exact: [fine, exact],
        }
    }

    /// Maxwell molecules whose diameters give the wanted collision frequencies.
    fn case_text(self, scheme: Scheme, step: f64) -> String {
        let temperature = MASS * SPEED * SPEED / BOLTZMANN;
        let diameter = |i: usize, j: usize| {
            let reduced = MASS / (1.0 / self.masses[i] + 1.0 / self.masses[j]);
            let per_area = 2.0 * (2.0 * PI * BOLTZMANN * temperature / reduced).sqrt();
            (frequency(i, j) / (DENSITY * TIME * per_area)).sqrt()
        };
        let species = |name: &str, s: usize| {
            format!(
                r#"(name: "{name}", mass: {:e}, diameter: {:e}, omega: 1, t_ref: {temperature})"#,
                self.masses[s] * MASS,
                diameter(s, s)
            )
        };
        let [first, second] = self.masses.map(|mass| 6.2 * SPEED / mass.sqrt());
        let cutoff = 5.5 * SPEED * (2.0 / self.masses[0].min(self.masses[1])).sqrt();
        let times = TIMES.map(|time| (time - START) * TIME);
        format!(
            r#"(
                gas: (model: Vhs, species: [{}, {}], pairs: [(species: ("first", "second"), diameter: {:e})]),
                domain: Homogeneous,
                initial: (density: {{"first": {DENSITY:e}, "second": {DENSITY:e}}}, temperature: {temperature}),
                solve: Transient(end: {:e}, step: {:e}, scheme: {scheme:?}, snapshots: {times:?}),
                numerics: (points: 32, radial: 16, sphere: 12, cutoff: {cutoff}, half_width: {{"first": {first}, "second": {second}}}),
            )"#,
            species("first", 0),
            species("second", 1),
            diameter(0, 1),
            times[times.len() - 1],
            step * TIME,
        )
    }
}
