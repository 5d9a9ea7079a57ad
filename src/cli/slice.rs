//! `boltzmix slice`.

use rayon::prelude::*;

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Failure, Outcome};
use crate::case::Plane;
use crate::output::figures::{Section, View, default_places, sections_figure};
use crate::output::species_file_parts;
use crate::output::wording::number;

const EXAMPLES: &str = "\
Examples:
  boltzmix slice results/c-01 --species Kr --x 2.5e-4 --log
  boltzmix slice results/oc-01 --snapshot 2 --plane x-vx";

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
    /// Places in metres [default: those of the run's own pictures]
    #[arg(
        long,
        value_name = "X1,X2,…",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    x: Vec<f64>,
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
        plane: (plane_name, plane),
        log,
    } = arguments;
    let (folder, frame, species) = saved.open()?;
    let (flow, case) = (frame.flow(), &frame.problem.case);
    let [left, right] = flow.extent;
    if let Some(&outside) = x.iter().find(|x| !(left..=right).contains(x)) {
        let [outside, left, right] = [outside, left, right].map(number);
        return Err(Failure::bad_input(format!(
            "--x {outside} is outside the domain, {left} to {right} m"
        )));
    }
    if plane == Plane::XVx && left == right {
        return Err(Failure::bad_input("a homogeneous gas has no x-vx plane"));
    }
    let places = if x.is_empty() || plane == Plane::XVx {
        default_places(&frame.problem, plane)
    } else {
        x
    };
    if places.is_empty() {
        return Err(Failure::bad_input(
            "this case asks for no slices; give places with --x",
        ));
    }

    let parts = species_file_parts(case);
    let draw = |(&species, &x): (&usize, &f64)| {
        let place = if plane == Plane::XVx || left == right {
            String::new()
        } else {
            format!(".x{x:e}")
        };
        let scale = if log { ".log" } else { "" };
        let name = format!(
            "f_{}.{plane_name}{place}{}{scale}.png",
            parts[species],
            saved.tag()
        );
        let section = Section::new(
            &frame,
            &flow,
            View {
                species,
                x,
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
        .flat_map(|species| places.par_iter().map(move |x| (species, x)));
    for name in pictures.map(draw).collect::<Result<Vec<_>, _>>()? {
        say(folder.path().join(name).display());
    }
    Ok(Exit::Done)
}
