//! How a wall treats the molecules of one species.

use boltzmix_core::space::Point;
use serde::{Deserialize, Serialize};

use super::Formula;

/// A wall, as one species meets it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WallState {
    /// Temperature, K. With a `heat_flux` it is only a guess.
    pub temperature: Formula,
    /// Velocity, m/s; it lies along the wall.
    pub velocity: [Formula; 3],
    /// Maxwell's: the fraction re-emitted diffusely, while the rest is mirrored.
    pub accommodation: Formula,
    /// The α_n and α_t of Cercignani and Lampis's law, which then takes the place of Maxwell's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cercignani_lampis: Option<[Formula; 2]>,
    /// The share of the arriving molecules that stay.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sticking: Option<Formula>,
    /// What the wall gives to all species together, W/m².
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heat_flux: Option<Formula>,
}

/// What becomes of the molecules that arrive at one place and time.
#[derive(Clone, Copy, Debug)]
pub struct Scattering {
    /// The share that is mirrored.
    pub mirrored: f64,
    /// The share that is scattered. The rest stay.
    pub scattered: f64,
    /// The α_n and α_t of the scattered ones; `None` if they leave diffusely.
    pub coefficients: Option<[f64; 2]>,
}

impl WallState {
    /// All of its formulas.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        (self.velocity.iter())
            .chain([&self.temperature, &self.accommodation])
            .chain(self.cercignani_lampis.iter().flatten())
            .chain(&self.sticking)
            .chain(&self.heat_flux)
    }

    /// At a place in metres and a time in seconds.
    pub fn scattering(&self, place: Point, time: f64) -> Scattering {
        let at = |formula: &Formula| formula.at(place, time);
        let returned = 1.0 - self.sticking.as_ref().map_or(0.0, at);
        let coefficients = (self.cercignani_lampis.as_ref()).map(|both| both.each_ref().map(at));
        // The two ends of Cercignani and Lampis's law are Maxwell's, which costs far less.
        let (accommodation, coefficients) = match coefficients {
            None => (at(&self.accommodation), None),
            Some([0.0, 0.0]) => (0.0, None),
            Some([1.0, 1.0]) => (1.0, None),
            partial => (1.0, partial),
        };
        Scattering {
            mirrored: returned * (1.0 - accommodation),
            scattered: returned * accommodation,
            coefficients,
        }
    }

    /// Whether any molecules stay.
    pub fn sticks(&self) -> bool {
        self.sticking.as_ref().is_some_and(|own| !own.is(0.0))
    }

    /// Whether its temperature can act on the molecules that it returns.
    pub fn accommodates(&self) -> bool {
        match &self.cercignani_lampis {
            _ if self.sticking.as_ref().is_some_and(|own| own.is(1.0)) => false,
            Some([normal, along]) => !(normal.is(0.0) && (along.is(0.0) || along.is(2.0))),
            None => !self.accommodation.is(0.0),
        }
    }

    /// Whether it takes any of their momentum along it.
    pub fn has_friction(&self) -> bool {
        let along = (self.cercignani_lampis.as_ref()).map_or(&self.accommodation, |both| &both[1]);
        self.sticks() || !along.is(0.0)
    }

    /// Whether the molecules that it returns keep nothing of their velocity.
    pub fn is_diffuse(&self) -> bool {
        let mut coefficients = self.cercignani_lampis.iter().flatten();
        self.accommodation.is(1.0) && coefficients.all(|set| set.is(1.0))
    }
}

impl Scattering {
    /// The share that stays.
    pub fn sticking(self) -> f64 {
        1.0 - self.mirrored - self.scattered
    }

    /// The share of their momentum along the wall that the wall takes.
    pub fn friction(self) -> f64 {
        self.sticking() + self.scattered * self.coefficients.map_or(1.0, |[_, along]| along)
    }

    /// The energy that they leave with, per unit of the wall's temperature, over that of diffuse ones.
    pub fn thermal_contact(self) -> f64 {
        let of_law = |[normal, along]: [f64; 2]| 0.5 * (normal + along * (2.0 - along));
        self.scattered * self.coefficients.map_or(1.0, of_law)
    }
}
