//! The modal operator's passes over the velocities, in main memory.

use boltzmix_core::collision::{Equilibria, Frequency, Modal};
use boltzmix_core::math::widest;
use boltzmix_core::velocity::Maxwellian;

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
            let (local, reference) = (
                &equilibria.local[index],
                &references[setup.layout().locate(index).1],
            );
            let equilibrium = grid.equilibrium(local);
            widest(
                #[inline(always)]
                || {
                    Modal::set_frequencies(grid, local, laws[index], frequency);
                    (deviation.iter_mut().zip(state).zip(reference))
                        .for_each(|((d, f), base)| *d = f + base);
                    equilibrium.add_to(-1.0, deviation);
                    (lost.iter_mut().zip(&*deviation).zip(&*frequency))
                        .for_each(|((lost, d), nu)| *lost = nu * d);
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
