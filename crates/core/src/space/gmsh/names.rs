//! The boundary of each side of the rim: a physical curve that the case names, or `otherwise`.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::MeshFile;
use super::error::{MeshError, excerpt};
use crate::space::Side;
use crate::space::layout::Layout;
use crate::space::locator::Locator;
use crate::space::periodic::Link;

/// The boundary of all sides that have no other.
pub const OTHERWISE: &str = "otherwise";

/// How to come by names, for a file that has none.
pub const HOW_TO_NAME: &str = "name the boundaries in the .geo script, as in \
    `Physical Curve(\"wall\") = {1, 2};`, add a Physical Surface, and do not use -save_all with \
    format 2.2, which drops the groups";

/// The first two different groups that something is in; a second is already a fault.
#[derive(Clone, Copy, Default)]
struct FirstTwo([Option<usize>; 2]);

impl FromIterator<usize> for FirstTwo {
    fn from_iter<I: IntoIterator<Item = usize>>(groups: I) -> Self {
        let mut groups = groups.into_iter();
        let first = groups.next();
        Self([first, groups.find(|&group| Some(group) != first)])
    }
}

impl MeshFile {
    /// The mesh, in the file's own unit of length.
    ///
    /// The triangles come first and then the quadrilaterals, each in the file's order, so the format
    /// does not change the layout. Vertex ids count from 0 without gaps. The boundaries are the
    /// physical curves on the rim that the case names (`is_given`), in the order of their numbers,
    /// and then [`OTHERWISE`] if any side is left.
    pub fn layout(
        &self,
        is_given: impl Fn(&str) -> bool,
        has_otherwise: bool,
    ) -> Result<Layout, MeshError> {
        let groups = self.groups_of_rim(is_given);
        let mut left = Vec::new();
        for (&side, groups) in self.rim.iter().zip(&groups) {
            match groups.0 {
                [Some(one), Some(other)] => return Err(self.doubled(side, [one, other])),
                [None, _] => left.push(side),
                _ => {}
            }
        }
        if !left.is_empty() && !has_otherwise {
            return Err(self.unnamed(&left));
        }
        let used = Vec::from_iter(BTreeSet::from_iter(
            groups.iter().filter_map(|group| group.0[0]),
        ));
        let mut layout = self.layout.clone();
        for (&(cell, k), groups) in self.rim.iter().zip(groups) {
            let index = groups.0[0].and_then(|group| used.binary_search(&group).ok());
            layout.cells[cell].boundaries[k] = Some(index.unwrap_or(used.len()));
        }
        let names = used.iter().map(|&group| self.groups.names[group].clone());
        layout.names = (names.chain(left.first().map(|_| OTHERWISE.into()))).collect();
        Ok(layout)
    }

    /// The physical curves along the sides of the rim that no given one covers.
    pub fn left_out(&self, is_given: impl Fn(&str) -> bool) -> Vec<&str> {
        let sides = self.rim.iter().zip(self.groups_of_rim(is_given));
        let left = sides.filter(|(_, groups)| groups.0[0].is_none());
        let curves = left.flat_map(|(&side, _)| self.groups.curves(self.nodes(side)));
        self.groups.names_of(curves.copied())
    }

    /// Whether `$Periodic` joins all of a physical curve's sides by shifts.
    pub fn is_periodic(&self, name: &str) -> bool {
        let sides = self.rim.iter().zip(self.groups_of_rim(|own| own == name));
        let (joined, mut sides) = (self.joined(), sides.filter(|side| side.1.0[0].is_some()));
        sides.all(|(side, _)| joined.contains(side))
    }

    fn joined(&self) -> HashSet<Side> {
        let links = self.links().unwrap_or_default().into_iter();
        let joins = links.flat_map(|link| match link {
            Link::Shift(joins) => joins,
            _ => Vec::new(),
        });
        joins.flatten().collect()
    }

    /// The given groups of each side of the rim.
    fn groups_of_rim(&self, is_given: impl Fn(&str) -> bool) -> Vec<FirstTwo> {
        let is_given: Vec<bool> = self
            .groups
            .names
            .iter()
            .map(|name| is_given(name))
            .collect();
        let given = |groups: &[usize]| {
            groups
                .iter()
                .copied()
                .filter(|&group| is_given[group])
                .collect()
        };
        let of_curve: HashMap<i32, FirstTwo> = (self.groups.of_curve.iter())
            .map(|(&curve, groups)| (curve, given(groups)))
            .collect();
        let of_side = |&side: &Side| {
            let curves = self.groups.curves(self.nodes(side)).iter();
            (curves.flat_map(|curve| of_curve[curve].0).flatten()).collect()
        };
        self.rim.iter().map(of_side).collect()
    }

    /// Makes sure that no side without a name has gas beyond it, where `otherwise` would put a wall.
    pub(super) fn check_seams(&self) -> Result<(), MeshError> {
        let is_unnamed = |side: &&Side| self.groups.curves(self.nodes(**side)).is_empty();
        let mut unnamed = self.rim.iter().filter(is_unnamed).peekable();
        let Some(&&first) = unnamed.peek() else {
            return Ok(());
        };
        if self.contents.partitions.len() == 1 {
            let side = self.describe(first);
            let cause =
                format!("it holds only one partition of a mesh, so the {side} may be a cut");
            let hint = "save the whole mesh in one file, without -part_split";
            return Err(MeshError::new(cause).with_hint(hint));
        }
        let locator = Locator::new(&self.layout);
        for &(cell, k) in unnamed {
            let found = locator.find(&self.layout, self.layout.cells[cell].on_side(k, 0.5));
            if let Some(&(other, _)) = found.iter().find(|hit| hit.0 != cell) {
                let (side, other) = (self.describe((cell, k)), &self.cells[other]);
                let cause =
                    format!("the {side} touches {other}, but they do not share their nodes");
                let hint = "surfaces that meet must share their curves, as after `Coherence;` in \
                            the .geo script; if it is a slit, put it in a Physical Curve";
                return Err(MeshError::new(cause).with_hint(hint));
            }
        }
        Ok(())
    }

    fn describe(&self, (cell, k): Side) -> String {
        format!("{} of {}", self.cells[cell].side(k), self.cells[cell])
    }

    fn doubled(&self, side: Side, groups: [usize; 2]) -> MeshError {
        let [one, other] = groups.map(|group| excerpt(self.groups.names[group].as_bytes()));
        let side = self.describe(side);
        MeshError::new(format!(
            "the {side} is in two physical curves, {one} and {other}"
        ))
        .with_hint("a side has one condition; leave one of the two out of `boundaries`")
    }

    /// The fault of some sides that have no condition.
    fn unnamed(&self, sides: &[Side]) -> MeshError {
        let (count, total, joined) = (sides.len(), self.rim.len(), self.joined());
        let cause = format!(
            "the {} is on the boundary but in no physical curve \
             (unnamed: {count} of the {total} boundary sides)",
            self.describe(sides[0])
        );
        let condition = match sides.iter().filter(|side| joined.contains(side)).count() {
            0 => "Wall` to the Mesh, or another condition for all these sides".into(),
            all if all == count => {
                "Periodic` to the Mesh, as its $Periodic section joins all these sides".into()
            }
            some => format!(
                "Wall` to the Mesh, which also closes the {some} that its $Periodic section joins \
                 unless they have a name and are Periodic"
            ),
        };
        let naming = match count == total {
            true => HOW_TO_NAME,
            false => "add their curves to a Physical Curve",
        };
        MeshError::new(cause).with_hint(format!("add `{OTHERWISE}: {condition}; or {naming}"))
    }
}
