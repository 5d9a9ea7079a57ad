//! The names of the sides on the boundary, from the physical curves that lie along them.

use std::collections::{BTreeSet, HashMap};

use super::cells::Tagged;
use super::contents::Contents;
use super::error::{MeshError, excerpt};
use super::sides::{Side, undirected};

/// The first two different groups that something is in; a second is already a fault.
#[derive(Clone, Copy, Default)]
struct Groups([Option<u32>; 2]);

impl Groups {
    fn add(&mut self, group: u32) {
        if *self.0[0].get_or_insert(group) != group {
            self.0[1].get_or_insert(group);
        }
    }
}

/// Gives each outer side its boundary, and returns the boundaries' names.
pub(super) fn assign(
    contents: &Contents,
    outer: &[Side],
    cells: &mut [Tagged],
) -> Result<Vec<String>, MeshError> {
    let along = groups_of_sides(contents)?;
    let groups = |side: &Side| {
        let ends = undirected(cells[side.cell].ends(side.k));
        along.get(&ends).copied().unwrap_or_default().0
    };
    let mut numbers = Vec::new();
    for side in outer {
        let (tagged, k) = (&cells[side.cell], side.k);
        match groups(side) {
            [Some(group), None] => numbers.push(group),
            [Some(one), Some(other)] => return Err(doubled(contents, tagged, k, [one, other])),
            [None, _] => {
                let count = outer.iter().filter(|side| groups(side)[0].is_none());
                return Err(unnamed(tagged, k, count.count(), outer.len()));
            }
        }
    }
    let used = Vec::from_iter(BTreeSet::from_iter(numbers.iter().copied()));
    for (side, group) in outer.iter().zip(numbers) {
        cells[side.cell].cell.boundaries[side.k] = used.binary_search(&group).ok();
    }
    Ok(used.iter().map(|&group| name(contents, group)).collect())
}

/// A physical curve's name, or its number if it has none.
fn name(contents: &Contents, group: u32) -> String {
    let given = contents.names.get(&group);
    given.cloned().unwrap_or_else(|| group.to_string())
}

/// The groups of the line elements, by their ends.
fn groups_of_sides(contents: &Contents) -> Result<HashMap<[u64; 2], Groups>, MeshError> {
    let curves = groups_of_curves(contents);
    let mut sides = HashMap::<_, Groups>::new();
    for line in &contents.lines {
        for node in line.ends {
            contents.node(node, line.tag)?;
        }
        let Groups(groups) = curves.get(&line.curve).copied().unwrap_or_default();
        for group in groups.into_iter().flatten() {
            sides.entry(undirected(line.ends)).or_default().add(group);
        }
    }
    Ok(sides)
}

/// The groups of each curve. Groups of one name are one boundary, under the least of their numbers.
fn groups_of_curves(contents: &Contents) -> HashMap<i32, Groups> {
    let all: BTreeSet<u32> = contents.curves.values().flatten().copied().collect();
    let mut by_name = HashMap::new();
    let least = |group| {
        (
            group,
            *by_name.entry(name(contents, group)).or_insert(group),
        )
    };
    let least: HashMap<u32, u32> = all.into_iter().map(least).collect();
    let mut curves = HashMap::<_, Groups>::new();
    for (&curve, groups) in &contents.curves {
        for group in groups {
            curves.entry(curve).or_default().add(least[group]);
        }
    }
    curves
}

fn doubled(contents: &Contents, tagged: &Tagged, k: usize, groups: [u32; 2]) -> MeshError {
    let [one, other] = groups.map(|group| excerpt(name(contents, group).as_bytes()));
    let side = tagged.side(k);
    let cause = format!("the {side} of {tagged} is in two physical curves, {one} and {other}");
    MeshError::new(cause).with_hint("a side has one boundary condition; keep it in one group")
}

/// The fault of a side that, like `count` of the `total` on the boundary, has no group.
fn unnamed(tagged: &Tagged, k: usize, count: usize, total: usize) -> MeshError {
    let side = tagged.side(k);
    let cause = format!(
        "the {side} of {tagged} is on the boundary but in no physical curve \
         (unnamed: {count} of the {total} boundary sides)"
    );
    let hint = if count == total {
        "name the boundaries in the .geo script, as in `Physical Curve(\"wall\") = {1, 2};`, add a \
         Physical Surface, and do not use -save_all with format 2.2, which drops the groups"
    } else {
        "add its curve to a Physical Curve; if it should be an inner side, the surfaces that meet \
         there do not share their curve"
    };
    MeshError::new(cause).with_hint(hint)
}
