//! How the cells join: each side is shared by two of them, or lies on the boundary.

use std::collections::BTreeMap;

use super::cells::Tagged;
use super::contents::undirected;
use super::error::{MeshError, position};
use crate::space::Point;

/// How far apart two neighbours may put the middle of their side, as a share of their shortest
/// side. Gmsh's node on a straight curve misses the exact middle by about 1e-9 of the curve.
const MIDDLE_TOLERANCE: f64 = 1e-6;

/// Side `k` of a cell.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub cell: usize,
    pub k: usize,
}

/// Makes sure that the cells form one conforming piece, and returns the sides on its boundary.
pub(super) fn join(cells: &mut [Tagged]) -> Result<Vec<Side>, MeshError> {
    let mut sharing = BTreeMap::<_, Vec<Side>>::new();
    for (cell, tagged) in cells.iter().enumerate() {
        for k in 0..tagged.cell.corners.len() {
            let ends = undirected(tagged.ends(k));
            sharing.entry(ends).or_default().push(Side { cell, k });
        }
    }
    let mut outer = Vec::new();
    let mut neighbours = vec![Vec::new(); cells.len()];
    for sides in sharing.into_values() {
        match sides[..] {
            [a, b, c, ..] => return Err(crowded(cells, [a, b, c])),
            [a, b] => {
                weld(cells, a, b)?;
                neighbours[a.cell].push(b.cell);
                neighbours[b.cell].push(a.cell);
            }
            _ => outer.extend(sides),
        }
    }
    check_connected(cells, &neighbours)?;
    Ok(outer)
}

fn crowded(cells: &[Tagged], sides: [Side; 3]) -> MeshError {
    let [a, b, c] = sides.map(|side| &cells[side.cell]);
    let side = a.side(sides[0].k);
    MeshError::new(format!("three elements share the {side}: {a}, {b} and {c}"))
        .with_hint("two surfaces overlap; cut one out of the other")
}

/// Makes sure that two cells lie on either hand of one curve, and gives them the same middle.
fn weld(cells: &mut [Tagged], a: Side, b: Side) -> Result<(), MeshError> {
    let (first, second) = (&cells[a.cell], &cells[b.cell]);
    if first.ends(a.k) == second.ends(b.k) {
        let side = first.side(a.k);
        let cause = format!("{second} is folded over {first}, along their {side}");
        let hint = "one of them is inverted, or two surfaces overlap; mesh that part again";
        return Err(MeshError::new(cause).with_hint(hint));
    }
    let [i, j] = [a, b].map(|side| cells[side.cell].cell.corners.len() + side.k);
    let middles = [first.cell.points[i], second.cell.points[j]];
    if distance(middles) > MIDDLE_TOLERANCE * shortest_side(first).min(shortest_side(second)) {
        let (side, [one, other]) = (first.side(a.k), middles.map(position));
        let cause = format!(
            "{first} and {second} disagree on the middle of their {side}: {one} and {other}"
        );
        return Err(MeshError::new(cause).with_hint("mesh all the surfaces at the same order"));
    }
    cells[b.cell].cell.points[j] = middles[0];
    Ok(())
}

fn shortest_side(tagged: &Tagged) -> f64 {
    let lengths = (0..tagged.cell.corners.len()).map(|k| distance(tagged.end_points(k)));
    lengths.fold(f64::INFINITY, f64::min)
}

fn distance([a, b]: [Point; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Makes sure that shared sides lead from the first cell to every other.
fn check_connected(cells: &[Tagged], neighbours: &[Vec<usize>]) -> Result<(), MeshError> {
    let mut reached = vec![false; cells.len()];
    let mut front = vec![0];
    while let Some(cell) = front.pop() {
        if !std::mem::replace(&mut reached[cell], true) {
            front.extend(&neighbours[cell]);
        }
    }
    let Some(apart) = reached.iter().position(|reached| !reached) else {
        return Ok(());
    };
    let (first, apart) = (&cells[0], &cells[apart]);
    let cause = format!("the mesh is in separate pieces: nothing joins {first} to {apart}");
    let hint = "surfaces that touch must share their curves, as after `Coherence;` in the .geo \
                script; give separate regions a mesh each";
    Err(MeshError::new(cause).with_hint(hint))
}
