//! f at any place on the solver's own velocities, and how far it is from equilibrium there.

use boltzmix_core::math::largest;
use boltzmix_core::space::{FaceNode, Point, Share};
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::FIRST;

use super::traces::Traces;
use super::{Frame, Nodal, linear};
use crate::problem::Problem;

/// A place is on a face if the element's other nodes have less than this share in it, which is
/// about a thousandth of its width away. A circle is no farther from the parabolas that stand for it.
const OFF_FACE: f64 = 1e-2;
/// About how many nodes stand for the whole flow.
const SAMPLED_NODES: usize = 200;
/// A drift in ξ whose square is lost in rounding errors.
const SMALL_DRIFT: f64 = 1e-6;

/// The distributions of one state.
pub struct Departures<'a> {
    nodal: Nodal<'a>,
    /// Those of a plane region that has begun. A slab's are at its nodes.
    traces: Option<Traces<'a>>,
}

/// One species at one place, scaled, on the transport grid.
pub struct LocalState {
    /// The distribution.
    pub f: Vec<f64>,
    /// f less the grid's own equilibrium of its density, velocity and temperature. It is taken at
    /// each node and then interpolated, because a blend of equilibria is not one.
    pub departure: Vec<f64>,
    /// The outward normals of a plane region's boundaries that the place is on.
    pub normals: Vec<Point>,
}

impl<'a> Departures<'a> {
    /// Those of a `frame`, to be read at some `places` of its mesh, or in a slab at any.
    pub fn new(frame: &'a Frame, places: &[Point]) -> Self {
        let problem = &*frame.problem;
        let shares = places.iter().flat_map(|&place| problem.mesh.shares(place));
        let nodal = frame.at_nodes(
            (shares.map(|share| share.node))
                .chain(problem.space().points.iter().map(|point| point.node))
                .chain(sampled_nodes(problem))
                .chain(sampled_contacts(problem).flatten()),
        );
        let has_traces = problem.survey.dimension().has_surface() && frame.time != Some(0.0);
        Self {
            traces: has_traces.then(|| Traces::new(problem, &nodal.state, frame.time)),
            nodal,
        }
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        self.nodal.problem
    }

    /// At a place of the mesh. On a boundary, f is what arrives there and what the boundary emits.
    pub fn at(&self, species: usize, place: Point) -> LocalState {
        let (problem, shares) = (self.problem(), self.problem().mesh.shares(place));
        let (Some(traces), faces @ [_, ..]) = (&self.traces, &self.faces_under(&shares)[..]) else {
            let term = |share: &Share| (share.value, self.nodal.state.at(share.node));
            return self.blend(species, shares.iter().map(term));
        };
        let total: f64 = faces.iter().map(|face| face.0).sum();
        let term = |&(share, point): &(f64, usize)| (share / total, traces.at_point(point));
        let normal = |face: &[(f64, usize)]| {
            let sum = |axis: usize| -> f64 {
                let part = |&(share, point): &(f64, usize)| {
                    share * problem.space().points[point].normal[axis]
                };
                face.iter().map(part).sum()
            };
            [0, 1].map(sum)
        };
        LocalState {
            normals: faces.chunks(problem.mesh.order()).map(normal).collect(),
            ..self.blend(species, faces.iter().map(term))
        }
    }

    /// At a node.
    pub fn at_node(&self, species: usize, node: usize) -> LocalState {
        self.blend(species, [(1.0, self.nodal.state.at(node))])
    }

    /// The greatest departure over the peak of f, as a mean over the domain in which each part
    /// counts by its own departure. Gas at rest around a shock does not lower it.
    pub fn typical(&self, species: usize) -> f64 {
        let mesh = &self.problem().mesh;
        let (mut departures, mut peaks) = (0.0, f64::MIN_POSITIVE);
        for node in sampled_nodes(self.problem()) {
            let state = self.at_node(species, node);
            let [peak, departure] =
                [state.f, state.departure].map(|own| largest(own.into_iter().map(f64::abs)));
            let weight = mesh.weight(node).abs() * departure;
            departures += weight * departure;
            peaks += weight * peak;
        }
        departures / peaks
    }

    /// How much the departure jumps between elements, over its own size. Both are root mean squares
    /// over the faces and the velocities. The true one does not jump there.
    pub fn roughness(&self, species: usize) -> f64 {
        let grid = &self.problem().grid;
        let (mut jumps, mut sizes) = (0.0, f64::MIN_POSITIVE);
        for nodes in sampled_contacts(self.problem()) {
            let [own, other] = nodes.map(|node| self.at_node(species, node).departure);
            for ((own, other), point) in own.into_iter().zip(other).zip(grid.velocities()) {
                jumps += point.weight * (own - other).powi(2);
                sizes += point.weight * 0.5 * (own * own + other * other);
            }
        }
        (jumps / sizes).sqrt()
    }

    /// The Maxwellian with the moments of `f`; empty if those are not a gas's.
    pub fn maxwellian(&self, f: &[f64]) -> Maxwellian {
        let own = Maxwellian::of_moments(&self.problem().grid.moments(f));
        let is_in_box = own.mean.iter().all(|part| part.abs() < 1.0);
        match own.density > 0.0 && is_in_box && own.beta.is_normal() && own.beta > 0.0 {
            true => own,
            false => Maxwellian::EMPTY,
        }
    }

    /// The share and the boundary point of each node of each face with a layer that a place is on.
    fn faces_under(&self, shares: &[Share]) -> Vec<(f64, usize)> {
        let Problem { mesh, survey, .. } = self.problem();
        let (space, mut found) = (self.problem().space(), Vec::new());
        for own in shares.chunk_by(|a, b| mesh.element_of(a.node) == mesh.element_of(b.node)) {
            let element = &space.elements[mesh.element_of(own[0].node)];
            let whole: f64 = own.iter().map(|share| share.value.abs()).sum();
            let on_layer = |face: &FaceNode| {
                let point = face.point?;
                (survey.is_layered(space.points[point].boundary))
                    .then(|| (own[face.node - element.nodes.start].value, point))
            };
            for face in element.faces.chunks(mesh.order()) {
                let nodes: Vec<(f64, usize)> = face.iter().filter_map(on_layer).collect();
                if nodes.iter().map(|node| node.0.abs()).sum::<f64>() > (1.0 - OFF_FACE) * whole {
                    found.extend(nodes);
                }
            }
        }
        found
    }

    /// From the weights and the stored values of some nodes.
    fn blend<'b>(
        &self,
        species: usize,
        terms: impl IntoIterator<Item = (f64, &'b [f64])>,
    ) -> LocalState {
        let reference = &self.nodal.references[species];
        let [mut f, mut departure] = [(); 2].map(|()| vec![0.0; reference.len()]);
        for (weight, stored) in terms {
            let stored = &stored[self.problem().layout().place(0, species)];
            let own: Vec<f64> = reference.iter().zip(stored).map(|(a, b)| a + b).collect();
            for (index, equilibrium) in self.equilibrium(species, &own).into_iter().enumerate() {
                f[index] += weight * own[index];
                departure[index] += weight * (own[index] - equilibrium);
            }
        }
        LocalState {
            f,
            departure,
            normals: Vec::new(),
        }
    }

    /// That of `f`. In a linear flow it is linear in the drift too, or its square would pass for
    /// a departure.
    fn equilibrium(&self, species: usize, f: &[f64]) -> Vec<f64> {
        let (problem, grid) = (self.problem(), &self.problem().grid);
        let Some((axis, gain)) = problem.linearised() else {
            return grid.equilibrium(&self.maxwellian(f)).values();
        };
        let mut shape = problem.reference[species];
        let drift = grid.moments(f)[FIRST + axis] / shape.density;
        shape.mean[axis] = SMALL_DRIFT;
        let drifting = grid.equilibrium(&shape).values();
        let odd = linear::true_state(problem, &drifting);
        let terms = self.nodal.references[species].iter().zip(odd.iter());
        (terms.map(|(rest, odd)| rest + odd * gain * drift / SMALL_DRIFT)).collect()
    }
}

/// The nodes that stand for the whole flow.
fn sampled_nodes(problem: &Problem) -> impl Iterator<Item = usize> {
    let mesh = &problem.mesh;
    (0..mesh.nodes()).step_by(coprime_stride(mesh.nodes(), mesh.nodes_of(0).len()))
}

/// The same for the pairs of nodes that meet at a face. The boundaries count too, or a layer within one
/// element would be judged by its fringe.
fn sampled_contacts(problem: &Problem) -> impl Iterator<Item = [usize; 2]> {
    let elements = &problem.space().elements;
    let faces = elements.iter().flat_map(|element| &element.faces);
    let stride = coprime_stride(faces.clone().count(), elements[0].faces.len());
    (faces.step_by(stride)).map(|face| [face.node, face.neighbour.unwrap_or(face.node)])
}

/// A step through `count` items that takes about [`SAMPLED_NODES`] or more, and does not keep
/// to the same one of the `period` in each element.
fn coprime_stride(count: usize, period: usize) -> usize {
    count / SAMPLED_NODES / period * period + 1
}
