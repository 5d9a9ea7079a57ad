//! `boltzmix slice`.

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Outcome};
use crate::build::Plane;
use crate::{Coordinate, Error, Slices, parse_quantity};

const EXAMPLES: &str = "\
Examples:
  boltzmix slice results/c-01 --species Kr --x 2.5e-4 --log
  boltzmix slice results/oc-01 --snapshot 2 --plane x-vx
  boltzmix slice results/cavity --x 2.5e-4,5e-4 --y 1e-3
  boltzmix slice results/c-01 --side-by-side --shared-scale --thermal --size 2400
  boltzmix slice results/c-01 --cut vy=0,200";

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
    #[arg(long, default_value = "vx-vy")]
    plane: Plane,
    /// Show f on a logarithmic scale
    #[arg(long)]
    log: bool,
    /// The ends of the scale of f, in the units of the picture [default: up to its peak]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    range: Option<[f64; 2]>,
    /// The scale of the departure from equilibrium runs from −MOST to MOST
    #[arg(long, value_name = "MOST", allow_hyphen_values = true)]
    departure_range: Option<f64>,
    /// Give all places of a species the same scales
    #[arg(long)]
    shared_scale: bool,
    /// Put all places of a species into one picture
    #[arg(long)]
    side_by_side: bool,
    /// Velocities in units of c₀ = √(2kT₀/m), and f in n₀/c₀³
    #[arg(long)]
    thermal: bool,
    /// T₀ of those units [default: the initial temperature]
    #[arg(
        long,
        value_name = "T",
        allow_hyphen_values = true,
        value_parser = |text: &str| parse_quantity(text, "K"),
        requires = "thermal"
    )]
    temperature: Option<f64>,
    /// The picture's size in pixels; text and lines grow with it
    #[arg(long, value_name = "WIDTH[xHEIGHT]", value_parser = size)]
    size: Option<(u32, Option<u32>)>,
    /// Draw curves and write a CSV file: f on the lines where a coordinate of the plane has these
    /// values, as in vy=0,200. With no values, the line passes through the mean velocity
    #[arg(long, value_name = "NAME[=V1,V2,…]", value_parser = cut)]
    cut: Option<Cut>,
}

/// `--cut`.
#[derive(Clone)]
struct Cut {
    held: Coordinate,
    values: Vec<f64>,
    /// Whether a velocity was given with a unit.
    has_speed_unit: bool,
}

/// Writes the pictures and tables, and prints their paths.
pub fn execute(arguments: Arguments) -> Outcome {
    if arguments.thermal && arguments.cut.as_ref().is_some_and(|cut| cut.has_speed_unit) {
        let cause = "with --thermal, --cut takes velocities as multiples of c₀, with no unit";
        return Err(Error::Invalid(cause.into()).into());
    }
    let slices = arguments.slices();
    slices.check()?;
    let (state, species) = arguments.saved.open()?;
    let slices = slices.at(state.places(&arguments.x, &arguments.y)?);
    for path in state.draw(&species, &slices)? {
        say(path.display());
    }
    Ok(Exit::Done)
}

impl Arguments {
    /// All but the places.
    fn slices(&self) -> Slices {
        let plain = Slices::default()
            .plane(self.plane)
            .logarithmic(self.log)
            .shared_scale(self.shared_scale)
            .side_by_side(self.side_by_side);
        let mut slices = match self.thermal {
            true => plain.thermal(self.temperature),
            false => plain,
        };
        if let Some(Cut { held, values, .. }) = self.cut.clone() {
            slices = slices.cut(held, values);
        }
        if let Some((width, height)) = self.size {
            slices = slices.size(width, height);
        }
        if let Some(most) = self.departure_range {
            slices = slices.departure_range(most);
        }
        match self.range {
            Some([low, high]) => slices.range(low, high),
            None => slices,
        }
    }
}

fn metres(text: &str) -> Result<f64, Error> {
    parse_quantity(text, "m")
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    let ends =
        |(low, high): (&str, &str)| Some([low.trim().parse().ok()?, high.trim().parse().ok()?]);
    (text.split_once(',').and_then(ends)).ok_or("a range is two numbers, as in 0,2e9")
}

fn size(text: &str) -> Result<(u32, Option<u32>), &'static str> {
    let sides: Result<Vec<u32>, _> = text.split(['x', 'X', '×']).map(str::parse).collect();
    match sides.as_deref() {
        Ok(&[width]) => Ok((width, None)),
        Ok(&[width, height]) => Ok((width, Some(height))),
        _ => Err("a size is whole pixels, as in 2400 or 2400x1200"),
    }
}

fn cut(text: &str) -> Result<Cut, Error> {
    let (name, list) =
        (text.split_once('=')).map_or((text, None), |(name, list)| (name, Some(list)));
    let (held, words): (Coordinate, _) =
        (name.parse()?, list.iter().flat_map(|list| list.split(',')));
    let values = words.clone().map(|word| parse_quantity(word, held.unit()));
    Ok(Cut {
        held,
        values: values.collect::<Result<_, _>>()?,
        has_speed_unit: held != Coordinate::X
            && words
                .clone()
                .any(|word| word.trim().parse::<f64>().is_err()),
    })
}
