//! Reports of the solver's speed.

use serde::Serialize;
use serde_json::json;

use super::{Benchmark, Report};
use crate::checks::benchmark::Timing;
use crate::checks::sweep_timing::SweepTiming;
use crate::output::text_table::Table;
use crate::output::wording::{bytes, with_unit};
use crate::{Case, Device, Error};

#[derive(Serialize)]
struct Measurement<'a> {
    device: String,
    threads: usize,
    #[serde(flatten)]
    benchmark: &'a Benchmark,
    #[serde(flatten)]
    timing: Timing,
}

impl Benchmark {
    /// Times the operator on a device, and breaks the time down by kernel.
    pub fn run(&self, device: &Device) -> Result<Report, Error> {
        let measurement = Measurement {
            device: device.name(),
            threads: rayon::current_num_threads(),
            benchmark: self,
            timing: self.measure(device)?,
        };
        Ok(Report::new(tables(&measurement), json!(measurement)))
    }
}

/// Times the second sweep or time step of a case, and the host's part in it.
pub fn time_sweep(case: &Case, device: &Device) -> Result<Report, Error> {
    let timing = SweepTiming::measure(case, device)?;
    Ok(Report::new(&timing, json!(timing)))
}

fn tables(Measurement { device, timing, .. }: &Measurement) -> String {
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
    format!("{totals}\n\n{kernels}")
}
