//! The derivatives of a slab's moments, as the DG method takes them.

use boltzmix_core::math::polynomial::legendre;
use boltzmix_core::math::quadrature::gauss_legendre;
use boltzmix_core::space::Line;
use boltzmix_core::velocity::moments::Moments;
use nalgebra::DMatrix;

use super::Flow;

/// The elements at a boundary that a Knudsen layer's slope is fitted over.
const LAYER_ELEMENTS: usize = 2;
/// That slope is a polynomial in this root of the depth. Of the second to the fourth, it comes
/// nearest to the slopes on a fine mesh, in Couette flows from Kn = 0.1 to 3.
const ROOT: i32 = 4;
/// The modes say nothing of the slope within this share of the first element, so it is level there.
const UNRESOLVED: f64 = 0.01;

/// The derivatives of a flow.
pub(super) struct Slopes<'a> {
    flow: &'a Flow,
    layers: Vec<Layer>,
}

/// The slopes beside a boundary, where they grow without bound. The elements there have the right
/// lower Legendre modes of them, but not the highest. So one smooth curve is fitted to those modes.
struct Layer {
    /// The end of the slab.
    side: usize,
    /// How far the curve reaches from there, as a fraction of the slab.
    depth: f64,
    /// Where it turns level, likewise.
    least_depth: f64,
    /// By species, the coefficient of each [`shape`].
    curves: Vec<Vec<Moments>>,
}

impl Slopes<'_> {
    /// Each species' moments, differentiated by x in metres; zero in a plane region.
    pub fn at(&self, x: f64) -> Vec<Moments> {
        let flow = self.flow;
        let (length, species) = (flow.extent[1] - flow.extent[0], 0..flow.names.len());
        let Some(line) = flow.mesh.line().filter(|_| length > 0.0) else {
            return vec![Moments::zeros(); species.len()];
        };
        let (place, order) = (flow.fraction(x).clamp(0.0, 1.0), line.order());
        if let Some(slopes) = self.layers.iter().find_map(|layer| layer.at(place)) {
            return slopes.iter().map(|slope| slope / length).collect();
        }
        // The slopes meet at the faces, so either element there will do.
        let shares = line.shares(place);
        let (element, shares) = (shares[0].node / order, &shares[..order]);
        let part: f64 = shares.iter().map(|share| share.value).sum();
        let of_species = |s: usize| {
            let terms = flow.joined_slopes(line, element, s).into_iter().zip(shares);
            terms
                .map(|(slope, share)| slope * (share.value / part / length))
                .sum()
        };
        species.map(of_species).collect()
    }
}

impl Layer {
    fn fit(flow: &Flow, line: &Line, side: usize) -> Self {
        let (order, last) = (line.order(), line.elements() - 1);
        let element = |rank: usize| [rank, last - rank][side];
        let below = |rank: usize| (0..rank).map(|own| line.width(element(own))).sum::<f64>();
        let depth = below(LAYER_ELEMENTS);
        // Each lower mode of each element, orthonormal over the layer, at a share of its depth.
        let modes: Vec<(usize, usize)> = (0..LAYER_ELEMENTS)
            .flat_map(|rank| (0..order - 1).map(move |degree| (rank, degree)))
            .collect();
        let bounds = |rank: usize| [rank, rank + 1].map(|own| below(own) / depth);
        let mode = |(rank, degree): (usize, usize), share: f64| {
            let [near, far] = bounds(rank);
            let norm = ((2 * degree + 1) as f64 / (far - near)).sqrt();
            norm * legendre(degree, 2.0 * (share - near) / (far - near) - 1.0).0
        };
        // As polynomials in the root, the products are integrated exactly.
        let overlaps = DMatrix::from_fn(modes.len(), order, |row, column| {
            let [near, far] = bounds(modes[row].0).map(root);
            let term = |(own, weight): (f64, f64)| {
                let weight = weight * f64::from(ROOT) * own.powi(ROOT - 1);
                weight * mode(modes[row], own.powi(ROOT)) * shape(column + 1, own)
            };
            gauss_legendre(3 * order, near, far)
                .into_iter()
                .map(term)
                .sum::<f64>()
        });
        let fit = (overlaps.pseudo_inverse(0.0)).expect("the threshold is not negative");

        let curve = |species: usize| {
            let outer = flow.joined_slopes(line, element(LAYER_ELEMENTS - 1), species);
            let edge = outer[[order - 1, 0][side]];
            let amount = |&(rank, degree): &(usize, usize)| -> Moments {
                let (slopes, [near, far]) = (
                    flow.lifted_slopes(line, element(rank), species),
                    bounds(rank),
                );
                let term = |(slope, &(place, weight)): (&Moments, &(f64, f64))| {
                    let share = near + (far - near) * [place, 1.0 - place][side];
                    (slope - edge) * (weight * (far - near) * mode((rank, degree), share))
                };
                slopes.iter().zip(&line.rule).map(term).sum()
            };
            let amounts: Vec<Moments> = modes.iter().map(amount).collect();
            let coefficient = |k: usize| {
                (0..modes.len())
                    .map(|row| amounts[row] * fit[(k, row)])
                    .sum()
            };
            [edge]
                .into_iter()
                .chain((0..order).map(coefficient))
                .collect()
        };
        let curves = (0..flow.names.len()).map(curve).collect();
        Self {
            side,
            depth,
            least_depth: UNRESOLVED * below(1),
            curves,
        }
    }

    /// Each species' slopes at a fraction of the slab, if that is within the layer.
    fn at(&self, place: f64) -> Option<Vec<Moments>> {
        let share = [place, 1.0 - place][self.side].max(self.least_depth) / self.depth;
        let value = |curve: &Vec<Moments>| {
            let terms = curve.iter().enumerate();
            terms.map(|(k, own)| own * shape(k, root(share))).sum()
        };
        (share < 1.0).then(|| self.curves.iter().map(value).collect())
    }
}

fn root(share: f64) -> f64 {
    share.powf(f64::from(ROOT).recip())
}

/// A polynomial of some `degree` in the `root`. All but the constant vanish at the layer's edge, so
/// the curve meets the slope beyond.
fn shape(degree: usize, root: f64) -> f64 {
    legendre(degree, 2.0 * root - 1.0).0 - f64::from(degree > 0)
}

impl Flow {
    /// Its derivatives, ready to evaluate.
    pub(super) fn slopes(&self) -> Slopes<'_> {
        let has_room = |line: &&Line| line.elements() >= 2 * LAYER_ELEMENTS;
        let line = (self.mesh.line().filter(has_room)).filter(|_| !self.on_faces.is_empty());
        let layer = |side: usize| {
            self.at_ends[side]
                .as_ref()
                .and(line)
                .map(|line| Layer::fit(self, line, side))
        };
        Slopes {
            flow: self,
            layers: (0..2).filter_map(layer).collect(),
        }
    }

    /// [`Self::lifted_slopes`], which meet those of the neighbours half way.
    fn joined_slopes(&self, line: &Line, element: usize, species: usize) -> Vec<Moments> {
        let (mut slopes, degree) = (self.lifted_slopes(line, element, species), line.order() - 1);
        for (node, neighbour) in [(0, element.wrapping_sub(1)), (degree, element + 1)] {
            if neighbour < line.elements() {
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
