//! An error estimate from refining each discretisation in turn.

use serde::Serialize;

use crate::flow::Flow;
use crate::math::{largest, span};
use crate::problem::Setting;

/// A refinement removes most of its setting's error, not all of it.
const REMAINDER: f64 = 1.25;

/// What the refinements say of one wall flux or profile.
#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    /// Its header in the result files.
    pub name: String,
    /// The flux; for a profile, its range.
    pub value: f64,
    /// The estimated error, in the same unit; for a profile, the largest over x.
    pub error: f64,
    /// The setting whose refinement changed it most.
    pub limited_by: Option<Setting>,
    /// The largest change under each refinement.
    pub changes: Vec<(Setting, f64)>,
}

impl Estimate {
    /// From a quantity's values in the first run and in each refined one.
    fn new(name: &str, value: f64, base: &[f64], refined: &[(Setting, Vec<f64>)]) -> Self {
        let change = |values: &[f64], index: usize| values[index] - base[index];
        let worst = |values: &[f64]| {
            (0..base.len())
                .map(|index| change(values, index))
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))
                .unwrap_or(0.0)
        };
        let changes: Vec<(Setting, f64)> = refined
            .iter()
            .map(|(setting, values)| (*setting, worst(values)))
            .collect();
        let limiting = changes
            .iter()
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        // The errors add with their signs, but a cancellation among them is not to be relied on.
        let together = largest((0..base.len()).map(|index| {
            refined
                .iter()
                .map(|(_, values)| change(values, index))
                .sum::<f64>()
                .abs()
        }));
        let error = REMAINDER * together.max(0.5 * limiting.map_or(0.0, |change| change.1.abs()));
        Self {
            name: name.into(),
            value,
            error,
            limited_by: limiting.map(|change| change.0),
            changes,
        }
    }
}

/// The estimates for quantities that are one number, given `columns` that name them for a flow.
pub fn of_fluxes(
    base: &Flow,
    refined: &[(Setting, Vec<Flow>)],
    columns: impl Fn(&Flow) -> Vec<(String, f64)>,
) -> Vec<Estimate> {
    let others: Vec<(Setting, Vec<(String, f64)>)> = refined
        .iter()
        .filter_map(|(setting, flows)| Some((*setting, columns(flows.last()?))))
        .collect();
    let estimate = |(index, (name, value)): (usize, (String, f64))| {
        let values: Vec<(Setting, Vec<f64>)> = others
            .iter()
            .map(|(setting, columns)| (*setting, vec![columns[index].1]))
            .collect();
        Estimate::new(&name, value, &[value], &values)
    };
    columns(base)
        .into_iter()
        .enumerate()
        .map(estimate)
        .collect()
}

/// The estimates for every profile, over all snapshots, at `samples` places.
pub fn of_profiles(
    base: &[Flow],
    refined: &[(Setting, Vec<Flow>)],
    samples: usize,
) -> Vec<Estimate> {
    let joined = |flows: &[Flow]| {
        let tables = flows
            .iter()
            .map(|flow| flow.profiles(&flow.places(samples)).columns);
        let join = |mut all: Vec<crate::flow::Column>, next: Vec<crate::flow::Column>| {
            all.iter_mut()
                .zip(next)
                .for_each(|(column, next)| column.values.extend(next.values));
            all
        };
        tables.reduce(join).unwrap_or_default()
    };
    let others: Vec<_> = refined
        .iter()
        .map(|(setting, flows)| (*setting, joined(flows)))
        .collect();
    let estimate = |(index, column): (usize, crate::flow::Column)| {
        let values: Vec<(Setting, Vec<f64>)> = others
            .iter()
            .map(|(setting, columns)| (*setting, columns[index].values.clone()))
            .collect();
        let (low, high) = span(column.values.iter().copied());
        Estimate::new(&column.name, high - low, &column.values, &values)
    };
    joined(base)
        .into_iter()
        .enumerate()
        .skip(1)
        .map(estimate)
        .collect()
}
