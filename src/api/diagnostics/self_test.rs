//! The report of the self-test.

use boltzmix_backend::Device;
use boltzmix_backend::notes::note;
use boltzmix_core::text::Table;
use serde::Serialize;
use serde_json::json;

use super::{Report, version};
use crate::checks::selftest::{self, Finding};
use crate::embedded::SHADERS;

#[derive(Serialize)]
struct Check {
    adapter: String,
    backend: String,
    driver: String,
    #[serde(flatten)]
    finding: Finding,
    passed: bool,
}

/// Compares every kernel of an adapter, or else of each one, with the CPU's in f64. A `quick` test
/// takes each kernel at one size only.
///
/// The report fails if there is no adapter, or if any is wrong or cannot run.
pub fn self_test(adapter: Option<&crate::Device>, quick: bool) -> Report {
    let devices = match adapter {
        Some(device) => vec![Ok(device.0.clone())],
        None => Device::adapters()
            .iter()
            .map(|adapter| Device::open(adapter, SHADERS))
            .collect(),
    };
    let (mut checks, mut failures) = (Vec::new(), Vec::new());
    for device in devices {
        let tested = device
            .map_err(|error| error.to_string())
            .and_then(|device| check(&device, quick));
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

    let passed = failures.is_empty();
    let json = json!({"version": env!("CARGO_PKG_VERSION"), "passed": passed, "failures": failures, "checks": checks});
    let text = match checks.is_empty() {
        true => String::new(),
        false => report(&checks),
    };
    Report::new(text, json).failing_unless(passed, &failures.join("; "))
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
        driver: boltzmix_backend::device::driver(info),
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
