//! Further pictures of the distribution function.

use std::io::{self, Write};
use std::path::PathBuf;

use boltzmix_case::Plane;
use boltzmix_core::space::{Dimension, Point};
use boltzmix_core::text::number;
use boltzmix_solver::flow::Flow;
use boltzmix_solver::flow::extent;
use boltzmix_solver::problem::Problem;
use rayon::prelude::*;

use super::{SavedState, Slices};
use crate::api::error::Error;
use crate::output::figures::{
    Bars, Cuts, Section, Source, Style, Units, View, default_places, sections_figure,
};
use crate::output::species_file_parts;
use crate::plot::HeatMap;

/// More panels in a row than this could not be read across a page.
const MOST_SIDE_BY_SIDE: usize = 8;
/// The longest list of numbers in a file's name. Three of them leave room in the 255 bytes of a name.
const LONGEST_LIST: usize = 32;

impl SavedState {
    /// The places that lists of coordinates give, for [`Slices::at`]. A slab takes no `y`. In a plane
    /// region a single x or y goes with all of the other.
    pub fn places(&self, x: &[f64], y: &[f64]) -> Result<Vec<[f64; 2]>, Error> {
        if self.flow().domain().has_profiles() {
            return match y.is_empty() {
                true => Ok(x.iter().map(|&x| [x, 0.0]).collect()),
                false => Err(Error::Invalid(
                    "--y is for two dimensions, and nothing in this result varies along y".into(),
                )),
            };
        }
        if x.len() != y.len() && x.len().min(y.len()) != 1 {
            return Err(Error::Invalid(format!(
                "a place in two dimensions needs both --x and --y, which have {} and {} values",
                x.len(),
                y.len()
            )));
        }
        let place = |index: usize| [x, y].map(|values| values[index % values.len()]);
        Ok((0..x.len().max(y.len())).map(place).collect())
    }

    /// Writes `slices` into the folder for each of some species, or else of all: a picture for each
    /// place, or one for all, which line cuts follow with their table. Gives the paths.
    pub fn draw(&self, species: &[&str], slices: &Slices) -> Result<Vec<PathBuf>, Error> {
        slices.check()?;
        let places = places_for(slices, &self.results.frame.problem, self.flow())?;
        let (species, frame) = (self.species(species)?, self.frame()?);
        let (problem, flow) = (&*frame.problem, frame.flow());
        let source = Source::new(&frame, &flow, &places, self.results.estimated_error());
        let (plane, log) = (slices.named_plane().0, slices.log);
        let mut written = Vec::new();
        for species in species {
            let section = |&place: &Point| {
                Section::new(
                    &source,
                    View {
                        species,
                        place,
                        plane,
                        log,
                    },
                )
            };
            let mut sections: Vec<Section> = places.par_iter().map(section).collect();
            Section::align(&mut sections);
            written.extend(self.draw_species(problem, species, &places, &sections, slices)?);
        }
        Ok(written)
    }

    fn draw_species(
        &self,
        problem: &Problem,
        species: usize,
        places: &[Point],
        sections: &[Section],
        slices: &Slices,
    ) -> Result<Vec<PathBuf>, Error> {
        let thermal = |temperature| Units::thermal(problem, species, temperature);
        let style = Style {
            units: slices.thermal.map_or(Units::Si, thermal),
            ..slices.style
        };
        let (plane, plane_name) = slices.named_plane();
        let write = |which: &str, ending: &str, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            let (part, tag) = (&species_file_parts(&problem.case)[species], self.tag());
            let scale = if slices.log { ".log" } else { "" };
            let units = match slices.thermal {
                Some(Some(kelvin)) => format!(".thermal{kelvin}K"),
                Some(None) => ".thermal".into(),
                None => String::new(),
            };
            let name = format!("f_{part}.{plane_name}{which}{tag}{scale}{units}.{ending}");
            self.folder.write_with(&name, fill)?;
            Ok(self.folder.path().join(name))
        };
        let given = self.name_of(plane, &slices.places);
        if let Some((held, values)) = &slices.cut {
            let (cuts, which) = (
                Cuts::new(problem, sections, *held, values, style)?,
                format!("{given}.cut-{held}{}", list(values.iter().copied())),
            );
            return Ok(vec![
                write(&which, "png", &|out| cuts.figure(problem).write_png(out))?,
                write(&which, "csv", &|out| cuts.write_csv(out))?,
            ]);
        }
        let shared = slices.shared_scale.then(|| {
            let each = sections
                .par_iter()
                .map(|section| section.bars(HeatMap::PIXELS));
            vec![each.reduce(Bars::default, Bars::with); sections.len()]
        });
        let picture = |which: &str, sections: &[Section]| -> Result<PathBuf, Error> {
            let figure = sections_figure(problem, sections, shared.as_deref(), &style);
            write(which, "png", &|out| figure.write_png(out))
        };
        if slices.side_by_side {
            return Ok(vec![picture(&format!("{given}.side-by-side"), sections)?]);
        }
        let alone = |(&place, section): (&Point, &[Section])| {
            picture(&self.name_of(plane, &[place]), section)
        };
        places
            .par_iter()
            .zip(sections.par_chunks(1))
            .map(alone)
            .collect()
    }

    /// The part of a file's name that tells some places.
    fn name_of(&self, plane: Plane, places: &[Point]) -> String {
        let axes = match plane == Plane::XVx || places.is_empty() {
            true => 0,
            false => self.flow().dimension(),
        };
        let part = |axis: usize| {
            format!(
                ".{}{}",
                ["x", "y"][axis],
                list(places.iter().map(|place| place[axis]))
            )
        };
        (0..axes).map(part).collect()
    }
}

/// Numbers for a file's name, or their checksum if they are too many.
fn list(values: impl Iterator<Item = f64>) -> String {
    let each: Vec<String> = values.map(|value| format!("{value:e}")).collect();
    match each.join("_") {
        text if text.len() <= LONGEST_LIST => text,
        text => format!("-{:08x}", crc32fast::hash(text.as_bytes())),
    }
}

/// Those given, or else the run's own. There is at least one.
fn places_for(slices: &Slices, problem: &Problem, flow: &Flow) -> Result<Vec<Point>, Error> {
    (slices.places.iter()).try_for_each(|&place| check_inside(flow, place))?;
    let (plane, refusal) = (slices.named_plane().0, |cause: &str| {
        Err(Error::Invalid(cause.into()))
    });
    let places = match (plane, flow.domain()) {
        (Plane::XVx, Dimension::Plane) => {
            return refusal("a two-dimensional region has no x-vx plane");
        }
        (Plane::XVx, Dimension::Point) => return refusal("a homogeneous gas has no x-vx plane"),
        _ if slices.places.is_empty() || plane == Plane::XVx => default_places(problem, plane),
        _ => slices.places.clone(),
    };
    match places.len() {
        0 => refusal("this case asks for no slices; give places with --x"),
        count if count > MOST_SIDE_BY_SIDE && slices.side_by_side && slices.cut.is_none() => {
            refusal(&format!(
                "--side-by-side takes at most {MOST_SIDE_BY_SIDE} places, not {count}"
            ))
        }
        _ => Ok(places),
    }
}

fn check_inside(flow: &Flow, place: Point) -> Result<(), Error> {
    let ([x, y], [left, right]) = (place.map(number), flow.extent);
    let is_inside = place.iter().all(|part| part.is_finite()) && flow.contains(place);
    if !is_inside && !flow.domain().has_profiles() {
        let cause = format!("({x}, {y}) is outside the gas");
        return Err(Error::hinted(
            cause,
            format!("the domain has {}", extent(flow)),
        ));
    }
    if flow.domain().has_profiles() && !(left..=right).contains(&place[0]) {
        let [left, right] = flow.extent.map(number);
        return Err(Error::Invalid(format!(
            "--x {x} is outside the domain, {left} to {right} m"
        )));
    }
    Ok(())
}
