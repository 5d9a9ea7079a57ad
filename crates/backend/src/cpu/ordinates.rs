//! Upwind DG transport in a plane: each beam crosses the mesh on its own.

use boltzmix_core::math::widest;
use boltzmix_core::space::{Element, FaceNode, Point, Wavefronts, dot};
use boltzmix_core::velocity::LANES;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::transport::by_part;
use crate::Ordinates;

/// Velocities that are solved side by side.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([f64; LANES]);

/// One beam of a plane's ordinates.
struct Beam<'a> {
    ordinates: &'a Ordinates,
    /// Its place among those that a field holds.
    index: usize,
    direction: Point,
    fronts: &'a Wavefronts,
    speeds: &'a [f64],
}

impl<'a> Beam<'a> {
    fn new(ordinates: &'a Ordinates, index: usize) -> Self {
        let (count, beam) = (ordinates.directions.len(), ordinates.held.start + index);
        Self {
            ordinates,
            index,
            direction: ordinates.directions[beam % count],
            fronts: &ordinates.wavefronts[beam % count],
            speeds: &ordinates.speeds[beam / count],
        }
    }

    /// Its values at one node of a field, or at one point of some traces.
    fn at<'f>(&self, field: &'f [f64], node: usize) -> &'f [f64] {
        &field[(node * self.ordinates.beams() + self.index) * self.speeds.len()..]
            [..self.speeds.len()]
    }

    /// The face nodes that it enters an element by, each with its column and its cosine.
    fn inflows<'e>(
        &self,
        element: &'e Element,
    ) -> impl Iterator<Item = (usize, &'e FaceNode, f64)> + use<'e> {
        let direction = self.direction;
        let faces = element.faces.iter().enumerate();
        faces
            .map(move |(k, face)| (k, face, -dot(direction, face.normal)))
            .filter(|face| face.2 > 0.0)
    }

    /// The derivative along it in an element, with nothing coming in.
    fn derivative(&self, element: &Element) -> DMatrix<f64> {
        let [x, y] = self.direction;
        let mut matrix = element.slopes[0].zip_map(&element.slopes[1], |a, b| x * a + y * b);
        for (k, face, cosine) in self.inflows(element) {
            (matrix.column_mut(face.node - element.nodes.start)).axpy(
                cosine,
                &element.lift.column(k),
                1.0,
            );
        }
        matrix
    }
}

/// See [`crate::Transport::advect`].
pub fn advect(ordinates: &Ordinates, state: &[f64], entries: &[f64], rate: &mut [f64]) {
    let beams = by_part(rate, ordinates.beams(), ordinates.beam_len()).into_par_iter();
    beams.enumerate().for_each(|(index, mut rates)| {
        let (beam, mut slope) = (Beam::new(ordinates, index), vec![0.0; ordinates.beam_len()]);
        widest(
            #[inline(always)]
            || {
                for element in &ordinates.space.elements {
                    let derivative = beam.derivative(element);
                    for (i, node) in element.nodes.clone().enumerate() {
                        slope.fill(0.0);
                        for (j, other) in element.nodes.clone().enumerate() {
                            add(&mut slope, derivative[(i, j)], beam.at(state, other));
                        }
                        for (k, face, cosine) in beam.inflows(element) {
                            let beyond = match face.point {
                                Some(point) => beam.at(entries, point),
                                None => beam.at(state, face.neighbour.unwrap_or(face.node)),
                            };
                            add(&mut slope, -cosine * element.lift[(i, k)], beyond);
                        }
                        for ((rate, slope), speed) in
                            rates[node].iter_mut().zip(&slope).zip(beam.speeds)
                        {
                            *rate -= speed * slope;
                        }
                    }
                }
            },
        );
    });
}

/// The outflow of [`crate::Transport::sweep`]. `field` changes only if it `keeps` δ.
pub fn sweep(
    ordinates: &Ordinates,
    field: &mut [f64],
    frequency: &[f64],
    shift: f64,
    entries: &[f64],
    keeps: bool,
) -> Vec<f64> {
    let (size, mut outflow) = (ordinates.beam_len(), vec![0.0; entries.len()]);
    let [fields, all_outflow] =
        [field, &mut outflow].map(|values| by_part(values, ordinates.beams(), size));
    let beams = fields.into_par_iter().zip(all_outflow).enumerate();
    beams.for_each_init(
        Vec::new,
        |solution: &mut Vec<f64>, (index, (mut field, mut outflow))| {
            solution.resize(field.len() * size, 0.0);
            widest(
                #[inline(always)]
                || {
                    cross(
                        &Beam::new(ordinates, index),
                        &field,
                        frequency,
                        shift,
                        entries,
                        solution,
                    )
                },
            );
            for (exit, point) in outflow.iter_mut().zip(&ordinates.space.points) {
                exit.copy_from_slice(&solution[point.node * size..][..size]);
            }
            for (values, solved) in field
                .iter_mut()
                .zip(solution.chunks_exact(size))
                .filter(|_| keeps)
            {
                values.copy_from_slice(solved);
            }
        },
    );
    outflow
}

/// Solves one element after another, downwind.
#[inline(always)]
fn cross(
    beam: &Beam,
    sources: &[&mut [f64]],
    frequency: &[f64],
    shift: f64,
    entries: &[f64],
    solution: &mut [f64],
) {
    let (ordinates, fronts, size) = (beam.ordinates, beam.fronts, beam.speeds.len());
    let (mut system, mut sides) = (Vec::new(), Vec::new());
    for &index in &fronts.order {
        let element = &ordinates.weak[index];
        let (first, count, derivative) = (
            element.nodes.start,
            element.nodes.len(),
            beam.derivative(element),
        );
        sides.clear();
        sides.resize(count * size, 0.0);
        for (k, face, cosine) in beam.inflows(element) {
            let is_solved = |&node: &usize| {
                fronts.levels[ordinates.space.element_of(node)] < fronts.levels[index]
            };
            let beyond = match (face.point, face.neighbour.filter(is_solved)) {
                (Some(point), _) => beam.at(entries, point),
                (None, Some(node)) => &solution[node * size..][..size],
                (None, None) => continue,
            };
            // In the weak form a face reaches only its own nodes.
            let lift = element.lift.column(k);
            let least = 1e-12 * lift[face.node - first];
            for (side, &weight) in sides
                .chunks_exact_mut(size)
                .zip(&lift)
                .filter(|own| own.1.abs() > least)
            {
                add(side, cosine * weight, beyond);
            }
        }
        for (i, side) in sides.chunks_exact_mut(size).enumerate() {
            side.iter_mut()
                .zip(beam.speeds)
                .for_each(|(side, speed)| *side *= speed);
            (0..count).for_each(|j| add(side, element.mass[(i, j)], sources[first + j]));
        }

        // By column, with the right-hand side last.
        system.resize((count + 1) * count, Block([0.0; LANES]));
        for start in (0..size).step_by(LANES) {
            let block = |values: &[f64]| -> [f64; LANES] {
                values[start..start + LANES]
                    .try_into()
                    .expect("a whole block")
            };
            let speed = block(beam.speeds);
            let (matrix, side) = system.split_at_mut(count * count);
            for (j, column) in matrix.chunks_exact_mut(count).enumerate() {
                let nu = block(beam.at(frequency, first + j)).map(|nu| nu + shift);
                let own = j * count..(j + 1) * count;
                let terms = derivative.as_slice()[own.clone()]
                    .iter()
                    .zip(&element.mass.as_slice()[own]);
                for (entry, (slope, mass)) in column.iter_mut().zip(terms) {
                    (0..LANES)
                        .for_each(|lane| entry.0[lane] = speed[lane] * slope + nu[lane] * mass);
                }
            }
            (side.iter_mut().zip(sides.chunks_exact(size)))
                .for_each(|(side, values)| side.0 = block(values));
            solve(&mut system, count);
            for (node, value) in (first..).zip(&system[count * count..]) {
                solution[node * size + start..][..LANES].copy_from_slice(&value.0);
            }
        }
    }
}

#[inline(always)]
fn add(sums: &mut [f64], weight: f64, terms: &[f64]) {
    let terms = terms.as_chunks::<LANES>().0;
    for (sum, term) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(terms) {
        (0..LANES).for_each(|lane| sum[lane] += weight * term[lane]);
    }
}

/// Gaussian elimination, which leaves the solution in the last of `count` + 1 columns.
#[inline(always)]
fn solve(system: &mut [Block], count: usize) {
    let subtract = |sums: &mut [Block], Block(factor): Block, terms: &[Block]| {
        for (Block(sum), Block(term)) in sums.iter_mut().zip(terms) {
            let term = *term;
            *sum = std::array::from_fn(|lane| sum[lane] - factor[lane] * term[lane]);
        }
    };
    let times = |a: Block, b: Block| Block(std::array::from_fn(|lane| a.0[lane] * b.0[lane]));
    for pivot in 0..count {
        let (own, later) = system[pivot * count..].split_at_mut(count);
        let inverse = Block(own[pivot].0.map(f64::recip));
        for column in later.chunks_exact_mut(count) {
            let factor = times(column[pivot], inverse);
            column[pivot] = factor;
            subtract(&mut column[pivot + 1..], factor, &own[pivot + 1..]);
        }
    }
    let (matrix, side) = system.split_at_mut(count * count);
    for (row, column) in matrix.chunks_exact(count).enumerate().rev() {
        let known = side[row];
        subtract(&mut side[..row], known, column);
    }
}
