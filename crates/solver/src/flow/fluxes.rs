//! What crosses the ends of a slab, from the same upwind values that the scheme conserves.

use boltzmix_core::velocity::moments::{self, FIRST, Moments};
use serde::{Deserialize, Serialize};

use super::Traces;
use crate::problem::Problem;

/// Fluxes through a plane of constant x, per unit area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fluxes {
    /// Molecules, 1/(m² s).
    pub particles: f64,
    /// Normal momentum, Pa. It is positive at both ends.
    pub pressure: f64,
    /// Momentum along y, Pa.
    pub shear_y: f64,
    /// Momentum along z, Pa.
    pub shear_z: f64,
    /// Kinetic energy, W/m².
    pub energy: f64,
    /// Kinetic energy in the frame of a moving wall, W/m²; at any other boundary, `energy`.
    pub heat: f64,
}

/// What one species, or the mixture, carries through a boundary.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeciesFluxes {
    /// Carried by the molecules that arrive from the gas, counted positive towards the boundary.
    pub incident: Fluxes,
    /// Carried by all molecules, counted positive along +x at both ends.
    pub net: Fluxes,
    /// The estimated error of each of `net`, in the same unit; `None` if the run has no estimate.
    pub net_error: Option<Fluxes>,
}

/// What crosses one end of the domain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BoundaryFluxes {
    /// The sum over the species.
    pub mixture: SpeciesFluxes,
    /// Each species, in the order of the case.
    pub species: Vec<SpeciesFluxes>,
}

impl Fluxes {
    /// Each value.
    #[doc(hidden)]
    pub fn values(&self) -> [f64; 6] {
        [
            self.particles,
            self.pressure,
            self.shear_y,
            self.shear_z,
            self.energy,
            self.heat,
        ]
    }

    /// From values in the order of [`Self::values`].
    #[doc(hidden)]
    pub fn from_values([particles, pressure, shear_y, shear_z, energy, heat]: [f64; 6]) -> Self {
        Self {
            particles,
            pressure,
            shear_y,
            shear_z,
            energy,
            heat,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self::from_values(std::array::from_fn(|index| {
            self.values()[index] + other.values()[index]
        }))
    }
}

impl BoundaryFluxes {
    /// Those of the left (0) or the right (1) end.
    pub(super) fn new(traces: &Traces, side: usize) -> Self {
        let heading = [-1.0, 1.0][side];
        let of_species = |s: usize| {
            let [incident, net] = traces.carried(side, s);
            SpeciesFluxes {
                incident: Fluxes {
                    pressure: incident.pressure * heading,
                    ..incident
                },
                net: Fluxes::from_values(net.values().map(|value| value * heading)),
                net_error: None,
            }
        };
        let species: Vec<SpeciesFluxes> = (0..traces.problem.species()).map(of_species).collect();
        let add = |sum: SpeciesFluxes, one: &SpeciesFluxes| SpeciesFluxes {
            incident: sum.incident.plus(one.incident),
            net: sum.net.plus(one.net),
            net_error: None,
        };
        Self {
            mixture: species.iter().fold(SpeciesFluxes::default(), add),
            species,
        }
    }
}

/// From the scaled fluxes of the moments in ξ.
pub(super) fn in_si_units(
    problem: &Problem,
    species: usize,
    carried: Moments,
    wall_velocity: [f64; 3],
) -> Fluxes {
    let (mass, numerics) = (problem.case.gas.species[species].mass, &problem.numerics);
    let seen_from = |velocity: [f64; 3]| {
        let offset = [0, 1, 2].map(|axis| numerics.centre[axis] - velocity[axis]);
        moments::change_of_variable(numerics.half_width[species], offset)
            * carried
            * (problem.survey.densities[species] * problem.scales.speed)
    };
    let at_rest = seen_from([0.0; 3]);
    let [pressure, shear_y, shear_z] = [0, 1, 2].map(|axis| mass * at_rest[FIRST + axis]);
    let [energy, heat] =
        [at_rest, seen_from(wall_velocity)].map(|carried| 0.5 * mass * moments::energy(&carried));
    Fluxes {
        particles: at_rest[0],
        pressure,
        shear_y,
        shear_z,
        energy,
        heat,
    }
}
