//! What flows along a long channel, through its whole section.

use boltzmix_case::Gradient;
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::velocity::moments::{self, FIRST, Moments, THIRD};
use serde::{Deserialize, Serialize};

use super::Flow;
use crate::problem::Problem;

/// What passes the section of a channel in a second: along +z through a plane region, and along +y
/// through a metre of a slab's width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rates {
    /// Molecules.
    pub particles: f64,
    /// Mass, kg.
    pub mass: f64,
    /// Heat, W: the energy beyond the enthalpy 5kT/2 that each molecule takes along.
    pub heat: f64,
    /// A species' molecules, as seen from the mean velocity of all the others' molecules. Zero for
    /// the mixture.
    pub diffusion: f64,
}

/// The [`Rates`] of one species, or of the mixture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeciesRates {
    /// Their values.
    pub net: Rates,
    /// The estimated error of each, in the same unit; `None` if the run has no estimate.
    pub net_error: Option<Rates>,
}

/// The [`Rates`] of a gas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChannelRates {
    /// The sum over the species.
    pub mixture: SpeciesRates,
    /// Each species, in the order of the case.
    pub species: Vec<SpeciesRates>,
}

/// The dimensionless coefficients of the flow that one gradient drives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coefficients {
    /// The gradient.
    pub gradient: Gradient,
    /// X: the relative change that it makes over the domain's length. For the fractions it is that of
    /// the first species that has a gradient.
    pub slope: f64,
    /// Its own rates over −½ A c X, and over the mixture's n, ρ or p. A is the area of the section,
    /// and c is the thermal speed of a molecule of the mean mass.
    pub values: ChannelRates,
}

/// The flow along a channel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Channel {
    /// In SI units.
    pub rates: ChannelRates,
    /// For each gradient, once the run has ended. There are none if anything else drives the gas.
    pub coefficients: Vec<Coefficients>,
}

impl Rates {
    /// The names of [`Self::values`].
    #[doc(hidden)]
    pub const NAMES: [&str; 4] = ["particles", "mass", "heat", "diffusion"];

    /// Each value.
    #[doc(hidden)]
    pub fn values(&self) -> [f64; 4] {
        [self.particles, self.mass, self.heat, self.diffusion]
    }

    pub(super) fn from_values([particles, mass, heat, diffusion]: [f64; 4]) -> Self {
        Self {
            particles,
            mass,
            heat,
            diffusion,
        }
    }

    /// The values that stand for a coefficient of one, in a gas of this density and molecular mass
    /// with a slope of one.
    #[doc(hidden)]
    pub fn units(problem: &Problem, density: f64, mass: f64) -> [f64; 4] {
        let survey = &problem.survey;
        let flow = 0.5 * density * survey.speed() * section(problem);
        [1.0, mass, BOLTZMANN * survey.temperature(), 1.0].map(|each| each * flow)
    }
}

impl ChannelRates {
    /// The mixture's, and then each species'.
    #[doc(hidden)]
    pub fn each(&self) -> impl Iterator<Item = &SpeciesRates> {
        [&self.mixture].into_iter().chain(&self.species)
    }

    pub(super) fn each_mut(&mut self) -> impl Iterator<Item = &mut SpeciesRates> {
        [&mut self.mixture].into_iter().chain(&mut self.species)
    }
}

impl Channel {
    /// `None` if nothing drives a flow along the channel's axis.
    pub(super) fn of(problem: &Problem, flow: &Flow) -> Option<Self> {
        let axis = problem.survey.dimension().axes();
        let is_pushed = problem
            .case
            .acceleration
            .iter()
            .any(|vector| vector[axis] != 0.0);
        (axis > 0 && (is_pushed || problem.case.gradients.is_some())).then_some(())?;
        let mut sums = vec![[0.0; 4]; flow.names.len()];
        for node in 0..flow.mesh.nodes() {
            let area = flow.mesh.weight(node) * section(problem);
            for (sums, own) in sums.iter_mut().zip(fluxes(flow, &flow.at_node(node), axis)) {
                (0..4).for_each(|kind| sums[kind] += area * own[kind]);
            }
        }
        let rates = |values| SpeciesRates {
            net: Rates::from_values(values),
            net_error: None,
        };
        let [particles, mass, heat] = [0, 1, 2].map(|kind| sums.iter().map(|sum| sum[kind]).sum());
        Some(Self {
            rates: ChannelRates {
                mixture: rates([particles, mass, heat, 0.0]),
                species: sums.into_iter().map(rates).collect(),
            },
            coefficients: Vec::new(),
        })
    }

    /// Its rates as coefficients, if one gradient alone drives it.
    #[doc(hidden)]
    pub fn as_coefficients(&self, problem: &Problem) -> Option<Coefficients> {
        let slopes = problem
            .survey
            .slopes
            .as_ref()
            .filter(|slope| slope.gain.is_some())?;
        let [(gradient, slope)] = slopes.kinds[..] else {
            return None;
        };
        let units = Rates::units(problem, slopes.densities.iter().sum(), problem.survey.mass);
        let over = |rates: Rates, slope: f64| {
            Rates::from_values(std::array::from_fn(|kind| {
                rates.values()[kind] / (slope * units[kind]) + 0.0
            }))
        };
        let mut values = self.rates.clone();
        for own in values.each_mut() {
            own.net = over(own.net, -slope);
            own.net_error = own.net_error.map(|error| over(error, slope.abs()));
        }
        Some(Coefficients {
            gradient,
            slope,
            values,
        })
    }
}

/// The area of the section, m²; for a slab, of a metre of its width.
fn section(problem: &Problem) -> f64 {
    problem.space().volume
        * problem
            .survey
            .length
            .powi(problem.survey.dimension().axes() as i32)
}

/// Each species' [`Rates`] through a square metre, from the moments of one node.
fn fluxes(flow: &Flow, node: &[Moments], axis: usize) -> Vec<[f64; 4]> {
    let (by_mass, all) = (flow.mass_weighted(node), node.iter().sum::<Moments>());
    let per = |value: f64, amount: f64| if amount > 0.0 { value / amount } else { 0.0 };
    let moving = moments::change_of_variable(
        1.0,
        [0, 1, 2].map(|own| -per(by_mass[FIRST + own], by_mass[0])),
    );
    let enthalpy = 2.5 * per(moments::energy(&(moving * by_mass)) / 3.0, all[0]);
    let of_species = |(s, (own, mass)): (usize, (&Moments, &f64))| {
        let others: Moments = (node.iter().enumerate())
            .filter(|other| other.0 != s)
            .map(|other| other.1)
            .sum();
        let (particles, peculiar) = (own[FIRST + axis] + own[0] * flow.centre[axis], moving * own);
        let heat = 0.5 * mass * peculiar[THIRD + axis] - enthalpy * peculiar[FIRST + axis];
        let diffusion = per(
            own[FIRST + axis] * others[0] - own[0] * others[FIRST + axis],
            others[0],
        );
        [particles, mass * particles, heat, diffusion]
    };
    node.iter()
        .zip(&flow.masses)
        .enumerate()
        .map(of_species)
        .collect()
}

impl Flow {
    /// What flows along a channel; `None` if neither a gradient nor a force drives that.
    pub fn channel(&self) -> Option<&Channel> {
        self.channel.as_ref()
    }
}
