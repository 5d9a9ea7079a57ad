//! `boltzmix bench`.

use super::device::DeviceArgument;
use super::exit::Outcome;
use super::report;
use crate::diagnostics::{Benchmark, time_run, time_sweep};
use crate::{Case, Ranks};

/// Time the collision operator or a whole run, and break the time down by kernel
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boltzmix bench --run cavity\n  boltzmix bench\n  boltzmix bench --points 24 --species 2 --model vss --device gpu --json"
)]
pub struct Arguments {
    /// Velocity points along each axis
    #[arg(long, value_name = "N", default_value_t = Benchmark::default().points, value_parser = one_of(Benchmark::POINTS))]
    points: usize,
    /// Points in the relative speed
    #[arg(long, value_name = "N", default_value_t = Benchmark::default().radial, value_parser = up_to(Benchmark::MAX_RADIAL))]
    radial: usize,
    /// Points on the sphere
    #[arg(long, value_name = "M", default_value_t = Benchmark::default().sphere, value_parser = one_of(Benchmark::SPHERE))]
    sphere: usize,
    /// The first so many of Ar, Kr, Ne, Xe and He
    #[arg(long, value_name = "S", default_value_t = Benchmark::default().species, value_parser = up_to(Benchmark::MAX_SPECIES))]
    species: usize,
    /// The collision kernel
    #[arg(long, default_value_t = Benchmark::default().model, value_parser = ["vhs", "vss"], ignore_case = true)]
    model: String,
    /// Give all species one velocity box, as the paper does
    #[arg(long)]
    shared_box: bool,
    /// Elements of four nodes in the batch
    #[arg(long, value_name = "N", default_value_t = Benchmark::default().elements, value_parser = up_to(Benchmark::MAX_ELEMENTS))]
    elements: usize,
    /// On the CPU, compute in f64, as runs of a tight accuracy do; others take f32
    #[arg(long)]
    double: bool,
    /// Time the second sweep or step of this case instead, and the host's part in it
    #[arg(long, value_name = "CASE")]
    pub sweep: Option<String>,
    /// Time a whole run of this case instead, on a GPU and on the CPU
    #[arg(long, value_name = "CASE", conflicts_with_all = ["sweep", "points", "radial", "sphere", "species", "model", "shared_box", "elements", "double"])]
    run: Option<String>,
    #[command(flatten)]
    device: DeviceArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Measures and prints.
#[allow(
    clippy::field_reassign_with_default,
    reason = "the type is non-exhaustive"
)]
pub fn execute(mut arguments: Arguments) -> Outcome {
    if let Some(case) = &arguments.run {
        let case = Case::load(case, &[])?;
        arguments.device.name.get_or_insert("gpu".into());
        let device = arguments.device.open(None)?;
        return report::print(&time_run(&case, &device)?, arguments.json);
    }
    let device = arguments.device.open(None)?;
    let mut benchmark = Benchmark::default();
    benchmark.points = arguments.points;
    benchmark.radial = arguments.radial;
    benchmark.sphere = arguments.sphere;
    benchmark.species = arguments.species;
    benchmark.model = arguments.model;
    benchmark.shared_box = arguments.shared_box;
    benchmark.elements = arguments.elements;
    benchmark.double = arguments.double;
    report::print(&benchmark.run(&device)?, arguments.json)
}

/// A parser for one of some sizes.
pub fn one_of(sizes: &'static [usize]) -> impl Fn(&str) -> Result<usize, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|size| sizes.contains(size))
            .ok_or(format!("expected one of {sizes:?}"))
    }
}

fn up_to(most: usize) -> impl Fn(&str) -> Result<usize, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|count| (1..=most).contains(count))
            .ok_or(format!("expected a whole number from 1 to {most}"))
    }
}

/// `bench --sweep`, which all ranks share.
pub fn execute_sweep(arguments: Arguments, ranks: &Ranks) -> Outcome {
    let case = Case::load(&arguments.sweep.unwrap_or_default(), &[])?;
    let device = arguments.device.open_for(None, None, ranks)?;
    report::print(
        &time_sweep(&case, &device.shared_by(ranks))?,
        arguments.json,
    )
}
