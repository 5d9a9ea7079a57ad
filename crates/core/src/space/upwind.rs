//! The order in which the molecules of one direction pass the elements.

use super::{Point, Space, dot};

/// A face that a direction enters at less than this cosine orders nothing.
const GRAZING: f64 = 1e-9;

/// The elements in levels, each of which is fed by earlier levels alone.
///
/// A curved face that a direction crosses both ways makes a cycle. Its weaker crossing then comes
/// from a level that is not earlier, and a sweep leaves that to the next iteration.
#[derive(Clone, Debug)]
pub struct Wavefronts {
    /// Each element's level.
    pub levels: Vec<usize>,
    /// The elements, by rising level.
    pub order: Vec<usize>,
}

impl Wavefronts {
    /// Those of a unit vector.
    pub fn new(space: &Space, direction: Point) -> Self {
        let count = space.elements.len();
        // By element: those that it feeds, and those that it still waits for, with their inflows.
        let mut fed = vec![Vec::new(); count];
        let mut awaited: Vec<Vec<(usize, f64)>> = vec![Vec::new(); count];
        for (index, element) in space.elements.iter().enumerate() {
            for face in element.faces.iter().filter(|face| face.point.is_none()) {
                let inflow = -dot(direction, face.normal);
                if let Some(node) = face.neighbour.filter(|_| inflow > GRAZING) {
                    let source = space.element_of(node);
                    fed[source].push(index);
                    awaited[index].push((source, inflow));
                }
            }
        }
        let (mut levels, mut order) = (vec![usize::MAX; count], Vec::new());
        let mut front: Vec<usize> = (0..count)
            .filter(|&index| awaited[index].is_empty())
            .collect();
        for level in 0.. {
            if front.is_empty() {
                let inflow = |&index: &usize| awaited[index].iter().map(|own| own.1).sum::<f64>();
                let waiting = (0..count).filter(|&index| levels[index] == usize::MAX);
                match waiting.min_by(|a, b| inflow(a).total_cmp(&inflow(b))) {
                    Some(least_fed) => front.push(least_fed),
                    None => break,
                }
            }
            front.iter().for_each(|&index| levels[index] = level);
            order.extend(&front);
            for source in std::mem::take(&mut front) {
                for &index in &fed[source] {
                    let was_waiting = levels[index] == usize::MAX && !awaited[index].is_empty();
                    awaited[index].retain(|own| own.0 != source);
                    front.extend((was_waiting && awaited[index].is_empty()).then_some(index));
                }
            }
        }
        Self { levels, order }
    }

    /// Whether one element is solved before another.
    pub fn feeds(&self, source: usize, element: usize) -> bool {
        self.levels[source] < self.levels[element]
    }

    /// The nodes from which their `direction` enters an element that they are not solved before.
    pub fn lagged(&self, space: &Space, direction: Point) -> Vec<usize> {
        let mut nodes = Vec::new();
        for (index, element) in space.elements.iter().enumerate() {
            let inflows = (element.faces.iter())
                .filter(|face| face.point.is_none() && dot(direction, face.normal) < 0.0);
            nodes.extend(
                inflows
                    .filter_map(|face| face.neighbour)
                    .filter(|&node| !self.feeds(space.element_of(node), index)),
            );
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}
