//! `boltzmix bench`.

use serde::Serialize;

use super::console::say;
use super::device::DeviceArgument;
use super::exit::{Exit, Outcome};
use super::table::Table;
use crate::backend::Precision;
use crate::checks::benchmark::{GASES, Timing, Workload};
use crate::checks::sweep_timing::SweepTiming;
use crate::limits::{MAX_ELEMENTS, MAX_RADIAL, POINTS, SPHERE};
use crate::output::wording::{bytes, with_unit};
use crate::{Case, Error};

/// Time the collision operator, and break the time down by kernel
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boltzmix bench\n  boltzmix bench --points 24 --species 2 --model vss --device gpu --json"
)]
pub struct Arguments {
    /// Velocity points along each axis
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = one_of(&POINTS))]
    points: usize,
    /// Points in the relative speed
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = up_to(MAX_RADIAL))]
    radial: usize,
    /// Points on the sphere
    #[arg(long, value_name = "M", default_value_t = 12, value_parser = one_of(&SPHERE))]
    sphere: usize,
    /// The first so many of Ar, Kr, Ne, Xe and He
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = up_to(GASES.len()))]
    species: usize,
    /// The collision kernel
    #[arg(long, default_value = "vhs", value_parser = ["vhs", "vss"], ignore_case = true)]
    model: String,
    /// Give all species one velocity box, as the paper does
    #[arg(long)]
    shared_box: bool,
    /// Elements of four nodes in the batch
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = up_to(MAX_ELEMENTS))]
    elements: usize,
    /// On the CPU, compute in f64, as runs of a tight accuracy do; others take f32
    #[arg(long)]
    double: bool,
    /// Time the second sweep or step of this case instead, and the host's part in it
    #[arg(long, value_name = "CASE")]
    sweep: Option<String>,
    #[command(flatten)]
    device: DeviceArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    device: String,
    threads: usize,
    #[serde(flatten)]
    workload: Workload,
    #[serde(flatten)]
    timing: Timing,
}

/// Measures and prints.
pub fn execute(arguments: Arguments) -> Outcome {
    let Arguments { device, json, .. } = &arguments;
    let device = device.open(None)?;
    if let Some(case) = &arguments.sweep {
        let timing = SweepTiming::measure(&Case::load(case, &[]).map_err(Error::from)?, &device)?;
        say(match json {
            true => format!("{:#}", serde_json::json!(timing)),
            false => timing.to_string(),
        });
        return Ok(Exit::Done);
    }
    let workload = Workload {
        points: arguments.points,
        radial: arguments.radial,
        sphere: arguments.sphere,
        species: arguments.species,
        model: arguments.model.clone(),
        shared_box: arguments.shared_box,
        elements: arguments.elements,
        precision: if arguments.double && !device.is_gpu() {
            Precision::Double
        } else {
            Precision::Single
        },
    };
    let timing = workload.measure(&device)?;
    let report = Report {
        device: device.name(),
        threads: rayon::current_num_threads(),
        workload,
        timing,
    };
    if *json {
        say(format!("{:#}", serde_json::json!(report)));
        return Ok(Exit::Done);
    }

    let Report { device, timing, .. } = report;
    let mut totals = Table::default();
    totals.row(["device", &device]);
    totals.row(["time per node", &with_unit(timing.seconds_per_node, "s")]);
    totals.row([
        "batch",
        &format!(
            "{} nodes of {} products",
            timing.nodes, timing.products_per_node
        ),
    ]);
    totals.row([
        "traffic per product",
        &bytes(timing.bytes_per_product as usize),
    ]);
    totals.row(["set-up", &with_unit(timing.setup_seconds.max(0.0), "s")]);
    totals.row([
        "peak memory",
        &timing
            .peak_memory_bytes
            .map_or("unknown".into(), |peak| bytes(peak as usize)),
    ]);
    let all: f64 = timing.kernels.iter().filter_map(|cost| cost.seconds).sum();
    let mut kernels = Table::new(["kernel", "calls", "MB moved", "ms", "% of time"]);
    for cost in &timing.kernels {
        let [time, share] = [1e3, 100.0 / all].map(|factor| {
            cost.seconds
                .map_or(String::new(), |seconds| format!("{:.1}", factor * seconds))
        });
        kernels.row([
            cost.kernel.into(),
            cost.calls.to_string(),
            format!("{:.1}", cost.bytes as f64 / 1e6),
            time,
            share,
        ]);
    }
    say(format!("{totals}\n\n{kernels}"));
    Ok(Exit::Done)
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
