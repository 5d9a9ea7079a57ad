//! The fluxes at the boundaries, as tables and plots name them.

use std::collections::BTreeSet;

use boltzmix_case::Boundary;
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::largest;
use boltzmix_core::space::{Dimension, norm};
use boltzmix_solver::flow::Quantity::{self, *};
use boltzmix_solver::flow::{Flow, NetName, Passage};
use boltzmix_solver::problem::Problem;
use boltzmix_solver::trust::is_swamped;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{channel, owners};

/// A load below this share of what the flow's strength could bring about may be zero by symmetry.
const SYMMETRIC: f64 = 1e-6;
/// Below this share of what the molecules carry each way, a load is rounding.
const ROUNDING: f64 = 1e-12;

/// The ends of the domain, in the order of [`Flow::boundaries`].
pub const SIDES: [&str; 2] = ["left", "right"];

/// One kind of flux.
pub struct Flux {
    /// What it carries.
    pub quantity: Quantity,
    /// Its field in `Fluxes` or `Loads`, or its name among a channel's.
    pub name: &'static str,
    /// Its name on an axis.
    pub label: &'static str,
    /// Its SI unit.
    pub unit: &'static str,
}

pub(super) const fn flux(
    quantity: Quantity,
    name: &'static str,
    label: &'static str,
    unit: &'static str,
) -> Flux {
    Flux {
        quantity,
        name,
        label,
        unit,
    }
}

/// Every kind at the ends of a slab, in the order to show them.
static FLUXES: [Flux; 6] = [
    flux(Heat, "heat", "heat flux", "W/m²"),
    flux(Energy, "energy", "energy flux", "W/m²"),
    flux(Momentum(1), "shear_y", "shear stress P_{xy}", "Pa"),
    flux(Momentum(2), "shear_z", "shear stress P_{xz}", "Pa"),
    flux(Momentum(0), "pressure", "pressure P_{xx}", "Pa"),
    flux(Particles, "particles", "particle flux", "1/(m² s)"),
];

/// The same at the boundaries of a plane region, for a metre of its depth.
static LOADS: [Flux; 7] = [
    flux(Heat, "heat", "heat flow", "W/m"),
    flux(Energy, "energy", "energy flow", "W/m"),
    flux(Momentum(0), "force_x", "force F_x", "N/m"),
    flux(Momentum(1), "force_y", "force F_y", "N/m"),
    flux(Momentum(2), "force_z", "force F_z", "N/m"),
    flux(Torque, "torque", "torque", "N m/m"),
    flux(Particles, "particles", "particle flow", "1/(m s)"),
];

/// One of [`Flux::all`].
pub type Kind = &'static Flux;

/// A kind is stored as its name and its unit.
impl Serialize for Flux {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.name, self.unit).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Kind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, unit) = <(String, String)>::deserialize(deserializer)?;
        let found = Flux::all().find(|own| own.name == name && own.unit == unit);
        found.ok_or_else(|| de::Error::custom(format!("unknown flux `{name}`")))
    }
}

impl Flux {
    /// Every kind, in the order to show them.
    fn all() -> impl Iterator<Item = Kind> {
        (FLUXES.iter().chain(&LOADS)).chain(channel::KINDS.as_flattened())
    }

    /// Whether it runs along a channel, and not through a boundary.
    pub fn is_along_channel(&self) -> bool {
        !FLUXES
            .iter()
            .chain(&LOADS)
            .any(|flux| std::ptr::eq(flux, self))
    }

    /// Whether each species' own is of interest, and not only the mixture's.
    pub fn is_by_species(&self) -> bool {
        matches!(self.quantity, Particles | Diffusion)
    }

    /// Whether it can be other than zero in a slab, and says what no other flux does.
    fn can_occur(&self, problem: &Problem) -> bool {
        let (symmetry, centre) = (problem.symmetry, problem.survey.centre);
        let moves = [
            !symmetry.mirror_y || centre[1] != 0.0,
            !symmetry.mirror_z || centre[2] != 0.0,
        ];
        let mut ends = problem.survey.boundaries.iter();
        let has_wall = ends.any(|end| matches!(end, Boundary::Wall(_)));
        let is_passable = !problem.survey.is_closed() || problem.survey.is_periodic();
        problem.survey.has_mesh()
            && match self.quantity {
                Heat => has_wall,
                Energy => !has_wall || is_passable || moves.contains(&true),
                Momentum(1) => moves[0],
                Momentum(2) => moves[1],
                Particles => is_passable,
                _ => true,
            }
    }
}

/// One net flux of the mixture or a species at one boundary.
#[derive(Clone, Serialize, Deserialize)]
pub struct Net {
    /// Such as `left_heat` or `left_heat_Ar`.
    pub header: String,
    /// The boundary's name, `channel`, or the gradient of a coefficient.
    pub boundary: String,
    /// The kind.
    pub flux: Kind,
    /// `None` for the mixture.
    pub species: Option<usize>,
    /// Along +x in a slab, and into the boundary in a plane.
    pub value: f64,
    /// The estimated error.
    pub error: Option<f64>,
    /// The boundary's place in the case. What belongs to a channel follows them.
    pub(super) index: usize,
}

impl Net {
    /// The most that its magnitude can be, if its error swamps it.
    pub fn bound(&self) -> Option<f64> {
        let error = self.error.filter(|&error| is_swamped(self.value, error))?;
        Some(self.value.abs() + error)
    }
}

/// Every net flux, by boundary and kind: the mixture's, and then each species'.
pub fn nets(flow: &Flow) -> Vec<Net> {
    let (mut nets, loads) = (Vec::new(), flow.loads());
    let (kinds, passage): (&[Flux], fn(usize) -> Passage) = match flow.domain() {
        Dimension::Point | Dimension::Line => (&FLUXES, Passage::End),
        Dimension::Plane => (&LOADS, Passage::Surface),
    };
    let named = flow.nets_by_name();
    for (species, suffix) in owners(flow) {
        for (index, loads) in loads.iter().enumerate() {
            nets.extend(kinds.iter().map(|flux| {
                let (passage, quantity) = (passage(index), flux.quantity);
                let (value, error) = named[&NetName {
                    passage,
                    species,
                    quantity,
                }];
                Net {
                    header: format!("{}_{}{suffix}", loads.name, flux.name),
                    boundary: loads.name.clone(),
                    flux,
                    species,
                    value,
                    error,
                    index,
                }
            }));
        }
    }
    nets.extend(channel::nets(flow));
    nets
}

/// Those of the [`nets`] that say what no other does. A kind is left out only if it is zero at every
/// boundary, as by symmetry, since one small load may be all that a case is run for.
pub fn telling(problem: &Problem, flow: &Flow) -> Vec<Net> {
    let can_occur = |net: &Net| {
        if net.flux.is_along_channel() {
            return channel::is_telling(flow, net);
        }
        // A linear flow along a channel does nothing to its walls but drag them.
        if let Some((axis, _)) = problem.linearised() {
            return net.flux.quantity == Momentum(axis)
                && problem
                    .case
                    .gradients
                    .as_ref()
                    .is_some_and(|gradients| gradients.pressure != 0.0);
        }
        if !flow.domain().has_surface() {
            return net.flux.can_occur(problem);
        }
        let boundary = &problem.survey.boundaries[net.index];
        let is_wall = matches!(boundary, Boundary::Wall(_));
        let moves = match boundary {
            Boundary::Wall(walls) => (walls.iter().flat_map(|wall| &wall.velocity))
                .any(|part| !part.is_constant() || part.eval(0.0) != 0.0),
            _ => false,
        };
        let is_passable = boundary.is_passable();
        match net.flux.quantity {
            Heat => is_wall,
            Energy => is_passable || moves,
            Particles => is_passable,
            _ => true,
        }
    };
    let mut nets: Vec<Net> = nets(flow).into_iter().filter(can_occur).collect();
    if flow.domain().has_surface() && problem.linearised().is_none() {
        let least = (SYMMETRIC * problem.true_strength()).max(ROUNDING);
        let is_some = |net: &&Net| {
            net.flux.is_along_channel() || net.value.abs() > least * gross(problem, net)
        };
        let kind = |net: &Net| (net.flux.name, net.species);
        let shown: BTreeSet<_> = nets.iter().filter(is_some).map(kind).collect();
        nets.retain(|net| shown.contains(&kind(net)));
    }
    nets
}

/// About what the molecules carry each way through a boundary of a plane region.
fn gross(problem: &Problem, net: &Net) -> f64 {
    let (survey, region) = (&problem.survey, &problem.survey.region);
    let density = (net.species).map_or(survey.densities.iter().sum(), |s| survey.densities[s]);
    let sites = region.sites(net.index);
    let length = region.length * sites.clone().map(|site| site.area).sum::<f64>();
    let force = density * BOLTZMANN * survey.temperature() * length;
    match net.flux.quantity {
        Particles => density * survey.speed() * length,
        Heat | Energy => force * survey.speed(),
        Torque => force * region.length * largest(sites.map(|site| norm(site.place))),
        _ => force,
    }
}

/// The kinds among some net fluxes, in the order to show them.
pub fn kinds<'a>(
    nets: impl Iterator<Item = &'a Net> + Clone,
) -> impl Iterator<Item = &'static Flux> {
    Flux::all().filter(move |&flux| nets.clone().any(|net| std::ptr::eq(net.flux, flux)))
}

/// The names of the boundaries among some net fluxes, in the order of the case.
pub fn boundaries<'a>(nets: impl Iterator<Item = &'a Net>) -> Vec<&'a str> {
    let named: BTreeSet<_> = nets.map(|net| (net.index, net.boundary.as_str())).collect();
    named.into_iter().map(|(_, name)| name).collect()
}

/// The header and the value of each of the [`nets`].
pub fn columns(flow: &Flow) -> Vec<(String, f64)> {
    nets(flow)
        .into_iter()
        .map(|net| (net.header, net.value))
        .collect()
}
