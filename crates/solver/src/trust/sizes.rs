//! The size that the error of each flux is measured against: its amplitude over the snapshots,
//! unless that is too small to matter.

use std::collections::HashMap;

use boltzmix_case::Boundary;
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::{largest, span};
use boltzmix_core::space::{Dimension, norm};
use boltzmix_core::velocity::moments::{self, FIRST, Moments, THIRD};

use crate::flow::{Flow, NetName, Passage, Quantity, Rates, SurfacePoint};
use crate::problem::{Problem, thermal_speed};

/// A flux does not matter below this share of the largest one of its species, in thermal units,
const SHARE_OF_LARGEST: f64 = 0.02;
/// nor below this share of what the flow's strength drives across the domain by diffusion.
const SHARE_OF_DRIVEN: f64 = 0.01;
/// In a plane, where a boundary's total is often a small difference of large parts, nor below these
/// shares of the most that a boundary like it exchanges: of that kind, and of any in thermal units.
const SHARES_OF_EXCHANGED: [f64; 2] = [0.5, 0.2];

/// A channel's coefficient does not matter below this, times Kn if that is less than one. Those of
/// creep and of diffusion are some ten times as much.
const SHARE_OF_COEFFICIENT: f64 = 0.05;

/// See [`Flow::nets`]. At the very start a boundary has not acted yet, and its fluxes are the
/// grid's own.
pub fn nets(flow: &Flow) -> Vec<f64> {
    let has_begun = f64::from(flow.time() != Some(0.0));
    flow.nets()
        .into_iter()
        .map(|value| value * has_begun)
        .collect()
}

/// The size of each of [`nets`].
pub fn of_fluxes(problem: &Problem, flows: &[Flow]) -> Vec<f64> {
    let all: Vec<Vec<f64>> = flows.iter().map(nets).collect();
    let names = flows[0].net_names();
    let amplitudes: HashMap<NetName, f64> = (names.iter().enumerate())
        .map(|(at, &name)| (name, largest(all.iter().map(|nets| nets[at].abs()))))
        .collect();
    let floors_of = |species: Option<usize>| {
        let constituent = Constituent::new(problem, flows, species);
        let at_boundaries = match problem.survey.dimension() {
            Dimension::Point => Vec::new(),
            Dimension::Line => vec![constituent.end_floors(&amplitudes); 2],
            Dimension::Plane => constituent.surface_floors(),
        };
        (species, (at_boundaries, constituent))
    };
    let owners = [None].into_iter().chain((0..problem.species()).map(Some));
    let floors: HashMap<_, _> = owners.map(floors_of).collect();
    let size = |name: &NetName| {
        let (at_boundaries, constituent) = &floors[&name.species];
        let floor = match name.passage {
            Passage::End(at) | Passage::Surface(at) => at_boundaries[at].of(name.quantity),
            Passage::Section => constituent.section_floor(name.quantity),
        };
        // The energy is the heat less a moving wall's work, so it can be no more accurate.
        let heat = NetName {
            quantity: Quantity::Heat,
            ..*name
        };
        let of_heat = (name.quantity == Quantity::Energy).then(|| amplitudes[&heat]);
        amplitudes[name].max(floor).max(of_heat.unwrap_or(0.0))
    };
    names.iter().map(size).collect()
}

/// Whether a net flux can be zero in a run and its companion alike, and yet not be so. No direction
/// of either may lead from a small source to a surface.
pub fn can_be_missed(problem: &Problem, name: NetName) -> bool {
    let boundary = match name.passage {
        Passage::Surface(at) if problem.linearised().is_none() => &problem.survey.boundaries[at],
        Passage::Surface(_) | Passage::End(_) | Passage::Section => return false,
    };
    let is_mirror = matches!(boundary, Boundary::Specular);
    let is_even_in_z = problem.symmetry.mirror_z && problem.numerics.centre[2] == 0.0;
    match name.quantity {
        Quantity::Particles => boundary.is_passable(),
        Quantity::Momentum(2) => !is_mirror && !is_even_in_z,
        _ => !is_mirror,
    }
}

/// The least fluxes that matter at one boundary.
#[derive(Clone)]
struct Floors {
    particles: f64,
    momentum: [f64; 3],
    torque: f64,
    energy: f64,
}

impl Floors {
    fn of(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Particles => self.particles,
            Quantity::Momentum(axis) => self.momentum[axis],
            Quantity::Torque => self.torque,
            Quantity::Energy | Quantity::Heat => self.energy,
            Quantity::Mass | Quantity::Diffusion => unreachable!("these pass only along a channel"),
        }
    }
}

/// The mixture, or one species.
struct Constituent<'a> {
    problem: &'a Problem,
    flows: &'a [Flow],
    species: Option<usize>,
    /// Its number density, and the mass of a molecule.
    density: f64,
    mass: f64,
    /// The SI values of a flux of particles, of momentum and of energy, in thermal units.
    units: [f64; 3],
}

impl<'a> Constituent<'a> {
    fn new(problem: &'a Problem, flows: &'a [Flow], species: Option<usize>) -> Self {
        let survey = &problem.survey;
        let (density, mass) = match species {
            Some(s) => (survey.densities[s], problem.case.gas.species[s].mass),
            None => (problem.scales.density, survey.mass),
        };
        let speed = thermal_speed(survey.temperature(), mass);
        Self {
            units: [1.0, mass * speed, mass * speed * speed].map(|each| density * speed * each),
            problem,
            flows,
            species,
            density,
            mass,
        }
    }

    fn strength(&self) -> f64 {
        let strengths = self.problem.true_strengths();
        (self.species).map_or(span(strengths.clone()).0, |s| strengths[s])
    }

    fn section_floor(&self, quantity: Quantity) -> f64 {
        let [particles, mass, heat, diffusion] =
            Rates::units(self.problem, self.density, self.mass);
        self.least_response()
            * match quantity {
                Quantity::Mass => mass,
                Quantity::Heat => heat,
                Quantity::Diffusion => diffusion,
                _ => particles,
            }
    }

    /// The least coefficient of a channel that matters, times the slope that drives it.
    fn least_response(&self) -> f64 {
        let survey = &self.problem.survey;
        let slope = match &survey.slopes {
            Some(slopes) if slopes.gain.is_some() => slopes.steepest,
            _ => self.strength(),
        };
        SHARE_OF_COEFFICIENT * slope * survey.knudsen.min(1.0)
    }

    /// The same share of the force with which such a slope of the mixture's pressure would push on
    /// a channel's walls. In creep and diffusion the species' forces on them nearly cancel.
    fn least_drag(&self) -> f64 {
        let Problem { scales, survey, .. } = self.problem;
        let width =
            self.problem.space().volume * scales.length.powi(survey.dimension().axes() as i32 - 1);
        let pressure = scales.density * BOLTZMANN * scales.temperature;
        f64::from(self.problem.linearised().is_some()) * self.least_response() * pressure * width
    }

    /// The least flux that matters, in thermal units, given the largest at the boundaries.
    fn least(&self, at_boundaries: f64) -> f64 {
        let driven = SHARE_OF_DRIVEN * self.strength() * self.problem.survey.knudsen.min(1.0);
        largest([
            SHARE_OF_LARGEST * at_boundaries.max(self.largest_inner_flux()),
            driven,
        ])
    }

    /// At either end, given the `amplitudes` of all net fluxes.
    fn end_floors(&self, amplitudes: &HashMap<NetName, f64>) -> Floors {
        let [particles, momentum, energy] = self.units;
        // The pressure is no flux that the flow drives.
        let driven = [
            (Quantity::Particles, particles),
            (Quantity::Momentum(1), momentum),
            (Quantity::Momentum(2), momentum),
            (Quantity::Energy, energy),
            (Quantity::Heat, energy),
        ];
        let at_end = |side: usize| {
            driven.map(|(quantity, unit)| {
                let (passage, species) = (Passage::End(side), self.species);
                amplitudes[&NetName {
                    passage,
                    species,
                    quantity,
                }] / unit
            })
        };
        let least = self.least(largest((0..2).flat_map(at_end)));
        let force = least * momentum;
        Floors {
            particles: least * particles,
            momentum: [force, force.max(self.least_drag()), force],
            torque: 0.0,
            energy: least * energy,
        }
    }

    /// By boundary.
    fn surface_floors(&self) -> Vec<Floors> {
        let (survey, surface) = (&self.problem.survey, &self.flows[0].surface);
        let is_wall = |boundary: usize| matches!(survey.boundaries[boundary], Boundary::Wall(_));
        let points = |boundary: usize| {
            surface
                .iter()
                .filter(move |point| point.boundary == boundary)
        };
        let lengths: Vec<f64> = (0..survey.boundaries.len())
            .map(|boundary| points(boundary).map(|point| point.length).sum())
            .collect();
        // A wall is measured against walls alone, since a stream that passes it may carry far more.
        let [of_all, of_walls] = [false, true].map(|walls_only| {
            let counts = |point: &&SurfacePoint| !walls_only || is_wall(point.boundary);
            let begun = self.flows.iter().filter(|flow| flow.time() != Some(0.0));
            let each = begun.map(|flow| self.exchanged(flow.surface.iter().filter(counts)));
            each.collect::<Vec<_>>()
        });
        let least = self.least(0.0);
        let of_boundary = |own: usize| {
            let exchanged = if is_wall(own) { &of_walls } else { &of_all };
            // A longer boundary counts for the length of this one.
            let most = [0, 1, 2].map(|kind| {
                let others = exchanged.iter().flat_map(|all| all.iter().zip(&lengths));
                largest(others.map(|(sums, length)| sums[kind] * (lengths[own] / length).min(1.0)))
            });
            let [alike, unlike] = SHARES_OF_EXCHANGED;
            let thermal = (unlike * largest((0..3).map(|kind| most[kind] / self.units[kind])))
                .max(least * lengths[own].min(survey.length));
            let [particles, force, energy] =
                [0, 1, 2].map(|kind| (alike * most[kind]).max(thermal * self.units[kind]));
            let lever = largest(points(own).map(|point| norm(point.place)));
            Floors {
                particles,
                momentum: [force, force, force.max(self.least_drag())],
                torque: force * lever,
                energy,
            }
        };
        (0..lengths.len()).map(of_boundary).collect()
    }

    /// By boundary, the integrals of the magnitudes of the fluxes of particles, of momentum beyond
    /// the mean pressure, and of energy.
    fn exchanged<'s>(
        &self,
        surface: impl Iterator<Item = &'s SurfacePoint> + Clone,
    ) -> Vec<[f64; 3]> {
        let perimeter: f64 = surface.clone().map(|point| point.length).sum();
        let pressures = surface
            .clone()
            .map(|point| point.length * point.pressure(self.species));
        let pressure = pressures.sum::<f64>() / perimeter;
        let mut sums = vec![[0.0; 3]; self.problem.survey.boundaries.len()];
        for point in surface {
            let own = point.loads(self.species);
            let force = [
                own.force_x - pressure * point.normal[0],
                own.force_y - pressure * point.normal[1],
            ];
            let sizes = [
                own.particles.abs(),
                norm(force).hypot(own.force_z),
                own.energy.abs().max(own.heat.abs()),
            ];
            (0..3).for_each(|kind| sums[point.boundary][kind] += point.length * sizes[kind]);
        }
        sums
    }

    /// The largest flux inside a transient, in thermal units: that of a wave which has not yet
    /// reached the boundaries.
    fn largest_inner_flux(&self) -> f64 {
        let at_rest = moments::change_of_variable(1.0, self.problem.numerics.centre);
        let of_node = |flow: &Flow, node: usize| {
            let all = flow.at_node(node);
            let (particles, mass): (Moments, Moments) = match self.species {
                Some(s) => (all[s], all[s] * flow.masses[s]),
                None => (all.iter().sum(), flow.mass_weighted(&all)),
            };
            let (particles, mass) = (at_rest * particles, at_rest * mass);
            let along = |axis: usize| {
                let shear = [1, 2]
                    .map(|step| mass[moments::second(axis, (axis + step) % 3)] / self.units[1]);
                [
                    particles[FIRST + axis] / self.units[0],
                    shear[0],
                    shear[1],
                    0.5 * mass[THIRD + axis] / self.units[2],
                ]
            };
            largest(
                (0..self.problem.grid.dimension)
                    .flat_map(along)
                    .map(f64::abs),
            )
        };
        let transient = self.flows.iter().filter(|flow| flow.time().is_some());
        largest(
            transient.flat_map(|flow| (0..flow.mesh.nodes()).map(move |node| of_node(flow, node))),
        )
    }
}
