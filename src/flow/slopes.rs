//! The derivatives of a slab's moments, as the DG method takes them.

use nalgebra::{Matrix2, RowVector2, Vector2};

use super::Flow;
use crate::math::polynomial::legendre;
use crate::space::Line;
use crate::velocity::moments::Moments;

/// The powers of the depth that stand for the rest of a Knudsen layer's slope.
const POWERS: [f64; 2] = [0.5, 1.5];

impl Flow {
    /// Each species' moments, differentiated by x in metres; zero in a plane region.
    pub(super) fn slopes_at(&self, x: f64) -> Vec<Moments> {
        let (length, species) = (self.extent[1] - self.extent[0], 0..self.names.len());
        let Some(line) = self.mesh.line().filter(|_| length > 0.0) else {
            return vec![Moments::zeros(); species.len()];
        };
        let (place, order) = (self.fraction(x), line.order());
        // The slopes meet at the faces, so either element there will do.
        let shares = line.shares(place);
        let (element, shares) = (shares[0].node / order, &shares[..order]);
        let within = ((place - line.faces[element]) / line.width(element)).clamp(0.0, 1.0);
        let part: f64 = shares.iter().map(|share| share.value).sum();
        let interpolate = |slopes: &[Moments]| -> Moments {
            let terms = slopes.iter().zip(shares);
            terms
                .map(|(slope, share)| slope * (share.value / part))
                .sum()
        };
        let of_species = |s: usize| {
            let slope = match self.layer_side(line, element) {
                Some(side) => {
                    let (slopes, gaps) = self.lower_modes(line, side, s);
                    let depth = [within, 1.0 - within][side];
                    let weights = gap_weights(order - 1, depth);
                    interpolate(&slopes) + gaps[0] * weights[0] + gaps[1] * weights[1]
                }
                None => interpolate(&self.joined_slopes(line, element, s)),
            };
            slope / length
        };
        species.map(of_species).collect()
    }

    /// The end of the slab whose Knudsen layer starts in an element, if its neighbour has none.
    fn layer_side(&self, line: &Line, element: usize) -> Option<usize> {
        let side = [0, line.elements() - 1]
            .iter()
            .position(|&end| end == element)?;
        let has_layer = self.at_ends[side].is_some() && !self.on_faces.is_empty();
        (has_layer && line.elements() > 2).then_some(side)
    }

    /// The slopes in the element at one end without their highest Legendre mode, and what they then
    /// lack of the neighbour's on the face between the two: in value, and in the rise over the
    /// element's depth.
    ///
    /// A Knudsen layer's slope grows without bound at the boundary. The element has the right lower
    /// modes of it but not the highest, whose place two [`cusp`]s take.
    fn lower_modes(
        &self,
        line: &Line,
        side: usize,
        species: usize,
    ) -> (Vec<Moments>, [Moments; 2]) {
        let (last, degree) = (line.elements() - 1, line.order() - 1);
        let (element, neighbour, node) = [(0, 1, degree), (last, last - 1, 0)][side];
        let mut slopes = self.lifted_slopes(line, element, species);
        let terms = slopes.iter().zip(line.highest_mode());
        let highest: Moments = terms.map(|(slope, weight)| slope * weight).sum();
        for (slope, (place, _)) in slopes.iter_mut().zip(&line.rule) {
            *slope -= highest * legendre(degree, 2.0 * place - 1.0).0;
        }
        let (beyond, derivative) = (
            self.joined_slopes(line, neighbour, species),
            line.derivative(),
        );
        let rise = |slopes: &[Moments], node: usize| -> Moments {
            let row = &derivative[node * line.order()..];
            slopes
                .iter()
                .zip(row)
                .map(|(own, weight)| own * *weight)
                .sum()
        };
        let stretch = line.width(element) / line.width(neighbour);
        let bend = rise(&beyond, degree - node) * stretch - rise(&slopes, node);
        let gaps = [
            beyond[degree - node] - slopes[node],
            bend * [1.0, -1.0][side],
        ];
        (slopes, gaps)
    }

    /// [`Self::lifted_slopes`], which meet those of the neighbours half way.
    fn joined_slopes(&self, line: &Line, element: usize, species: usize) -> Vec<Moments> {
        let (mut slopes, degree) = (self.lifted_slopes(line, element, species), line.order() - 1);
        for (node, neighbour) in [(0, element.wrapping_sub(1)), (degree, element + 1)] {
            if neighbour < line.elements() && self.layer_side(line, neighbour).is_none() {
                let other = self.lifted_slopes(line, neighbour, species)[degree - node];
                slopes[node] = (slopes[node] + other) / 2.0;
            }
        }
        slopes
    }

    /// At an element's nodes, the derivative that transport uses: that of the polynomial, plus the
    /// steps from its ends to the upwind values on the faces.
    fn lifted_slopes(&self, line: &Line, element: usize, species: usize) -> Vec<Moments> {
        let order = line.order();
        let value = |node: usize| self.stored(element * order + node, species);
        let derivative = line.derivative();
        let mut slopes: Vec<Moments> = (derivative.chunks(order))
            .map(|row| (0..order).map(|node| value(node) * row[node]).sum())
            .collect();
        for (node, face, sign) in [(0, element, -1.0), (order - 1, element + 1, 1.0)] {
            // Older results have no values on the faces.
            if let Some(&on_face) = self.on_faces.get(face * self.names.len() + species) {
                slopes[node] += (Moments::from(on_face) - value(node)) * (sign * line.lift());
            }
        }
        (slopes.iter().map(|slope| slope / line.width(element))).collect()
    }
}

/// At a `depth`, the two sums of cusps that have a unit value and a unit rise at the depth 1.
fn gap_weights(degree: usize, depth: f64) -> RowVector2<f64> {
    let at_face = Matrix2::from_columns(&POWERS.map(|power| cusp(power, degree, 1.0)));
    let values = RowVector2::from(POWERS.map(|power| cusp(power, degree, depth)[0]));
    values * at_face.try_inverse().expect("the cusps differ in shape")
}

/// A `power` of a `depth` from 0 to 1, less its Legendre series below a `degree`; and its derivative.
fn cusp(power: f64, degree: usize, depth: f64) -> Vector2<f64> {
    let mut rest = Vector2::new(depth.powf(power), power * depth.powf(power - 1.0));
    // The integral of the power times each polynomial in turn.
    let mut integral = 1.0 / (power + 1.0);
    for k in 0..degree {
        let ((value, slope), k) = (legendre(k, 2.0 * depth - 1.0), k as f64);
        rest -= Vector2::new(value, 2.0 * slope) * ((2.0 * k + 1.0) * integral);
        integral *= (power - k) / (power + k + 2.0);
    }
    rest
}
