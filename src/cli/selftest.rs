//! `boltzmix selftest`.

use serde::Serialize;

use super::console::{note, say};
use super::device::DeviceArgument;
use super::exit::{Exit, Failure, Outcome};
use super::table::Table;
use crate::backend::Device;
use crate::checks::selftest::{self, Finding};

/// Check every kernel on every adapter against the f64 CPU result
#[derive(clap::Args)]
#[command(after_help = "Without --device, every adapter is checked.")]
pub struct Arguments {
    #[command(flatten)]
    device: DeviceArgument,
    /// Check each kernel at one size only, as the first run on an adapter does
    #[arg(long)]
    quick: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Check {
    adapter: String,
    backend: String,
    driver: String,
    #[serde(flatten)]
    finding: Finding,
    passed: bool,
}

/// Fails if there is no adapter, or if any is wrong or cannot run.
pub fn execute(arguments: Arguments) -> Outcome {
    let devices = match &arguments.device.name {
        Some(name) => vec![Ok(Device::select(name)?)],
        None => Device::adapters().iter().map(Device::open).collect(),
    };
    let (mut checks, mut failures) = (Vec::new(), Vec::new());
    for device in devices {
        let tested = device
            .map_err(|error| error.to_string())
            .and_then(|device| check(&device, arguments.quick));
        match tested {
            Ok(found) => checks.extend(found),
            Err(failure) => failures.push(failure),
        }
    }
    let wrong = checks.iter().filter(|check| !check.passed).count();
    failures.extend((wrong > 0).then(|| format!("{wrong} of {} checks failed", checks.len())));
    if checks.is_empty() && failures.is_empty() {
        failures.push("there is no GPU adapter to check".into());
    }

    if arguments.json {
        say(format!(
            "{:#}",
            serde_json::json!({"version": env!("CARGO_PKG_VERSION"), "passed": failures.is_empty(), "failures": failures, "checks": checks})
        ));
    } else if !checks.is_empty() {
        say(report(&checks));
    }
    if failures.is_empty() {
        Ok(Exit::Done)
    } else {
        Err(Failure::new(Exit::Failed, failures.join("; ")))
    }
}

fn check(device: &Device, quick: bool) -> Result<Vec<Check>, String> {
    let Some(info) = device.info() else {
        return Err("the CPU backend is the reference, so there is nothing to check it against; name a GPU adapter".into());
    };
    note(format!("checking {}", device.name()));
    let findings = if quick {
        selftest::quick(device)
    } else {
        selftest::full(device)
    };
    let check = |finding: Finding| Check {
        adapter: info.name.clone(),
        backend: format!("{:?}", info.backend),
        driver: crate::backend::device::driver(info),
        passed: finding.passes(),
        finding,
    };
    Ok(findings
        .map_err(|error| format!("{}: {error}", device.name()))?
        .into_iter()
        .map(check)
        .collect())
}

fn report(checks: &[Check]) -> String {
    let mut table = Table::new([
        "adapter", "backend", "driver", "kernel", "size", "error", "bound", "result",
    ]);
    let mut reasons: Vec<String> = Vec::new();
    for Check {
        adapter,
        backend,
        driver,
        finding,
        passed,
    } in checks
    {
        let (error, bound) = (
            format!("{:.1e}", finding.error),
            format!("{:.0e}", finding.bound.bound),
        );
        table.row([
            adapter.as_str(),
            backend,
            driver,
            finding.kernel,
            &finding.size,
            &error,
            &bound,
            if *passed { "ok" } else { "FAILED" },
        ]);
        let reason = format!("  {bound}  {}", finding.bound.reason);
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    let version = version();
    format!(
        "{version}\n\n{table}\n\nErrors are relative to the largest value. The bounds:\n{}",
        reasons.join("\n")
    )
}

/// The program's version, and the system that it was built for.
pub fn version() -> String {
    format!(
        "boltzmix {} on {} {}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::OS,
        std::env::consts::ARCH
    )
}
