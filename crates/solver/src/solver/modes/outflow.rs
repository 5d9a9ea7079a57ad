//! The few numbers of an outflow that the next sweep and the loads depend on.
//!
//! Where molecules keep no memory of their velocity, those are the fluxes of mass, momentum and energy. At a
//! mirror, a wall with a kernel or a periodic boundary they are the whole distribution.

use std::ops::Range;

use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{COUNT, MIXED, SQUARES};
use nalgebra::{Matrix5, SMatrix, Vector5};
use rayon::prelude::*;

use crate::problem::{Ends, Problem};

/// How each distribution of the traces is summed up. Each number is about one for a whole Maxwellian.
pub struct Digest {
    /// `None` for those that are kept whole.
    fluxes: Vec<Option<Fluxes>>,
    /// Where each one's numbers are.
    places: Vec<Range<usize>>,
    /// By species, the factor on each value of a whole one.
    scales: Vec<Vec<f64>>,
}

struct Fluxes {
    /// From the moments that arrive.
    of_moments: SMatrix<f64, 5, COUNT>,
    /// To the polynomial that, times `shape`, adds so much to them.
    to_polynomial: SMatrix<f64, COUNT, 5>,
    shape: Maxwellian,
}

impl Digest {
    /// For a problem's boundaries.
    pub fn new(problem: &Problem, ends: &Ends) -> Self {
        let (layout, grid) = (problem.layout(), &problem.grid);
        let of_law = |index: usize| {
            let (point, s) = layout.locate(index);
            let (normal, mut shape) = (problem.space().points[point].normal, problem.reference[s]);
            shape.mean[..grid.dimension].fill(0.0);
            let scale = shape.beta.sqrt();
            let invariants = SMatrix::<f64, 5, COUNT>::from_fn(|kind, moment| match moment {
                0 => f64::from(kind == 0),
                1..SQUARES => scale * f64::from(kind == moment),
                SQUARES..MIXED => shape.beta / 1.5 * f64::from(kind == SQUARES),
                _ => 0.0,
            });
            let of_moments = invariants * (scale / problem.components[s].half_width);
            let gram: Matrix5<f64> = of_moments
                * grid.gram(&shape, problem.speeds_towards(s, normal))
                * invariants.transpose();
            let inverse = gram
                .try_inverse()
                .filter(|_| !ends.laws[index].has_memory())?;
            Some(Fluxes {
                to_polynomial: invariants.transpose() * inverse,
                of_moments,
                shape,
            })
        };
        let fluxes: Vec<_> = (0..ends.laws.len()).into_par_iter().map(of_law).collect();
        let mut end = 0;
        let place = |own: &Option<Fluxes>| {
            let first = end;
            end += own
                .as_ref()
                .map_or(grid.len(), |own| own.of_moments.nrows());
            first..end
        };
        let of_species = |shape: &Maxwellian| {
            let square = (shape.beta / std::f64::consts::TAU).powf(1.5);
            let scale = |weight: f64| (weight / square).sqrt().max(f64::MIN_POSITIVE.sqrt());
            grid.velocities().map(|point| scale(point.weight)).collect()
        };
        Self {
            places: fluxes.iter().map(place).collect(),
            scales: problem.reference.iter().map(of_species).collect(),
            fluxes,
        }
    }

    /// The numbers of an `outflow`.
    pub fn of(&self, problem: &Problem, outflow: &[f64]) -> Vec<f64> {
        let distributions = outflow.par_chunks_exact(problem.grid.len()).enumerate();
        let numbers = |(index, values): (usize, &[f64])| match &self.fluxes[index] {
            Some(own) => own.carried(problem, index, values).as_slice().to_vec(),
            None => {
                let scales = &self.scales[problem.layout().locate(index).1];
                values.iter().zip(scales).map(|(a, b)| a * b).collect()
            }
        };
        distributions.flat_map_iter(numbers).collect()
    }

    /// Changes an `outflow` so that it has these `numbers`.
    pub fn impose(&self, problem: &Problem, numbers: &[f64], outflow: &mut [f64]) {
        let distributions = outflow.par_chunks_exact_mut(problem.grid.len()).enumerate();
        distributions.for_each(|(index, values)| {
            let wanted = &numbers[self.places[index].clone()];
            match &self.fluxes[index] {
                Some(own) => {
                    let missing =
                        Vector5::from_column_slice(wanted) - own.carried(problem, index, values);
                    (problem.grid).add_modes(&own.shape, &(own.to_polynomial * missing), values);
                }
                None => {
                    let scales = &self.scales[problem.layout().locate(index).1];
                    (values.iter_mut().zip(wanted).zip(scales))
                        .for_each(|((value, wanted), scale)| *value = wanted / scale);
                }
            }
        });
    }
}

impl Fluxes {
    fn carried(&self, problem: &Problem, index: usize, values: &[f64]) -> Vector5<f64> {
        let (point, s) = problem.layout().locate(index);
        self.of_moments * problem.carried(s, values, problem.space().points[point].normal)
    }
}
