//! The physical curves of a file, and where their line elements lie.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::MeshFile;
use super::contents::{Contents, Line};
use super::error::{MeshError, position};
use crate::space::locator::Locator;
use crate::space::{Point, between, minus};

/// A loose line is in the gas if there is gas this share of its length away on both hands. A chord
/// of a circle's rim is nearer to it than that.
const BESIDE: f64 = 0.2;

/// The physical curves. Those of one name are one group.
pub(super) struct Groups {
    /// In the order of their numbers.
    pub names: Vec<String>,
    /// The groups that each curve is in, as indices of `names`.
    pub of_curve: HashMap<i32, Vec<usize>>,
    /// The curves that are in any and run along a side, by the side's nodes.
    pub along: HashMap<[u64; 2], Vec<i32>>,
}

/// A line element with gas on both hands.
pub struct InnerLine {
    /// Its physical curve.
    pub name: String,
    /// Where it is, in words.
    pub place: String,
}

impl Groups {
    pub fn new(contents: &Contents) -> Result<Self, MeshError> {
        let numbers: BTreeSet<u32> = contents.curves.values().flatten().copied().collect();
        let (mut names, mut by_name, mut by_number) = (Vec::new(), HashMap::new(), HashMap::new());
        for number in numbers {
            let given = contents.names.get(&number).cloned();
            let name = given.unwrap_or_else(|| number.to_string());
            let index = *by_name.entry(name.clone()).or_insert(names.len());
            names.extend((index == names.len()).then_some(name));
            by_number.insert(number, index);
        }
        let of_curve: HashMap<i32, Vec<usize>> = (contents.curves.iter())
            .filter(|(_, numbers)| !numbers.is_empty())
            .map(|(&curve, numbers)| {
                (
                    curve,
                    numbers.iter().map(|number| by_number[number]).collect(),
                )
            })
            .collect();
        let mut along = HashMap::<_, Vec<i32>>::new();
        for line in &contents.lines {
            for node in line.ends {
                contents.node(node, line.tag)?;
            }
            if of_curve.contains_key(&line.curve) {
                along.entry(line.ends).or_default().push(line.curve);
            }
        }
        Ok(Self {
            names,
            of_curve,
            along,
        })
    }

    /// The curves along a side.
    pub fn curves(&self, nodes: [u64; 2]) -> &[i32] {
        self.along.get(&nodes).map_or(&[], Vec::as_slice)
    }

    /// The names of the groups that any of some curves is in, in the order of their numbers.
    pub fn names_of(&self, curves: impl IntoIterator<Item = i32>) -> Vec<&str> {
        let curves: HashSet<i32> = curves.into_iter().collect();
        let groups = curves.iter().flat_map(|curve| &self.of_curve[curve]);
        let groups: BTreeSet<usize> = groups.copied().collect();
        groups
            .into_iter()
            .map(|group| &*self.names[group])
            .collect()
    }
}

impl MeshFile {
    /// The names of the physical curves that have a side on the rim.
    pub fn names(&self) -> Vec<&str> {
        let curves = (self.rim.iter()).flat_map(|&side| self.groups.curves(self.nodes(side)));
        self.groups.names_of(curves.copied())
    }

    /// The first line inside the gas of a physical curve that `is_given` a condition, whether or not
    /// the elements follow it.
    pub fn inner_line(&self, is_given: impl Fn(&str) -> bool) -> Option<InnerLine> {
        let given: HashMap<i32, &String> = (self.groups.of_curve.iter())
            .filter_map(|(&curve, groups)| {
                let mut names = groups.iter().map(|&group| &self.groups.names[group]);
                Some((curve, names.find(|name| is_given(name))?))
            })
            .collect();
        let rim: HashSet<[u64; 2]> = self.rim.iter().map(|&side| self.nodes(side)).collect();
        let mut lines = (self.contents.lines.iter())
            .filter(|line| given.contains_key(&line.curve) && !rim.contains(&line.ends))
            .peekable();
        lines.peek()?;

        let cells = self.cells.iter().enumerate();
        let sides: HashSet<[u64; 2]> = cells
            .flat_map(|(cell, own)| (0..own.cell.corners.len()).map(move |k| self.nodes((cell, k))))
            .collect();
        let locator = Locator::new(&self.layout);
        let is_in_gas = |[from, to]: [Point; 2]| {
            let ([x, y], [dx, dy]) = (between(from, to, 0.5), minus(to, from));
            let beside = [-BESIDE, 0.0, BESIDE].map(|share| [x - share * dy, y + share * dx]);
            (beside.into_iter()).all(|place| !locator.find(&self.layout, place).is_empty())
        };
        let line = lines.find(|line| sides.contains(&line.ends) || is_in_gas(self.ends(line)))?;
        let [from, to] = self.ends(line).map(position);
        Some(InnerLine {
            name: given[&line.curve].clone(),
            place: format!("from {from} to {to}"),
        })
    }

    fn ends(&self, line: &Line) -> [Point; 2] {
        let places = line.ends.map(|node| self.contents.nodes[&node]);
        places.map(|[x, y, _]| [x, y])
    }
}
