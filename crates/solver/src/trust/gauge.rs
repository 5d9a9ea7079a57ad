//! What a user reads of a run, each value over the size that its error is measured against.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use boltzmix_core::math::{largest, span};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::{Mesh, Point, Share};
use boltzmix_core::velocity::moments::{self, FIRST, Moments};
use nalgebra::DVector;
use rayon::prelude::*;

use super::sizes::{self, nets};
use super::{Estimate, is_swamped};
use crate::flow::{Flow, Frame, NetName};
use crate::problem::{Problem, thermal_speed};

/// A profile does not matter below this share of the flow's strength.
const SHARE_OF_STRENGTH: f64 = 0.3;
/// The most places at which profiles are compared.
const MAX_PLACES: usize = 1001;
/// The patches over which the fields of a plane are compared. At a corner they have no value.
const PATCHES: usize = 100;
/// A flux below this share of its size is some roundings of f32.
const ROUNDING: f64 = 1e-6;

/// Values over their sizes: the fluxes, then the profiles. Their differences are relative errors.
pub type Readings = DVector<f64>;

/// Places in metres, with their weights in a mean.
type Patch = Vec<(Point, f64)>;

/// A mesh, and how to take the mean over each patch on it.
type Located = (Mesh, Arc<Vec<Vec<Share>>>);

/// Reads runs of one case in the same way.
pub struct Gauge {
    /// They share the work of each reading.
    ranks: Ranks,
    /// Each species' density and thermal speed.
    thermal: Vec<(f64, f64)>,
    /// For each snapshot, its places. Those within one captured front are together.
    places: Vec<Vec<Vec<Patch>>>,
    /// The size of each of [`Flow::nets`].
    flux_sizes: Vec<f64>,
    /// For each species, the size of each profile.
    profile_sizes: Vec<[f64; 5]>,
    /// Whether the accuracy applies to the profiles.
    profiles_matter: bool,
    /// The last plane's mesh that it has read.
    located: RefCell<Option<Located>>,
}

impl Gauge {
    /// With the sizes of one run's `flows`, whose `last` state tells its problem.
    pub fn new(last: &Frame, flows: &[Flow]) -> Self {
        let problem = &last.problem;
        let (survey, species) = (&problem.survey, &problem.case.gas.species);
        let speed = |mass: f64| thermal_speed(survey.temperature(), mass);
        let masses = species.iter().map(|species| species.mass);
        let own = || survey.densities.iter().copied().zip(masses.clone());
        let mut gauge = Self {
            ranks: last.ranks.clone(),
            thermal: own()
                .map(|(density, mass)| (density, speed(mass)))
                .collect(),
            places: flows.iter().map(|flow| places(problem, flow)).collect(),
            flux_sizes: sizes::of_fluxes(problem, flows),
            profile_sizes: Vec::new(),
            located: RefCell::new(None),
            // A given heat flux is met on any mesh, and so is the weight of a gas.
            profiles_matter: flows[0].time().is_some()
                || !survey.has_layer()
                || problem.case.has_heated_wall()
                || !problem.case.acceleration.is_empty(),
        };
        gauge.profile_sizes = gauge.profile_sizes(&Frame::initial(problem, &last.ranks), flows);
        gauge
    }

    /// The readings of a run with the same snapshots.
    pub fn read(&self, flows: &[Flow]) -> Readings {
        let mut readings = Vec::new();
        for flow in flows {
            readings.extend(
                nets(flow)
                    .iter()
                    .zip(&self.flux_sizes)
                    .map(|(flux, size)| flux / size),
            );
        }
        for (flow, places) in flows.iter().zip(&self.places) {
            let mut all = self
                .rows(flow, &places.iter().flatten().collect::<Vec<_>>())
                .into_iter();
            for together in places {
                let rows: Vec<Vec<[f64; 5]>> = all.by_ref().take(together.len()).collect();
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
            .split_at(self.places.len() * self.flux_sizes.len());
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

    /// The `errors` of the first so many snapshots, with zeros for the later ones.
    pub fn until(&self, errors: &Readings, snapshots: usize) -> Readings {
        let fluxes = self.places.iter().map(|_| self.flux_sizes.len());
        let profiles = (self.places.iter())
            .map(|place| 2 * place.len() * self.profile_sizes.as_flattened().len());
        let counts = fluxes.enumerate().chain(profiles.enumerate());
        let kept = counts.flat_map(|(index, count)| vec![f64::from(index < snapshots); count]);
        errors.component_mul(&Readings::from_iterator(errors.len(), kept))
    }

    /// Stores each flux's own error beside it, which is at least what the sweeps have left `unsettled`.
    ///
    /// Where that swamps the flux, the companion has not resolved it either, and their difference may be
    /// far too small. All that is known then is the relative error that the run is `held_to`.
    pub fn annotate(
        &self,
        problem: &Problem,
        flows: &mut [Flow],
        errors: &Readings,
        [unsettled, held_to]: [f64; 2],
    ) {
        let mut errors = errors.iter();
        for flow in flows {
            let of_flux = |((value, size), name): ((f64, &f64), NetName)| {
                let (value, error) = (value / size, errors.next().map_or(0.0, |own| own.abs()));
                let is_rounding = value.abs().max(error) < ROUNDING;
                let least = match (is_rounding, sizes::can_be_missed(problem, name)) {
                    (true, true) if flow.time() != Some(0.0) => held_to,
                    (true, _) => ROUNDING * f64::from(value != 0.0),
                    (false, _) if is_swamped(value, error.max(unsettled)) => held_to,
                    (false, _) => unsettled,
                };
                size * error.max(least)
            };
            let all = nets(flow)
                .into_iter()
                .zip(&self.flux_sizes)
                .zip(flow.net_names());
            flow.set_errors(&all.map(of_flux).collect::<Vec<f64>>());
        }
    }

    /// A profile's size is how far it gets from its mean at the start, unless that is too small to
    /// matter.
    fn profile_sizes(&self, start: &Frame, flows: &[Flow]) -> Vec<[f64; 5]> {
        let problem = &start.problem;
        let rows =
            |flow: &Flow| self.rows(flow, &all_places(problem, flow).iter().collect::<Vec<_>>());
        let start = rows(&start.flow());
        let later: Vec<_> = flows.iter().flat_map(rows).collect();
        let size = |s: usize, quantity: usize| {
            let mean = start.iter().map(|row| row[s][quantity]).sum::<f64>() / start.len() as f64;
            let departures = later.iter().map(|row| (row[s][quantity] - mean).abs());
            largest(departures).max(SHARE_OF_STRENGTH * problem.true_strengths()[s])
        };
        (0..problem.species())
            .map(|s| std::array::from_fn(|quantity| size(s, quantity)))
            .collect()
    }

    /// The [`profiles`] of each patch.
    fn rows(&self, flow: &Flow, patches: &[&Patch]) -> Vec<Vec<[f64; 5]>> {
        let located = flow.mesh.plane().map(|_| self.locate(flow, patches));
        let thermal = &self.thermal;
        let of_patch = |index: usize| {
            profiles(
                thermal,
                &match &located {
                    Some(shares) => flow.by_shares(&shares[index]),
                    None => flow.nearest(patches[index][0].0),
                },
            )
        };
        let all = self.ranks.flat_map(patches.len(), of_patch);
        all.chunks(self.thermal.len()).map(<[_]>::to_vec).collect()
    }

    /// How to take the mean over each of a plane's `patches`, which are the same at all times.
    fn locate(&self, flow: &Flow, patches: &[&Patch]) -> Arc<Vec<Vec<Share>>> {
        let mut located = self.located.borrow_mut();
        let of_patch = |patch: &&Patch| {
            let mut sums = BTreeMap::new();
            for &(place, weight) in *patch {
                for Share { node, value } in flow.mesh.shares(flow.scaled(place)) {
                    *sums.entry(node).or_insert(0.0) += weight * value;
                }
            }
            (sums.into_iter().map(|(node, value)| Share { node, value })).collect()
        };
        let kept = located
            .take()
            .filter(|(mesh, shares)| mesh.is_copy_of(&flow.mesh) && shares.len() == patches.len());
        let found = || {
            (
                flow.mesh.clone(),
                Arc::new(patches.par_iter().map(of_patch).collect()),
            )
        };
        Arc::clone(&located.insert(kept.unwrap_or_else(found)).1)
    }
}

/// Each species' density, momentum and energy in thermal units, from `all` their moments. Unlike a velocity or a
/// temperature, they mean something in a vacuum too.
fn profiles(thermal: &[(f64, f64)], all: &[Moments]) -> Vec<[f64; 5]> {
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
    all.iter().zip(thermal).map(scaled).collect()
}

/// The rows of `profiles.csv`, or the patches of a plane region.
fn all_places(problem: &Problem, flow: &Flow) -> Vec<Patch> {
    let region = &problem.survey.region;
    if !problem.survey.dimension().has_profiles() {
        let mut patches = region.patches(PATCHES);
        patches
            .iter_mut()
            .flatten()
            .for_each(|point| point.0 = region.metres(point.0));
        return patches;
    }
    let rows = flow.places(problem.case.output.samples.min(MAX_PLACES));
    rows.into_iter().map(|x| vec![([x, 0.0], 1.0)]).collect()
}

/// The same, with those in one front together.
fn places(problem: &Problem, flow: &Flow) -> Vec<Vec<Patch>> {
    let front = |patch: &Patch| {
        (flow.fronts.iter()).position(|&[from, to]| (from..=to).contains(&patch[0].0[0]))
    };
    let mut places = all_places(problem, flow);
    // A start may jump right on a row.
    places.retain(|_| flow.time() != Some(0.0));
    places
        .chunk_by(|a, b| front(a).is_some() && front(a) == front(b))
        .map(<[Patch]>::to_vec)
        .collect()
}
