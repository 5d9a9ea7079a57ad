//! The sections `domain` and `initial`.

use std::path::Path;

use super::value::{Fields, Quantities, Quantity, Ron, Spell, Vectors, setters, spell_inner};

/// Where the gas is, and what bounds it. Lengths are in metres.
#[derive(Clone, Debug)]
pub struct Domain(Fields);

/// What bounds the gas on one side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Boundary {
    /// A solid surface.
    Wall(Wall),
    /// A reservoir.
    Inflow(State),
    /// Nothing comes in.
    Vacuum,
    /// A mirror.
    Specular,
    /// What leaves at the opposite boundary comes in here.
    Periodic,
}

/// A solid surface: by default diffuse, at rest and at the initial temperature.
#[derive(Clone, Debug, Default)]
pub struct Wall(Fields);

/// A Maxwellian for each species: the initial state, or that of a reservoir.
#[derive(Clone, Debug)]
pub struct State(Fields);

spell_inner!(Domain, State);

impl Domain {
    /// The same state everywhere. It needs a [`Transient`](super::Transient).
    pub fn homogeneous() -> Self {
        Self(Fields::variant("Homogeneous"))
    }

    /// The gap from x = 0 to `length`.
    pub fn slab(
        length: impl Into<Quantity>,
        left: impl Into<Boundary>,
        right: impl Into<Boundary>,
    ) -> Self {
        let fields = Fields::variant("Slab").with("length", length.into());
        Self(fields.with("left", left.into()).with("right", right.into()))
    }

    /// A standing normal shock, whose upstream gas is the initial state. The solver chooses a
    /// `length` that is `None`.
    pub fn shock(mach: f64, length: Option<f64>) -> Self {
        let fields = Fields::variant("Shock").with("mach", mach);
        Self((length.into_iter()).fold(fields, |fields, length| fields.with("length", length)))
    }

    /// From the origin along x and y.
    pub fn rectangle(
        width: impl Into<Quantity>,
        height: impl Into<Quantity>,
        left: impl Into<Boundary>,
        right: impl Into<Boundary>,
        bottom: impl Into<Boundary>,
        top: impl Into<Boundary>,
    ) -> Self {
        Self(
            Fields::variant("Rectangle")
                .with("width", width.into())
                .with("height", height.into())
                .with("left", left.into())
                .with("right", right.into())
                .with("bottom", bottom.into())
                .with("top", top.into()),
        )
    }

    /// Between two circles about the origin.
    pub fn annulus(
        inner_radius: impl Into<Quantity>,
        outer_radius: impl Into<Quantity>,
        inner: impl Into<Boundary>,
        outer: impl Into<Boundary>,
    ) -> Self {
        Self(
            Fields::variant("Annulus")
                .with("inner_radius", inner_radius.into())
                .with("outer_radius", outer_radius.into())
                .with("inner", inner.into())
                .with("outer", outer.into()),
        )
    }

    /// Within a circle about the origin.
    pub fn disc(radius: impl Into<Quantity>, wall: impl Into<Boundary>) -> Self {
        let fields = Fields::variant("Disc").with("radius", radius.into());
        Self(fields.with("wall", wall.into()))
    }

    /// A Gmsh mesh with `scale` metres in its unit, and boundaries by their physical names.
    pub fn mesh<N: AsRef<str>>(
        file: impl AsRef<Path>,
        scale: impl Into<Quantity>,
        boundaries: impl IntoIterator<Item = (N, Boundary)>,
    ) -> Self {
        Self(
            Fields::variant("Mesh")
                .with("file", file.as_ref())
                .with("scale", scale.into())
                .with("boundaries", Ron::map::<Boundary, _, _>(boundaries)),
        )
    }

    /// A Gmsh mesh with one boundary all round, whatever names it has.
    pub fn mesh_within(
        file: impl AsRef<Path>,
        scale: impl Into<Quantity>,
        boundary: impl Into<Boundary>,
    ) -> Self {
        Self::mesh(file, scale, Vec::<(&str, Boundary)>::new()).otherwise(boundary)
    }

    /// For a [mesh](Self::mesh), the condition of every side of its rim that has no other. Its loads
    /// are reported as `otherwise`.
    pub fn otherwise(self, boundary: impl Into<Boundary>) -> Self {
        Self(self.0.with("otherwise", boundary.into()))
    }
}

impl Spell for Boundary {
    fn spell(self) -> Ron {
        match self {
            Self::Wall(Wall(fields)) => fields.named("Wall").spell(),
            Self::Inflow(State(fields)) => fields.named("Inflow").spell(),
            bare => Ron::word(bare),
        }
    }
}

impl From<Wall> for Boundary {
    fn from(wall: Wall) -> Self {
        Self::Wall(wall)
    }
}

impl Wall {
    /// The default wall.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// In kelvin.
        temperature: Quantities,
        /// In place of a temperature, what the wall gives the gas, W/m².
        heat_flux: Quantity,
        /// Along the wall, m/s.
        velocity: Vectors,
        /// Maxwell's law: the share of the molecules that leave diffusely.
        accommodation: Quantities,
        /// Cercignani and Lampis's α_n, of the normal energy.
        normal_accommodation: Quantities,
        /// Cercignani and Lampis's α_t, of the tangential momentum.
        tangential_accommodation: Quantities,
        /// The share of the arriving molecules that stay.
        sticking: Quantities,
    }
}

impl State {
    /// With number densities in 1/m³.
    pub fn density(density: impl Into<Quantities>) -> Self {
        Self(Fields::default().with("density", density.into()))
    }

    /// With a total pressure in Pa.
    pub fn pressure(pressure: impl Into<Quantity>) -> Self {
        Self(Fields::default().with("pressure", pressure.into()))
    }

    /// With a mean free path of this share of the domain's length.
    pub fn knudsen(knudsen: f64) -> Self {
        Self(Fields::default().with("knudsen", knudsen))
    }

    /// With the rarefaction δ = pH/(μc).
    pub fn rarefaction(rarefaction: f64) -> Self {
        Self(Fields::default().with("rarefaction", rarefaction))
    }

    /// From a table of density, velocity and temperature. Only an initial state can be.
    pub fn file(file: impl AsRef<Path>) -> Self {
        Self(Fields::default().with("file", file.as_ref()))
    }

    setters! {
        /// The mole fractions of a mixture that is not given by its densities.
        fractions: Quantities,
        /// In kelvin.
        temperature: Quantities,
        /// In m/s; zero by default.
        velocity: Vectors,
    }
}
