//! One beam's way through one element of a plane, by upwind DG in its weak form.

use std::array::from_fn;

use boltzmix_core::space::{Element, FaceNode, Point, Wavefronts, dot};

use super::elimination::Systems;
use crate::{Ordinates, Precision};

/// Values that are worked on side by side. A row of a plane's grid has a whole number of these.
pub type Quartet = [f64; 4];

/// One beam of a plane's ordinates.
pub struct Beam<'a> {
    /// Its unit vector.
    pub direction: Point,
    /// Its order of the elements.
    pub fronts: &'a Wavefronts,
    /// The speed of each of its values.
    pub speeds: &'a [f64],
}

/// The equations (speed · streaming + mass · ν) x = side of one element, for each value of a beam. Lists
/// of values have a beam's for each of the element's nodes.
#[derive(Default)]
pub struct Crossing {
    /// By rows, the derivative along the beam with nothing coming in.
    pub streaming: Vec<f64>,
    /// The right-hand sides, which become the solution.
    pub sides: Vec<f64>,
    /// The ν.
    pub frequencies: Vec<f64>,
}

impl<'a> Beam<'a> {
    /// The one with this number, among those of all species and directions.
    pub fn new(ordinates: &'a Ordinates, beam: usize) -> Self {
        let (species, direction) = ordinates.locate(beam);
        Self {
            direction: ordinates.directions[direction],
            fronts: &ordinates.wavefronts[direction],
            speeds: &ordinates.speeds[species],
        }
    }

    /// The face nodes that it enters an element by, each with its column and its cosine.
    pub fn inflows<'e>(
        &self,
        element: &'e Element,
    ) -> impl Iterator<Item = (usize, &'e FaceNode, f64)> + use<'e> {
        let direction = self.direction;
        let faces = element.faces.iter().enumerate();
        faces
            .map(move |(k, face)| (k, face, -dot(direction, face.normal)))
            .filter(|face| face.2 > 0.0)
    }
}

impl Crossing {
    /// Begins an element with its streaming, and with sides of zero.
    #[inline(always)]
    pub fn enter(&mut self, beam: &Beam, element: &Element) {
        let ([x, y], count) = (beam.direction, element.nodes.len());
        let [along_x, along_y] = [0, 1].map(|axis| element.slopes[axis].as_slice());
        self.streaming.resize(count * count, 0.0);
        for (i, row) in self.streaming.chunks_exact_mut(count).enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = x * along_x[j * count + i] + y * along_y[j * count + i];
            }
        }
        for (k, face, cosine) in beam.inflows(element) {
            let column = self.streaming[face.node - element.nodes.start..].iter_mut();
            (column
                .step_by(count)
                .zip(&element.lift.as_slice()[k * count..]))
            .for_each(|(entry, lift)| *entry += cosine * lift);
        }
        self.sides.clear();
        self.sides.resize(count * beam.speeds.len(), 0.0);
        self.frequencies.resize(self.sides.len(), 0.0);
    }

    /// Adds what flows in, at unit speed, from the values `beyond` each face node that has any.
    #[inline(always)]
    pub fn add_inflow<'v>(
        &mut self,
        beam: &Beam,
        element: &Element,
        beyond: impl Fn(&FaceNode) -> Option<&'v [f64]>,
    ) {
        let count = element.nodes.len();
        for (k, face, cosine) in beam.inflows(element) {
            let Some(values) = beyond(face) else {
                continue;
            };
            // In the weak form a face reaches only its own nodes.
            let lift = &element.lift.as_slice()[k * count..][..count];
            let least = 1e-12 * lift[face.node - element.nodes.start].abs();
            let sides = self.sides.chunks_exact_mut(values.len()).zip(lift);
            for (side, &weight) in sides.filter(|own| own.1.abs() > least) {
                add(side, cosine * weight, values);
            }
        }
    }

    /// Replaces the sides by the x of [`Systems`], with these `sources` and `known` values.
    pub fn solve(
        &mut self,
        beam: &Beam,
        element: &Element,
        [sources, known]: [&[f64]; 2],
        precision: Precision,
    ) {
        let systems = Systems {
            nodes: element.nodes.len(),
            streaming: &self.streaming,
            // It is symmetric.
            mass: element.mass.as_slice(),
            speeds: beam.speeds,
            frequencies: &self.frequencies,
            sources,
            known,
        };
        systems.solve(precision, &mut self.sides);
    }
}

/// `sum` plus `weight` times `term`.
#[inline(always)]
pub fn plus(sum: Quartet, weight: f64, term: Quartet) -> Quartet {
    from_fn(|k| sum[k] + weight * term[k])
}

/// Adds a multiple of a beam's values.
#[inline(always)]
pub fn add(sums: &mut [f64], weight: f64, terms: &[f64]) {
    let terms = terms.as_chunks().0;
    for (sum, &term) in sums.as_chunks_mut().0.iter_mut().zip(terms) {
        *sum = plus(*sum, weight, term);
    }
}
