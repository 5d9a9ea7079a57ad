//! The derivatives of a slab's moments, as the DG method takes them.

use super::Flow;
use crate::math::polynomial::legendre;
use crate::space::Line;
use crate::velocity::moments::Moments;

impl Flow {
    /// Each species' moments, differentiated by x in metres; zero in a plane region.
    pub(super) fn slopes_at(&self, x: f64) -> Vec<Moments> {
        let (length, species) = (self.extent[1] - self.extent[0], 0..self.names.len());
        let Some(line) = self.mesh.line().filter(|_| length > 0.0) else {
            return vec![Moments::zeros(); species.len()];
        };
        let (shares, order) = (line.shares(self.fraction(x)), line.order());
        let of_species = |s: usize| {
            let elements = shares.chunks(order).flat_map(|shares| {
                let slopes = self.joined_slopes(line, shares[0].node / order, s);
                (slopes.into_iter().zip(shares)).map(|(slope, share)| slope * share.value)
            });
            elements.sum::<Moments>() / length
        };
        species.map(of_species).collect()
    }

    /// [`Self::lifted_slopes`], made to meet those of the neighbours.
    ///
    /// A Knudsen layer's slope grows as ln x at the boundary. The element there has the right lower
    /// Legendre modes of it, but not the highest, so that one gives way. Other elements meet half way.
    fn joined_slopes(&self, line: &Line, element: usize, species: usize) -> Vec<Moments> {
        let (last, degree) = (line.elements() - 1, line.order() - 1);
        let is_layer = |element: usize| {
            let mut ends = [0, last].into_iter().zip(&self.at_ends);
            last > 1 && ends.any(|(end, trace)| end == element && trace.is_some())
        };
        let mut slopes = self.lifted_slopes(line, element, species);
        let neighbours = [
            element.checked_sub(1),
            Some(element + 1).filter(|&own| own <= last),
        ];
        for (node, neighbour) in [0, degree].into_iter().zip(neighbours) {
            let Some(neighbour) = neighbour.filter(|&own| !is_layer(own)) else {
                continue;
            };
            let gap = self.lifted_slopes(line, neighbour, species)[degree - node] - slopes[node];
            if is_layer(element) {
                let mode = |node: usize| legendre(degree, 2.0 * line.rule[node].0 - 1.0).0;
                (0..=degree).for_each(|own| slopes[own] += gap * (mode(own) / mode(node)));
            } else {
                slopes[node] += gap / 2.0;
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
