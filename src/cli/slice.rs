//! `boltzmix slice`.

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Failure, Outcome};
use crate::build::Plane;
use crate::{Error, Slices, parse_quantity};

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
    plane: Plane,
    /// Colour f on a logarithmic scale
    #[arg(long)]
    log: bool,
}

/// Takes the case file's spellings too.
fn plane(text: &str) -> Result<Plane, String> {
    let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    let found = PLANES
        .into_iter()
        .find(|(name, _)| letters(name) == letters(text))
        .map(|(_, plane)| plane);
    found.ok_or_else(|| format!("the planes are {}", PLANES.map(|(name, _)| name).join(", ")))
}

/// Writes one picture for each species and place, and prints its path.
pub fn execute(arguments: Arguments) -> Outcome {
    let (state, species) = arguments.saved.open()?;
    let slices = Slices::default()
        .at(places(
            state.flow().dimension(),
            &arguments.x,
            &arguments.y,
        )?)
        .plane(arguments.plane)
        .logarithmic(arguments.log);
    for path in state.draw(&species, &slices)? {
        say(path.display());
    }
    Ok(Exit::Done)
}

fn metres(text: &str) -> Result<f64, Error> {
    parse_quantity(text, "m")
}

/// The places that `--x` and `--y` give.
fn places(dimension: usize, x: &[f64], y: &[f64]) -> Result<Vec<[f64; 2]>, Failure> {
    if dimension < 2 {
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
    let place = |index: usize| [x, y].map(|values| values[index % values.len()]);
    Ok((0..x.len().max(y.len())).map(place).collect())
}
