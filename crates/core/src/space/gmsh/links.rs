//! From the copies in `$Periodic` to links between sides of the rim.

use std::collections::{HashMap, HashSet};

use super::MeshFile;
use super::error::MeshError;
use super::periodic::{Matrix, Replica, turn};
use crate::math::largest;
use crate::space::periodic::{Images, Link};
use crate::space::{Point, Side, dot, minus, norm};

/// A node may miss its place in a copy by this share of the curve's length: far above the rounding
/// of a file, and far below the distance to another node.
const MISPLACED: f64 = 1e-5;

impl MeshFile {
    /// What the file says of the rim's periodicity, or what is wrong with that part of it.
    pub fn links(&self) -> Result<Vec<Link>, MeshError> {
        let replicas = self.contents.replicas.as_ref().map_err(Clone::clone)?;
        let finder = Finder::new(self, replicas);
        let mut links = Vec::new();
        for replica in replicas.iter().filter(|replica| replica.dimension == 1) {
            if finder.has_true_nodes(replica) {
                links.extend(finder.link(replica));
                continue;
            }
            // When Gmsh converts a file from 2.2, it may renumber the nodes everywhere but here.
            let [copy, original] = replica.entities;
            if !(finder.on_curve.contains_key(&copy) && finder.on_curve.contains_key(&original)) {
                let cause = format!(
                    "its $Periodic section makes curve {copy} a copy of curve {original}, but the \
                     nodes that it pairs do not match"
                );
                let hint = "mesh the geometry again, or delete that section";
                return Err(MeshError::new(cause).with_hint(hint));
            }
            let nodes = Vec::new();
            links.extend(finder.link(&Replica { nodes, ..*replica }));
        }
        Ok(links)
    }

    /// The sides that may each be a whole curve of the geometry. Gmsh saves no lines of a curve that is
    /// in no physical group, so nothing says that those are less.
    pub fn whole_curves(&self) -> HashSet<Side> {
        let mut sides = HashMap::<_, HashSet<_>>::new();
        for line in &self.contents.lines {
            sides.entry(line.entity).or_default().insert(line.ends);
        }
        sides.retain(|entity, own| entity.is_none() || own.len() > 1);
        let parts: HashSet<[u64; 2]> = sides.into_values().flatten().collect();
        let rim = self.rim.iter().copied();
        rim.filter(|&side| !parts.contains(&self.nodes(side)))
            .collect()
    }
}

/// Finds the sides of the curves that are copied. A file need not have their line elements.
struct Finder<'a> {
    file: &'a MeshFile,
    /// The sides of the rim at each node,
    at_node: HashMap<u64, Vec<Side>>,
    /// and on each curve.
    on_curve: HashMap<i32, HashSet<Side>>,
    /// The nodes of the points that are copied, which end the curves.
    ends: HashSet<u64>,
}

impl<'a> Finder<'a> {
    fn new(file: &'a MeshFile, replicas: &[Replica]) -> Self {
        let (mut at_node, mut by_nodes) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        for &side in &file.rim {
            by_nodes.insert(file.nodes(side), side);
            for node in file.nodes(side) {
                at_node.entry(node).or_default().push(side);
            }
        }
        let mut on_curve = HashMap::<_, HashSet<_>>::new();
        for line in &file.contents.lines {
            if let (Some(entity), Some(&side)) = (line.entity, by_nodes.get(&line.ends)) {
                on_curve.entry(entity).or_default().insert(side);
            }
        }
        let points = replicas.iter().filter(|replica| replica.dimension == 0);
        Self {
            file,
            at_node,
            on_curve,
            ends: points.flat_map(|point| point.nodes.concat()).collect(),
        }
    }

    /// `None` if the copy is no way from one part of the rim to another.
    fn link(&self, replica: &Replica) -> Option<Link> {
        let curves = [self.sides(replica, 0)?, self.sides(replica, 1)?];
        if let Some(linear) = replica.linear {
            if let Some(degrees) = turn(linear) {
                return Some(Link::Turn(curves, degrees));
            }
            // Of all maps, only a mirror puts the gas on the other hand of a curve that runs alike.
            let [copy, original] = curves.each_ref().map(|own| self.chord(own));
            let [[a, b], [c, d]] = linear;
            if a * d < b * c && dot(copy, linear.map(|row| dot(row, original))) > 0.0 {
                return Some(Link::Glide(curves));
            }
        }
        // With no transform, the order of the nodes only follows the way each curve was drawn.
        let [copy, original] =
            (curves.each_ref()).map(|own| Images::new(&self.file.layout, own.iter().copied()));
        match copy.joined_to(&original) {
            Some(joins) => Some(Link::Shift(joins)),
            None if replica.linear.is_some() => None,
            None => Some(Link::Turn(curves, turn(self.fitted(replica)?)?)),
        }
    }

    /// The sides of the copy (0) or of its original (1); `None` if none is on the rim.
    fn sides(&self, replica: &Replica, which: usize) -> Option<Vec<Side>> {
        let nodes: HashSet<u64> = replica.nodes.iter().map(|pair| pair[which]).collect();
        // Older files leave a curve's ends to the copies of points.
        let lists_ends = nodes.iter().any(|node| self.ends.contains(node));
        let is_on = |node: &u64| nodes.contains(node) || !lists_ends && self.ends.contains(node);
        let touching = nodes.iter().filter_map(|node| self.at_node.get(node));
        let mut sides: Vec<Side> = (touching.flatten().copied())
            .filter(|&side| self.file.nodes(side).iter().all(is_on))
            .collect();
        if sides.is_empty() {
            sides.extend(self.on_curve.get(&replica.entities[which])?);
        }
        sides.sort_unstable();
        sides.dedup();
        Some(sides)
    }

    /// From the start of a curve to its end, with the gas on the left.
    fn chord(&self, sides: &[Side]) -> Point {
        sides.iter().fold([0.0; 2], |sum, &side| {
            let [from, to] = self.file.layout.ends(side);
            minus(sum, minus(from, to))
        })
    }

    /// The vectors from the first node of the copy, and of its original, to each of their nodes.
    fn offsets(&self, replica: &Replica) -> Vec<[Point; 2]> {
        let places = |pair: &[u64; 2]| {
            let [copy, original] = pair.map(|node| self.file.contents.nodes.get(&node));
            Some([copy?, original?].map(|&[x, y, _]| [x, y]))
        };
        let places: Vec<[Point; 2]> = replica.nodes.iter().filter_map(places).collect();
        let offsets = |own: &[Point; 2]| [0, 1].map(|which| minus(own[which], places[0][which]));
        places.iter().map(offsets).collect()
    }

    /// Whether the nodes of a copy lie as those of its original do.
    fn has_true_nodes(&self, replica: &Replica) -> bool {
        let offsets = self.offsets(replica);
        let length = largest(offsets.iter().map(|offset| norm(offset[0])));
        let miss = |&[copy, original]: &[Point; 2]| match replica.linear {
            Some(linear) => norm(minus(copy, linear.map(|row| dot(row, original)))),
            None => (norm(copy) - norm(original)).abs(),
        };
        offsets
            .iter()
            .all(|offset| miss(offset) <= MISPLACED * length)
    }

    /// A multiple of the rotation that takes two distant nodes of the original to their copies.
    fn fitted(&self, replica: &Replica) -> Option<Matrix> {
        let offsets = self.offsets(replica).into_iter();
        let [to, from] = offsets.max_by(|a, b| norm(a[0]).total_cmp(&norm(b[0])))?;
        let (cos, sin) = (dot(from, to), from[0] * to[1] - from[1] * to[0]);
        Some([[cos, -sin], [sin, cos]])
    }
}
