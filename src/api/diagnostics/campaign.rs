//! The report of a campaign that checks the error estimate.

use boltzmix_backend::notes::note;
use boltzmix_core::text::Table;
use boltzmix_solver::trust::percent;
use serde_json::json;

use super::Report;
use crate::checks::campaign::{Tally, Trial};
use crate::checks::random_cases;
use crate::{Case, Device, Error};

/// The text of one case in a seed's sequence of random ones. Another version may give another.
pub fn random_case(seed: u64, index: usize) -> String {
    random_cases::text(seed, index)
}

/// The same in its sequence of steady plane regions.
pub fn random_region(seed: u64, index: usize) -> String {
    random_cases::region(seed, index)
}

/// Holds the error estimate of each named case to its difference from a run that is refined in
/// every respect. The report fails if a run misses its accuracy with no warning, or if over 5 %
/// warn or are badly estimated.
pub fn campaign(
    cases: impl IntoIterator<Item = (String, Case)>,
    device: &Device,
) -> Result<Report, Error> {
    let run = |(name, case): (String, Case)| {
        let trial = Trial::run(name, &case.0, &device.0)?;
        let [estimate, error] =
            [trial.estimate, trial.error].map(|share| share.map_or("none".into(), percent));
        let warnings: String = trial
            .warnings
            .iter()
            .map(|warning| format!("; {warning}"))
            .collect();
        note(format!(
            "{}: estimate {estimate}, error {error}, {:.1} s{warnings}",
            trial.name, trial.seconds
        ));
        Ok(trial)
    };
    let trials: Vec<Trial> = cases.into_iter().map(run).collect::<Result<_, Error>>()?;
    let tally = Tally::of(&trials);
    let report = Report::new(table(&tally), json!({"tally": tally, "trials": trials}));
    Ok(report.failing_unless(tally.passes(), "the estimate does not hold"))
}

fn table(tally: &Tally) -> Table {
    let mut table = Table::default();
    for (name, count) in [
        ("cases", tally.cases),
        ("missed the accuracy with no warning", tally.silent_misses),
        ("no warning, and no refined run", tally.unjudged),
        ("warned", tally.warned),
        ("estimate below a third of the error", tally.understated),
        ("estimate above ten times the error", tally.overstated),
    ] {
        table.row([name, &count.to_string()]);
    }
    let ratio = tally
        .median_ratio
        .map_or("none".into(), |ratio| format!("{ratio:.2}"));
    table.row(["median estimate over error", &ratio]);
    table.row([
        "largest error with no warning",
        &percent(tally.largest_silent_error),
    ]);
    table
}
