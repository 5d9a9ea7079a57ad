//! Upwind DG transport: each plane of constant ξ_x walks across the slab on its own.

use rayon::prelude::*;

use super::lanes::widest;
use crate::backend::{Ends, Transport};
use crate::velocity::Grid;

/// Velocities solved side by side; it divides the size of every plane.
const BLOCK: usize = 16;
/// The most nodes in an element.
const ORDER: usize = *crate::limits::NODES.end();

type Block = [f64; BLOCK];

/// The transport operators on fields of one shape.
pub struct Walker<'a> {
    /// The velocity grid.
    pub grid: Grid,
    /// The mesh and speeds.
    pub transport: &'a Transport,
    /// The boundaries.
    pub ends: &'a Ends,
}

impl Walker<'_> {
    /// See [`crate::backend::Backend::advect`].
    pub fn advect(&self, state: &[f64], rate: &mut [f64]) {
        let (mesh, size) = (&self.transport.mesh, self.grid.plane());
        let (order, derivative) = (mesh.order(), mesh.derivative());
        let leaving =
            |plane: usize| self.slice(state, self.downwind(plane, mesh.nodes() - 1), plane);
        let exits: Vec<[f64; 2]> = (0..self.planes())
            .flat_map(leaving)
            .map(|&value| [value, 0.0])
            .collect();
        let entries = self.entries(&exits, 1.0);
        self.by_plane(rate)
            .into_par_iter()
            .enumerate()
            .for_each(|(plane, mut rates)| {
                let mut upwind = &entries[plane * size..][..size];
                for first in (0..mesh.nodes()).step_by(order) {
                    let scale = self.crossing_rate(plane, first);
                    let values =
                        |k: usize| self.slice(state, self.downwind(plane, first + k), plane);
                    for k in 0..order {
                        let rate = &mut *rates[self.downwind(plane, first + k)];
                        // Differences keep the derivative of a constant at exactly zero.
                        let mut subtract = |factor: f64, other: &[f64]| {
                            for ((rate, other), own) in rate.iter_mut().zip(other).zip(values(k)) {
                                *rate -= factor * (other - own);
                            }
                        };
                        (0..order)
                            .filter(|&l| l != k)
                            .for_each(|l| subtract(scale * derivative[k * order + l], values(l)));
                        if k == 0 {
                            subtract(-scale * mesh.lift(), upwind);
                        }
                    }
                    upwind = values(order - 1);
                }
            });
    }

    /// See [`crate::backend::Backend::sweep`].
    pub fn sweep(&self, field: &mut [f64], frequency: &[f64], shift: f64) {
        // The first walk finds what leaves as a function of what enters, which fixes the ends.
        let mut carried = vec![[0.0, 1.0]; self.planes() * self.grid.plane()];
        self.walk(field, frequency, shift, &mut carried, false);
        let mut carried: Vec<[f64; 2]> = self
            .entries(&carried, 0.0)
            .into_iter()
            .map(|entry| [entry, 0.0])
            .collect();
        self.walk(field, frequency, shift, &mut carried, true);
    }

    /// Carries each velocity's value and its derivative by the entering value across the slab.
    fn walk(
        &self,
        field: &mut [f64],
        frequency: &[f64],
        shift: f64,
        carried: &mut [[f64; 2]],
        store: bool,
    ) {
        let mesh = &self.transport.mesh;
        let (order, mut derivative) = (mesh.order(), mesh.derivative());
        derivative[0] += mesh.lift();
        let planes = self
            .by_plane(field)
            .into_par_iter()
            .zip(carried.par_chunks_mut(self.grid.plane()));
        planes
            .enumerate()
            .for_each(|(plane, (mut values, carried))| {
                widest(
                    #[inline(always)]
                    || {
                        let mut system = [[[0.0; BLOCK]; ORDER + 2]; ORDER];
                        for first in (0..mesh.nodes()).step_by(order) {
                            let scale = self.crossing_rate(plane, first);
                            for (block, carried) in carried.chunks_exact_mut(BLOCK).enumerate() {
                                let place = block * BLOCK..(block + 1) * BLOCK;
                                for (k, row) in system[..order].iter_mut().enumerate() {
                                    let node = self.downwind(plane, first + k);
                                    (0..order).for_each(|l| {
                                        row[l] = [scale * derivative[k * order + l]; BLOCK]
                                    });
                                    let nu = &self.slice(frequency, node, plane)[place.clone()];
                                    (0..BLOCK).for_each(|lane| row[k][lane] += nu[lane] + shift);
                                    row[order].copy_from_slice(&values[node][place.clone()]);
                                    row[order + 1] = [0.0; BLOCK];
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
                                    values[self.downwind(plane, first + k)][place.clone()]
                                        .copy_from_slice(&system[k][order]);
                                }
                            }
                        }
                    },
                );
            });
    }

    /// The entering values, given that each velocity leaves with `exit[0] + exit[1] · entry`.
    fn entries(&self, exits: &[[f64; 2]], fixed_part: f64) -> Vec<f64> {
        let Ends {
            fixed,
            emission,
            mirrored,
            periodic,
        } = self.ends;
        if *periodic {
            return exits
                .iter()
                .map(|[value, slope]| value / (1.0 - slope))
                .collect();
        }
        let (size, volume, along) = (self.grid.plane(), self.grid.volume(), self.grid.along);
        let mut entries = vec![0.0; exits.len()];
        entries
            .par_chunks_mut(volume)
            .enumerate()
            .for_each(|(species, entries)| {
                // Each entry is affine in the fluxes leaving at the two ends: [constant, left, right].
                let mut affine = Vec::with_capacity(volume);
                let mut fluxes = [[0.0; 3]; 2];
                for x in 0..along {
                    let speed = self.transport.speeds[species * along + x];
                    let (near, far) = if speed > 0.0 { (0, 1) } else { (1, 0) };
                    let (near_mirror, far_mirror) =
                        (mirrored[species][near], mirrored[species][far]);
                    for point in 0..size {
                        let [own, image] =
                            [x, along - 1 - x].map(|x| species * volume + x * size + point);
                        let ([exit, slope], [image_exit, image_slope]) = (exits[own], exits[image]);
                        let back = near_mirror * image_slope;
                        let gain = 1.0 / (1.0 - back * far_mirror * slope);
                        let from_far = far_mirror * exit + fixed_part * fixed[image];
                        let mut entry = [gain
                            * (near_mirror * image_exit
                                + fixed_part * fixed[own]
                                + back * from_far); 3];
                        entry[1 + near] = gain * emission[own];
                        entry[1 + far] = gain * back * emission[image];
                        fluxes[far][0] += speed.abs() * exit;
                        (0..3).for_each(|part| {
                            fluxes[far][part] += speed.abs() * slope * entry[part]
                        });
                        affine.push(entry);
                    }
                }
                let [[left, a, b], [right, c, d]] = fluxes;
                let determinant = (1.0 - a) * (1.0 - d) - b * c;
                let (left, right) = (
                    ((1.0 - d) * left + b * right) / determinant,
                    (c * left + (1.0 - a) * right) / determinant,
                );
                for (entry, parts) in entries.iter_mut().zip(affine) {
                    *entry = parts[0] + parts[1] * left + parts[2] * right;
                }
            });
        entries
    }

    fn planes(&self) -> usize {
        self.transport.speeds.len()
    }

    /// The node that a plane's molecules reach after passing `passed` others.
    fn downwind(&self, plane: usize, passed: usize) -> usize {
        if self.transport.speeds[plane] > 0.0 {
            passed
        } else {
            self.transport.mesh.nodes() - 1 - passed
        }
    }

    /// Speed over width, for the element a plane's molecules are in after passing `passed` nodes.
    fn crossing_rate(&self, plane: usize, passed: usize) -> f64 {
        let mesh = &self.transport.mesh;
        self.transport.speeds[plane].abs() / mesh.width(self.downwind(plane, passed) / mesh.order())
    }

    fn slice<'f>(&self, field: &'f [f64], node: usize, plane: usize) -> &'f [f64] {
        &field[(node * self.planes() + plane) * self.grid.plane()..][..self.grid.plane()]
    }

    /// A field's planes, indexed by plane and then by node.
    fn by_plane<'f>(&self, field: &'f mut [f64]) -> Vec<Vec<&'f mut [f64]>> {
        let mut planes: Vec<Vec<&mut [f64]>> = (0..self.planes()).map(|_| Vec::new()).collect();
        for (index, plane) in field.chunks_exact_mut(self.grid.plane()).enumerate() {
            planes[index % self.planes()].push(plane);
        }
        planes
    }
}

/// Gauss–Jordan elimination with two right-hand sides. Upwinding makes pivoting needless.
#[inline(always)]
fn solve(system: &mut [[Block; ORDER + 2]; ORDER], order: usize) {
    for pivot in 0..order {
        let mut inverse = system[pivot][pivot];
        inverse.iter_mut().for_each(|entry| *entry = 1.0 / *entry);
        for column in pivot + 1..order + 2 {
            let mut scaled = system[pivot][column];
            (0..BLOCK).for_each(|lane| scaled[lane] *= inverse[lane]);
            for row in &mut system[..order] {
                let (factor, entry) = (row[pivot], &mut row[column]);
                (0..BLOCK).for_each(|lane| entry[lane] -= factor[lane] * scaled[lane]);
            }
            system[pivot][column] = scaled;
        }
    }
}
