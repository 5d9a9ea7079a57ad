//! `boltzmix bug-report`.

use super::console::{note, say};
use super::device::DeviceArgument;
use super::exit::{Exit, Outcome};
use crate::backend::device::{driver, is_hardware};
use crate::backend::{Device, Precision};
use crate::checks::benchmark::Workload;
use crate::checks::selftest::{self, Finding};
use crate::error::Error;
use crate::output::wording::with_unit;

/// Print a short report to paste into a bug tracker: each GPU, its self-test and its speed
#[derive(clap::Args)]
#[command(after_help = "Without --device, software drivers are only listed.")]
pub struct Arguments {
    #[command(flatten)]
    device: DeviceArgument,
    /// Points along each axis in the benchmark
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = super::bench::one_of(&crate::limits::POINTS))]
    points: usize,
}

/// Reports whatever fails as well, and so succeeds.
pub fn execute(arguments: Arguments) -> Outcome {
    let workload = Workload {
        points: arguments.points,
        radial: 8,
        sphere: 12,
        species: 2,
        model: "vss".into(),
        shared_box: false,
        elements: 2,
        precision: Precision::Single,
    };
    let mut lines = vec![
        super::selftest::version(),
        format!(
            "benchmark: bench --points {} --radial 8 --species 2 --model vss",
            workload.points
        ),
        format!("\ncpu, {} threads", rayon::current_num_threads()),
        item("benchmark", speed(&workload, &Device::cpu())),
    ];
    let wanted = arguments
        .device
        .name
        .as_deref()
        .map(Device::select)
        .transpose()?;
    for adapter in Device::adapters() {
        let info = adapter.get_info();
        let name = crate::backend::device::describe(&info);
        lines.push(format!(
            "\n{name}: {:?}, {:04x}:{:04x}, {}",
            info.device_type,
            info.vendor,
            info.device,
            driver(&info)
        ));
        let device = match &wanted {
            Some(device) if device.name() == name => Ok(device.clone()),
            None if is_hardware(&info) => Device::open(&adapter),
            _ => continue,
        };
        note(format!("checking {name}"));
        match device {
            Ok(device) => lines.extend([
                item(
                    "self-test",
                    selftest::quick(&device).map(|findings| verdict(&findings)),
                ),
                item("benchmark", speed(&workload, &device)),
            ]),
            Err(error) => lines.push(format!("  {error}")),
        }
    }
    say(format!("```\n{}\n```", lines.join("\n")));
    Ok(Exit::Done)
}

fn item(label: &str, text: Result<String, Error>) -> String {
    format!(
        "  {label}: {}",
        text.unwrap_or_else(|error| format!("FAILED: {error}"))
    )
}

fn verdict(findings: &[Finding]) -> String {
    let wrong = findings.iter().filter(|finding| !finding.passes());
    let wrong: Vec<String> = wrong
        .map(|own| {
            format!(
                "\n    FAILED {} ({}): {:.1e}",
                own.kernel, own.size, own.error
            )
        })
        .collect();
    format!(
        "{} of {} checks passed{}",
        findings.len() - wrong.len(),
        findings.len(),
        wrong.concat()
    )
}

/// The time of a node and of the set-up, and the three slowest kernels.
fn speed(workload: &Workload, device: &Device) -> Result<String, Error> {
    let timing = workload.measure(device)?;
    let mut kernels: Vec<(f64, &str)> = (timing.kernels.iter())
        .filter_map(|cost| Some((cost.seconds?, cost.kernel)))
        .collect();
    kernels.sort_by(|a, b| b.0.total_cmp(&a.0));
    let all: f64 = kernels.iter().map(|kernel| kernel.0).sum();
    let shares: String = (kernels.iter().take(3))
        .map(|(seconds, name)| format!(", {name} {:.0} %", 100.0 * seconds / all))
        .collect();
    let [node, setup] = [timing.seconds_per_node, timing.setup_seconds.max(0.0)]
        .map(|seconds| with_unit(seconds, "s"));
    Ok(format!("{node} a node, {setup} to set up{shares}"))
}
