//! Gmsh files of mapped rectangles, and cases of argon in them.

use std::fmt::Write;

use boltzmix::{Case, Loads, Solution};

/// A grid of cells with the boundaries `left`, `right`, `bottom` and `top`, in millimetres.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub columns: usize,
    pub rows: usize,
    /// Whether the cell in a column and a row is two triangles.
    pub is_split: &'a dyn Fn(usize, usize) -> bool,
    /// From the unit square.
    pub map: &'a dyn Fn(f64, f64) -> [f64; 2],
    /// Whether the elements come in reverse order and winding, from another corner.
    pub is_renumbered: bool,
}

impl Grid<'_> {
    /// In Gmsh's format 2.2, of the second order.
    fn text(&self) -> String {
        let [width, height] = [self.columns, self.rows].map(|cells| 2 * cells);
        let tag = |[i, j]: [usize; 2]| 1 + j * (width + 1) + i;
        let mut text = String::from("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n");
        for (number, name) in (1..).zip(["left", "right", "bottom", "top"]) {
            writeln!(text, "1 {number} \"{name}\"").unwrap();
        }
        writeln!(text, "$EndPhysicalNames\n$Nodes\n{}", tag([width, height])).unwrap();
        for [i, j] in (0..=height).flat_map(|j| (0..=width).map(move |i| [i, j])) {
            let [x, y] = (self.map)(i as f64 / width as f64, j as f64 / height as f64);
            writeln!(text, "{} {x:e} {y:e} 0", tag([i, j])).unwrap();
        }

        // Each element's type, group and corners.
        let mut elements: Vec<(usize, usize, Vec<[usize; 2]>)> = Vec::new();
        for [i, j] in (0..height)
            .step_by(2)
            .flat_map(|j| (0..width).step_by(2).map(move |i| [i, j]))
        {
            let [a, b, c, d] = [[i, j], [i + 2, j], [i + 2, j + 2], [i, j + 2]];
            let sides = [
                (i == 0, [a, d]),
                (i + 2 == width, [b, c]),
                (j == 0, [a, b]),
                (j + 2 == height, [d, c]),
            ];
            for (group, (_, ends)) in (1..).zip(sides).filter(|side| side.1.0) {
                elements.push((8, group, ends.into()));
            }
            match (self.is_split)(i / 2, j / 2) {
                true => elements.extend([(9, 5, vec![a, b, c]), (9, 5, vec![a, c, d])]),
                false => elements.push((10, 5, vec![a, b, c, d])),
            }
        }
        if self.is_renumbered {
            elements.reverse();
            elements.iter_mut().for_each(|element| element.2.reverse());
        }
        writeln!(text, "$EndNodes\n$Elements\n{}", elements.len()).unwrap();
        for (number, (kind, group, corners)) in (1..).zip(elements) {
            let count = corners.len();
            let middle = |a: usize, b: usize| {
                [0, 1].map(|axis| (corners[a][axis] + corners[b % count][axis]) / 2)
            };
            let sides = (0..if count == 2 { 1 } else { count }).map(|side| middle(side, side + 1));
            let points = corners
                .iter()
                .copied()
                .chain(sides)
                .chain((count == 4).then(|| middle(0, 2)));
            let tags: Vec<String> = points.map(|point| tag(point).to_string()).collect();
            writeln!(text, "{number} {kind} 2 {group} {group} {}", tags.join(" ")).unwrap();
        }
        text + "$EndElements\n"
    }

    /// Argon within the conditions `[left, right, bottom, top]`, and the `rest` of the case.
    pub fn case(&self, [left, right, bottom, top]: [&str; 4], rest: &str) -> Case {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, self.text()).unwrap();
        let domain = format!(
            r#"Mesh(file: {:?}, scale: 1e-3, boundaries: {{"left": {left}, "right": {right}, "bottom": {bottom}, "top": {top}}})"#,
            file.path()
        );
        argon(&domain, rest)
    }
}

/// Argon in a domain, and the `rest` of the case.
pub fn argon(domain: &str, rest: &str) -> Case {
    Case::from_ron(&format!(
        r#"(gas: (model: Vss, species: [(name: "Ar")]), domain: {domain}, {rest})"#
    ))
    .unwrap_or_else(|error| panic!("{error}"))
}

/// A vector turned anticlockwise.
pub fn turned([x, y]: [f64; 2], degrees: f64) -> [f64; 2] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

/// What the mixture gives to a boundary.
pub fn loads(solution: &Solution, name: &str) -> Loads {
    let all = solution.flow().loads();
    all.iter().find(|own| own.name == name).unwrap().mixture.net
}
