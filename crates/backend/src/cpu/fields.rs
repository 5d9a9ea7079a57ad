//! Field algebra in main memory.

use std::ops::Range;

use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{LANES, Maxwellian};
use rayon::prelude::*;

use super::Cpu;
use crate::{DeviceError, Field, Fields, Local};

/// Values that one thread takes at a time in a pointwise operation.
const RUN: usize = 1 << 14;

impl Fields for Cpu {
    fn allocate(&mut self) -> Result<Field, DeviceError> {
        let (mut values, length) = (Vec::new(), self.setup.nodes * self.setup.held());
        values
            .try_reserve_exact(length)
            .map_err(|_| DeviceError::OutOfMemory)?;
        values.resize(length, 0.0);
        self.fields.push(values);
        Ok(Field(self.fields.len() - 1))
    }

    fn release(&mut self, field: Field) {
        self.fields[field.0] = Vec::new();
    }

    fn write(&mut self, field: Field, values: &[f64]) {
        self.fields[field.0].copy_from_slice(values);
    }

    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError> {
        Ok(self.fields[field.0].clone())
    }

    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]) {
        self.change(sum, |cpu, sum| {
            let fields = &cpu.fields;
            sum.par_chunks_mut(RUN).enumerate().for_each(|(run, sum)| {
                sum.iter_mut()
                    .for_each(|value| *value = if keep == 0.0 { 0.0 } else { keep * *value });
                for (weight, term) in terms {
                    sum.iter_mut()
                        .zip(&fields[term.0][run * RUN..])
                        .for_each(|(sum, term)| *sum += weight * term);
                }
            });
        });
    }

    fn add_modes(&mut self, field: Field, shapes: &[Maxwellian], polynomials: &[Moments]) {
        let grid = &self.setup.grid;
        self.fields[field.0]
            .par_chunks_mut(grid.len())
            .zip(shapes)
            .zip(polynomials)
            .for_each(|((values, shape), polynomial)| grid.add_modes(shape, polynomial, values));
    }

    fn add_derivative(&mut self, sum: Field, term: Field) {
        self.change(sum, |cpu, sums| {
            let (grid, derivatives) = (&*cpu.setup.grid, &cpu.setup.derivatives);
            let layout = cpu.setup.layout();
            let terms = cpu.fields[term.0].par_chunks(grid.len());
            (sums.par_chunks_mut(grid.len()).zip(terms).enumerate()).for_each(
                |(index, (sums, values))| {
                    derivatives[layout.locate(index).1].add_to(grid, values, sums)
                },
            );
        });
    }

    fn moments(
        &mut self,
        field: Field,
        factor: Option<Field>,
    ) -> Result<Vec<Moments>, DeviceError> {
        let grid = &self.setup.grid;
        let distributions = |field: Field| self.fields[field.0].par_chunks(grid.len());
        let mut moments: Vec<Moments> = distributions(field).map(|f| grid.moments(f)).collect();
        if let Some(factor) = factor {
            let of_product = |(values, factors): (&[f64], &[f64])| {
                let products = values.iter().zip(factors).map(|(a, b)| a * b);
                grid.moments(&products.collect::<Vec<f64>>())
            };
            moments.par_extend(
                distributions(field)
                    .zip(distributions(factor))
                    .map(of_product),
            );
        }
        Ok(moments)
    }

    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError> {
        let size = self.weights.len();
        let of_distribution = |index: usize| -> Vec<f64> {
            let values = |field: Field| &self.fields[field.0][index * size..][..size];
            pairs
                .iter()
                .map(|&(a, b)| dot([values(a), values(b), &self.weights]))
                .collect()
        };
        // Summing the parts in order keeps the result independent of the threads' timing.
        let parts: Vec<Vec<f64>> = (self.setup.layout().of_nodes(0..self.setup.nodes))
            .into_par_iter()
            .map(of_distribution)
            .collect();
        Ok((0..pairs.len())
            .map(|pair| parts.iter().map(|part| part[pair]).sum())
            .collect())
    }
}

impl Local for Cpu {
    fn write_nodes(&mut self, field: Field, first: usize, values: &[f64]) {
        self.fields[field.0][first * self.setup.held()..][..values.len()].copy_from_slice(values);
    }

    fn read_nodes(&mut self, field: Field, nodes: Range<usize>) -> Result<Vec<f64>, DeviceError> {
        let size = self.setup.held();
        Ok(self.fields[field.0][nodes.start * size..nodes.end * size].to_vec())
    }
}

fn dot(factors: [&[f64]; 3]) -> f64 {
    let [a, b, c] = factors.map(|values| values.as_chunks::<LANES>().0);
    let mut sums = [0.0; LANES];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane] * c[lane]);
    }
    sums.iter().sum()
}
