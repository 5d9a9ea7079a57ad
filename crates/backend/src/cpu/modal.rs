//! The modal operator's passes over the velocities, in main memory.

use std::array::from_fn;

use boltzmix_core::collision::{Equilibria, Frequency};
use boltzmix_core::math::widest;
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::ordinates::Ordinate;
use rayon::prelude::*;

use crate::Setup;

/// One distribution's state, deviation and frequency.
type Parts<'a> = (&'a [f64], &'a mut [f64], &'a mut [f64]);

/// See [`crate::Collisions::project`].
pub fn project(
    setup: &Setup,
    states: &[f64],
    (equilibria, laws): (&Equilibria, &[Frequency]),
    deviations: &mut [f64],
    frequencies: &mut [f64],
) -> Vec<f64> {
    let (grid, powers) = (&*setup.grid, setup.powers());
    let references = Vec::from_iter(
        equilibria
            .reference
            .iter()
            .map(|shape| grid.equilibrium(shape).values()),
    );
    let of_distribution =
        |lost: &mut Vec<f64>, (index, (state, deviation, frequency)): (usize, Parts)| {
            let (local, [at_rest, slope]) = (&equilibria.local[index], laws[index]);
            let (equilibrium, reference) = (
                grid.equilibrium(local),
                &references[setup.layout().locate(index).1],
            );
            let square =
                |point: &Ordinate, axis: usize| slope * (point.xi[axis] - local.mean[axis]).powi(2);
            let across =
                |point: &Ordinate| (grid.dimension..3).map(|axis| square(point, axis)).sum();
            let across: Vec<f64> = grid.kept.iter().map(across).collect();
            widest(
                #[inline(always)]
                || {
                    for (row, (point, factor)) in
                        grid.listed.iter().zip(&equilibrium.listed).enumerate()
                    {
                        let along = at_rest
                            + (0..grid.dimension)
                                .map(|axis| square(point, axis))
                                .sum::<f64>();
                        for (first, (across, kept)) in (row * across.len()..).step_by(4).zip(
                            across
                                .as_chunks::<4>()
                                .0
                                .iter()
                                .zip(equilibrium.kept.as_chunks::<4>().0),
                        ) {
                            let [state, reference] =
                                [state, reference].map(|values| &values[first..first + 4]);
                            let nu = across.map(|across| (along + across).sqrt());
                            let d: [f64; 4] =
                                from_fn(|k| state[k] + reference[k] - factor * kept[k]);
                            frequency[first..first + 4].copy_from_slice(&nu);
                            deviation[first..first + 4].copy_from_slice(&d);
                            lost[first..first + 4]
                                .copy_from_slice(&from_fn::<f64, 4, _>(|k| nu[k] * d[k]));
                        }
                    }
                },
            );
            [powers.integrals(deviation), powers.integrals(lost)]
        };
    let fields = (
        states.par_chunks(grid.len()),
        deviations.par_chunks_mut(grid.len()),
        frequencies.par_chunks_mut(grid.len()),
    );
    let tables: Vec<_> = (fields.into_par_iter().enumerate())
        .map_init(|| vec![0.0; grid.len()], of_distribution)
        .collect();
    tables.as_flattened().concat()
}

/// See [`crate::Collisions::relax`].
pub fn relax(
    setup: &Setup,
    rates: &mut [f64],
    frequencies: &[f64],
    shapes: &[Maxwellian],
    tables: &[f64],
) {
    let (grid, powers) = (&*setup.grid, setup.powers());
    let parts = (
        rates.par_chunks_mut(grid.len()),
        frequencies.par_chunks(grid.len()),
        shapes,
        tables.par_chunks(powers.table_len()),
    );
    parts
        .into_par_iter()
        .for_each(|(rate, frequency, shape, table)| {
            (rate.iter_mut().zip(frequency)).for_each(|(rate, nu)| *rate *= -nu);
            powers.add(grid, shape, 1.0, table, rate);
        });
}
