//! Upwind DG transport of a field in a plane: each beam crosses the mesh on its own.

use boltzmix_core::math::widest;
use boltzmix_core::space::FaceNode;
use rayon::prelude::*;

use super::crossing::{Beam, Crossing, add};
use super::transport::by_part;
use crate::{Ordinates, Precision};

/// The values of the beam with this `index` among those held, at one node of a field or at one point of
/// some traces.
fn at<'f>(ordinates: &Ordinates, index: usize, field: &'f [f64], node: usize) -> &'f [f64] {
    &field[(node * ordinates.beams() + index) * ordinates.beam_len()..][..ordinates.beam_len()]
}

/// See [`crate::Transport::advect`].
pub fn advect(ordinates: &Ordinates, state: &[f64], entries: &[f64], rate: &mut [f64]) {
    let size = ordinates.beam_len();
    let beams = by_part(rate, ordinates.beams(), size).into_par_iter();
    beams.enumerate().for_each(|(index, mut rates)| {
        let beam = Beam::new(ordinates, ordinates.held.start + index);
        let (own, mut crossing) = (
            |field, node| at(ordinates, index, field, node),
            Crossing::default(),
        );
        widest(
            #[inline(always)]
            || {
                for element in &ordinates.space.elements {
                    crossing.enter(&beam, element);
                    crossing.add_inflow(&beam, element, |face| {
                        Some(match face.point {
                            Some(point) => own(entries, point),
                            None => own(state, face.neighbour.unwrap_or(face.node)),
                        })
                    });
                    let rows = crossing.streaming.chunks_exact(element.nodes.len());
                    let sides = crossing.sides.chunks_exact_mut(size);
                    for ((node, row), side) in element.nodes.clone().zip(rows).zip(sides) {
                        for (other, slope) in element.nodes.clone().zip(row) {
                            add(side, -slope, own(state, other));
                        }
                        (rates[node].iter_mut().zip(&*side).zip(beam.speeds))
                            .for_each(|((rate, side), speed)| *rate += speed * side);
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
            solution.clear();
            field.iter().for_each(|own| solution.extend_from_slice(own));
            widest(
                #[inline(always)]
                || cross(ordinates, index, [frequency, entries], shift, solution),
            );
            for (exit, point) in outflow.iter_mut().zip(&ordinates.space.points) {
                exit.copy_from_slice(&solution[point.node * size..][..size]);
            }
            let solved = field.iter_mut().zip(solution.chunks_exact(size));
            (solved.filter(|_| keeps)).for_each(|(values, solved)| values.copy_from_slice(solved));
        },
    );
    outflow
}

/// Replaces one beam's sources by its δ, one element after another, downwind.
#[inline(always)]
fn cross(
    ordinates: &Ordinates,
    index: usize,
    [frequency, entries]: [&[f64]; 2],
    shift: f64,
    values: &mut [f64],
) {
    let beam = Beam::new(ordinates, ordinates.held.start + index);
    let (mut crossing, size) = (Crossing::default(), beam.speeds.len());
    for &own in &beam.fronts.order {
        let element = &ordinates.weak[own];
        crossing.enter(&beam, element);
        let beyond = |face: &FaceNode| match face.point {
            Some(point) => Some(at(ordinates, index, entries, point)),
            None => (face.neighbour)
                .filter(|&node| beam.fronts.feeds(ordinates.space.element_of(node), own))
                .map(|node| &values[node * size..][..size]),
        };
        crossing.add_inflow(&beam, element, beyond);
        for (sums, node) in (crossing.frequencies.chunks_exact_mut(size)).zip(element.nodes.clone())
        {
            (sums.iter_mut().zip(at(ordinates, index, frequency, node)))
                .for_each(|(sum, nu)| *sum = nu + shift);
        }
        let values = &mut values[element.nodes.start * size..element.nodes.end * size];
        crossing.solve(&beam, element, [values, &[]], Precision::Double);
        values.copy_from_slice(&crossing.sides);
    }
}
