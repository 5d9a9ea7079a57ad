//! The macroscopic state of a gas in SI units: profiles, and fluxes at the boundaries.

mod channel;
mod departures;
mod fluxes;
mod frame;
mod lattice;
mod linear;
mod load_history;
mod loads;
mod modal_state;
mod modes;
mod nets;
mod nodal;
mod probe;
mod profiles;
mod resampling;
mod rows;
mod slopes;
mod traces;

pub use channel::{Channel, ChannelRates, Coefficients, Rates, SpeciesRates};
pub use departures::Departures;
pub use fluxes::{BoundaryFluxes, Fluxes, SpeciesFluxes};
pub use frame::{Frame, Kept};
pub use lattice::{Lattice, Triangulation};
pub use load_history::LoadHistory;
pub use loads::{BoundaryLoads, Loads, SpeciesLoads, SurfacePoint};
pub use modal_state::ModalState;
pub(crate) use modes::{Local, Modes};
pub use nets::{NetName, Passage, Quantity};
pub use nodal::Nodal;
pub use probe::{Probe, extent};
pub use profiles::{Column, Table};
pub use rows::{cell, write_rows};

use std::borrow::Cow;
use std::collections::BTreeSet;

use boltzmix_core::math::{evenly_spaced, span};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::{Dimension, Mesh, Point, Share};
use boltzmix_core::velocity::moments::{self, COUNT, FIRST, Moments, THIRD};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::traces::Traces;
use crate::problem::{Ends, Problem, is_swept};

/// The moments of every species at one time, as polynomials in space.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    time: Option<f64>,
    /// Σ ∫ f ln f dv, for a homogeneous gas.
    #[doc(hidden)]
    pub entropy: Option<f64>,
    #[doc(hidden)]
    pub names: Vec<String>,
    #[doc(hidden)]
    pub masses: Vec<f64>,
    #[doc(hidden)]
    pub mesh: Mesh,
    /// The ends of the domain along x, m; both zero for a homogeneous gas.
    #[doc(hidden)]
    pub extent: [f64; 2],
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
    /// The same of [`Traces::on_faces`].
    #[serde(default)]
    on_faces: Vec<[f64; COUNT]>,
    /// The stretches, in metres, over which fronts thinner than the mesh are spread.
    #[serde(default)]
    #[doc(hidden)]
    pub fronts: Vec<[f64; 2]>,
    #[doc(hidden)]
    pub boundaries: Option<[BoundaryFluxes; 2]>,
    /// The metres in a unit of a plane's mesh.
    #[serde(default)]
    #[doc(hidden)]
    pub unit: f64,
    /// The fluxes along a plane region's boundaries.
    #[serde(default)]
    #[doc(hidden)]
    pub surface: Vec<SurfacePoint>,
    /// Their integrals.
    #[serde(default)]
    loads: Vec<BoundaryLoads>,
    #[serde(default)]
    #[doc(hidden)]
    pub channel: Option<Channel>,
    /// The channel's axis, if `moments` are those of linear theory.
    #[serde(default)]
    linear_axis: Option<usize>,
    /// By point of the boundaries, the temperature that a wall with a given heat flux has found, K.
    #[serde(default)]
    #[doc(hidden)]
    pub wall_temperatures: Vec<Option<f64>>,
    /// The boundaries that miss such a flux, since the grids do not hold the temperature for it.
    #[serde(default)]
    #[doc(hidden)]
    pub limited_walls: Vec<usize>,
}

impl Flow {
    /// From this rank's share of the stored `values` of f.
    fn new(problem: &Problem, values: &[f64], ranks: &Ranks, time: Option<f64>) -> Self {
        let values = &*linear::true_state(problem, values);
        let state = ranks.fetch(values, problem.mesh.nodes(), Traces::nodes(problem, ranks));
        let traces = Traces::new(problem, &state, time);
        let moments_of = |values: &[f64]| -> Vec<[f64; COUNT]> {
            let distributions = values.par_chunks_exact(problem.grid.len()).enumerate();
            distributions
                .map(|(index, values)| {
                    in_si_units(problem, problem.layout().locate(index).1, values)
                })
                .collect()
        };
        Self {
            at_ends: [0, 1].map(|side| traces.at_end(side).map(moments_of)),
            on_faces: ranks.gather(moments_of(&traces.on_faces(&state, ranks))),
            ..Self::of_traces(&traces, ranks.gather(moments_of(values)), time)
        }
        .finished(problem)
    }

    /// That of a plane's steady `state`, on whose outflow the `ends` settle.
    pub(crate) fn of_modes(problem: &Problem, state: &ModalState, ends: &mut Ends) -> Self {
        problem.settle_walls(ends, &state.outflow);
        let traces = Traces::of_outflow(problem, state.outflow.clone(), Cow::Borrowed(ends));
        let moments = state.modes.moments(&problem.modes().powers);
        let in_si_units = |(index, own): (usize, &Moments)| {
            unscaled(problem, problem.layout().locate(index).1, own)
        };
        Self::of_traces(
            &traces,
            moments.iter().enumerate().map(in_si_units).collect(),
            None,
        )
        .finished(problem)
    }

    fn of_traces(traces: &Traces, moments: Vec<[f64; COUNT]>, time: Option<f64>) -> Self {
        let (problem, species) = (traces.problem, &traces.problem.case.gas.species);
        let heaters = || traces.ends.heaters.iter().map(Option::as_ref);
        let limited = (heaters().zip(&problem.space().points))
            .filter_map(|(heater, point)| heater?.is_limited.then_some(point.boundary));
        let length = problem.survey.region.length;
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
            moments,
            at_ends: [None, None],
            on_faces: Vec::new(),
            fronts: Vec::new(),
            boundaries: problem
                .survey
                .dimension()
                .has_ends()
                .then(|| [0, 1].map(|side| BoundaryFluxes::new(traces, side))),
            unit: length,
            surface: Vec::new(),
            loads: Vec::new(),
            channel: None,
            linear_axis: problem.linearised().map(|(axis, _)| axis),
            wall_temperatures: heaters().map(|heater| Some(heater?.kelvin)).collect(),
            limited_walls: limited.collect::<BTreeSet<_>>().into_iter().collect(),
        };

        if let Some(geometry) = problem.case.domain.geometry() {
            flow.surface = SurfacePoint::all(traces);
            flow.loads =
                BoundaryLoads::all(geometry.names(), &flow.surface, &flow.wall_temperatures);
            flow.extent = flow.bounds()[0];
        }
        flow
    }

    /// With what is read off its profiles.
    fn finished(mut self, problem: &Problem) -> Self {
        self.channel = Channel::of(problem, &self);
        if problem.survey.start.is_shock() && self.time.is_none() && !is_swept(&problem.case) {
            let middle = problem.survey.start.at([0.5, 0.0]);
            self.drift = self.place_of_density(middle.iter().map(|state| state.density).sum());
        }
        self
    }

    /// The time in seconds; `None` for a steady state.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// `count` evenly spaced x in metres, both ends included; one for a homogeneous gas.
    pub fn places(&self, count: usize) -> Vec<f64> {
        let [left, right] = self.extent;
        evenly_spaced(left, right, if left == right { 1 } else { count }).collect()
    }

    /// What crosses the left and the right end of a slab; `None` for any other domain, for which
    /// see [`Self::loads`].
    pub fn boundaries(&self) -> Option<&[BoundaryFluxes; 2]> {
        self.boundaries.as_ref()
    }

    /// The axes along which the gas varies: 0 if it is homogeneous, and 2 in a plane region.
    pub fn dimension(&self) -> usize {
        self.domain().axes()
    }

    /// The same as a kind of domain.
    #[doc(hidden)]
    pub fn domain(&self) -> Dimension {
        match self.mesh {
            Mesh::Line(_) if self.extent[0] == self.extent[1] => Dimension::Point,
            Mesh::Line(_) => Dimension::Line,
            Mesh::Plane(_) => Dimension::Plane,
        }
    }

    /// The least and the greatest x and y of the gas, m. A slab's y are zero.
    #[doc(hidden)]
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let plane = match &self.mesh {
            Mesh::Line(_) => return [self.extent, [0.0; 2]],
            Mesh::Plane(plane) => plane,
        };
        let points = || plane.layout().cells.iter().flat_map(|cell| &cell.points);
        [0, 1].map(|axis| span(points().map(|point| self.unit * point[axis])).into())
    }

    /// The place at `x` on the line through the middle of the domain.
    #[doc(hidden)]
    pub fn on_middle_line(&self, x: f64) -> Point {
        let [low, high] = self.bounds()[1];
        [x, 0.5 * (low + high)]
    }

    /// A place in metres as one of the mesh.
    #[doc(hidden)]
    pub fn scaled(&self, place: Point) -> Point {
        match self.mesh {
            Mesh::Plane(_) => place.map(|part| part / self.unit),
            Mesh::Line(_) => [self.fraction(place[0]), 0.0],
        }
    }

    /// Whether there is gas at a place in metres, `[x, y]`. A slab has no bounds in y, and a
    /// homogeneous gas none at all.
    pub fn contains(&self, place: [f64; 2]) -> bool {
        let ([left, right], x) = (self.extent, place[0]);
        match &self.mesh {
            Mesh::Plane(plane) => plane.shares(self.scaled(place)).is_some(),
            Mesh::Line(_) => {
                left == right || (x - 0.5 * (left + right)).abs() <= (0.5 + 1e-9) * (right - left)
            }
        }
    }

    /// Each species' moments by some shares of the nodes.
    #[doc(hidden)]
    pub fn by_shares(&self, shares: &[Share]) -> Vec<Moments> {
        let of_species = |s: usize| {
            let term = |share: &Share| self.stored(share.node, s) * share.value;
            shares.iter().map(term).sum()
        };
        self.completed((0..self.names.len()).map(of_species).collect())
    }

    /// Each species' moments at a place in metres, or at the nearest one with gas.
    #[doc(hidden)]
    pub fn nearest(&self, place: Point) -> Vec<Moments> {
        match self.mesh {
            Mesh::Plane(_) => self.by_shares(&self.mesh.shares(self.scaled(place))),
            Mesh::Line(_) => self.at(place[0]),
        }
    }

    /// A slab's place in metres as a fraction of the mesh.
    #[doc(hidden)]
    pub fn fraction(&self, x: f64) -> f64 {
        let [left, right] = self.extent;
        if left == right {
            0.5
        } else {
            (x + self.drift - left) / (right - left)
        }
    }

    /// Each species' moments at a node.
    #[doc(hidden)]
    pub fn at_node(&self, node: usize) -> Vec<Moments> {
        self.by_shares(&[Share::whole(node)])
    }

    fn stored(&self, node: usize, species: usize) -> Moments {
        self.moments[node * self.names.len() + species].into()
    }

    /// Each species' moments at `x` on the middle line.
    #[doc(hidden)]
    pub fn at(&self, x: f64) -> Vec<Moments> {
        let mut ends = [0.0, 1.0].into_iter().zip(&self.at_ends);
        match ends.find(|(end, _)| (self.fraction(x) - end).abs() < 1e-12) {
            Some((_, Some(moments))) => {
                self.completed(moments.iter().map(|&moment| moment.into()).collect())
            }
            _ => self.by_shares(&self.mesh.shares(self.scaled(self.on_middle_line(x)))),
        }
    }

    /// Where a rising total density passes `density`.
    fn place_of_density(&self, density: f64) -> f64 {
        let [mut low, mut high] = self.extent;
        for _ in 0..50 {
            let middle = 0.5 * (low + high);
            let below = self
                .at(middle)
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
    let moved = |row: usize| {
        (speeds[row][0] * problem.scales.speed - centre) / width - grid.listed[row].xi[0]
    };
    let extra = if problem.survey.dimension().has_polar_ordinates() {
        Moments::zeros()
    } else {
        grid.weighted_moments(values, moved)
    };
    let mut all = grid.moments(values) + problem.reference[species].moments();
    all[FIRST] += extra[0];
    (0..3).for_each(|axis| all[moments::second(0, axis)] += extra[FIRST + axis]);
    all[THIRD] += moments::energy(&extra);
    unscaled(problem, species, &all)
}

/// One species' scaled moments in SI units.
fn unscaled(problem: &Problem, species: usize, scaled: &Moments) -> [f64; COUNT] {
    let stretch = moments::change_of_variable(problem.numerics.half_width[species], [0.0; 3]);
    (stretch * scaled * problem.survey.densities[species]).into()
}
