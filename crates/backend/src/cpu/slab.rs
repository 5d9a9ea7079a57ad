//! Upwind DG transport in a slab: each row of the transport grid walks across on its own.

use std::array::from_fn;

use boltzmix_core::math::widest;
use boltzmix_core::velocity::LANES;
use rayon::prelude::*;

use super::transport::by_part;
use crate::Slab;

/// The most nodes in an element.
const ORDER: usize = *boltzmix_core::limits::NODES.end();

/// The transport operators on fields of one shape.
pub struct Walker<'a> {
    /// The slab.
    pub slab: &'a Slab,
}

impl Walker<'_> {
    /// See [`crate::Transport::advect`].
    pub fn advect(&self, state: &[f64], entries: &[f64], rate: &mut [f64]) {
        let (mesh, size) = (&self.slab.mesh, self.slab.row_len);
        let (order, derivative) = (mesh.order(), mesh.derivative());
        let rows = by_part(rate, self.rows(), size).into_par_iter();
        rows.enumerate().for_each(|(row, mut rates)| {
            let blocks = |field, node: usize| self.slice(field, node, row).as_chunks::<LANES>().0;
            let mut upwind = blocks(entries, usize::from(self.slab.speeds[row] < 0.0));
            widest(
                #[inline(always)]
                || {
                    for first in (0..mesh.nodes()).step_by(order) {
                        let (scale, node) = (self.crossing_rate(row, first), |k: usize| {
                            self.downwind(row, first + k)
                        });
                        let values: [&[Block]; ORDER] =
                            from_fn(|k| blocks(state, node(k.min(order - 1))));
                        for (k, factors) in derivative.chunks_exact(order).enumerate() {
                            let lift = if k == 0 { -mesh.lift() } else { 0.0 };
                            let parts = rates[node(k)]
                                .as_chunks_mut::<LANES>()
                                .0
                                .iter_mut()
                                .zip(values[k]);
                            for (at, (rate, own)) in parts.enumerate() {
                                // Differences keep the derivative of a constant at exactly zero.
                                let mut sum: Block =
                                    from_fn(|lane| lift * (upwind[at][lane] - own[lane]));
                                for (factor, other) in factors.iter().zip(values) {
                                    let other = other[at];
                                    sum = from_fn(|lane| {
                                        sum[lane] + factor * (other[lane] - own[lane])
                                    });
                                }
                                *rate = from_fn(|lane| rate[lane] - scale * sum[lane]);
                            }
                        }
                        upwind = values[order - 1];
                    }
                },
            );
        });
    }

    /// Carries each velocity's value and its derivative by the entering value across the slab.
    pub fn walk(
        &self,
        field: &mut [f64],
        frequency: &[f64],
        shift: f64,
        carried: &mut [[f64; 2]],
        store: bool,
    ) {
        let mesh = &self.slab.mesh;
        let (order, mut derivative) = (mesh.order(), mesh.derivative());
        derivative[0] += mesh.lift();
        let rows = by_part(field, self.rows(), self.slab.row_len)
            .into_par_iter()
            .zip(carried.par_chunks_mut(self.slab.row_len));
        rows.enumerate().for_each(|(row, (mut values, carried))| {
            widest(
                #[inline(always)]
                || {
                    let mut system = [[[0.0; LANES]; ORDER + 2]; ORDER];
                    for first in (0..mesh.nodes()).step_by(order) {
                        let scale = self.crossing_rate(row, first);
                        for (block, carried) in carried.chunks_exact_mut(LANES).enumerate() {
                            let place = block * LANES..(block + 1) * LANES;
                            for (k, equation) in system[..order].iter_mut().enumerate() {
                                let node = self.downwind(row, first + k);
                                (0..order).for_each(|l| {
                                    equation[l] = [scale * derivative[k * order + l]; LANES]
                                });
                                let nu = &self.slice(frequency, node, row)[place.clone()];
                                (0..LANES).for_each(|lane| equation[k][lane] += nu[lane] + shift);
                                equation[order].copy_from_slice(&values[node][place.clone()]);
                                equation[order + 1] = [0.0; LANES];
                            }
                            for (lane, [value, slope]) in carried.iter().enumerate() {
                                system[0][order][lane] += scale * mesh.lift() * value;
                                system[0][order + 1][lane] = scale * mesh.lift() * slope;
                            }
                            solve(&mut system, order);
                            for (lane, carried) in carried.iter_mut().enumerate() {
                                *carried = [
                                    system[order - 1][order][lane],
                                    system[order - 1][order + 1][lane],
                                ];
                            }
                            for k in (0..order).filter(|_| store) {
                                values[self.downwind(row, first + k)][place.clone()]
                                    .copy_from_slice(&system[k][order]);
                            }
                        }
                    }
                },
            );
        });
    }

    fn rows(&self) -> usize {
        self.slab.speeds.len()
    }

    /// The node that a row's molecules reach after passing `passed` others.
    fn downwind(&self, row: usize, passed: usize) -> usize {
        if self.slab.speeds[row] > 0.0 {
            passed
        } else {
            self.slab.mesh.nodes() - 1 - passed
        }
    }

    /// Speed over width, for the element a row's molecules are in after passing `passed` nodes.
    fn crossing_rate(&self, row: usize, passed: usize) -> f64 {
        let mesh = &self.slab.mesh;
        self.slab.speeds[row].abs() / mesh.width(self.downwind(row, passed) / mesh.order())
    }

    fn slice<'f>(&self, field: &'f [f64], node: usize, row: usize) -> &'f [f64] {
        &field[(node * self.rows() + row) * self.slab.row_len..][..self.slab.row_len]
    }
}

/// Velocities that are solved side by side.
type Block = [f64; LANES];

/// Gauss–Jordan elimination with two right-hand sides. Upwinding makes pivoting needless.
#[inline(always)]
fn solve(system: &mut [[Block; ORDER + 2]; ORDER], order: usize) {
    for pivot in 0..order {
        let mut inverse = system[pivot][pivot];
        inverse.iter_mut().for_each(|entry| *entry = 1.0 / *entry);
        for column in pivot + 1..order + 2 {
            let mut scaled = system[pivot][column];
            (0..LANES).for_each(|lane| scaled[lane] *= inverse[lane]);
            for row in &mut system[..order] {
                let (factor, entry) = (row[pivot], &mut row[column]);
                (0..LANES).for_each(|lane| entry[lane] -= factor[lane] * scaled[lane]);
            }
            system[pivot][column] = scaled;
        }
    }
}
