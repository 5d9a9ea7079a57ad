//! Writes small meshes in Gmsh's format 2.2.

use std::f64::consts::TAU;
use std::fmt::Write;

use boltzmix_core::space::{Point, between, heading, minus, norm};

/// Nodes at one place are one node.
#[derive(Clone, Default)]
pub struct Sketch {
    nodes: Vec<Point>,
    names: Vec<String>,
    /// Each element's type, group, entity and nodes.
    elements: Vec<(usize, usize, usize, Vec<usize>)>,
    links: Vec<String>,
}

impl Sketch {
    /// Unit squares from the origin, where `has_cell`, with no line elements.
    pub fn squares([columns, rows]: [u8; 2], has_cell: impl Fn(u8, u8) -> bool) -> Self {
        let cells = (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j)));
        (cells.filter(|&(i, j)| has_cell(i, j))).fold(Self::default(), |sketch, (i, j)| {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            sketch.cell(&corners.map(|corner| corner.map(f64::from)))
        })
    }

    /// One layer of cells between circles of radii 1 and 2, cut at these shares of a turn. The inner
    /// circle is `rotor`, whose side k lies on the curve `entity(k)`.
    pub fn ring(cuts: &[f64], is_curved: bool, entity: impl Fn(usize) -> usize) -> Self {
        let at = |radius: f64, turn: f64| heading(TAU * turn).map(|part| radius * part);
        (0..cuts.len()).fold(Self::default(), |sketch, k| {
            let (from, to) = (cuts[k], cuts.get(k + 1).copied().unwrap_or(1.0 + cuts[0]));
            let half = 0.5 * (from + to);
            let corners = [(1.0, from), (2.0, from), (2.0, to), (1.0, to)];
            let middles = [
                (1.5, from),
                (2.0, half),
                (1.5, to),
                (1.0, half),
                (1.5, half),
            ];
            let points = corners
                .into_iter()
                .chain(middles)
                .map(|(r, turn)| at(r, turn));
            let points: Vec<Point> = points.take(if is_curved { 9 } else { 4 }).collect();
            (sketch.cell(&points)).line("rotor", entity(k), [points[0], points[3]])
        })
    }

    /// With a quadrilateral of four or nine nodes.
    pub fn cell(mut self, points: &[Point]) -> Self {
        let nodes = points.iter().map(|&point| self.node(point)).collect();
        let kind = if points.len() == 4 { 3 } else { 10 };
        self.elements.push((kind, 0, 1, nodes));
        self
    }

    /// With a straight physical curve, in line elements of unit length.
    pub fn curve(self, name: &str, ends: [[u8; 2]; 2]) -> Self {
        let (entity, points) = (self.elements.len(), steps(ends));
        (points.windows(2)).fold(self, |sketch, two| {
            sketch.line(name, entity, [two[0], two[1]])
        })
    }

    /// With one line element.
    pub fn line(mut self, name: &str, entity: usize, ends: [Point; 2]) -> Self {
        let known = self.names.iter().position(|own| own == name);
        let group = 1 + known.unwrap_or(self.names.len());
        self.names.extend(known.is_none().then(|| name.to_owned()));
        let nodes = ends.map(|end| self.node(end)).into();
        self.elements.push((1, group, entity, nodes));
        self
    }

    /// With an entry of `$Periodic` that pairs the nodes of two straight curves, and has the linear
    /// part of a transform if one is given.
    pub fn link(mut self, curves: [[[u8; 2]; 2]; 2], linear: Option<[i8; 4]>) -> Self {
        let [copy, original] = curves.map(steps);
        let mut text = String::from("1 901 902\n");
        if let Some([a, b, c, d]) = linear {
            writeln!(text, "Affine {a} {b} 0 0 {c} {d} 0 0 0 0 1 0 0 0 0 1").unwrap();
        }
        writeln!(text, "{}", copy.len()).unwrap();
        for (a, b) in copy.into_iter().zip(original) {
            writeln!(text, "{} {}", self.node(a), self.node(b)).unwrap();
        }
        self.links.push(text);
        self
    }

    /// With each node moved.
    pub fn mapped(mut self, map: impl Fn(Point) -> Point) -> Self {
        self.nodes.iter_mut().for_each(|node| *node = map(*node));
        self
    }

    /// The file.
    pub fn text(&self) -> String {
        let section = |name: &str, rows: Vec<String>| {
            format!("${name}\n{}\n{}$End{name}\n", rows.len(), rows.concat())
        };
        let names = (1..)
            .zip(&self.names)
            .map(|(k, name)| format!("1 {k} \"{name}\"\n"));
        let nodes = (1..)
            .zip(&self.nodes)
            .map(|(k, [x, y])| format!("{k} {x:e} {y:e} 0\n"));
        let elements = (1..)
            .zip(&self.elements)
            .map(|(k, (kind, group, entity, nodes))| {
                let nodes: Vec<String> = nodes.iter().map(usize::to_string).collect();
                format!("{k} {kind} 2 {group} {entity} {}\n", nodes.join(" "))
            });
        [
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".into(),
            section("PhysicalNames", names.collect()),
            section("Nodes", nodes.collect()),
            section("Elements", elements.collect()),
            section("Periodic", self.links.clone()),
        ]
        .concat()
    }

    fn node(&mut self, point: Point) -> usize {
        let known = (self.nodes.iter()).position(|&node| norm(minus(node, point)) < 1e-9);
        self.nodes.extend(known.is_none().then_some(point));
        known.map_or(self.nodes.len(), |index| index + 1)
    }
}

/// The cuts of a turn into so many equal parts.
pub fn even(count: usize) -> Vec<f64> {
    (0..count).map(|k| k as f64 / count as f64).collect()
}

/// The places a unit apart from one end of a curve to the other.
fn steps(ends: [[u8; 2]; 2]) -> Vec<Point> {
    let [from, to] = ends.map(|end| end.map(f64::from));
    let count = norm(minus(to, from));
    let shares = (0..=count as usize).map(|k| k as f64 / count);
    shares.map(|share| between(from, to, share)).collect()
}
