//! Fronts that are thinner than the mesh: how they are captured, and where they lie.
//!
//! A shock far thinner than an element would ring. Rarer collisions thicken it, as an artificial
//! viscosity does, and leave the conservation laws and so its strength and speed as they are.

use boltzmix_core::math::{largest, span};
use boltzmix_core::space::Line;
use boltzmix_core::velocity::moments::Moments;

use crate::problem::Problem;

/// The jumps in pressure, over its range, at which capturing begins and is complete. A wave with
/// six cubic elements to its length stays below the first.
const CAPTURED_JUMPS: [f64; 2] = [1.5e-3, 2.5e-3];
/// Their factor once a run has captured a front. Capturing smooths it, and would switch itself on
/// and off.
const HYSTERESIS: f64 = 0.4;
/// A range is no less than this share of the flow's strength.
const LEAST_RANGE: f64 = 0.3;
/// The relative pressure of a sound wave over its velocity in thermal speeds, √(2γ).
const IMPEDANCE: f64 = 1.826;
/// The free path in a captured front, over the mean spacing of the nodes, for each thermal speed
/// that the gas changes by. A shock is about 4 λc/Δu thick, so this spreads it over five spacings.
const PATH_PER_SPEED: f64 = 1.2;
/// Its least value, which a front too weak to steepen needs, and its greatest.
const CAPTURED_PATHS: [f64; 2] = [0.08, 1.5];
/// An element of more than this share of the domain gets no longer a path, and is in no front. A
/// wave that it fails to follow calls for a finer mesh.
const WIDEST_ELEMENT: f64 = 1.0 / 30.0;
/// A change of viscosity within a wave sheds sound. So a capture reaches so many elements beyond
/// its front, and its edge is smoothed so many times, which makes it about as wide again.
const REACH: usize = 8;
const SMOOTHINGS: usize = 20;
/// It does not reach an element within so many of its widths from a boundary's layer, where the
/// true viscosity sets the fluxes.
const LAYER_WIDTHS: f64 = 4.0;
/// Capturing counts where it makes collisions this much rarer than they really are.
const CAPTURED: f64 = 0.5;
/// A front that capturing has spread is a run of at most so many elements, in each of which the
/// pressure or a density changes by this share of its range.
const WIDEST: usize = 6;
const STEEP: f64 = 0.02;

/// What capturing sees of a state.
pub struct Fronts<'a> {
    problem: &'a Problem,
    mesh: &'a Line,
    moments: &'a [Moments],
    /// By node, over their range.
    pressures: Vec<f64>,
    /// The free path in a captured front, over the mean spacing of the nodes.
    path: f64,
    /// The jumps at which capturing begins and is complete.
    jumps: [f64; 2],
}

impl<'a> Fronts<'a> {
    /// From the moments of f, by node and species, in a run that `has_captured` a front or not.
    /// `None` in a plane, where nothing is captured.
    pub fn new(problem: &'a Problem, moments: &'a [Moments], has_captured: bool) -> Option<Self> {
        let mesh = problem.mesh.line()?;
        let pressure = |node: &[Moments]| {
            let density: f64 = problem
                .components
                .iter()
                .zip(node)
                .map(|(c, m)| c.density * m[0])
                .sum();
            density
                * problem
                    .mixture_state(node)
                    .map_or(0.0, |(_, temperature)| temperature)
        };
        let nodes = || problem.layout().by_node(moments);
        // A standing wave keeps its size in the velocity while its pressure is even.
        let speeds = nodes().filter_map(|node| problem.mixture_state(node));
        let (slowest, fastest) = span(speeds.map(|(velocity, _)| velocity[0]));
        let acoustic = (IMPEDANCE * (fastest - slowest)).min(problem.strength() * 2.0);
        Some(Self {
            mesh,
            pressures: over_range(
                nodes().map(pressure).collect(),
                acoustic.max(LEAST_RANGE * problem.strength()),
            ),
            path: (PATH_PER_SPEED * (fastest - slowest))
                .clamp(CAPTURED_PATHS[0], CAPTURED_PATHS[1]),
            jumps: CAPTURED_JUMPS.map(|jump| {
                if has_captured {
                    HYSTERESIS * jump
                } else {
                    jump
                }
            }),
            problem,
            moments,
        })
    }

    /// For each node, the factor on the collision rate.
    pub fn rate_factors(&self) -> Vec<f64> {
        let (mesh, shares) = (self.mesh, self.shares());
        let factor = |node: usize| self.rate_factor(node, shares[node / mesh.order()]);
        (0..mesh.nodes()).map(factor).collect()
    }

    /// Each element's share of the captured free path.
    fn shares(&self) -> Vec<f64> {
        let (problem, mesh) = (self.problem, self.mesh);
        let [onset, full] = self.jumps;
        let sensor = |element: usize| {
            let jumps = problem
                .space()
                .contacts(element)
                .map(|[a, b]| (self.pressures[a] - self.pressures[b]).abs());
            ((largest(jumps) - onset) / (full - onset)).clamp(0.0, 1.0)
        };
        let elements = || 0..mesh.elements();
        let beside = |element: usize| {
            (problem.space().contacts(element)).map(|[_, other]| other / mesh.order())
        };
        let mut shares: Vec<f64> = elements().map(sensor).collect();
        for _ in 0..REACH {
            let widened =
                |own: usize| largest(beside(own).chain([own]).map(|element| shares[element]));
            shares = elements().map(widened).collect();
        }
        for _ in 0..SMOOTHINGS {
            let change = |own: usize| {
                beside(own)
                    .map(|other| shares[other] - shares[own])
                    .sum::<f64>()
            };
            shares = elements()
                .map(|element| shares[element] + 0.25 * change(element))
                .collect();
        }
        for element in elements().filter(|&element| self.is_in_layer(element)) {
            shares[element] = sensor(element);
        }
        shares
    }

    fn is_in_layer(&self, element: usize) -> bool {
        let mesh = self.mesh;
        let distances = [mesh.faces[element], 1.0 - mesh.faces[element + 1]];
        let mut ends = distances.into_iter().zip(self.problem.survey.layers());
        ends.any(|(distance, has_layer)| has_layer && distance < LAYER_WIDTHS * mesh.width(element))
    }

    /// The least time in which sound crosses an element whose `rate_factors` capture a front.
    pub fn crossing_time(&self, rate_factors: &[f64]) -> f64 {
        let (problem, mesh) = (self.problem, self.mesh);
        let nodes = problem.layout().by_node(self.moments).enumerate();
        let time = |(node, moments): (usize, &[Moments])| {
            let (velocity, temperature) = problem.mixture_state(moments)?;
            let drift = velocity[0] + problem.numerics.centre[0] / problem.scales.speed;
            Some(mesh.width(node / mesh.order()) / (drift.abs() + temperature.sqrt()))
        };
        (nodes.filter(|&(node, _)| rate_factors[node] < CAPTURED))
            .filter_map(time)
            .fold(f64::INFINITY, f64::min)
    }

    /// Whether each element is in a front, in a run that has captured some.
    pub fn elements(&self) -> Vec<bool> {
        let (problem, mesh) = (self.problem, self.mesh);
        let density = |s: usize| {
            let own = problem.layout().of_species(self.moments, s);
            over_range(
                own.map(|moments| moments[0]).collect(),
                LEAST_RANGE * problem.strengths[s],
            )
        };
        let mut profiles: Vec<Vec<f64>> = (0..problem.species()).map(density).collect();
        profiles.push(self.pressures.clone());
        let nodes = |element: usize| element * mesh.order()..(element + 1) * mesh.order();
        let is_steep = |element: usize| {
            let ranges = profiles
                .iter()
                .map(|values| span(values[nodes(element)].iter().copied()));
            mesh.width(element) <= WIDEST_ELEMENT
                && largest(ranges.map(|(low, high)| high - low)) > STEEP
        };
        let steep: Vec<bool> = (0..mesh.elements()).map(is_steep).collect();
        let factors = self.rate_factors();
        let is_captured = |element: usize| steep[element] && captures(&factors[nodes(element)]);
        let mut is_front: Vec<bool> = (0..mesh.elements()).map(is_captured).collect();
        let mut first = 0;
        for run in steep.chunk_by(|a, b| a == b) {
            let elements = first..first + run.len();
            // A layer on a boundary is no front, and nor is what real collisions spread so far.
            let is_free =
                elements.start > 0 && elements.end < mesh.elements() || !problem.survey.has_layer();
            let is_dense = |element: usize| self.rate_factor(nodes(element).start, 1.0) < CAPTURED;
            if run[0] && run.len() <= WIDEST && is_free && elements.clone().any(is_dense) {
                is_front[elements].fill(true);
            }
            first += run.len();
        }
        is_front
    }

    /// The factor that gives a node a share of the captured free path.
    fn rate_factor(&self, node: usize, share: f64) -> f64 {
        if share == 0.0 {
            return 1.0;
        }
        let (problem, mesh) = (self.problem, self.mesh);
        let width = mesh.width(node / mesh.order()).min(WIDEST_ELEMENT);
        let path = share * self.path * width / mesh.order() as f64;
        let local = problem.local_maxwellians(&self.moments[problem.layout().of_node(node)]);
        let speed = (problem.kelvin(&local) / problem.scales.temperature).sqrt();
        let densities = problem
            .components
            .iter()
            .zip(&local)
            .map(|(c, m)| c.density * m.density.max(0.0));
        let collisions: f64 = densities
            .clone()
            .zip(problem.mean_frequencies(&local))
            .map(|(n, nu)| n * nu)
            .sum();
        (speed * densities.sum::<f64>() / (collisions * path)).min(1.0)
    }
}

/// Whether some rate factors capture a front.
pub fn captures(rate_factors: &[f64]) -> bool {
    rate_factors.iter().any(|&factor| factor < CAPTURED)
}

/// The stretches that the chosen elements between `faces` make, with a margin of one such
/// element for their tails.
pub fn stretches(faces: &[f64], chosen: &[bool]) -> Vec<[f64; 2]> {
    let (mut stretches, mut first) = (Vec::new(), 0);
    for run in chosen.chunk_by(|a, b| a == b) {
        let end = first + run.len();
        let from = (2.0 * faces[first] - faces[first + 1]).max(0.0);
        let to = (2.0 * faces[end] - faces[end - 1]).min(1.0);
        stretches.extend(run[0].then_some([from, to]));
        first = end;
    }
    stretches
}

fn over_range(mut values: Vec<f64>, least: f64) -> Vec<f64> {
    let (low, high) = span(values.iter().copied());
    let range = (high - low).max(least);
    values.iter_mut().for_each(|value| *value /= range);
    values
}
