//! A case after validation: SI units, every per-species value spelt out in the gas's order.

use boltzmix_core::gas::Gas;
use boltzmix_core::space::{Dimension, Geometry, Region};
use serde::{Deserialize, Serialize};

use super::load::Input;
use super::{Formula, Gradients, WallState};

/// A checked description of one flow, ready to solve.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    /// The stem of its file, or its built-in name.
    pub name: String,
    /// Its title, or else its name.
    pub title: String,
    /// The species, and how each pair collides.
    pub gas: Gas,
    /// Where the gas is, and what bounds it.
    pub domain: Domain,
    /// One entry per species; formulas are in x and y.
    pub initial: Vec<GasState>,
    /// By species, states that span the earlier result that takes the place of `initial`, if any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inherited: Vec<Vec<GasState>>,
    /// The body force on each species over its mass, m/s²; empty if there is none.
    #[serde(default)]
    pub acceleration: Vec<[f64; 3]>,
    /// Those along a channel.
    #[serde(default)]
    pub gradients: Option<Gradients>,
    /// A steady state, or an evolution in time.
    pub solve: Solve,
    /// The settings that it fixes.
    pub numerics: NumericsRequest,
    /// What to write.
    pub output: OutputRequest,
    /// Doubts about the input that do not stop a run.
    pub warnings: Vec<String>,
    /// What the user wrote, so that later stages can point into it.
    pub(super) input: Input,
}

/// The Maxwellian of one species.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GasState {
    /// Number density, 1/m³; zero where the species is absent.
    pub density: Formula,
    /// Temperature, K.
    pub temperature: Formula,
    /// Mean velocity, m/s.
    pub velocity: [Formula; 3],
}

/// What bounds the gas. Lists hold one entry per species.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Boundary {
    /// A solid surface.
    Wall(Vec<WallState>),
    /// A reservoir.
    Inflow(Vec<GasState>),
    /// Nothing comes in.
    Vacuum,
    /// A mirror.
    Specular,
    /// What leaves at the opposite boundary comes in here.
    Periodic,
}

/// Where the gas is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Domain {
    /// The same state everywhere.
    Homogeneous,
    /// The gap from x = 0 to `length`.
    Slab {
        /// Width, m.
        length: f64,
        /// The boundary at x = 0.
        left: Boundary,
        /// The boundary at x = `length`.
        right: Boundary,
    },
    /// A standing normal shock whose upstream gas is the initial state.
    Shock {
        /// Upstream Mach number, above 1.
        mach: f64,
        /// Width of the domain around the front, m.
        length: f64,
    },
    /// A two-dimensional region, along whose depth nothing varies.
    Plane {
        /// Its shape.
        geometry: Geometry,
        /// One for each of [`Geometry::names`].
        boundaries: Vec<Boundary>,
    },
}

/// How a steady state is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum SteadyMethod {
    /// Transport sweeps with a moment correction and Anderson mixing.
    #[default]
    Sweep,
    /// SSP-RK2 steps until the paper's stopping rule holds.
    March,
}

/// The mean that a steady closed domain takes from its initial state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Hold {
    /// Each species' density.
    #[default]
    Density,
    /// The pressure, and the share of each species.
    Pressure,
}

/// How time is advanced.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scheme {
    /// The paper's explicit SSP-RK2.
    Explicit,
    /// Second-order backward differences, solved by sweeps.
    Implicit,
}

/// What to compute.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Solve {
    /// The state that no longer changes.
    Steady {
        /// The error to stop at.
        tolerance: Option<f64>,
        /// The most sweeps or steps to take.
        max_iterations: Option<usize>,
        /// How to get there.
        method: SteadyMethod,
        /// The time step of a march, s.
        step: Option<f64>,
        /// What sets the amount of gas.
        #[serde(default)]
        hold: Hold,
    },
    /// The evolution from the initial state.
    Transient {
        /// Final time, s.
        end: f64,
        /// The longest time step, s.
        step: Option<f64>,
        /// Output times, s: rising, distinct, within [0, `end`], and ending with `end`.
        snapshots: Vec<f64>,
        /// The time scheme; the cheaper one if absent.
        scheme: Option<Scheme>,
    },
}

/// The numerics a user fixed. The solver chooses whatever is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct NumericsRequest {
    /// The relative error wanted.
    pub accuracy: Option<f64>,
    /// Points of the transport grid along v_x; in a plane, along each direction.
    pub transport_points: Option<usize>,
    /// Directions of the transport grid in a plane.
    pub directions: Option<usize>,
    /// Velocity points along each axis; along v_y and v_z alone if `points_x` is given.
    pub points: Option<usize>,
    /// Velocity points along v_x.
    pub points_x: Option<usize>,
    /// Half the width of each species' velocity box, m/s.
    pub half_width: Vec<Option<f64>>,
    /// Quadrature points in the relative speed.
    pub radial: Option<usize>,
    /// Quadrature points on the sphere.
    pub sphere: Option<usize>,
    /// The largest relative speed of a collision, m/s.
    pub cutoff: Option<f64>,
    /// Number of DG elements; across the shorter side of a rectangle, or the gap of an annulus.
    pub elements: Option<usize>,
    /// How often each element of a user's mesh is split in four.
    pub splits: Option<usize>,
    /// Gauss–Lobatto nodes along each element.
    pub nodes: Option<usize>,
    /// Size ratio of neighbouring elements, going away from the walls; 1 is uniform.
    pub grading: Option<f64>,
    /// Whether the spectral operator is to act at every node of every sweep.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_spectral: bool,
    /// Whether to correct the collision term so that it conserves mass, momentum and energy.
    pub conserve: Option<bool>,
    /// Whether to estimate the error, and refine for it.
    pub estimate: Option<bool>,
}

/// A plane through phase space.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Plane {
    /// v_x across and v_y up.
    VxVy,
    /// v_x across and v_z up.
    VxVz,
    /// v_y across and v_z up.
    VyVz,
    /// x across and v_x up.
    XVx,
}

/// A table of values to draw as symbols over the profiles.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reference {
    /// The file's name, for legends.
    pub label: String,
    /// Each column's header and values, named as in `profiles.csv`. A gap is NaN.
    #[serde(deserialize_with = "super::reference::with_gaps")]
    pub columns: Vec<(String, Vec<f64>)>,
}

/// A place to draw f at, m.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Slice {
    /// In a slab or a shock.
    Along(f64),
    /// In a plane region.
    At([f64; 2]),
}

impl Slice {
    /// Its x and y. A slab's y is zero.
    pub fn place(&self) -> [f64; 2] {
        match *self {
            Self::Along(x) => [x, 0.0],
            Self::At(place) => place,
        }
    }
}

/// What to write.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OutputRequest {
    /// Evenly spaced rows of `profiles.csv` per snapshot, at least 2.
    pub samples: usize,
    /// Places to draw f at; a few across the domain if absent.
    pub slices: Option<Vec<Slice>>,
    /// The plane of those pictures.
    pub plane: Plane,
    /// Whether a transient run writes an animation of its snapshots.
    pub animation: bool,
    /// Values to compare with.
    pub reference: Option<Reference>,
}

impl Boundary {
    /// All of its formulas.
    pub fn formulas(&self) -> Vec<&Formula> {
        match self {
            Self::Wall(walls) => walls.iter().flat_map(WallState::formulas).collect(),
            Self::Inflow(states) => (states.iter())
                .flat_map(|state| {
                    state
                        .velocity
                        .iter()
                        .chain([&state.temperature, &state.density])
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    /// How it treats each species, if it is a wall.
    pub fn walls(&self) -> &[WallState] {
        match self {
            Self::Wall(walls) => walls,
            _ => &[],
        }
    }

    /// Whether molecules pass it, or stay on it, for good.
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Inflow(_) | Self::Vacuum) || self.walls().iter().any(WallState::sticks)
    }

    /// Whether what leaves here comes in at another.
    pub fn is_periodic(&self) -> bool {
        matches!(self, Self::Periodic)
    }

    /// Whether it can have a net flux of molecules.
    pub fn is_passable(&self) -> bool {
        self.is_open() || self.is_periodic()
    }

    /// Whether it can give the gas any energy.
    pub fn exchanges(&self) -> bool {
        self.is_open() || self.walls().iter().any(WallState::accommodates)
    }

    /// What it gives the gas, in W/m², if it is a wall that finds its own temperature.
    pub fn heat_flux(&self) -> Option<&Formula> {
        self.walls().first()?.heat_flux.as_ref()
    }

    /// Whether it takes whatever energy the gas has too much of.
    pub fn is_heat_sink(&self) -> bool {
        self.is_open() || self.exchanges() && self.heat_flux().is_none()
    }

    /// Whether f jumps there between the molecules that arrive and those that leave, which makes a
    /// Knudsen layer.
    pub fn has_layer(&self) -> bool {
        !matches!(self, Self::Specular | Self::Periodic)
    }
}

impl Domain {
    /// The boundaries that the case gives.
    pub fn boundaries(&self) -> Vec<&Boundary> {
        match self {
            Self::Homogeneous | Self::Shock { .. } => Vec::new(),
            Self::Slab { left, right, .. } => vec![left, right],
            Self::Plane { boundaries, .. } => boundaries.iter().collect(),
        }
    }

    /// Whether each of those is `Periodic`.
    pub fn periodic(&self) -> Vec<bool> {
        self.boundaries()
            .into_iter()
            .map(Boundary::is_periodic)
            .collect()
    }

    /// The names of its boundaries.
    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Homogeneous | Self::Slab { .. } | Self::Shock { .. } => {
                vec!["left".into(), "right".into()]
            }
            Self::Plane { geometry, .. } => geometry.names(),
        }
    }

    /// Its kind.
    pub fn dimension(&self) -> Dimension {
        match self {
            Self::Homogeneous => Dimension::Point,
            Self::Slab { .. } | Self::Shock { .. } => Dimension::Line,
            Self::Plane { .. } => Dimension::Plane,
        }
    }

    /// The shape of a two-dimensional domain.
    pub fn geometry(&self) -> Option<&Geometry> {
        match self {
            Self::Plane { geometry, .. } => Some(geometry),
            Self::Homogeneous | Self::Slab { .. } | Self::Shock { .. } => None,
        }
    }

    /// Its samples.
    pub fn region(&self) -> Region {
        match self {
            Self::Homogeneous => Region::point(),
            Self::Slab { length, .. } | Self::Shock { length, .. } => Region::slab(*length),
            Self::Plane { geometry, .. } => Region::plane(geometry),
        }
    }
}

impl Case {
    /// A checksum of all that it holds, meshes and tables included, which tells whether a case has
    /// changed. Another version may give another.
    pub fn fingerprint(&self) -> u32 {
        let mut case = self.clone();
        // A run adds these.
        case.warnings.clear();
        case.inherited.clear();
        // What was read from them counts.
        case.input.files.clear();
        crc32fast::hash(&serde_json::to_vec(&case).unwrap_or_default())
    }

    /// Whether it asks for an evolution in time, and not for a steady state.
    pub fn is_transient(&self) -> bool {
        matches!(self.solve, Solve::Transient { .. })
    }

    /// The names of its species, in the order of every list by species.
    pub fn species(&self) -> Vec<&str> {
        self.gas
            .species
            .iter()
            .map(|species| &*species.name)
            .collect()
    }

    /// Whether the amount of gas follows from the initial pressure.
    pub fn holds_pressure(&self) -> bool {
        matches!(self.solve, Solve::Steady { hold, .. } if hold == Hold::Pressure)
    }

    /// Whether any wall finds its own temperature.
    pub fn has_heated_wall(&self) -> bool {
        (self.domain.boundaries().iter()).any(|boundary| boundary.heat_flux().is_some())
    }

    /// Whether any boundary changes in time.
    pub fn is_forced(&self) -> bool {
        let formulas = self
            .domain
            .boundaries()
            .into_iter()
            .flat_map(Boundary::formulas);
        formulas.into_iter().any(Formula::varies_in_time)
    }
}
