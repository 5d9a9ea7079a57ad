//! Halving a set of elements so that few faces are cut. A dissection costs as the cube of their number.

use std::collections::HashSet;

use boltzmix_core::space::Point;

/// The directions that are tried: the axes, and the diagonals for a mesh that is graded towards a point.
const DIRECTIONS: [Point; 4] = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
/// Centres that are level along a direction but for rounding are told apart by this share of their place across it.
const TILT: f64 = 1e-9;

/// Where some elements are, and which ones meet.
pub struct Places {
    /// The middle of each.
    pub centres: Vec<Point>,
    /// Those beyond its faces.
    pub neighbours: Vec<Vec<usize>>,
}

impl Places {
    /// Orders some `elements` along the direction that leaves the fewest faces between their two halves.
    pub fn sort(&self, elements: &mut [usize]) {
        let sorted = |[along_x, along_y]: Point| {
            let key = |&element: &usize| {
                let [x, y] = self.centres[element];
                along_x * x + along_y * y + TILT * (along_y * x + along_x * y)
            };
            let mut order = elements.to_vec();
            order.sort_by(|a, b| key(a).total_cmp(&key(b)));
            order
        };
        let best = (DIRECTIONS.into_iter().map(sorted)).min_by_key(|order| self.cut(order));
        elements.copy_from_slice(&best.expect("there are directions"));
    }

    /// The contacts between the halves of an `order`.
    fn cut(&self, order: &[usize]) -> usize {
        let (first, second) = order.split_at(order.len() / 2);
        let second: HashSet<&usize> = second.iter().collect();
        let beyond = first.iter().flat_map(|&element| &self.neighbours[element]);
        beyond.filter(|other| second.contains(other)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_is_cut_across_its_greater_number_of_cells_however_narrow_they_are() {
        let [columns, rows] = [4, 10];
        let beside = |a: usize, b: usize| {
            (a % columns).abs_diff(b % columns) + (a / columns).abs_diff(b / columns) == 1
        };
        let mut all = Vec::from_iter(0..columns * rows);
        let centre = |&cell: &usize| [(cell % columns) as f64, 1e-3 * (cell / columns) as f64];
        let places = Places {
            centres: all.iter().map(centre).collect(),
            neighbours: (all.iter())
                .map(|&a| all.iter().copied().filter(|&b| beside(a, b)).collect())
                .collect(),
        };
        places.sort(&mut all);
        assert_eq!(places.cut(&all), columns);
    }
}
