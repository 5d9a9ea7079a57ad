//! Puts the text of a shader together from the files in shaders/ and the sizes of a case.

use std::f64::consts::TAU;

use super::blocks;
use crate::collision::FLOOR_ONSET;
use crate::limits::POINTS;
use crate::space::Line;
use crate::velocity::Grid;

/// WebGPU's default limit on workgroup memory, in bytes.
const WORKGROUP_MEMORY: usize = 16 << 10;

/// The workgroups that share the sum over one distribution.
pub const REDUCTION_GROUPS: usize = 8;

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),+) };
}

/// An entry point, named after its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Deviation,
    ShiftX,
    ShiftYz,
    /// On an axis of this many points.
    Matrix(usize),
    Product,
    /// With this many vectors of four coefficients in a weight.
    Accumulate(usize),
    Weigh,
    Loss,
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

    /// Whether it does FFTs, and so has a block.
    pub fn transforms(self) -> bool {
        matches!(
            self,
            Self::ShiftX | Self::ShiftYz | Self::Product | Self::Accumulate(_)
        )
    }

    /// The grid to compile it for. Only the operator's own kernels depend on the true one.
    pub fn grid(self, grid: Grid) -> Grid {
        let is_sized = matches!(
            self,
            Self::Deviation | Self::Matrix(_) | Self::Weigh | Self::Loss
        );
        if is_sized || self.transforms() {
            grid
        } else {
            Grid::cube(POINTS[0])
        }
    }

    fn parts(self) -> (&'static str, &'static str) {
        match self {
            Self::Deviation => ("deviation", files!("deviation")),
            Self::ShiftX => ("shift_x", files!("line", "shift_x")),
            Self::ShiftYz => ("shift_yz", files!("line", "plane", "shift_yz")),
            Self::Matrix(_) => ("matrix", files!("matrix")),
            Self::Product => ("product", files!("line", "plane", "product")),
            Self::Accumulate(_) => ("accumulate", files!("line", "accumulate")),
            Self::Weigh => ("weigh", files!("weigh")),
            Self::Loss => ("loss", files!("loss")),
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
            Self::Drift => ("drift", files!("fan", "drift")),
            Self::Cross(_) => ("cross", files!("fan", "cross")),
            Self::Tick => ("tick", files!("tick")),
        }
    }

    /// Plain WGSL for one grid.
    pub fn source(self, grid: Grid) -> String {
        let mut constants = vec![("ALONG", grid.along), ("ACROSS", grid.across)];
        let mut text = [files!("types"), self.parts().1].concat();
        let mut with_fft = |points: usize, text: &mut String| {
            constants.extend([
                ("POINTS", points),
                ("HALF_POINTS", points / 2),
                ("QUARTER_POINTS", points / 4),
                ("NO_PHASES", blocks::NO_PHASES as usize),
                ("PRODUCTS", blocks::PRODUCTS),
                ("PHASE_VECTORS", blocks::PHASE_VECTORS),
            ]);
            *text = text.replace("fft(", &format!("fft_{points}(")) + &fft_stages(points);
        };
        match self {
            Self::ShiftX => with_fft(grid.along, &mut text),
            Self::Accumulate(quads) => {
                with_fft(grid.along, &mut text);
                constants.push(("QUADS", quads));
            }
            Self::ShiftYz | Self::Product => {
                with_fft(grid.across, &mut text);
                let whole = 8 * grid.plane() <= WORKGROUP_MEMORY;
                let (tile, part, rounds) = if whole {
                    ("vec2f", "", 1)
                } else {
                    ("f32", "[part]", 2)
                };
                text = text.replace("PART", part) + &format!("alias Tile = {tile};\n");
                constants.extend([("PLANES", planes_per_workgroup(grid)), ("ROUNDS", rounds)]);
            }
            Self::Exits(order) | Self::Advect(order) | Self::Sweep(order) => {
                let element = Line::new(&[1.0], order);
                let entries: Vec<String> = element.derivative().into_iter().map(literal).collect();
                text += &format!("const DERIVATIVE = array({});\n", entries.join(", "));
                text += &format!("const LIFT = {};\n", literal(element.lift()));
                constants.push(("ORDER", order));
            }
            Self::Matrix(points) => {
                constants.extend([("POINTS", points), ("QUADS", matrix_quads(points))])
            }
            Self::Cross(nodes) => constants.push(("NODES", nodes)),
            Self::Moments | Self::Dot => constants.push(("GROUPS", REDUCTION_GROUPS)),
            Self::Loss => text += &format!("const FLOOR_ONSET = {};\n", literal(FLOOR_ONSET)),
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

/// Small planes share a workgroup, to fill subgroups of up to 64. The count divides every grid size.
pub fn planes_per_workgroup(grid: Grid) -> usize {
    match grid.across {
        ..=16 => 4,
        17..=32 => 2,
        _ => 1,
    }
}

/// The vectors of four outputs that one invocation of the matrix kernel makes on a line.
pub fn matrix_quads(points: usize) -> usize {
    if points.is_multiple_of(8) { 2 } else { 1 }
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
