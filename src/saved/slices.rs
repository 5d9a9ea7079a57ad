//! Further pictures of the distribution function.

use std::path::PathBuf;

use rayon::prelude::*;

use super::SavedState;
use crate::build;
use crate::case::Plane;
use crate::error::Error;
use crate::flow::Flow;
use crate::output::figures::{Section, View, default_places, sections_figure};
use crate::output::species_file_parts;
use crate::output::wording::{extent, number};
use crate::space::Point;

/// Which slices of f to [draw](SavedState::draw). By default they are in the v_x–v_y plane, on a
/// linear scale, at the places of the run's own pictures.
#[derive(Clone, Debug)]
#[must_use]
pub struct Slices {
    places: Vec<Point>,
    plane: build::Plane,
    log: bool,
}

impl Default for Slices {
    fn default() -> Self {
        Self {
            places: Vec::new(),
            plane: build::Plane::VxVy,
            log: false,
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

    /// Whether the colours are on a logarithmic scale.
    pub fn logarithmic(self, log: bool) -> Self {
        Self { log, ..self }
    }
}

impl SavedState {
    /// Writes a picture into the folder for each place and each of some species, or else of all.
    /// Gives their paths.
    pub fn draw(&self, species: &[&str], slices: &Slices) -> Result<Vec<PathBuf>, Error> {
        let (species, frame) = (self.species(species)?, self.frame()?);
        let (flow, log) = (frame.flow(), slices.log);
        let (plane, plane_name) = match slices.plane {
            build::Plane::VxVy => (Plane::VxVy, "vx-vy"),
            build::Plane::VxVz => (Plane::VxVz, "vx-vz"),
            build::Plane::VyVz => (Plane::VyVz, "vy-vz"),
            build::Plane::XVx => (Plane::XVx, "x-vx"),
        };
        (slices.places.iter()).try_for_each(|&place| check_inside(&flow, place))?;
        let refusal = |cause: &str| Err(Error::Invalid(cause.into()));
        let places = match (plane, flow.dimension()) {
            (Plane::XVx, 2) => return refusal("a two-dimensional region has no x-vx plane"),
            (Plane::XVx, 0) => return refusal("a homogeneous gas has no x-vx plane"),
            _ if slices.places.is_empty() || plane == Plane::XVx => {
                default_places(&frame.problem, plane)
            }
            _ => slices.places.clone(),
        };
        if places.is_empty() {
            return refusal("this case asks for no slices; give places with --x");
        }

        let parts = species_file_parts(&frame.problem.case);
        let draw = |(&species, &place): (&usize, &Point)| {
            let [x, y] = place;
            let at = match (plane, flow.dimension()) {
                (Plane::XVx, _) | (_, 0) => String::new(),
                (_, 1) => format!(".x{x:e}"),
                _ => format!(".x{x:e}.y{y:e}"),
            };
            let (scale, tag) = (if log { ".log" } else { "" }, self.tag());
            let name = format!("f_{}.{plane_name}{at}{tag}{scale}.png", parts[species]);
            let view = View {
                species,
                place,
                plane,
                log,
            };
            let figure = sections_figure(&[Section::new(&frame, &flow, view)], None);
            self.folder.write_with(&name, |out| figure.write_png(out))?;
            Ok(self.folder.path().join(name))
        };
        let pictures = species
            .par_iter()
            .flat_map(|species| places.par_iter().map(move |place| (species, place)));
        pictures.map(draw).collect()
    }
}

fn check_inside(flow: &Flow, place: Point) -> Result<(), Error> {
    let ([x, y], [left, right]) = (place.map(number), flow.extent);
    if flow.is_plane() && !(place.iter().all(|part| part.is_finite()) && flow.contains(place)) {
        let cause = format!("({x}, {y}) is outside the gas");
        return Err(Error::hinted(
            cause,
            format!("the domain has {}", extent(flow)),
        ));
    }
    if !flow.is_plane() && !(left..=right).contains(&place[0]) {
        let [left, right] = flow.extent.map(number);
        return Err(Error::Invalid(format!(
            "--x {x} is outside the domain, {left} to {right} m"
        )));
    }
    Ok(())
}
