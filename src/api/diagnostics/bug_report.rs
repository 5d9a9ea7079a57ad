//! What the maintainers need to know of a machine.

use boltzmix_backend::Device;
use boltzmix_backend::device::{describe, driver, is_hardware};
use boltzmix_backend::notes::note;
use boltzmix_core::text::with_unit;
use boltzmix_solver::Error;

use super::{Benchmark, version};
use crate::checks::selftest::{self, Finding};
use crate::embedded::SHADERS;

/// A few lines to paste into a bug tracker: each adapter, its self-test, and its speed on a grid of
/// so many `points` along each axis. Whatever fails is reported too.
///
/// It tries the adapter `wanted`, or else each one that is no software driver.
pub fn bug_report(wanted: Option<&crate::Device>, points: usize) -> String {
    let benchmark = Benchmark {
        points,
        radial: 8,
        species: 2,
        model: "vss".into(),
        ..Benchmark::default()
    };
    let mut lines = vec![
        version(),
        format!("benchmark: bench --points {points} --radial 8 --species 2 --model vss"),
        format!("\ncpu, {} threads", rayon::current_num_threads()),
        item("benchmark", speed(&benchmark, &Device::cpu())),
    ];
    for adapter in Device::adapters() {
        let info = adapter.get_info();
        let name = describe(&info);
        lines.push(format!(
            "\n{name}: {:?}, {:04x}:{:04x}, {}",
            info.device_type,
            info.vendor,
            info.device,
            driver(&info)
        ));
        let device = match wanted {
            Some(device) if device.name() == name => Ok(device.0.clone()),
            None if is_hardware(&info) => Device::open(&adapter, SHADERS),
            _ => continue,
        };
        note(format!("checking {name}"));
        match device {
            Ok(device) => lines.extend([
                item(
                    "self-test",
                    selftest::quick(&device).map(|findings| verdict(&findings)),
                ),
                item("benchmark", speed(&benchmark, &device)),
            ]),
            Err(error) => lines.push(format!("  {error}")),
        }
    }
    format!("```\n{}\n```", lines.join("\n"))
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
fn speed(benchmark: &Benchmark, device: &Device) -> Result<String, Error> {
    let timing = benchmark.measure(device)?;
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
