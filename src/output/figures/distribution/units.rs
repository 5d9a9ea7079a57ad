//! The axes of a picture of f, in SI or in thermal units.

use std::fmt;
use std::str::FromStr;

use boltzmix_case::Plane;
use boltzmix_core::text::{number, with_unit};
use boltzmix_solver::Error;
use boltzmix_solver::problem::{Problem, thermal_speed};

use crate::output::knudsen::{Knudsen, initial_densities};
use crate::plot::{Label, Quantity};

/// An axis of phase space. It parses from and prints as `x`, `vx`, `vy` or `vz`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinate {
    /// The place along x.
    X,
    /// The velocity along x.
    Vx,
    /// The velocity along y.
    Vy,
    /// The velocity along z.
    Vz,
}

impl Coordinate {
    /// By axis.
    pub(crate) const VELOCITIES: [Self; 3] = [Self::Vx, Self::Vy, Self::Vz];

    /// Those across and up a plane.
    pub(crate) fn of(plane: Plane) -> [Self; 2] {
        match plane {
            Plane::VxVy => [Self::Vx, Self::Vy],
            Plane::VxVz => [Self::Vx, Self::Vz],
            Plane::VyVz => [Self::Vy, Self::Vz],
            Plane::XVx => [Self::X, Self::Vx],
        }
    }

    /// Its SI unit.
    pub fn unit(self) -> &'static str {
        self.axis().map_or("m", |_| "m/s")
    }

    /// The axis of a velocity.
    pub(super) fn axis(self) -> Option<usize> {
        Self::VELOCITIES
            .iter()
            .position(|&velocity| velocity == self)
    }

    fn symbol(self) -> Label {
        Label::math(self.axis().map_or("x", |axis| ["v_x", "v_y", "v_z"][axis]))
    }
}

impl fmt::Display for Coordinate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.axis().map_or("x", |axis| ["vx", "vy", "vz"][axis]))
    }
}

impl FromStr for Coordinate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut all = Self::VELOCITIES.into_iter().chain([Self::X]);
        let letters = text.trim().replace('_', "").to_lowercase();
        all.find(|own| own.to_string() == letters).ok_or_else(|| {
            Error::Invalid(format!(
                "`{text}` is none of the coordinates vx, vy, vz and x"
            ))
        })
    }
}

/// What velocities and f are measured in. Places are always in metres.
#[derive(Clone, Copy, Debug, Default)]
pub enum Units {
    /// m/s and s³/m⁶.
    #[default]
    Si,
    /// c₀ = √(2kT₀/m) and n₀/c₀³.
    Thermal {
        /// T₀, K.
        temperature: f64,
        /// c₀, m/s.
        speed: f64,
        /// n₀, 1/m³.
        density: f64,
    },
}

impl Units {
    /// Those of one species at its mean initial density, and at `temperature` or the initial one.
    pub fn thermal(problem: &Problem, species: usize, temperature: Option<f64>) -> Self {
        let initial = || Knudsen::of(problem).map_or(problem.survey.temperature(), |own| own.t_0);
        let temperature = temperature.unwrap_or_else(initial);
        // A species that starts absent goes by what flows in.
        let density = Some(initial_densities(problem)[species]).filter(|&own| own > 0.0);
        Self::Thermal {
            temperature,
            speed: thermal_speed(temperature, problem.case.gas.species[species].mass),
            density: density.unwrap_or(problem.survey.densities[species]),
        }
    }

    /// The SI value of a coordinate of one.
    pub(super) fn along(self, coordinate: Coordinate) -> f64 {
        match (self, coordinate.axis()) {
            (Self::Thermal { speed, .. }, Some(_)) => speed,
            _ => 1.0,
        }
    }

    /// The same of f on a plane.
    pub(super) fn of_f(self, plane: Plane) -> f64 {
        match (self, plane) {
            (Self::Si, _) => 1.0,
            (Self::Thermal { speed, density, .. }, Plane::XVx) => density / speed,
            (Self::Thermal { speed, density, .. }, _) => density / speed.powi(3),
        }
    }

    /// The title of a coordinate's axis.
    pub(super) fn axis(self, coordinate: Coordinate) -> Quantity {
        match (self, coordinate.axis()) {
            (Self::Thermal { .. }, Some(_)) => {
                Quantity::labelled(coordinate.symbol().then(Label::math(" / c_0")), "")
            }
            _ => Quantity::labelled(coordinate.symbol(), coordinate.unit()),
        }
    }

    /// The titles of the scales of f and of its departure.
    pub(super) fn scales(self, plane: Plane) -> [Quantity; 2] {
        let unit = match (self, plane) {
            (Self::Si, Plane::XVx) => "s/m⁴",
            (Self::Si, _) => "s³/m⁶",
            (Self::Thermal { .. }, Plane::XVx) => "n_0/c_0",
            (Self::Thermal { .. }, _) => "n_0/c_0³",
        };
        ["f", "f − f_{Maxwell}"].map(|name| Quantity::new(name, unit))
    }

    /// Such as "v_z = 12 m/s", from an SI value.
    pub(super) fn equation(self, coordinate: Coordinate, value: f64) -> Label {
        let rounded = |value: f64, steps: f64| number((value * steps).round() / steps);
        let (text, unit) = match (self, coordinate.axis()) {
            (_, None) => (with_unit(value, "m"), ""),
            (Self::Si, _) => (rounded(value, 1.0), " m/s"),
            (Self::Thermal { speed, .. }, _) => match rounded(value / speed, 1e3) {
                zero if zero == "0" => (zero, ""),
                text => (text, " c_0"),
            },
        };

        let text = format!(" = {}", text.replace('-', "−"));
        coordinate.symbol().then(text).then(Label::math(unit))
    }

    /// What the units stand for, if that needs saying.
    pub(super) fn definition(self) -> Label {
        let Self::Thermal {
            temperature,
            speed,
            density,
        } = self
        else {
            return Label::default();
        };
        let [speed, temperature] = [speed, temperature].map(number);
        (Label::math("c_0").then(format!(" = {speed} m/s at {temperature} K, ")))
            .then(Label::math("n_0 = "))
            .then(Label::scientific(density))
            .then(Label::math(" m^{−3}"))
    }
}
