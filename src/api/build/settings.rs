//! The optional sections: `gradients`, `solve`, `numerics` and `output`.

use super::value::{
    Fields, Quantities, Quantity, Ron, Spell, exact_setters, file_setters, setters, spell_as_rust,
    spell_inner,
};

/// Small gradients along a long channel.
#[derive(Clone, Debug, Default)]
pub struct Gradients(Fields);

/// Asks for the state that no longer changes.
#[derive(Clone, Debug, Default)]
pub struct Steady(pub(super) Fields);

/// Asks for the evolution from the initial state.
#[derive(Clone, Debug)]
pub struct Transient(pub(super) Fields);

/// The discretisation. The solver chooses and refines whatever is not set.
#[derive(Clone, Debug, Default)]
pub struct Numerics(Fields);

/// What a result folder holds.
#[derive(Clone, Debug, Default)]
pub struct Output(Fields);

/// How a steady state is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SteadyMethod {
    /// Transport sweeps.
    Sweep,
    /// Explicit time steps.
    March,
}

/// What a steady closed domain keeps of its initial state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// Each species' mean density.
    Density,
    /// The mean pressure, and the share of each species.
    Pressure,
}

/// How time is advanced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// In steps that stability limits.
    Explicit,
    /// In longer steps, each solved by sweeps.
    Implicit,
}

/// Which collision operator acts at the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Collisions {
    /// The modal one with a spectral defect, wherever that holds the flow.
    Auto,
    /// The fast spectral one, at every node of every sweep.
    Spectral,
}

/// The plane through phase space that pictures of f show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

spell_inner!(Gradients, Numerics, Output);
spell_as_rust!(SteadyMethod, Hold, Scheme, Collisions, Plane);

impl Gradients {
    /// No gradient yet.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// In Pa/m.
        pressure: Quantity,
        /// In K/m.
        temperature: Quantity,
        /// Of the mole fractions, by species, 1/m.
        fractions: Quantities,
    }
}

impl Steady {
    /// By sweeps, to the solver's own tolerance.
    pub fn new() -> Self {
        Self::default()
    }

    exact_setters! {
        /// The estimated relative error at which the iteration stops.
        tolerance: f64,
        /// The most sweeps or steps.
        max_iterations: usize,
        /// How to get there.
        method: SteadyMethod,
        /// What sets the amount of gas.
        hold: Hold,
    }

    setters! {
        /// The time step of a march, s.
        step: Quantity,
    }
}

impl Transient {
    /// Up to a time in seconds.
    pub fn until(end: impl Into<Quantity>) -> Self {
        Self(Fields::default().with("end", end.into()))
    }

    /// The output times in seconds. The end is always one.
    #[must_use]
    pub fn snapshots(self, times: impl IntoIterator<Item = f64>) -> Self {
        Self(self.0.with("snapshots", Ron::list(times)))
    }

    /// So many evenly spaced output times, of which the end is the last.
    #[must_use]
    pub fn snapshot_count(self, count: usize) -> Self {
        Self(self.0.with("snapshots", count))
    }

    setters! {
        /// The longest time step, s.
        step: Quantity,
    }

    exact_setters! {
        /// By default the cheaper one.
        scheme: Scheme,
    }
}

impl Numerics {
    /// Leaves everything to the solver.
    pub fn new() -> Self {
        Self::default()
    }

    exact_setters! {
        /// The relative error wanted; 0.01 by default.
        accuracy: f64,
        /// Whether to estimate the error, and refine for it.
        estimate: bool,
        /// Points of the collision grid along each axis.
        points: usize,
        /// The same along v_x alone.
        points_x: usize,
        /// Points of the transport grid along v_x; in a plane, along each direction.
        transport_points: usize,
        /// Directions of the transport grid in a plane.
        directions: usize,
        /// Quadrature points in the relative speed.
        radial: usize,
        /// Quadrature points on the sphere.
        sphere: usize,
        /// DG elements.
        elements: usize,
        /// Nodes along each element.
        nodes: usize,
        /// How often each element of a Gmsh mesh is split in four.
        splits: usize,
        /// The size ratio of neighbouring elements, going away from the walls.
        grading: f64,
        /// The operator at the nodes.
        collisions: Collisions,
        /// Whether the collision term is corrected, so that it conserves.
        conserve: bool,
    }

    setters! {
        /// Half the width of the velocity box, m/s.
        half_width: Quantities,
        /// The largest relative speed of a collision, m/s.
        cutoff: Quantity,
    }
}

impl Output {
    /// The default files.
    pub fn new() -> Self {
        Self::default()
    }

    /// The x at which f is drawn in a slab or a shock, m.
    #[must_use]
    pub fn slices(self, places: impl IntoIterator<Item = f64>) -> Self {
        Self(self.0.with("slices", Ron::list(places)))
    }

    /// The `[x, y]` at which f is drawn in a plane region, m.
    #[must_use]
    pub fn slices_at(self, places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self((self.0).with("slices", Ron::list(places.into_iter().map(Ron::tuple))))
    }

    exact_setters! {
        /// Evenly spaced rows of the profiles.
        samples: usize,
        /// The plane of the pictures of f.
        plane: Plane,
        /// Whether a transient animates its snapshots.
        animation: bool,
    }

    file_setters! {
        /// A table to draw as symbols over the profiles.
        reference,
    }
}
