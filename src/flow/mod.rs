//! The macroscopic state of a gas in SI units: profiles, and fluxes at the boundaries.

mod fluxes;
mod frame;
mod profiles;

pub use fluxes::{BoundaryFluxes, Fluxes, SpeciesFluxes};
pub use frame::Frame;
pub use profiles::{Column, Table};

use serde::{Deserialize, Serialize};

use crate::math::evenly_spaced;
use crate::mesh::Mesh;
use crate::problem::{Problem, is_swept};
use crate::velocity::coordinate;
use crate::velocity::moments::{self, COUNT, FIRST, Moments, PlaneSums, THIRD};

/// The moments of every species at one time, as polynomials in x.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    time: Option<f64>,
    /// Σ ∫ f ln f dv, for a homogeneous gas.
    pub(crate) entropy: Option<f64>,
    pub(crate) names: Vec<String>,
    pub(crate) masses: Vec<f64>,
    pub(crate) mesh: Mesh,
    /// The ends of the domain, m; both zero for a homogeneous gas.
    pub(crate) extent: [f64; 2],
    /// How far a marched shock's front has moved from x = 0, m.
    drift: f64,
    /// The velocity that `cells` are taken about, m/s.
    centre: [f64; 3],
    /// By node and species, ∫ f times each moment of v − `centre`.
    cells: Vec<[f64; COUNT]>,
    boundaries: Option<[BoundaryFluxes; 2]>,
}

impl Flow {
    /// From the plane sums of a stored state. `time` is in seconds, and `None` if steady.
    pub(crate) fn new(problem: &Problem, planes: &[PlaneSums], time: Option<f64>) -> Self {
        let species = &problem.case.gas.species;
        let cell = |(cell, planes): (usize, &[PlaneSums])| {
            let s = cell % species.len();
            let in_box = with_transport_speeds(problem, s, planes) + problem.reference[s].moments();
            (moments::change_of_variable(problem.numerics.half_width[s], [0.0; 3])
                * in_box
                * problem.survey.densities[s])
                .into()
        };
        let length = if problem.survey.ends.is_some() {
            problem.scales.length
        } else {
            0.0
        };
        let left = if problem.survey.start.is_shock() {
            -0.5 * length
        } else {
            0.0
        };
        let mut flow = Self {
            time,
            entropy: None,
            names: species.iter().map(|species| species.name.clone()).collect(),
            masses: species.iter().map(|species| species.mass).collect(),
            mesh: problem.mesh.clone(),
            extent: [left, left + length],
            drift: 0.0,
            centre: problem.numerics.centre,
            cells: planes
                .chunks_exact(problem.grid.along)
                .enumerate()
                .map(cell)
                .collect(),
            boundaries: problem
                .survey
                .ends
                .is_some()
                .then(|| fluxes::at_boundaries(problem, planes, time.unwrap_or(0.0))),
        };
        if problem.survey.start.is_shock() && time.is_none() && !is_swept(&problem.case) {
            flow.drift = flow.place_of_density(
                problem
                    .survey
                    .start
                    .at(0.5)
                    .iter()
                    .map(|state| state.density)
                    .sum(),
            );
        }
        flow
    }

    /// The time in seconds; `None` for a steady state.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// `count` evenly spaced places in metres, both ends included; one for a homogeneous gas.
    pub fn places(&self, count: usize) -> Vec<f64> {
        let [left, right] = self.extent;
        evenly_spaced(left, right, if left == right { 1 } else { count }).collect()
    }

    /// What crosses the left and the right end; `None` for a homogeneous gas.
    pub fn boundaries(&self) -> Option<&[BoundaryFluxes; 2]> {
        self.boundaries.as_ref()
    }

    /// A place in metres as a fraction of the mesh.
    pub(crate) fn fraction(&self, x: f64) -> f64 {
        let [left, right] = self.extent;
        if left == right {
            0.5
        } else {
            (x + self.drift - left) / (right - left)
        }
    }

    /// Each species' moments at a node.
    pub(crate) fn at_node(&self, node: usize) -> Vec<Moments> {
        self.cells[node * self.names.len()..][..self.names.len()]
            .iter()
            .map(|&cell| cell.into())
            .collect()
    }

    /// Each species' moments at `x`, and their derivatives by x.
    fn at(&self, x: f64) -> [Vec<Moments>; 2] {
        let length = (self.extent[1] - self.extent[0]).max(f64::MIN_POSITIVE);
        let [mut values, mut slopes] = [(); 2].map(|()| vec![Moments::zeros(); self.names.len()]);
        for share in self.mesh.shares(self.fraction(x)) {
            for (s, moments) in self.at_node(share.node).into_iter().enumerate() {
                values[s] += moments * share.value;
                slopes[s] += moments * (share.slope / length);
            }
        }
        [values, slopes]
    }

    /// Where a rising total density passes `density`.
    fn place_of_density(&self, density: f64) -> f64 {
        let [mut low, mut high] = self.extent;
        for _ in 0..50 {
            let middle = 0.5 * (low + high);
            let below = self.at(middle)[0]
                .iter()
                .map(|moments| moments[0])
                .sum::<f64>()
                < density;
            *(if below { &mut low } else { &mut high }) = middle;
        }
        low
    }
}

/// Moments in which the fluxes along x use the speeds that transport uses. Those are the fluxes
/// that the scheme conserves, and the more accurate ones beside a wall.
fn with_transport_speeds(problem: &Problem, species: usize, planes: &[PlaneSums]) -> Moments {
    let (grid, speeds) = (problem.grid, problem.speeds_of(species));
    let (centre, width) = (
        problem.numerics.centre[0] / problem.scales.speed,
        problem.components[species].half_width,
    );
    let extra = moments::weighted(grid, planes, |x| {
        (speeds[x] - centre) / width - coordinate(grid.along, x)
    });
    let mut all = moments::weighted(grid, planes, |_| 1.0);
    all[FIRST] += extra[0];
    (0..3).for_each(|axis| all[moments::second(0, axis)] += extra[FIRST + axis]);
    all[THIRD] += moments::energy(&extra);
    all
}
