//! What the gas gives to each named boundary.

use boltzmix_core::space::{Point, dot};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Flow, Fluxes, SpeciesFluxes, Traces};

/// What the gas gives to a boundary in a second: for a plane region per metre of depth, and for a
/// slab per square metre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Loads {
    /// Molecules.
    pub particles: f64,
    /// Force along x, N.
    pub force_x: f64,
    /// Force along y, N.
    pub force_y: f64,
    /// Force along z, N.
    pub force_z: f64,
    /// Torque about the z axis, N m.
    pub torque: f64,
    /// Kinetic energy, W.
    pub energy: f64,
    /// Kinetic energy in the frame of a moving wall, W; at any other boundary, `energy`.
    pub heat: f64,
}

/// What one species, or the mixture, gives to a boundary.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeciesLoads {
    /// By all of its molecules.
    pub net: Loads,
    /// The estimated error of each of `net`, in the same unit; `None` if the run has no estimate.
    pub net_error: Option<Loads>,
}

/// What the gas gives to one named boundary.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BoundaryLoads {
    /// The boundary's name in the case.
    pub name: String,
    /// The sum over the species.
    pub mixture: SpeciesLoads,
    /// Each species, in the order of the case.
    pub species: Vec<SpeciesLoads>,
    /// The mean temperature that a wall with a given heat flux has taken, K.
    #[serde(default)]
    pub temperature: Option<f64>,
}

/// A node on a boundary of a plane region. Each side of an element has its nodes in a run,
/// with the gas on their left.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SurfacePoint {
    /// The boundary.
    pub boundary: usize,
    /// Where it is, m.
    pub place: Point,
    /// The unit normal, out of the gas.
    pub normal: Point,
    /// Its quadrature weight, m.
    pub length: f64,
    /// What each species gives to a square metre there.
    species: Vec<Loads>,
}

impl Loads {
    /// The names of [`Self::values`].
    #[doc(hidden)]
    pub const NAMES: [&str; 7] = [
        "particles",
        "force_x",
        "force_y",
        "force_z",
        "torque",
        "energy",
        "heat",
    ];

    /// Each value.
    #[doc(hidden)]
    pub fn values(&self) -> [f64; 7] {
        [
            self.particles,
            self.force_x,
            self.force_y,
            self.force_z,
            self.torque,
            self.energy,
            self.heat,
        ]
    }

    pub(super) fn from_values(
        [particles, force_x, force_y, force_z, torque, energy, heat]: [f64; 7],
    ) -> Self {
        Self {
            particles,
            force_x,
            force_y,
            force_z,
            torque,
            energy,
            heat,
        }
    }

    /// From what is carried out of the gas at a place.
    fn of(carried: Fluxes, [x, y]: Point) -> Self {
        let [particles, along_x, along_y, along_z, energy, heat] = carried.values();
        let torque = x * along_y - y * along_x;
        Self::from_values([particles, along_x, along_y, along_z, torque, energy, heat])
    }

    fn sum(terms: impl Iterator<Item = (f64, Self)>) -> Self {
        let add = |sums: [f64; 7], (weight, term): (f64, Self)| {
            std::array::from_fn(|at| sums[at] + weight * term.values()[at])
        };
        Self::from_values(terms.fold([0.0; 7], add))
    }
}

impl SurfacePoint {
    /// Every point of a plane region.
    pub(super) fn all(traces: &Traces) -> Vec<Self> {
        let (problem, region) = (traces.problem, &traces.problem.survey.region);
        let points = problem.space().points.par_iter().enumerate();
        points
            .map(|(index, point)| {
                let [place, arm] = [point.place, point.arm].map(|own| region.metres(own));
                Self {
                    boundary: point.boundary,
                    place,
                    normal: point.normal,
                    length: point.area * region.length,
                    species: (0..problem.species())
                        .map(|s| Loads::of(traces.carried(index, s)[1], arm))
                        .collect(),
                }
            })
            .collect()
    }

    /// What one species, or the mixture, gives to a square metre.
    pub fn loads(&self, species: Option<usize>) -> Loads {
        species.map_or_else(
            || Loads::sum(self.species.iter().map(|&species| (1.0, species))),
            |s| self.species[s],
        )
    }

    /// The part of its force along the normal, Pa.
    pub fn pressure(&self, species: Option<usize>) -> f64 {
        let loads = self.loads(species);
        dot([loads.force_x, loads.force_y], self.normal)
    }
}

impl BoundaryLoads {
    /// The integrals along each of the boundaries `names`.
    pub(super) fn all(
        names: Vec<String>,
        surface: &[SurfacePoint],
        temperatures: &[Option<f64>],
    ) -> Vec<Self> {
        let of_boundary = |(boundary, name): (usize, String)| {
            let total = |species: Option<usize>| {
                let own = surface.iter().filter(|point| point.boundary == boundary);
                SpeciesLoads {
                    net: Loads::sum(own.map(|point| (point.length, point.loads(species)))),
                    net_error: None,
                }
            };
            let points =
                || (surface.iter().zip(temperatures)).filter(|own| own.0.boundary == boundary);
            let length: f64 = points().map(|point| point.0.length).sum();
            Self {
                name,
                temperature: points()
                    .map(|(point, &kelvin)| Some(kelvin? * point.length / length))
                    .sum(),
                mixture: total(None),
                species: (0..surface[0].species.len()).map(Some).map(total).collect(),
            }
        };
        names.into_iter().enumerate().map(of_boundary).collect()
    }
}

impl Flow {
    /// What the gas gives to each boundary. A slab's are named `left` and `right`.
    pub fn loads(&self) -> Vec<BoundaryLoads> {
        let Some(ends) = &self.boundaries else {
            return self.loads.clone();
        };
        let of_end = |side: usize| {
            let of = |fluxes: &SpeciesFluxes| {
                let loads = |fluxes: Fluxes| Loads::of(fluxes, [self.extent[side], 0.0]);
                SpeciesLoads {
                    net: Loads::sum([([-1.0, 1.0][side], loads(fluxes.net))].into_iter()),
                    net_error: (fluxes.net_error)
                        .map(|error| Loads::from_values(loads(error).values().map(f64::abs))),
                }
            };
            BoundaryLoads {
                name: ["left", "right"][side].into(),
                temperature: self.wall_temperatures.get(side).copied().flatten(),
                mixture: of(&ends[side].mixture),
                species: ends[side].species.iter().map(of).collect(),
            }
        };
        vec![of_end(0), of_end(1)]
    }
}
