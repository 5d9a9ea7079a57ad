//! Puts the text of a shader together from the files in shaders/ and the sizes of a case.

use std::f64::consts::TAU;

use super::blocks;
use crate::collision::{FLOOR_ONSET, MAX_CARRIERS};
use crate::limits::TURN;
use crate::space::Line;
use crate::velocity::Grid;

/// The most complex values that one invocation transforms, or sums for a matrix. That leaves room in
/// the 128 registers of a laptop's GPU.
const LONGEST_LINE: usize = 32;

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),+) };
}

/// An entry point, named after its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Deviation(Grid),
    ShiftX(Grid),
    ShiftYz(Grid),
    /// From an axis of this many points to one of that many.
    Matrix(usize, usize),
    /// With at most this many carriers.
    Product(Grid, usize),
    /// With this many coefficients in a weight.
    Accumulate(Grid, usize),
    Weigh(Grid),
    Loss(Grid),
    Deviate,
    Restrict,
    Prolong,
    Moments,
    AddModes,
    Derivative,
    Dense,
    Decay,
    Combine,
    Dot,
    /// With this many nodes in an element.
    Exits(usize),
    /// With this many nodes in an element.
    Advect(usize),
    /// With this many nodes in an element.
    Sweep(usize),
    Shuttle,
    Emit,
    Absorb,
    Drift,
    /// With at most this many nodes in an element.
    Cross(usize),
    Tick,
}

impl Kernel {
    /// The name of its file.
    pub fn name(self) -> &'static str {
        self.parts().0
    }

    /// The length of the axes that it transforms, if it does.
    fn transforms(self) -> Option<usize> {
        match self {
            Self::ShiftX(grid) => Some(grid.along),
            Self::ShiftYz(grid) => Some(grid.across),
            _ => None,
        }
    }

    /// The collision grid that it is compiled for, if it has one.
    fn grid(self) -> Option<Grid> {
        match self {
            Self::Deviation(grid)
            | Self::ShiftX(grid)
            | Self::ShiftYz(grid)
            | Self::Product(grid, _)
            | Self::Accumulate(grid, _)
            | Self::Weigh(grid)
            | Self::Loss(grid) => Some(grid),
            _ => None,
        }
    }

    /// The workgroups of one collision job that reads a grid of so many `points`.
    pub fn workgroups(self, points: usize) -> usize {
        match self {
            Self::ShiftX(grid) => grid.plane().div_ceil(64) * fold(grid.along),
            Self::ShiftYz(grid) => {
                grid.along / planes_per_workgroup(grid) * fold(grid.across).pow(2)
            }
            Self::Matrix(from, _) => (points / from).div_ceil(64),
            Self::Product(..) => points.div_ceil(2 * 64),
            _ => points / 64,
        }
    }

    fn parts(self) -> (&'static str, &'static str) {
        match self {
            Self::Deviation(_) => ("deviation", files!("deviation")),
            Self::ShiftX(_) => ("shift_x", files!("line", "shift_x")),
            Self::ShiftYz(_) => ("shift_yz", files!("line", "plane", "shift_yz")),
            Self::Matrix(..) => ("matrix", files!("matrix")),
            Self::Product(..) => ("product", files!("product")),
            Self::Accumulate(..) => ("accumulate", files!("accumulate")),
            Self::Weigh(_) => ("weigh", files!("weigh")),
            Self::Loss(_) => ("loss", files!("loss")),
            Self::Deviate => ("deviate", files!("deviate")),
            Self::Restrict => ("restrict", files!("restrict")),
            Self::Prolong => ("prolong", files!("prolong")),
            Self::Moments => ("moments", files!("reduce", "moments")),
            Self::AddModes => ("add_modes", files!("add_modes")),
            Self::Derivative => ("derivative", files!("derivative")),
            Self::Dense => ("dense", files!("dense")),
            Self::Decay => ("decay", files!("decay")),
            Self::Combine => ("combine", files!("combine")),
            Self::Dot => ("dot", files!("reduce", "dot")),
            Self::Exits(_) => ("exits", files!("walk", "exits")),
            Self::Advect(_) => ("advect", files!("walk", "advect")),
            Self::Sweep(_) => ("sweep", files!("walk", "sweep")),
            Self::Shuttle => ("shuttle", files!("shuttle")),
            Self::Emit => ("emit", files!("emit")),
            Self::Absorb => ("absorb", files!("absorb")),
            Self::Drift => ("drift", files!("fan", "drift")),
            Self::Cross(_) => ("cross", files!("fan", "cross")),
            Self::Tick => ("tick", files!("tick")),
        }
    }

    /// Plain WGSL.
    pub fn source(self) -> String {
        let grid = self.grid().unwrap_or(Grid::cube(1));
        let mut constants = vec![
            ("ALONG", grid.along),
            ("ACROSS", grid.across),
            ("PRODUCTS", blocks::PRODUCTS),
            ("BLOCK_VECTORS", blocks::VECTORS),
        ];
        let mut text = [files!("types"), self.parts().1].concat();
        if let Some(length) = self.transforms() {
            let points = length / fold(length);
            constants.extend([
                ("LENGTH", length),
                ("FOLD", fold(length)),
                ("POINTS", points),
                ("PLANES", planes_per_workgroup(grid)),
                ("ROOTS", blocks::ROOTS),
                ("TURN", TURN),
            ]);
            text = text.replace("fft(", &format!("fft_{points}(")) + &fft_stages(points);
            let (tile, component, rounds) = match points < LONGEST_LINE {
                true => ("vec2f", "", 1),
                false => ("f32", "[round]", 2),
            };
            text = text.replace("COMPONENT", component) + &format!("alias Tile = {tile};\n");
            constants.push(("ROUNDS", rounds));
        }
        match self {
            Self::Product(_, carriers) => {
                constants.extend([("CARRIERS", carriers), ("SHARE_VECTORS", MAX_CARRIERS / 4)])
            }
            Self::Accumulate(_, count) => constants.push(("COEFFICIENTS", count)),
            Self::Exits(order) | Self::Advect(order) | Self::Sweep(order) => {
                let element = Line::new(&[1.0], order);
                let entries: Vec<String> = element.derivative().into_iter().map(literal).collect();
                text += &format!("const DERIVATIVE = array({});\n", entries.join(", "));
                text += &format!("const LIFT = {};\n", literal(element.lift()));
                constants.push(("ORDER", order));
            }
            Self::Matrix(from, to) => constants.extend([
                ("INPUTS", from),
                ("POINTS", to),
                ("PAIRS", matrix_pairs(to)),
            ]),
            Self::Cross(nodes) => constants.push(("NODES", nodes)),
            Self::Loss(_) => text += &format!("const FLOOR_ONSET = {};\n", literal(FLOOR_ONSET)),
            _ => {}
        }
        let declare = |(name, value): &(&str, usize)| format!("const {name} = {value}u;\n");
        let code: Vec<&str> = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        constants.iter().map(declare).collect::<String>() + &unroll(&code.join("\n"), &constants)
    }
}

/// The invocations that share a transform of this length.
pub fn fold(length: usize) -> usize {
    length.div_ceil(LONGEST_LINE)
}

/// Planes share a workgroup, to fill subgroups of up to 64. The count divides every grid size.
fn planes_per_workgroup(grid: Grid) -> usize {
    if grid.across <= 16 { 4 } else { 2 }
}

/// The pairs of outputs that one invocation of the matrix kernel makes: half of an axis, or of its part.
pub fn matrix_pairs(points: usize) -> usize {
    points / fold(points) / 4
}

fn literal(value: f64) -> String {
    format!("{:e}f", value as f32)
}

/// The functions `fft_<size>` for `size` and each stage below it.
fn fft_stages(size: usize) -> String {
    let twiddle = |k: usize| {
        let (sin, cos) = (-TAU * k as f64 / size as f64).sin_cos();
        format!("vec2f({}, {})", literal(cos), literal(sin))
    };
    let twiddles: Vec<String> = (0..size.div_ceil(2)).map(twiddle).collect();
    let table = format!("const TWIDDLES_{size} = array({});\n", twiddles.join(", "));
    match size {
        1 => "fn fft_1(x: array<vec2f, 1>) -> array<vec2f, 1> { return x; }\n".into(),
        3 => table + files!("fft_radix_3"),
        _ => {
            let stage = files!("fft_radix_2").replace("SIZE", &size.to_string());
            table + &stage.replace("HALF", &(size / 2).to_string()) + &fft_stages(size / 2)
        }
    }
}

/// Expands each `@unroll(name, count) { … }`. Drivers differ in which loops they unroll, and one
/// rolled loop moves a line from registers to slow memory.
fn unroll(text: &str, constants: &[(&str, usize)]) -> String {
    let Some((before, rest)) = text.split_once("@unroll(") else {
        return text.into();
    };
    let (arguments, rest) = rest.split_once(") {").expect("an unroll has a block");
    let (name, count) = arguments
        .split_once(", ")
        .expect("an unroll has two arguments");
    let known = constants
        .iter()
        .find(|(constant, _)| *constant == count)
        .map(|&(_, value)| value);
    let count = known
        .or_else(|| count.parse().ok())
        .expect("an unroll's count is known");
    let mut depth = 1;
    let closes = |letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        depth == 0
    };
    let (body, after) = rest
        .split_once(closes)
        .expect("an unroll's block is closed");
    let body = unroll(body, constants);
    let copies: String = (0..count)
        .map(|index| format!("{{ const {name} = {index}u;{body}}}\n"))
        .collect();
    [before, &copies, &unroll(after, constants)].concat()
}
