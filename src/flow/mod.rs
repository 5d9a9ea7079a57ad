//! The macroscopic state of a gas in SI units: profiles, and fluxes at the boundaries.

mod fluxes;
mod frame;
mod profiles;
mod traces;

pub use fluxes::{BoundaryFluxes, Fluxes, SpeciesFluxes};
pub use frame::{Frame, Unfolded};
pub use profiles::{Column, Table};

use serde::{Deserialize, Serialize};

use self::traces::Traces;
use crate::math::evenly_spaced;
use crate::mesh::Mesh;
use crate::problem::{Problem, is_swept};
use crate::velocity::moments::{self, COUNT, FIRST, Moments, THIRD};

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
    /// The velocity that `moments` are taken about, m/s.
    centre: [f64; 3],
    /// By node and species, ∫ f times each moment of v − `centre`.
    #[serde(rename = "cells")]
    moments: Vec<[f64; COUNT]>,
    /// The same of [`Traces::at_end`].
    #[serde(default)]
    at_ends: [Option<Vec<[f64; COUNT]>>; 2],
    /// The stretches, in metres, over which fronts thinner than the mesh are spread.
    #[serde(default)]
    pub(crate) fronts: Vec<[f64; 2]>,
    pub(crate) boundaries: Option<[BoundaryFluxes; 2]>,
}

impl Flow {
    /// From a stored state. `time` is in seconds, and `None` if steady.
    fn new(problem: &Problem, values: &[f64], time: Option<f64>) -> Self {
        let species = &problem.case.gas.species;
        let (traces, seconds) = (Traces::new(problem, values, time), time.unwrap_or(0.0));
        let moments_of = |values: &[f64]| -> Vec<[f64; COUNT]> {
            let distributions = values.chunks_exact(problem.grid.len());
            let all = (0..species.len()).cycle().zip(distributions);
            all.map(|(s, values)| in_si_units(problem, s, values))
                .collect()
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
            moments: moments_of(values),
            at_ends: [0, 1].map(|side| traces.at_end(side).map(|values| moments_of(&values))),
            fronts: Vec::new(),
            boundaries: (problem.survey.ends.as_ref()).map(|_| {
                [0, 1].map(|side| BoundaryFluxes::new(problem, side, &traces.by_species, seconds))
            }),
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
        self.moments[node * self.names.len()..][..self.names.len()]
            .iter()
            .map(|&moments| moments.into())
            .collect()
    }

    /// Each species' moments at `x`, and their derivatives by x.
    pub(crate) fn at(&self, x: f64) -> [Vec<Moments>; 2] {
        let length = (self.extent[1] - self.extent[0]).max(f64::MIN_POSITIVE);
        let [mut values, mut slopes] = [(); 2].map(|()| vec![Moments::zeros(); self.names.len()]);
        for share in self.mesh.shares(self.fraction(x)) {
            for (s, moments) in self.at_node(share.node).into_iter().enumerate() {
                values[s] += moments * share.value;
                slopes[s] += moments * (share.slope / length);
            }
        }
        for (end, moments) in [0.0, 1.0].into_iter().zip(&self.at_ends) {
            if let Some(moments) = moments
                .as_ref()
                .filter(|_| (self.fraction(x) - end).abs() < 1e-12)
            {
                values = moments.iter().map(|&moments| moments.into()).collect();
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

/// The moments of f from one stored distribution. Those that are fluxes along x use the speeds that
/// transport uses, which a single grid moves: they are the ones that the scheme conserves.
fn in_si_units(problem: &Problem, species: usize, values: &[f64]) -> [f64; COUNT] {
    let (grid, speeds) = (&problem.grid, problem.speeds_of(species));
    let (centre, width) = (
        problem.numerics.centre[0],
        problem.numerics.half_width[species],
    );
    let extra = grid.weighted_moments(values, |row| {
        (speeds[row] * problem.scales.speed - centre) / width - grid.listed[row].xi[0]
    });
    let mut all = grid.moments(values) + problem.reference[species].moments();
    all[FIRST] += extra[0];
    (0..3).for_each(|axis| all[moments::second(0, axis)] += extra[FIRST + axis]);
    all[THIRD] += moments::energy(&extra);
    (moments::change_of_variable(width, [0.0; 3]) * all * problem.survey.densities[species]).into()
}
