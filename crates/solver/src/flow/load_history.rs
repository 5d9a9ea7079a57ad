//! The loads on the boundaries after each time step.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{BoundaryLoads, Column, Flow, Loads, Table, Traces, linear};
use crate::problem::{Ends, Problem};

/// The most values that are kept, since every checkpoint holds them: 16 MB.
const MAX_VALUES: usize = 1 << 21;

/// Those of one transient. If they outgrow [`MAX_VALUES`], every other step is dropped.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LoadHistory {
    /// The steps so far.
    steps: usize,
    /// How often the rows have been thinned out.
    halvings: u32,
    /// The time in seconds, and then by boundary the mixture's [`Loads`] and each species'.
    rows: Vec<Vec<f64>>,
}

impl LoadHistory {
    /// Takes the `loads` after the next step, at a `time` in seconds.
    pub(crate) fn add(&mut self, time: f64, loads: &[BoundaryLoads]) {
        self.add_within(MAX_VALUES, time, loads);
    }

    fn add_within(&mut self, most: usize, time: f64, loads: &[BoundaryLoads]) {
        self.steps += 1;
        if !self.steps.is_multiple_of(1 << self.halvings) {
            return;
        }
        let owners = (loads.iter()).flat_map(|on| [&on.mixture].into_iter().chain(&on.species));
        let values = owners.flat_map(|own| own.net.values());
        self.rows.push([time].into_iter().chain(values).collect());
        if self.rows.len() * self.rows[0].len() > most {
            self.rows = self.rows.drain(..).skip(1).step_by(2).collect();
            self.halvings += 1;
        }
    }

    /// The columns of `loads.csv`, with the names that any `flow` of its run has.
    pub fn table(&self, flow: &Flow) -> Table {
        let mut headings = vec![("t".to_string(), "t", None)];
        for BoundaryLoads { name, .. } in flow.loads() {
            for species in [None].into_iter().chain((0..flow.names.len()).map(Some)) {
                let suffix = species.map_or(String::new(), |s| format!("_{}", flow.names[s]));
                let heading = |load| (format!("{name}_{load}{suffix}"), load, species);
                headings.extend(Loads::NAMES.map(heading));
            }
        }
        let column = |(at, (name, quantity, species))| Column {
            values: self.rows.iter().map(|row: &Vec<f64>| row[at]).collect(),
            name,
            quantity,
            species,
        };
        Table {
            columns: headings.into_iter().enumerate().map(column).collect(),
        }
    }
}

impl BoundaryLoads {
    /// Those of a stored f, from its `outflow` alone and the `ends` at its time.
    pub(crate) fn of_outflow(problem: &Problem, outflow: &[f64], ends: &Ends) -> Vec<Self> {
        let (outflow, mut ends) = (linear::true_state(problem, outflow), Cow::Borrowed(ends));
        if problem.case.has_heated_wall() {
            problem.settle_walls(ends.to_mut(), &outflow);
        }
        let traces = Traces::of_outflow(problem, outflow.into(), ends);
        Flow::of_traces(&traces, Vec::new(), None).loads()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_history_keeps_evenly_spaced_steps() {
        for most in [6, 7] {
            let mut history = LoadHistory::default();
            (1..=40).for_each(|step| history.add_within(most, step as f64, &[]));
            assert_eq!(history.rows.concat(), [8.0, 16.0, 24.0, 32.0, 40.0]);
        }
    }
}
