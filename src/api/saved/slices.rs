//! What to draw of the distribution function.

use std::ops::RangeInclusive;
use std::str::FromStr;

use boltzmix_case::Plane;
use boltzmix_core::limits::MAX_SLICES;
use boltzmix_core::space::Point;
use boltzmix_core::text::number;

use crate::api::error::Error;
use crate::build;
use crate::output::figures::{Coordinate, Style};
use crate::plot::Size;

/// The side of a picture: from where its text can be read, to a page's width at 1,000 dots an inch.
const SIDES: RangeInclusive<u32> = 200..=8000;
/// The temperatures that may define thermal units, K.
const TEMPERATURES: RangeInclusive<f64> = 1e-6..=1e9;

const PLANES: [(build::Plane, Plane, &str); 4] = [
    (build::Plane::VxVy, Plane::VxVy, "vx-vy"),
    (build::Plane::VxVz, Plane::VxVz, "vx-vz"),
    (build::Plane::VyVz, Plane::VyVz, "vy-vz"),
    (build::Plane::XVx, Plane::XVx, "x-vx"),
];

/// Takes `vx-vy`, `vx-vz`, `vy-vz` and `x-vx`, and the case file's spellings too.
impl FromStr for build::Plane {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let found = PLANES
            .into_iter()
            .find(|plane| letters(plane.2) == letters(text));
        found.map(|own| own.0).ok_or_else(|| {
            Error::Invalid(format!(
                "the planes are {}",
                PLANES.map(|plane| plane.2).join(", ")
            ))
        })
    }
}

/// Which slices of f to [draw](super::SavedState::draw), and how. By default they are colour maps
/// of the v_x–v_y plane, in SI units on a linear scale, at the places of the run's own pictures.
///
/// Ranges and cuts are given in the units of the axes.
///
/// ```
/// use boltzmix::{Coordinate, Slices};
///
/// let figure = Slices::default().side_by_side(true).shared_scale(true).size(2400, None);
/// let curves = Slices::default().thermal(None).cut(Coordinate::Vy, [0.0, 1.0]);
/// assert!(figure.check().is_ok() && curves.check().is_ok());
/// assert!(figure.logarithmic(true).range(0.0, 1e9).check().is_err());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Slices {
    pub(super) places: Vec<Point>,
    plane: build::Plane,
    pub(super) log: bool,
    /// In SI units, since thermal ones differ from species to species.
    pub(super) style: Style,
    /// Whether the units are thermal, and at which given temperature.
    pub(super) thermal: Option<Option<f64>>,
    pub(super) shared_scale: bool,
    pub(super) side_by_side: bool,
    pub(super) cut: Option<(Coordinate, Vec<f64>)>,
}

impl Default for Slices {
    fn default() -> Self {
        Self {
            places: Vec::new(),
            plane: build::Plane::VxVy,
            log: false,
            style: Style::default(),
            thermal: None,
            shared_scale: false,
            side_by_side: false,
            cut: None,
        }
    }
}

impl Slices {
    /// At places `[x, y]` in the gas, in metres. Only a plane region heeds y.
    pub fn at(self, places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let places = places.into_iter().collect();
        Self { places, ..self }
    }

    /// In another plane.
    pub fn plane(self, plane: build::Plane) -> Self {
        Self { plane, ..self }
    }

    /// Whether f is on a logarithmic scale.
    pub fn logarithmic(self, log: bool) -> Self {
        Self { log, ..self }
    }

    /// With the scale of f from `low` to `high`. Values beyond take the colours of its ends.
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.style.range = Some([low, high]);
        self
    }

    /// With the scale of the departure from equilibrium from −`most` to `most`.
    pub fn departure_range(mut self, most: f64) -> Self {
        self.style.departure_range = Some(most);
        self
    }

    /// Whether all places of a species have the same scales.
    pub fn shared_scale(self, shared_scale: bool) -> Self {
        Self {
            shared_scale,
            ..self
        }
    }

    /// Whether all places of a species are in one picture.
    pub fn side_by_side(self, side_by_side: bool) -> Self {
        Self {
            side_by_side,
            ..self
        }
    }

    /// With velocities in units of c₀ = √(2kT₀/m), and f in n₀/c₀³. T₀ is `temperature` in kelvin,
    /// or else the initial one, and n₀ is the species' mean initial density.
    pub fn thermal(self, temperature: Option<f64>) -> Self {
        let thermal = Some(temperature);
        Self { thermal, ..self }
    }

    /// So many pixels wide, and high or else as the figure needs. Text and lines grow with it.
    pub fn size(mut self, width: u32, height: Option<u32>) -> Self {
        self.style.size = Some(Size { width, height });
        self
    }

    /// In place of colour maps, a picture and a CSV file of the lines on which one coordinate of
    /// the plane has each of some `values`. With none, the line passes through the mean velocity.
    pub fn cut(self, held: Coordinate, values: impl IntoIterator<Item = f64>) -> Self {
        let cut = Some((held, values.into_iter().collect()));
        Self { cut, ..self }
    }

    /// Finds what is wrong with these for any result, so that none has to be read first.
    pub fn check(&self) -> Result<(), Error> {
        self.fault()
            .map_or(Ok(()), |cause| Err(Error::Invalid(cause)))
    }

    /// The plane, and its name in files and messages.
    pub(super) fn named_plane(&self) -> (Plane, &'static str) {
        let found = PLANES.into_iter().find(|plane| plane.0 == self.plane);
        found
            .map(|own| (own.1, own.2))
            .expect("every plane is listed")
    }

    fn fault(&self) -> Option<String> {
        if let Some(range @ [low, high]) = self.style.range {
            let given = range.map(number).join(",");
            if !(low < high && (high - low).is_finite()) {
                return Some(format!(
                    "--range {given} must be two finite numbers, the lower first"
                ));
            }
            if self.log && low <= 0.0 {
                return Some(format!(
                    "--range {given} must be above zero on a logarithmic scale"
                ));
            }
        }
        if let Some(most) =
            (self.style.departure_range).filter(|own| !(own.is_finite() && *own > 0.0))
        {
            return Some(format!(
                "--departure-range {} must be positive and finite",
                number(most)
            ));
        }
        if let Some(kelvin) = self
            .thermal
            .flatten()
            .filter(|own| !TEMPERATURES.contains(own))
        {
            let [kelvin, low, high] =
                [kelvin, *TEMPERATURES.start(), *TEMPERATURES.end()].map(number);
            return Some(format!(
                "--temperature {kelvin} must be from {low} to {high} K"
            ));
        }
        let mut sides = (self.style.size.iter())
            .flat_map(|size| [Some(size.width), size.height])
            .flatten();
        if let Some(side) = sides.find(|side| !SIDES.contains(side)) {
            let (least, most) = (SIDES.start(), SIDES.end());
            return Some(format!(
                "--size must be from {least} to {most} pixels each way, not {side}"
            ));
        }
        let ((held, values), (plane, name)) = (self.cut.as_ref()?, self.named_plane());
        if !Coordinate::of(plane).contains(held) {
            Some(format!(
                "--cut {held} is not a coordinate of the plane {name}; choose another --plane"
            ))
        } else if plane == Plane::XVx && values.is_empty() {
            Some(format!(
                "--cut {held} needs values in the plane {name}, as in --cut {held}=0"
            ))
        } else {
            (values.len() > MAX_SLICES).then(|| format!("--cut takes at most {MAX_SLICES} values"))
        }
    }
}
