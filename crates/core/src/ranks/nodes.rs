//! Arrays with some values for each node, of which each rank holds a share.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::Ranks;

/// The values in one piece of an array that is on its way to the first rank: 8 MiB.
const PIECE: usize = 1 << 20;

/// This rank's share of an array, with some nodes of the others'.
pub struct NodeValues<'a> {
    own: Cow<'a, [f64]>,
    nodes: Range<usize>,
    /// The other nodes, in rising order, and their values.
    fetched: (Vec<usize>, Vec<f64>),
}

impl<'a> NodeValues<'a> {
    /// All the `values` of so many `nodes`.
    pub fn whole(values: Cow<'a, [f64]>, nodes: usize) -> Self {
        Self {
            own: values,
            nodes: 0..nodes,
            fetched: Default::default(),
        }
    }

    /// The `values` of some `nodes`, which are in rising order.
    pub fn listed(values: Vec<f64>, nodes: Vec<usize>) -> Self {
        Self {
            own: Cow::default(),
            nodes: 0..0,
            fetched: (nodes, values),
        }
    }

    /// The values at a node, which must be this rank's or have been asked for.
    pub fn at(&self, node: usize) -> &[f64] {
        let (others, fetched) = &self.fetched;
        let (values, count, at) = match self.nodes.contains(&node) {
            true => (&self.own[..], self.nodes.len(), node - self.nodes.start),
            false => (
                &fetched[..],
                others.len(),
                others.binary_search(&node).expect("it was asked for"),
            ),
        };
        let len = values.len() / count;
        &values[at * len..][..len]
    }
}

impl Ranks {
    /// One rank's share of so many nodes. The collision kernels take two at a time, and keeping
    /// those together keeps their rounding the same.
    #[doc(hidden)]
    pub fn nodes_of(&self, rank: usize, nodes: usize) -> Range<usize> {
        let pairs = self.share_of(rank, nodes.div_ceil(2));
        nodes.min(2 * pairs.start)..nodes.min(2 * pairs.end)
    }

    /// This rank's share of them.
    #[doc(hidden)]
    pub fn own_nodes(&self, nodes: usize) -> Range<usize> {
        self.nodes_of(self.rank(), nodes)
    }

    /// Adds the `wanted` nodes to this rank's `own` share of an array over so many `nodes`.
    #[track_caller]
    #[doc(hidden)]
    pub fn fetch<'a>(
        &self,
        own: &'a [f64],
        nodes: usize,
        wanted: impl IntoIterator<Item = usize>,
    ) -> NodeValues<'a> {
        let mut values = NodeValues {
            own: own.into(),
            nodes: self.own_nodes(nodes),
            fetched: Default::default(),
        };
        if self.count() == 1 {
            return values;
        }
        let wanted: BTreeSet<usize> = (wanted.into_iter())
            .filter(|node| !values.nodes.contains(node))
            .collect();
        let requests: Vec<Vec<usize>> = (0..self.count())
            .map(|rank| wanted.range(self.nodes_of(rank, nodes)).copied().collect())
            .collect();
        let answer = |asked: Vec<usize>| -> Vec<f64> {
            let parts: Vec<&[f64]> = asked.into_iter().map(|node| values.at(node)).collect();
            parts.concat()
        };
        let answers: Vec<Vec<f64>> = (self.swap(requests.clone()).into_iter())
            .map(answer)
            .collect();
        values.fetched = (requests.concat(), self.swap(answers).concat());
        values
    }

    /// [`Self::all_to_all`] of lists that are owned, so that this rank's own need not be copied.
    #[track_caller]
    #[doc(hidden)]
    pub fn swap<T: bytemuck::Pod>(&self, mut outgoing: Vec<Vec<T>>) -> Vec<Vec<T>> {
        let own = std::mem::take(&mut outgoing[self.rank()]);
        let mut incoming = self.all_to_all(&outgoing.iter().map(Vec::as_slice).collect::<Vec<_>>());
        incoming[self.rank()] = own;
        incoming
    }

    /// Shows the first rank a whole array, piece by piece, of which this rank holds `own`.
    #[track_caller]
    #[doc(hidden)]
    pub fn stream<E>(
        &self,
        own: &[f64],
        mut take: impl FnMut(&[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let lengths = self.gather(vec![own.len()]);
        if self.rank() == 0 {
            take(own)?;
        }
        for (sender, length) in lengths.into_iter().enumerate().skip(1) {
            for start in (0..length).step_by(PIECE) {
                let mut outgoing = vec![&own[..0]; self.count()];
                if self.rank() == sender {
                    outgoing[0] = &own[start..length.min(start + PIECE)];
                }
                take(&self.all_to_all(&outgoing)[sender])?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::ranks::threads::on_each;

    #[test]
    fn any_node_can_be_fetched_and_the_first_rank_sees_all() {
        for (count, nodes) in [(1, 3), (2, 7), (3, 10), (4, 3)] {
            let at = |node: usize| [node as f64, -1.0, 0.5 * node as f64];
            let streamed = on_each(count, |ranks| {
                let own: Vec<f64> = ranks.own_nodes(nodes).flat_map(at).collect();
                let wanted = [nodes - 1, 0, ranks.rank() % nodes, 0];
                let values = ranks.fetch(&own, nodes, wanted);
                assert!(wanted.iter().all(|&node| values.at(node) == at(node)));
                let mut all = Vec::new();
                let keep = |piece: &[f64]| {
                    all.extend(piece);
                    Ok::<_, ()>(())
                };
                ranks.stream(&own, keep).map(|()| all)
            });
            assert_eq!(
                streamed[0],
                Ok((0..nodes).flat_map(at).collect::<Vec<f64>>())
            );
        }
    }
}
