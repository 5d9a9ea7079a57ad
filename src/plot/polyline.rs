//! Points and chains of them in a plane.

use std::collections::HashMap;

/// x and y.
pub type Point = [f64; 2];

/// Ends closer than about this many pixels are the same.
const JOINT: f64 = 1.0 / 16.0;

pub fn distance(a: Point, b: Point) -> f64 {
    let [x, y] = [b[0] - a[0], b[1] - a[1]];
    (x * x + y * y).sqrt()
}

/// `point` + `length` × `direction`.
pub fn moved(point: Point, direction: Point, length: f64) -> Point {
    [0, 1].map(|axis| point[axis] + length * direction[axis])
}

/// The unit vector from `a` to `b`, and that vector turned by a right angle.
pub fn tangent_and_normal(a: Point, b: Point) -> [Point; 2] {
    let [x, y] = [0, 1].map(|axis| (b[axis] - a[axis]) / distance(a, b));
    [[x, y], [-y, x]]
}

/// Joins the `pieces`, in pixels, that share an end, whatever their order and direction.
///
/// Dashes start afresh with each piece, so a boundary of short faces would otherwise look solid.
pub fn joined(mut pieces: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let key = |point: Point| point.map(|at| (at / JOINT).round() as i64);
    let mut ending_at: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        for &end in piece.first().into_iter().chain(piece.last()) {
            ending_at.entry(key(end)).or_default().push(index);
        }
    }
    let mut chains = Vec::new();
    for index in 0..pieces.len() {
        let mut chain = std::mem::take(&mut pieces[index]);
        if chain.is_empty() {
            continue;
        }
        for _each_end in 0..2 {
            loop {
                let end = key(chain[chain.len() - 1]);
                let Some(&next) = ending_at[&end].iter().find(|&&i| !pieces[i].is_empty()) else {
                    break;
                };
                let mut piece = std::mem::take(&mut pieces[next]);
                if key(piece[0]) != end {
                    piece.reverse();
                }
                chain.extend(&piece[1..]);
            }
            chain.reverse();
        }
        chains.push(chain);
    }
    chains
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_join_in_any_order_and_direction() {
        let along = |xs: &[f64]| xs.iter().map(|&x| [x, 0.0]).collect::<Vec<_>>();
        let pieces: [&[f64]; 5] = [&[1.0, 2.0], &[7.0, 8.0], &[], &[3.0, 2.0], &[0.0, 1.0]];
        assert_eq!(
            joined(pieces.map(along).into()),
            [along(&[0.0, 1.0, 2.0, 3.0]), along(&[7.0, 8.0])]
        );
    }
}
