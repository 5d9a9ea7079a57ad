//! `boltzmix slice`.

use rayon::prelude::*;

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Failure, Outcome};
use crate::case::Plane;
use crate::flow::Flow;
use crate::output::figures::{Section, View, default_places, sections_figure};
use crate::output::species_file_parts;
use crate::output::wording::{extent, number};
use crate::space::Point;

const EXAMPLES: &str = "\
Examples:
  boltzmix slice results/c-01 --species Kr --x 2.5e-4 --log
  boltzmix slice results/oc-01 --snapshot 2 --plane x-vx
  boltzmix slice results/cavity --x 2.5e-4,5e-4 --y 1e-3";

const PLANES: [(&str, Plane); 4] = [
    ("vx-vy", Plane::VxVy),
    ("vx-vz", Plane::VxVz),
    ("vy-vz", Plane::VyVz),
    ("x-vx", Plane::XVx),
];

/// Draw more slices of the distribution function from a result
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    saved: SavedArguments,
    /// Places in metres, or with a unit as in 50um [default: those of the run's own pictures]
    #[arg(
        long,
        value_name = "X1,X2,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        value_parser = metres
    )]
    x: Vec<f64>,
    /// Their y, in two dimensions; a single x or y goes with all of the other
    #[arg(
        long,
        value_name = "Y1,Y2,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        value_parser = metres,
        requires = "x"
    )]
    y: Vec<f64>,
    /// vx-vy, vx-vz, vy-vz, or the phase plane x-vx
    #[arg(long, default_value = "vx-vy", value_parser = plane)]
    plane: (&'static str, Plane),
    /// Colour f on a logarithmic scale
    #[arg(long)]
    log: bool,
}

/// Takes the case file's spellings too.
fn plane(text: &str) -> Result<(&'static str, Plane), String> {
    let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    let found = PLANES
        .into_iter()
        .find(|(name, _)| letters(name) == letters(text));
    found.ok_or_else(|| format!("the planes are {}", PLANES.map(|(name, _)| name).join(", ")))
}

/// Writes one picture for each species and place, and prints its path.
pub fn execute(arguments: Arguments) -> Outcome {
    let Arguments {
        saved,
        x,
        y,
        plane: (plane_name, plane),
        log,
    } = arguments;
    let (folder, frame, species) = saved.open()?;
    let (flow, case) = (frame.flow(), &frame.problem.case);
    let [left, right] = flow.extent;
    let asked = places(&flow, &x, &y)?;
    if plane == Plane::XVx && flow.is_plane() {
        return Err(Failure::bad_input(
            "a two-dimensional region has no x-vx plane",
        ));
    }
    if plane == Plane::XVx && left == right {
        return Err(Failure::bad_input("a homogeneous gas has no x-vx plane"));
    }
    let places = if asked.is_empty() || plane == Plane::XVx {
        default_places(&frame.problem, plane)
    } else {
        asked
    };
    if places.is_empty() {
        return Err(Failure::bad_input(
            "this case asks for no slices; give places with --x",
        ));
    }

    let parts = species_file_parts(case);
    let draw = |(&species, &place): (&usize, &Point)| {
        let [x, y] = place;
        let at = if plane == Plane::XVx || left == right {
            String::new()
        } else if flow.is_plane() {
            format!(".x{x:e}.y{y:e}")
        } else {
            format!(".x{x:e}")
        };
        let scale = if log { ".log" } else { "" };
        let name = format!(
            "f_{}.{plane_name}{at}{}{scale}.png",
            parts[species],
            saved.tag()
        );
        let section = Section::new(
            &frame,
            &flow,
            View {
                species,
                place,
                plane,
                log,
            },
        );
        let figure = sections_figure(&[section], None);
        folder
            .write_with(&name, |out| figure.write_png(out))
            .map(|()| name)
    };
    let pictures = species
        .par_iter()
        .flat_map(|species| places.par_iter().map(move |place| (species, place)));
    for name in pictures.map(draw).collect::<Result<Vec<_>, _>>()? {
        say(folder.path().join(name).display());
    }
    Ok(Exit::Done)
}

fn metres(text: &str) -> Result<f64, String> {
    crate::case::units::argument(text, "m")
}

/// The places that `--x` and `--y` give, which must lie in the gas.
fn places(flow: &Flow, x: &[f64], y: &[f64]) -> Result<Vec<Point>, Failure> {
    if !flow.is_plane() {
        let [left, right] = flow.extent;
        if let Some(&outside) = x.iter().find(|x| !(left..=right).contains(x)) {
            let [outside, left, right] = [outside, left, right].map(number);
            return Err(Failure::bad_input(format!(
                "--x {outside} is outside the domain, {left} to {right} m"
            )));
        }
        if !y.is_empty() {
            return Err(Failure::bad_input(
                "--y is for two dimensions, and nothing in this result varies along y",
            ));
        }
        return Ok(x.iter().map(|&x| [x, 0.0]).collect());
    }
    if x.len() != y.len() && x.len().min(y.len()) != 1 {
        return Err(Failure::bad_input(format!(
            "a place in two dimensions needs both --x and --y, which have {} and {} values",
            x.len(),
            y.len()
        )));
    }
    let place = |index: usize| {
        let place = [x, y].map(|values| values[index % values.len()]);
        if place.iter().all(|part| part.is_finite()) && flow.contains(place) {
            return Ok(place);
        }
        let [x, y] = place.map(number);
        let failure = Failure::bad_input(format!("({x}, {y}) is outside the gas"));
        Err(failure.with_hint(format!("the domain has {}", extent(flow))))
    };
    (0..x.len().max(y.len())).map(place).collect()
}
