//! What a user reads of a run, each value over the size that its error is measured against.

use std::sync::Arc;

use nalgebra::DVector;

use super::Estimate;
use crate::flow::{Flow, Fluxes, Frame};
use crate::math::{largest, span};
use crate::problem::{Problem, thermal_speed};
use crate::velocity::moments::{self, FIRST, Moments, THIRD};

/// A flux does not matter below this share of the largest one of its species, in thermal units,
const SHARE_OF_LARGEST: f64 = 0.02;
/// nor below this share of what the flow's strength drives across the domain by diffusion.
const SHARE_OF_DRIVEN: f64 = 0.01;
/// A profile does not matter below this share of the flow's strength.
const SHARE_OF_STRENGTH: f64 = 0.3;
/// The most places at which profiles are compared.
const MAX_PLACES: usize = 1001;
/// The place of the pressure in [`Fluxes::named`]. It is no flux that the flow drives.
const PRESSURE: usize = 1;
/// Those of the energy and the heat. The first is the second less a moving wall's work, so it can
/// be no more accurate.
const ENERGY: usize = 4;
const HEAT: usize = 5;

/// Values over their sizes: the fluxes, then the profiles. Their differences are relative errors.
pub type Readings = DVector<f64>;

/// Reads runs of one case in the same way.
pub struct Gauge {
    /// For the mixture and then each species, the SI value of each flux in thermal units.
    units: Vec<[f64; 6]>,
    /// Each species' density and thermal speed.
    thermal: Vec<(f64, f64)>,
    /// For each snapshot, its places. Those within one captured front are together.
    places: Vec<Vec<Vec<f64>>>,
    /// For each end, the size of each flux of each of `units`.
    flux_sizes: Vec<Vec<[f64; 6]>>,
    /// For each species, the size of each profile.
    profile_sizes: Vec<[f64; 5]>,
    /// Whether the accuracy applies to the profiles.
    profiles_matter: bool,
}

impl Gauge {
    /// With the sizes of one run's `flows`.
    pub fn new(problem: &Arc<Problem>, flows: &[Flow]) -> Self {
        let (survey, species) = (&problem.survey, &problem.case.gas.species);
        let speed = |mass: f64| thermal_speed(survey.temperature(), mass);
        let masses = species.iter().map(|species| species.mass);
        let own = || survey.densities.iter().copied().zip(masses.clone());
        let unit = |(density, mass): (f64, f64)| {
            let (particles, momentum) = (density * speed(mass), mass * speed(mass));
            let energy = momentum * speed(mass);
            [1.0, momentum, momentum, momentum, energy, energy].map(|each| particles * each)
        };
        let mixture = (problem.scales.density, survey.mass);
        let samples = problem.case.output.samples.min(MAX_PLACES);
        let mut gauge = Self {
            units: [mixture].into_iter().chain(own()).map(unit).collect(),
            thermal: own()
                .map(|(density, mass)| (density, speed(mass)))
                .collect(),
            places: flows.iter().map(|flow| places(flow, samples)).collect(),
            flux_sizes: Vec::new(),
            profile_sizes: Vec::new(),
            profiles_matter: flows[0].time().is_some() || !survey.has_layer(),
        };
        gauge.flux_sizes = gauge.flux_sizes(problem, flows);
        gauge.profile_sizes = gauge.profile_sizes(problem, flows);
        gauge
    }

    /// The readings of a run with the same snapshots.
    pub fn read(&self, flows: &[Flow]) -> Readings {
        let mut readings = Vec::new();
        for flow in flows {
            let sizes = self.flux_sizes.iter().flatten().flatten();
            let fluxes = nets(flow).into_iter().flatten().flatten();
            readings.extend(fluxes.zip(sizes).map(|(flux, size)| flux / size));
        }
        for (flow, places) in flows.iter().zip(&self.places) {
            for together in places {
                let rows: Vec<Vec<[f64; 5]>> =
                    together.iter().map(|&x| self.profiles(flow, x)).collect();
                for (s, sizes) in self.profile_sizes.iter().enumerate() {
                    for (quantity, size) in sizes.iter().enumerate() {
                        // Within a front only the extremes count, which show any ringing.
                        let (least, most) = span(rows.iter().map(|row| row[s][quantity] / size));
                        readings.extend([least, most]);
                    }
                }
            }
        }
        readings.into()
    }

    /// The estimate that errors of these sizes make, with no causes.
    pub fn estimate(&self, errors: &Readings) -> Estimate {
        let (fluxes, profiles) = errors
            .as_slice()
            .split_at(self.places.len() * self.fluxes_per_flow());
        let [of_fluxes, profiles] =
            [fluxes, profiles].map(|part| largest(part.iter().map(|e| e.abs())));
        Estimate {
            error: largest([of_fluxes, profiles * f64::from(self.profiles_matter)]),
            fluxes: (!fluxes.is_empty()).then_some(of_fluxes),
            profiles,
            causes: Vec::new(),
        }
    }

    /// The error that the accuracy applies to.
    pub fn error(&self, errors: &Readings) -> f64 {
        self.estimate(errors).error
    }

    /// Stores each flux's own error beside it.
    pub fn annotate(&self, flows: &mut [Flow], errors: &Readings) {
        let mut errors = errors.iter();
        for ends in flows.iter_mut().filter_map(|flow| flow.boundaries.as_mut()) {
            for (end, sizes) in ends.iter_mut().zip(&self.flux_sizes) {
                for (fluxes, sizes) in [&mut end.mixture]
                    .into_iter()
                    .chain(&mut end.species)
                    .zip(sizes)
                {
                    let values =
                        sizes.map(|size| size * errors.next().map_or(0.0, |error| error.abs()));
                    fluxes.net_error = Some(Fluxes::from_values(values));
                }
            }
        }
    }

    fn fluxes_per_flow(&self) -> usize {
        self.flux_sizes.iter().flatten().flatten().count()
    }

    /// A flux's size is its amplitude over the snapshots, unless that is too small to matter.
    fn flux_sizes(&self, problem: &Problem, flows: &[Flow]) -> Vec<Vec<[f64; 6]>> {
        let all: Vec<_> = flows.iter().map(nets).collect();
        let amplitude = |end: usize, carrier: usize, kind: usize| {
            largest(all.iter().map(|nets| nets[end][carrier][kind].abs()))
        };
        let of_carrier = |end: usize, carrier: usize| {
            let units = self.units[carrier];
            let kinds = (0..2).flat_map(|end| (0..6).map(move |kind| (end, kind)));
            let at_ends = kinds
                .filter(|&(_, kind)| kind != PRESSURE)
                .map(|(end, kind)| amplitude(end, carrier, kind) / units[kind]);
            let species = carrier.checked_sub(1);
            let strength =
                species.map_or(span(problem.strengths.clone()).0, |s| problem.strengths[s]);
            let least = largest([
                SHARE_OF_LARGEST * largest(at_ends),
                SHARE_OF_LARGEST * self.largest_inner_flux(problem, flows, species),
                SHARE_OF_DRIVEN * strength * problem.survey.knudsen.min(1.0),
            ]);
            let mut sizes: [f64; 6] =
                std::array::from_fn(|kind| amplitude(end, carrier, kind).max(least * units[kind]));
            sizes[ENERGY] = sizes[ENERGY].max(sizes[HEAT]);
            sizes
        };
        (0..all[0].len())
            .map(|end| {
                (0..self.units.len())
                    .map(|carrier| of_carrier(end, carrier))
                    .collect()
            })
            .collect()
    }

    /// The largest flux of a species, or of the mixture, inside a transient: that of a wave which
    /// has not yet reached the ends.
    fn largest_inner_flux(&self, problem: &Problem, flows: &[Flow], species: Option<usize>) -> f64 {
        let at_rest = moments::change_of_variable(1.0, problem.numerics.centre);
        let of_node = |flow: &Flow, node: usize| {
            let all = flow.at_node(node);
            let (particles, mass): (Moments, Moments) = match species {
                Some(s) => (all[s], all[s] * flow.masses[s]),
                None => (all.iter().sum(), flow.mass_weighted(&all)),
            };
            let (particles, mass) = (at_rest * particles, at_rest * mass);
            let units = self.units[species.map_or(0, |s| s + 1)];
            largest(
                [
                    particles[FIRST] / units[0],
                    mass[moments::second(0, 1)] / units[2],
                    mass[moments::second(0, 2)] / units[3],
                    0.5 * mass[THIRD] / units[4],
                ]
                .map(f64::abs),
            )
        };
        let transient = flows.iter().filter(|flow| flow.time().is_some());
        largest(
            transient.flat_map(|flow| (0..flow.mesh.nodes()).map(move |node| of_node(flow, node))),
        )
    }

    /// A profile's size is how far it gets from its mean at the start, unless that is too small to
    /// matter.
    fn profile_sizes(&self, problem: &Arc<Problem>, flows: &[Flow]) -> Vec<[f64; 5]> {
        let rows = |flow: &Flow| -> Vec<Vec<[f64; 5]>> {
            let places = flow.places(problem.case.output.samples.min(MAX_PLACES));
            places.into_iter().map(|x| self.profiles(flow, x)).collect()
        };
        let start = rows(&Frame::initial(problem).flow());
        let later: Vec<_> = flows.iter().flat_map(rows).collect();
        let size = |s: usize, quantity: usize| {
            let mean = start.iter().map(|row| row[s][quantity]).sum::<f64>() / start.len() as f64;
            let departures = later.iter().map(|row| (row[s][quantity] - mean).abs());
            largest(departures).max(SHARE_OF_STRENGTH * problem.strengths[s])
        };
        (0..problem.species())
            .map(|s| std::array::from_fn(|quantity| size(s, quantity)))
            .collect()
    }

    /// Each species' density, momentum and energy in thermal units. Unlike a velocity or a
    /// temperature, they mean something in a vacuum too.
    fn profiles(&self, flow: &Flow, x: f64) -> Vec<[f64; 5]> {
        let [all, _] = flow.at(x);
        let scaled = |(own, &(density, speed)): (&Moments, &(f64, f64))| {
            let [u, v, w] = [0, 1, 2].map(|axis| own[FIRST + axis] / speed);
            [
                own[0],
                u,
                v,
                w,
                moments::energy(own) / (1.5 * speed * speed),
            ]
            .map(|value| value / density)
        };
        all.iter().zip(&self.thermal).map(scaled).collect()
    }
}

/// By end, the net fluxes of the mixture and then of each species.
fn nets(flow: &Flow) -> Vec<Vec<[f64; 6]>> {
    let ends = flow.boundaries().into_iter().flatten();
    ends.map(|end| {
        let carriers = [&end.mixture].into_iter().chain(&end.species);
        // At the very start a boundary has not acted yet, and its fluxes are the grid's own.
        let value = |(_, value): (&str, f64)| value * f64::from(flow.time() != Some(0.0));
        carriers
            .map(|fluxes| fluxes.net.named().map(value))
            .collect()
    })
    .collect()
}

/// The rows of `profiles.csv`, with those in one front together.
fn places(flow: &Flow, samples: usize) -> Vec<Vec<f64>> {
    let front = |x: f64| (flow.fronts.iter()).position(|&[from, to]| (from..=to).contains(&x));
    // A start may jump right on a row.
    let count = if flow.time() == Some(0.0) { 0 } else { samples };
    let mut places = flow.places(samples);
    places.truncate(count);
    places
        .chunk_by(|&a, &b| front(a).is_some() && front(a) == front(b))
        .map(<[f64]>::to_vec)
        .collect()
}
