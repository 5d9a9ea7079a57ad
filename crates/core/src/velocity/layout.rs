//! How the distributions of a list of nodes are numbered.

use std::ops::Range;
use std::slice::ChunksExact;

/// The order of every list that has an entry for each distribution, and of the values of a field:
/// node after node, and within a node the f of each species. Any further distribution of a species
/// belongs after those, and only this type counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeLayout {
    /// The number of species.
    pub species: usize,
    /// The values of one distribution.
    pub points: usize,
}

impl NodeLayout {
    /// The distributions at one node.
    pub fn distributions(self) -> usize {
        self.species
    }

    /// The values at one node.
    pub fn values(self) -> usize {
        self.distributions() * self.points
    }

    /// The number of a species' f at a node.
    pub fn index(self, node: usize, species: usize) -> usize {
        node * self.distributions() + species
    }

    /// The node and the species of a distribution.
    pub fn locate(self, index: usize) -> (usize, usize) {
        (index / self.distributions(), index % self.distributions())
    }

    /// The distributions of some nodes.
    pub fn of_nodes(self, nodes: Range<usize>) -> Range<usize> {
        self.index(nodes.start, 0)..self.index(nodes.end, 0)
    }

    /// Those of one.
    pub fn of_node(self, node: usize) -> Range<usize> {
        self.of_nodes(node..node + 1)
    }

    /// Where the values of a species' f at a node lie in a field.
    pub fn place(self, node: usize, species: usize) -> Range<usize> {
        let start = self.index(node, species) * self.points;
        start..start + self.points
    }

    /// The entries of a list, node by node.
    pub fn by_node<T>(self, list: &[T]) -> ChunksExact<'_, T> {
        list.chunks_exact(self.distributions())
    }

    /// Its entry for one species' f at each node.
    pub fn of_species<T>(self, list: &[T], species: usize) -> impl Iterator<Item = &T> {
        self.by_node(list).map(move |node| &node[species])
    }
}
