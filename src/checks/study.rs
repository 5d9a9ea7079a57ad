//! An error estimate from refining each discretisation in turn.

use boltzmix_core::math::{largest, span};
use boltzmix_solver::flow::{Flow, Table};
use boltzmix_solver::problem::Setting;
use serde::Serialize;

/// A refinement removes most of its setting's error, not all of it.
const REMAINDER: f64 = 1.25;

/// The order of a study, and whether each refinement is kept for the later ones.
///
/// The errors of the velocity grid and the radial rule feed on each other, so refining each from
/// the first run would count them several times. The others are independent, and costly to keep.
pub const ORDER: [(Setting, bool); 12] = [
    (Setting::TransportPoints, false),
    (Setting::Directions, false),
    (Setting::Elements, false),
    (Setting::Corners, false),
    (Setting::Step, false),
    (Setting::Collisions, false),
    (Setting::Sphere, false),
    (Setting::Radial, true),
    (Setting::Cutoff, true),
    (Setting::PointsX, true),
    (Setting::Points, true),
    (Setting::HalfWidth, true),
];

/// The snapshots before and after one refinement.
pub struct Step {
    /// What was refined.
    pub setting: Setting,
    /// Before, then after.
    pub flows: [Vec<Flow>; 2],
}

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
    /// The error over the value; `None` if that is no larger than its error, and so zero, most likely by symmetry.
    pub fn share(&self) -> Option<f64> {
        Some(self.error / self.value.abs()).filter(|&share| share < 1.0)
    }
}

/// Named quantities, each with one value or many.
pub type Quantities = Vec<(String, Vec<f64>)>;

/// The estimate for each quantity that `measure` takes from a run's snapshots.
pub fn estimate(
    base: &[Flow],
    steps: &[Step],
    measure: impl Fn(&[Flow]) -> Quantities,
) -> Vec<Estimate> {
    let measured: Vec<[Quantities; 2]> = steps
        .iter()
        .map(|step| step.flows.each_ref().map(|flows| measure(flows)))
        .collect();
    let of_quantity = |(index, (name, values)): (usize, (String, Vec<f64>))| {
        let change = |[before, after]: &[Quantities; 2], place: usize| {
            after[index].1[place] - before[index].1[place]
        };
        let worst = |pair| {
            (0..values.len())
                .map(|place| change(pair, place))
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))
                .unwrap_or(0.0)
        };
        let changes: Vec<(Setting, f64)> = steps
            .iter()
            .zip(&measured)
            .map(|(step, pair)| (step.setting, worst(pair)))
            .collect();
        let limiting = changes
            .iter()
            .copied()
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        // The changes add with their signs, but a cancellation among them is not to be relied on.
        let together = largest((0..values.len()).map(|place| {
            measured
                .iter()
                .map(|pair| change(pair, place))
                .sum::<f64>()
                .abs()
        }));
        let error = REMAINDER * together.max(0.3 * limiting.map_or(0.0, |change| change.1.abs()));
        let (low, high) = span(values.iter().copied());
        let value = if values.len() == 1 { low } else { high - low };
        Estimate {
            name,
            value,
            error,
            limited_by: limiting.map(|change| change.0),
            changes,
        }
    };
    measure(base)
        .into_iter()
        .enumerate()
        .map(of_quantity)
        .collect()
}

/// Every profile at `samples` places, with the snapshots one after another.
pub fn profiles(flows: &[Flow], samples: usize) -> Quantities {
    joined(
        flows
            .iter()
            .map(|flow| flow.profiles(&flow.places(samples))),
    )
}

/// The columns of like tables, one table after another, without the places.
pub fn joined(tables: impl Iterator<Item = Table>) -> Quantities {
    let mut joined = Quantities::new();
    for Table { mut columns, .. } in tables {
        columns.retain(|column| !["x", "y"].contains(&column.quantity));
        joined.resize_with(columns.len(), Default::default);
        for ((name, values), column) in joined.iter_mut().zip(columns) {
            *name = column.name;
            values.extend(column.values);
        }
    }
    joined
}
