//! The derivatives of a slab's moments, as the DG method takes them.

use super::Flow;
use crate::space::{Line, Mesh};
use crate::velocity::moments::Moments;

impl Flow {
    /// Each species' moments, differentiated by x in metres; zero in a plane region.
    ///
    /// The polynomials jump at the faces, and their own slopes miss that part of the change. So the
    /// step from an element's end to the value on the face is lifted into it, as in transport.
    pub(super) fn slopes_at(&self, x: f64) -> Vec<Moments> {
        let (length, species) = (self.extent[1] - self.extent[0], 0..self.names.len());
        let line = match &self.mesh {
            Mesh::Line(line) if length > 0.0 => line,
            _ => return vec![Moments::zeros(); species.len()],
        };
        let shares = line.shares(self.fraction(x));
        let of_species = |s: usize| {
            let terms = shares.iter().map(|share| {
                let lift = line.lift() / line.width(share.node / line.order());
                self.stored(share.node, s) * share.slope
                    + self.rise_at_face(line, share.node, s) * (share.value * lift)
            });
            terms.sum::<Moments>() / length
        };
        species.map(of_species).collect()
    }

    /// The change along x between a node and the face that it lies on, if any. Between two elements
    /// a face has their mean, and at a boundary what arrives and is emitted there.
    fn rise_at_face(&self, line: &Line, node: usize, species: usize) -> Moments {
        let (side, sign, step) = match node % line.order() {
            0 => (0, -1.0, line.nodes() - 1),
            last if last + 1 == line.order() => (1, 1.0, 1),
            _ => return Moments::zeros(),
        };
        let own = self.stored(node, species);
        let on_face = if node == line.end_nodes()[side] && !self.is_periodic {
            (self.at_ends[side].as_ref()).map_or(own, |moments| moments[species].into())
        } else {
            (own + self.stored((node + step) % line.nodes(), species)) / 2.0
        };
        (on_face - own) * sign
    }
}
