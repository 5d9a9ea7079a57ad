//! Reports of the solver's speed.

use boltzmix_backend::KernelCost;
use boltzmix_backend::gpu::probes;
use boltzmix_core::text::Table;
use boltzmix_core::text::with_unit;
use serde::Serialize;
use serde_json::json;

use super::{Benchmark, Report};
use crate::checks::benchmark::Timing;
use crate::checks::run_timing::RunTiming;
use crate::checks::sweep_timing::SweepTiming;
use crate::output::wording::bytes;
use crate::{Case, Device, Error};

#[derive(Serialize)]
struct Measurement<'a> {
    device: String,
    threads: usize,
    #[serde(flatten)]
    benchmark: &'a Benchmark,
    #[serde(flatten)]
    timing: Timing,
    copy_bandwidth: Option<f64>,
}

impl Benchmark {
    /// Times the operator on a device, and breaks the time down by kernel.
    pub fn run(&self, device: &Device) -> Result<Report, Error> {
        let measurement = Measurement {
            device: device.name(),
            threads: rayon::current_num_threads(),
            benchmark: self,
            timing: self.measure(&device.0)?,
            copy_bandwidth: copy_bandwidth(device)?,
        };
        Ok(Report::new(tables(&measurement), json!(measurement)))
    }
}

/// Times the second sweep or time step of a case, and the host's part in it.
pub fn time_sweep(case: &Case, device: &Device) -> Result<Report, Error> {
    let timing = SweepTiming::measure(&case.0, &device.0)?;
    let text = match timing.kernels.is_empty() {
        true => timing.to_string(),
        false => format!("{timing}\n\n{}", kernel_table(&timing.kernels, None)),
    };
    Ok(Report::new(text, json!(timing)))
}

/// Times a whole run on a GPU beside the CPU's, and gives each kernel's share of the GPU's copy bandwidth.
pub fn time_run(case: &Case, device: &Device) -> Result<Report, Error> {
    let (timing, copy_bandwidth) = (
        RunTiming::measure(&case.0, &device.0)?,
        copy_bandwidth(device)?,
    );
    let threads = rayon::current_num_threads();
    let RunTiming {
        seconds,
        host_seconds,
        cpu_seconds,
        difference,
        ..
    } = timing;
    let mut totals = Table::default();
    totals.row(["device", &device.name()]);
    add_bandwidth(&mut totals, copy_bandwidth);
    totals.row([
        "run on it",
        &format!("{seconds:.3} s, of which {host_seconds:.3} s on the host"),
    ]);
    totals.row([
        "run on the CPU",
        &format!("{cpu_seconds:.3} s with {threads} threads"),
    ]);
    totals.row([
        "speed over the CPU's",
        &format!("{:.2}", cpu_seconds / seconds),
    ]);
    if let Some(difference) = difference {
        totals.row(["loads differ by", &format!("{difference:.1e}")]);
    }
    let text = format!(
        "{totals}\n\n{}",
        kernel_table(&timing.kernels, copy_bandwidth)
    );
    let mut json = json!(timing);
    json["device"] = json!(device.name());
    json["threads"] = json!(threads);
    json["copy_bandwidth"] = json!(copy_bandwidth);
    Ok(Report::new(text, json))
}

fn tables(
    Measurement {
        device,
        timing,
        copy_bandwidth,
        ..
    }: &Measurement,
) -> String {
    let mut totals = Table::default();
    totals.row(["device", device]);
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
    add_bandwidth(&mut totals, *copy_bandwidth);
    format!(
        "{totals}\n\n{}",
        kernel_table(&timing.kernels, *copy_bandwidth)
    )
}

/// The bytes that a GPU reads and writes in a second of plain copying.
fn copy_bandwidth(device: &Device) -> Result<Option<f64>, Error> {
    Ok((device.0.gpu.as_ref())
        .map(probes::copy_bandwidth)
        .transpose()?)
}

fn kernel_table(costs: &[KernelCost], copy_bandwidth: Option<f64>) -> Table {
    let all: f64 = costs.iter().filter_map(|cost| cost.seconds).sum();
    let header = [
        "kernel",
        "calls",
        "MB moved",
        "ms",
        "% of time",
        "% of copy bandwidth",
    ];
    let timed = costs.iter().any(|cost| cost.seconds.is_some());
    let columns = if timed {
        5 + usize::from(copy_bandwidth.is_some())
    } else {
        3
    };
    let mut table = Table::new(&header[..columns]);
    for cost in costs {
        let (seconds, bytes) = (cost.seconds.unwrap_or(0.0), cost.bytes as f64);
        // A dispatch can be shorter than a tick of the clock.
        let rate = copy_bandwidth
            .filter(|_| seconds > 0.0)
            .map_or(0.0, |copied| bytes / seconds / copied);
        let figures = [
            bytes / 1e6,
            1e3 * seconds,
            100.0 * seconds / all,
            100.0 * rate,
        ];
        let cells = [cost.kernel.into(), cost.calls.to_string()].into_iter();
        table.row(
            cells
                .chain(figures.map(|figure| format!("{figure:.1}")))
                .take(columns),
        );
    }
    table
}

fn add_bandwidth(table: &mut Table, copy_bandwidth: Option<f64>) {
    if let Some(rate) = copy_bandwidth {
        table.row(["copy bandwidth", &format!("{:.1} GB/s", rate / 1e9)]);
    }
}
