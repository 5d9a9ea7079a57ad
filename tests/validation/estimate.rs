//! The error estimate, against runs that are refined in every respect.

use boltzmix::diagnostics::{self, random_case};
use boltzmix::{Case, Device};

use crate::table::Table;

/// No rule of the estimate was tuned on it.
const SEED: u64 = 20_270_102;
const CASES: usize = 150;
/// With its refined twin, each of these takes a core over 45 s.
const SLOWEST: [usize; 10] = [0, 11, 13, 14, 18, 21, 41, 86, 96, 144];

pub fn campaign(device: &Device) -> Table {
    let cases = (0..CASES).filter(|index| !SLOWEST.contains(index));
    let cases = cases.map(|index| {
        let case = Case::from_ron(&random_case(SEED, index)).unwrap();
        (format!("case {index}"), case)
    });
    let report = diagnostics::campaign(cases, device).unwrap();
    let (tally, trials) = (&report.json()["tally"], &report.json()["trials"]);
    let mut table = Table::new("of the campaign | ");
    for (label, field) in [
        ("cases", "cases"),
        ("missed 1 % with no warning", "silent_misses"),
        ("warned", "warned"),
        ("estimate below a third of the error", "understated"),
        ("estimate above ten times the error", "overstated"),
    ] {
        table.row(format!("{label} | {}", tally[field]));
    }
    let errors = trials.as_array().unwrap().iter();
    let mut errors = Vec::from_iter(errors.filter_map(|trial| trial["error"].as_f64()));
    errors.sort_by(f64::total_cmp);
    for (label, value) in [
        ("median error, %", 100.0 * errors[errors.len() / 2]),
        ("largest error, %", 100.0 * errors[errors.len() - 1]),
        (
            "median of estimate over error",
            tally["median_ratio"].as_f64().unwrap(),
        ),
    ] {
        table.row(format!("{label} | {value:.2}"));
    }
    assert_eq!(report.failure(), None);
    table
}
