//! One iteration on the modes: a flight, a correction of the moments, and Anderson mixing.

use std::sync::Arc;

use boltzmix_backend::{DeviceError, Flown, Sources};
use boltzmix_core::math::add;

use boltzmix_core::velocity::moments::{MOMENTS, Moments};
use nalgebra::DVector;
use rayon::prelude::*;

use super::ModalSweeps;
use crate::flow::{Local, ModalState, Modes};

use crate::solver::correction::Surroundings;
use crate::solver::plausibility::{has_blown_up, unphysical_nodes};

/// No thirteen moments foresee what a boundary returns if it remembers velocities, so passes of their own
/// follow its reflections. One that takes this share of that memory leaves little enough to the next sweep.
const FORGETFUL: f64 = 0.7;

impl ModalSweeps {
    /// Improves the state, and gives the size of the update relative to the flow's strength. If the result
    /// blows up, the state stays as it was and there is no size.
    pub(super) fn iterate(&mut self) -> Result<Option<f64>, DeviceError> {
        let (mut sources, problem) = (self.sources(), self.problem.clone());
        let (powers, layout) = (&*problem.modes().powers, problem.layout());
        if self.state.lagged.is_none() && !sources.lagged.is_empty() {
            sources.lagged = self.flight.sweep(&sources, 0)?.lagged;
        }
        let mut flown = self.flight.sweep(&sources, problem.products(&self.ranks))?;
        if self.ends.laws.iter().any(|law| law.absorbed < FORGETFUL) {
            self.close(&mut sources, &mut flown)?;
        }
        let Flown {
            integrals,
            mut outflow,
            lagged,
        } = flown;
        self.counts.evaluations += 1;

        let size = 2 * powers.exponents.len();
        let of_distribution = |(index, tables): (usize, &[f64])| {
            let own = Local(&sources.local[index], sources.frequencies[index]);
            let before = own.tables(powers, &self.state.modes.0[index * size..][..size]);
            let [swept, collided] = [0, 1].map(|part| {
                let moments = |table: &[f64]| powers.moments(&powers.in_order(table));
                moments(&tables[part * powers.table_len()..]) - moments(&before[part])
            });
            (own.modes(powers, tables), (swept, collided))
        };
        let tables = integrals
            .par_chunks_exact(2 * powers.table_len())
            .enumerate();
        let (modes, (swept, mut left)): (Vec<_>, (Vec<_>, Vec<_>)) =
            tables.map(of_distribution).unzip();
        drop(integrals);
        let mut modes = modes.concat();
        self.add_reflections(&sources.entries, &outflow, &mut left);
        let local = std::mem::take(&mut sources.local);
        drop(sources);

        let around = Surroundings {
            problem: &problem,
            ends: &self.ends,
            ranks: &self.ranks,
            local: &local,
            rate_factors: &vec![1.0; problem.mesh.nodes()],
        };
        let change = (self.correction).solve(
            around,
            &self.moments,
            [&swept, &left],
            0.0,
            &mut self.counts,
        );
        if let Some(change) = &change {
            (modes
                .par_chunks_exact_mut(size)
                .zip(change.shapes)
                .zip(&change.moments))
            .for_each(|((modes, shape), moments)| {
                (modes.iter_mut().zip(powers.of_moments(shape, moments)))
                    .for_each(|(mode, change)| *mode += change);
            });
            (outflow.par_chunks_exact_mut(problem.grid.len()).enumerate()).for_each(
                |(index, values)| {
                    let (point, s) = layout.locate(index);
                    let own = layout.index(problem.space().points[point].node, s);
                    (problem.grid).add_modes(&change.shapes[own], &change.polynomial(own), values);
                },
            );
        }
        let is_damped = change.is_some_and(|change| change.is_damped);
        Ok(self.mix(Modes(modes), outflow, lagged, is_damped))
    }

    /// Adds to a flight those of its reflections that its entries lacked. Of its `sources`, that leaves only
    /// the Maxwellians, the frequencies and the new entries.
    fn close(&mut self, sources: &mut Sources, flown: &mut Flown) -> Result<(), DeviceError> {
        let reference = (self.problem.reference.iter())
            .flat_map(|shape| self.problem.grid.equilibrium(shape).joined());
        (sources
            .equilibria
            .iter_mut()
            .zip(Vec::from_iter(reference).iter().cycle()))
        .for_each(|(own, base)| *own = *base);
        sources.gains.fill(0.0);
        sources.lagged.fill(0.0);
        sources.defect = None;
        let old = std::mem::take(&mut sources.entries);
        let lacked = Vec::from_iter(
            (flown.outflow.iter().zip(&self.state.outflow)).map(|(new, old)| new - old),
        );
        sources.entries = self.ends.close_by_passes(&lacked, &mut |entries| {
            sources.entries = entries.into();
            let mut outflow = self.flight.transmit(sources)?;
            add(&mut outflow, 1.0, &lacked);
            Ok(outflow)
        })?;
        let reflected = self.flight.sweep(sources, 0)?;
        add(&mut flown.integrals, 1.0, &reflected.integrals);
        add(&mut flown.outflow, 1.0, &reflected.outflow);
        add(&mut flown.lagged, 1.0, &reflected.lagged);
        add(&mut sources.entries, 1.0, &old);
        Ok(())
    }

    /// Adds to the moments of what a flight has `left` those of the entries that it lacked: the ones that
    /// its own `outflow` makes, less the `old`.
    fn add_reflections(&self, old: &[f64], outflow: &[f64], left: &mut [Moments]) {
        let (problem, mut entries) = (&*self.problem, self.ends.entries(outflow));
        let (space, layout, size) = (problem.space(), problem.layout(), problem.grid.len());
        let of_law = |(index, (new, old)): (usize, (&mut [f64], &[f64]))| {
            let (point, s) = layout.locate(index);
            (new.iter_mut().zip(old)).for_each(|(new, old)| *new -= old);
            problem.carried(s, new, space.points[point].normal.map(|part| -part))
        };
        let laws = entries
            .par_chunks_exact_mut(size)
            .zip(old.par_chunks_exact(size));
        let lacked: Vec<Moments> = laws.enumerate().map(of_law).collect();
        for element in &space.elements {
            for (face, lift) in element.faces.iter().zip(element.lift.column_iter()) {
                let Some(point) = face.point else {
                    continue;
                };
                for (node, &weight) in element.nodes.clone().zip(&lift) {
                    (left[layout.of_node(node)]
                        .iter_mut()
                        .zip(&lacked[layout.of_node(point)]))
                    .for_each(|(sum, lacked)| *sum += lacked * weight);
                }
            }
        }
    }

    /// Takes the corrected result of a flight, as [`Self::iterate`] does.
    fn mix(
        &mut self,
        modes: Modes,
        mut outflow: Vec<f64>,
        lagged: Vec<f64>,
        is_damped: bool,
    ) -> Option<f64> {
        let (problem, powers) = (&*self.problem, &*self.problem.modes().powers);
        let [numbers, before] =
            [&outflow, &self.state.outflow].map(|own| self.digest.of(problem, own));
        let mut update = Vec::new();
        for (index, (new, old)) in modes.moments(powers).iter().zip(&self.moments).enumerate() {
            let scale = problem.reference[problem.layout().locate(index).1]
                .beta
                .sqrt();
            let thermal = |(change, monomials): (&f64, &[[usize; 3]])| {
                change * scale.powi(monomials[0].iter().sum::<usize>() as i32)
                    / monomials.len() as f64
            };
            update.extend((new - old).iter().zip(MOMENTS).map(thermal));
        }
        update.extend(numbers.iter().zip(&before).map(|(new, old)| new - old));
        let update = DVector::from(update);
        let size = update.norm() / (problem.strength() * (self.moments.len() as f64).sqrt());

        let (of_modes, of_lags) = (modes.0.len(), lagged.len());
        let mut result = modes.0;
        result.extend(lagged.into_iter().chain(numbers));
        let split = |mut all: Vec<f64>| {
            let (numbers, lagged) = (all.split_off(of_modes + of_lags), all.split_off(of_modes));
            let modes = Modes(all);
            (modes.moments(powers), modes, lagged, numbers)
        };
        let mut next = split(self.history.mix(result, update));
        let unphysical = |moments: &[Moments]| unphysical_nodes(problem, moments);
        // Mixing assumes a linear map, which a damped correction is not.
        if is_damped
            || has_blown_up(problem, &next.0)
            || unphysical(&next.0) > unphysical(&self.moments)
        {
            next = split(self.history.retreat());
        }
        if is_damped {
            self.history.keep_newest(0);
            self.correction.outdate();
        }
        let (moments, modes, lagged, numbers) = next;
        if has_blown_up(problem, &moments) || !size.is_finite() {
            return None;
        }
        self.digest.impose(problem, &numbers, &mut outflow);
        self.state = Arc::new(ModalState {
            modes,
            outflow,
            lagged: Some(lagged),
            defect: self.state.defect.clone(),
        });
        self.moments = moments;
        Some(size)
    }
}
