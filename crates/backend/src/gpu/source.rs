//! Puts the text of a shader together from the files in shaders/ and the sizes of a case.

use boltzmix_core::collision::{FLOOR_ONSET, MAX_CARRIERS};
use boltzmix_core::limits::TURN;
use boltzmix_core::space::Line;
use boltzmix_core::velocity::Grid;

use super::unroll::{rolled, unrolled};
use super::{blocks, fft};

/// The invocations in a workgroup of a collision kernel that has no FFT.
pub const WORKGROUP: usize = 64;
/// The most texels that one invocation sums. That leaves room in the 128 registers of a laptop's GPU.
const MOST_SUMS: usize = 16;
/// The largest element of a plane whose triangle of a matrix fits in those.
const MOST_NODES_IN_REGISTERS: usize = 10;

/// The name and the text of each file.
#[derive(Clone, Copy)]
pub struct Shaders(pub &'static [(&'static str, &'static str)]);

impl Shaders {
    /// Changes with the text of any shader.
    pub fn checksum(self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        (self.0.iter()).for_each(|(_, text)| hasher.update(text.as_bytes()));
        hasher.finalize()
    }

    fn file(self, name: &str) -> &'static str {
        let found = self.0.iter().find(|(own, _)| *own == name);
        found.expect("every file is listed").1
    }
}

/// An entry point, named after its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kernel {
    Deviation(Grid),
    /// Along an axis of this many points.
    Fft(usize),
    /// Along an axis of this many points.
    PhaseShift(usize),
    /// From an axis of this many points to one of that many.
    Matrix(usize, usize),
    /// With at most this many carriers, and shifting this many of a product's two factors.
    PhaseProduct(Grid, usize, usize),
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
    Frequency,
    Project,
    Contract,
    Relax,
    Combine,
    Dot,
    /// With this many nodes in an element.
    Outflow(usize),
    /// With this many nodes in an element.
    Advect(usize),
    /// With this many nodes in an element.
    Sweep(usize),
    Gather,
    Emit,
    Absorb,
    MakeBeams,
    SumBeams,
    Lag,
    Drift,
    /// With at most this many nodes in an element.
    Cross(usize),
    Tick,
}

impl Kernel {
    /// The name of its file.
    pub fn name(self) -> &'static str {
        self.files().last().expect("a kernel has a file")
    }

    /// The collision grid that it is compiled for, if it has one.
    fn grid(self) -> Option<Grid> {
        match self {
            Self::Deviation(grid)
            | Self::PhaseProduct(grid, ..)
            | Self::Accumulate(grid, _)
            | Self::Weigh(grid)
            | Self::Loss(grid) => Some(grid),
            _ => None,
        }
    }

    /// Its own file, after any that it shares with others.
    fn files(self) -> &'static [&'static str] {
        match self {
            Self::Deviation(_) => &["deviation"],
            Self::Fft(_) => &["line", "butterflies", "fft"],
            Self::PhaseShift(_) => &["line", "butterflies", "phase_shift"],
            Self::Matrix(..) => &["line", "matrix"],
            Self::PhaseProduct(..) => &["butterflies", "phase_product"],
            Self::Accumulate(..) => &["accumulate"],
            Self::Weigh(_) => &["weigh"],
            Self::Loss(_) => &["loss"],
            Self::Deviate => &["deviate"],
            Self::Restrict => &["restrict"],
            Self::Prolong => &["prolong"],
            Self::Moments => &["velocities", "reduce", "moments"],
            Self::AddModes => &["velocities", "add_modes"],
            Self::Derivative => &["derivative"],
            Self::Dense => &["dense"],
            Self::Decay => &["decay"],
            Self::Frequency => &["velocities", "frequency"],
            Self::Project => &["project"],
            Self::Contract => &["contract"],
            Self::Relax => &["velocities", "relax"],
            Self::Combine => &["combine"],
            Self::Dot => &["velocities", "reduce", "dot"],
            Self::Outflow(_) => &["walk", "outflow"],
            Self::Advect(_) => &["walk", "advect"],
            Self::Sweep(_) => &["walk", "sweep"],
            Self::Gather => &["gather"],
            Self::Emit => &["emit"],
            Self::Absorb => &["absorb"],
            Self::MakeBeams => &["beams", "make_beams"],
            Self::SumBeams => &["beams", "sum_beams"],
            Self::Lag => &["lag"],
            Self::Drift => &["ordinates", "drift"],
            Self::Cross(_) => &["ordinates", "cross"],
            Self::Tick => &["tick"],
        }
    }

    /// Plain WGSL.
    pub fn source(self, shaders: Shaders) -> String {
        let grid = self.grid().unwrap_or(Grid::cube(1));
        let mut constants = vec![
            ("ALONG", grid.along),
            ("ACROSS", grid.across),
            ("PRODUCTS", blocks::PRODUCTS),
            ("BLOCK_VECTORS", blocks::VECTORS),
            ("JOBS", blocks::JOBS),
            ("JOB_BITS", blocks::JOBS.ilog2() as usize),
            ("BASES", 2 * blocks::QUARTETS),
        ];
        let names = ["types"].iter().chain(self.files());
        let mut text: String = names.map(|name| shaders.file(name)).collect();
        match self {
            Self::Fft(points) | Self::PhaseShift(points) => {
                text += &fft_stages(shaders, points, fft::LINES, &mut constants);
            }
            Self::PhaseProduct(Grid { along, .. }, carriers, sides) => {
                text += &fft_stages(shaders, along, fft::product_lines(along), &mut constants);
                let together = fft::products_together(along, sides);
                constants.extend([
                    ("CARRIERS", carriers),
                    ("SIDES", sides),
                    ("TOGETHER", together),
                    ("FACTORS", together * sides),
                    ("SHARE_VECTORS", MAX_CARRIERS / 4),
                ]);
            }
            Self::Accumulate(_, count) => constants.push(("COEFFICIENTS", count)),
            Self::Outflow(order) | Self::Advect(order) | Self::Sweep(order) => {
                let element = Line::new(&[1.0], order);
                let entries: Vec<String> = element.derivative().into_iter().map(literal).collect();
                text += &format!("const DERIVATIVE = array({});\n", entries.join(", "));
                text += &format!("const LIFT = {};\n", literal(element.lift()));
                constants.push(("ORDER", order));
            }
            Self::Matrix(from, to) => constants.extend([
                ("INPUTS", from),
                ("HALF_INPUTS", from / 2),
                ("POINTS", to),
                ("PAIRS", matrix_tile(to) / 2),
                ("LINES", WORKGROUP),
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
        let code = match self {
            Self::Cross(nodes) if nodes > MOST_NODES_IN_REGISTERS => rolled(&code.join("\n")),
            _ => unrolled(&code.join("\n"), &constants),
        };
        constants.iter().map(declare).collect::<String>() + &code
    }
}

/// The outputs of an axis that one invocation makes, beside their mirror images. They come in pairs, and
/// fill half of the axis evenly.
pub fn matrix_tile(points: usize) -> usize {
    let mut tiles = (1..=MOST_SUMS / 4).rev().map(|pairs| 2 * pairs);
    (tiles.find(|&tile| points.is_multiple_of(2 * tile))).expect("four divides every axis")
}

/// Both ways of shaders/fft_stages.wgsl, for a workgroup of so many `lines`. It adds their `constants`.
fn fft_stages(
    shaders: Shaders,
    points: usize,
    lines: usize,
    constants: &mut Vec<(&str, usize)>,
) -> String {
    let [short, long] = fft::runs(points);
    constants.extend([
        ("POINTS", points),
        ("SHORT", short),
        ("LONG", long),
        ("LINES", lines),
        ("TURN", TURN),
    ]);
    let stages = |way: &str, sign: &str, [first, second]: [usize; 2]| {
        (shaders.file("fft_stages").replace("$WAY", way))
            .replace("$SIGN", sign)
            .replace("$FIRST", &first.to_string())
            .replace("$SECOND", &second.to_string())
    };
    stages("forward", "1", [short, long]) + &stages("inverse", "-1", [long, short])
}

fn literal(value: f64) -> String {
    format!("{:e}f", value as f32)
}
