//! The sizes a case may ask for.

/// Velocity points along one axis: the lengths that the CPU's FFT has.
pub const POINTS: [usize; 7] = [8, 12, 16, 24, 32, 48, 64];
/// The largest of those.
pub const MAX_POINTS: usize = POINTS[POINTS.len() - 1];
/// The steps in a turn of the tables of twiddles: a multiple of each of those.
pub const TURN: usize = 192;
/// Points of the transport grid along v_x.
pub const TRANSPORT_POINTS: std::ops::RangeInclusive<usize> = 8..=1024;
/// Sizes of the quadrature rules on the sphere.
pub const SPHERE: [usize; 10] = [6, 12, 26, 32, 50, 86, 110, 194, 302, 434];
/// The most quadrature points in the relative speed.
pub const MAX_RADIAL: usize = 128;
/// The most species in a mixture: more than SPARTA's largest databases have. The pairs of far fewer
/// fill a machine's memory, which a run checks.
pub const MAX_SPECIES: usize = 256;
/// The most DG elements.
pub const MAX_ELEMENTS: usize = 2000;
/// Gauss–Lobatto nodes in an element.
pub const NODES: std::ops::RangeInclusive<usize> = 2..=8;

/// The most elements of a two-dimensional mesh.
pub const MAX_CELLS: usize = 50_000;
/// Nodes along a side of such an element.
pub const PLANE_NODES: std::ops::RangeInclusive<usize> = 2..=5;
/// Directions of the transport grid in the plane.
pub const DIRECTIONS: std::ops::RangeInclusive<usize> = 8..=512;
/// The largest size of a rectangle or an annulus, over its narrowest part.
pub const MAX_ASPECT: f64 = 1e4;
/// The largest mesh file, bytes.
pub const MAX_MESH_BYTES: usize = 64 << 20;
/// The largest case file, bytes.
pub const MAX_CASE_BYTES: usize = 64 << 10;
/// The largest gas file or table to start from, bytes.
pub const MAX_DATABASE_BYTES: usize = 64 << 20;
/// The most rows that a start is made of.
pub const MAX_START_ROWS: usize = 250_000;
/// The largest table of a potential or of reference values, bytes.
pub const MAX_DATA_BYTES: usize = 4 << 20;
/// The most lines of data in a gas file.
pub const MAX_GAS_LINES: usize = 1_000_000;
/// The most columns in a table: enough for the profiles of [`MAX_SPECIES`].
pub const MAX_COLUMNS: usize = 4000;
/// The deepest brackets in a case file or in a formula.
pub const MAX_NESTING: usize = 16;
/// The longest formula, characters.
pub const MAX_FORMULA_CHARS: usize = 1000;
/// The longest species name, characters.
pub const MAX_NAME_CHARS: usize = 32;
/// The longest title, characters.
pub const MAX_TITLE_CHARS: usize = 200;
/// The most output times.
pub const MAX_SNAPSHOTS: usize = 1000;
/// The most places to draw f at.
pub const MAX_SLICES: usize = 32;
/// The most rows of `profiles.csv` in one snapshot.
pub const MAX_SAMPLES: usize = 100_001;
/// The most rows of `profiles.csv` over all snapshots.
pub const MAX_ROWS: usize = 2_000_000;
/// The most sweeps or time steps.
pub const MAX_STEPS: usize = 1_000_000_000;
/// The largest size ratio of any two elements.
pub const MAX_ELEMENT_RATIO: f64 = 1e9;

/// The values a quantity may take, ends included.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// The SI unit; empty for a pure number.
    pub unit: &'static str,
}

impl Bounds {
    /// From `min` to `max`, in `unit`.
    pub const fn new(min: f64, max: f64, unit: &'static str) -> Self {
        Self { min, max, unit }
    }

    /// Whether `value` is allowed; NaN never is.
    pub fn contains(self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }
}

// These are far wider than any dilute gas needs. They catch wrong units, and keep products of
// several quantities finite.

/// Molecular mass.
pub const MASS: Bounds = Bounds::new(1e-31, 1e-20, "kg");
/// Reference diameter.
pub const DIAMETER: Bounds = Bounds::new(1e-13, 1e-7, "m");
/// Viscosity index, which is ½ for hard spheres and 1 for Maxwell molecules. Published fits reach
/// −0.49 and 1.57. Towards 2 the slowest collisions take over, and the quadratures miss them.
pub const OMEGA: Bounds = Bounds::new(-0.5, 1.6, "");
/// Scattering exponent. Published fits reach 0.06, for the exchange of charge, and 3.3.
pub const ALPHA: Bounds = Bounds::new(0.05, 4.0, "");
/// The depth of a Lennard-Jones well.
pub const EPSILON: Bounds = Bounds::new(0.1, 1e5, "K");
/// Temperature.
pub const TEMPERATURE: Bounds = Bounds::new(1e-3, 1e7, "K");
/// Number density of one species.
pub const DENSITY: Bounds = Bounds::new(0.0, 1e32, "1/m³");
/// Mass density.
pub const MASS_DENSITY: Bounds = Bounds::new(0.0, 1e12, "kg/m³");
/// The densest species must reach this somewhere, 1/m³.
pub const MIN_PEAK_DENSITY: f64 = 1e3;
/// A species that is present must reach this share of the densest one.
pub const MIN_TRACE_FRACTION: f64 = 1e-30;
/// Pressure.
pub const PRESSURE: Bounds = Bounds::new(0.0, 1e12, "Pa");
/// Knudsen number.
pub const KNUDSEN: Bounds = Bounds::new(1e-8, 1e12, "");
/// Rarefaction parameter.
pub const RAREFACTION: Bounds = Bounds::new(1e-12, 1e8, "");
/// A mole fraction or an accommodation coefficient.
pub const FRACTION: Bounds = Bounds::new(0.0, 1.0, "");
/// Cercignani and Lampis's tangential accommodation. Above 1 a wall scatters backwards.
pub const TANGENTIAL_ACCOMMODATION: Bounds = Bounds::new(0.0, 2.0, "");
/// What a wall gives the gas.
pub const HEAT_FLUX: Bounds = Bounds::new(-1e15, 1e15, "W/m²");
/// One component of a body force over mass.
pub const ACCELERATION: Bounds = Bounds::new(-1e20, 1e20, "m/s²");
/// The most scale heights kT/ma across a domain. The top of more is a vacuum that rounding fills.
pub const MAX_SCALE_HEIGHTS: f64 = 30.0;
/// Gradients along a channel: of the pressure,
pub const PRESSURE_GRADIENT: Bounds = Bounds::new(-1e20, 1e20, "Pa/m");
/// of the temperature,
pub const TEMPERATURE_GRADIENT: Bounds = Bounds::new(-1e15, 1e15, "K/m");
/// and of a mole fraction.
pub const FRACTION_GRADIENT: Bounds = Bounds::new(-1e12, 1e12, "1/m");
/// One component of a velocity.
pub const VELOCITY: Bounds = Bounds::new(-1e6, 1e6, "m/s");
/// The half-width of a velocity box, or the cut-off.
pub const SPEED: Bounds = Bounds::new(1e-3, 1e8, "m/s");
/// Width of the domain.
pub const LENGTH: Bounds = Bounds::new(1e-12, 1e9, "m");
/// One coordinate of a place.
pub const PLACE: Bounds = Bounds::new(-LENGTH.max, LENGTH.max, "m");
/// A final time or a time step.
pub const DURATION: Bounds = Bounds::new(1e-20, 1e12, "s");
/// Mach number of a shock; 1 itself is refused.
pub const MACH: Bounds = Bounds::new(1.0, 100.0, "");
/// The relative error wanted of a result.
pub const ACCURACY: Bounds = Bounds::new(1e-6, 0.5, "");
/// Tolerance of a steady run.
pub const TOLERANCE: Bounds = Bounds::new(1e-16, 0.5, "");
/// Size ratio of neighbouring elements.
pub const GRADING: Bounds = Bounds::new(1.0, 10.0, "");
/// The highest degree of the modal operator. The least has the heat flux.
pub const MODAL_DEGREE: std::ops::RangeInclusive<usize> = 3..=7;
