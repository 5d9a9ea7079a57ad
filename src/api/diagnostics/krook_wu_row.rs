//! One row of the paper's table, from the operator as users get it.

use std::f64::consts::PI;

use boltzmix_core::math::square;

use crate::checks::krook_wu::{Entry, Exact, Row, START, frequency};
use crate::checks::largest_difference;
use crate::{CollisionOperator, Device, Error, OperatorSettings};

impl Row {
    /// Evaluates the operator with the settings of the paper's table.
    pub fn measure(
        points: usize,
        radial: usize,
        mass_ratio: f64,
        device: &Device,
    ) -> Result<Self, Error> {
        let exact = Exact::new(mass_ratio);
        let settings = OperatorSettings {
            points,
            radial,
            cutoff: 6.0,
            sphere: 6,
            ..OperatorSettings::new(&exact.masses, 12.0)
        };
        let mut operator =
            CollisionOperator::new(&settings, |i, j, _, _| frequency(i, j) / (4.0 * PI), device)?;
        let velocities = operator.velocities(0);
        let sample = |s: usize| {
            velocities
                .iter()
                .map(move |&velocity| exact.at(s, START, square(velocity)))
        };
        let (f, rate): (Vec<f64>, Vec<f64>) = (0..2).flat_map(sample).unzip();
        let found = operator.evaluate(&f)?;
        let errors = [0, velocities.len()]
            .map(|first| largest_difference(&found[first..][..velocities.len()], &rate[first..]));

        let entry = Entry::all().into_iter().find(|entry| {
            (entry.points, entry.radial, entry.mass_ratio) == (points, radial, mass_ratio)
        });
        let paper = entry.map(|entry| [entry.error_1, entry.error_2]);
        let rounding = if device.is_gpu() { 1e-7 } else { 0.0 };
        let agrees = paper.map(|paper| {
            (0..2).all(|s| (errors[s] - paper[s]).abs() <= 0.01 * paper[s] + rounding)
        });
        Ok(Self {
            points,
            radial,
            mass_ratio,
            errors,
            paper,
            agrees,
        })
    }
}
