//! The three narrow traits that the solvers are written against, and their two implementations.
//!
//! Work may be queued: a failure shows at the next call that returns values. The fields passed to
//! one call are distinct, unless it says otherwise.

mod cache;
pub mod cpu;
pub mod device;
mod divided;
mod flight;
pub mod gpu;
mod monitor;
pub mod notes;
mod streaming;

pub use cache::Cache;
pub use device::{Device, DeviceError};
pub use flight::{Flight, Flown, Patched, Route, Sources};
pub use gpu::Shaders;
pub use monitor::Monitor;
pub use streaming::{Emitted, Entries, Ordinates, Slab, Streaming, Transmitted, Walls};

use std::ops::Range;
use std::sync::Arc;

use boltzmix_core::collision::{Equilibria, Frequency, Linear, Modal, Plan, Production};
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Derivative, Maxwellian, NodeLayout, Powers, TransportGrid};

/// An array on the device with a value for each node, species and velocity of the transport grid,
/// in that order. One species at one node is a *distribution*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field(usize);

/// What the CPU's collision kernels compute in, and what a [`Flight`] solves for the departure from equilibrium
/// in. Its fields, sums and conservation are always f64, and the shaders always f32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Precision {
    /// f32, whose rounding is relative to the departure from equilibrium.
    Single,
    /// f64.
    Double,
}

/// What a backend is opened for.
#[derive(Clone, Debug)]
pub struct Setup {
    /// The collision operator.
    pub plan: Arc<Plan>,
    /// That of the operator on the CPU.
    pub precision: Precision,
    /// The one that takes its place in a linear flow.
    pub linear: Option<Arc<Linear>>,
    /// The monomials of the modal operator, if that takes its place.
    pub powers: Option<Arc<Powers>>,
    /// The velocities of a distribution.
    pub grid: Arc<TransportGrid>,
    /// The number of nodes.
    pub nodes: usize,
    /// `None` where only the collision operator is wanted.
    pub streaming: Option<Streaming>,
    /// Whether the collision operator is wanted. If not, a field holds only the beams of `streaming`.
    pub collides: bool,
    /// What a body force does to each species; empty if there is none.
    pub derivatives: Vec<Derivative>,
}

impl Setup {
    /// That of a field's distributions.
    pub fn layout(&self) -> NodeLayout {
        NodeLayout {
            points: self.grid.len(),
            ..self.plan.layout()
        }
    }

    /// The values that a field holds at one node: all, or one rank's beams.
    fn held(&self) -> usize {
        match self.collides {
            true => self.layout().values(),
            false => self.streaming().beams() * self.streaming().beam_len(),
        }
    }

    /// The products that one node takes in an evaluation, or as many as take the time of its modes.
    pub fn products(&self) -> usize {
        self.plan.products()
            + self
                .powers
                .as_ref()
                .map_or(0, |_| Modal::products(&self.grid, self.layout()))
    }

    fn powers(&self) -> &Powers {
        self.powers.as_ref().expect("the operator is modal")
    }

    /// The transport, of a set-up that has any.
    fn streaming(&self) -> &Streaming {
        self.streaming.as_ref().expect("only a mesh has transport")
    }
}

/// The time and traffic of one kernel.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct KernelCost {
    /// The kernel's name.
    pub kernel: &'static str,
    /// Dispatches on a GPU; calls on the CPU.
    pub calls: u64,
    /// The bytes that it reads and writes.
    pub bytes: u64,
    /// Device time, where the adapter has timestamps; on the CPU, summed over threads.
    pub seconds: Option<f64>,
}

/// Storage and algebra, which know neither the collisions nor the mesh. Among several ranks, a field's
/// values are those of this rank's nodes, and all other lists cover every node.
pub trait Fields {
    /// A new field of zeros.
    fn allocate(&mut self) -> Result<Field, DeviceError>;

    /// Gives a field's memory back. It must not be used again.
    fn release(&mut self, field: Field);

    /// Sets a field's values.
    fn write(&mut self, field: Field, values: &[f64]);

    /// Fetches a field's values.
    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError>;

    /// Sets `sum` to `keep` times itself plus the weighted terms. Zero `keep` discards it.
    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]);

    /// Does [`TransportGrid::add_modes`] to each distribution, with its own shape and polynomial.
    fn add_modes(&mut self, field: Field, shapes: &[Maxwellian], polynomials: &[Moments]);

    /// Adds [`Setup::derivatives`] of each distribution of `term` to `sum`.
    fn add_derivative(&mut self, sum: Field, term: Field);

    /// The moments of each distribution, followed by those of `field` times `factor` if given.
    fn moments(&mut self, field: Field, factor: Option<Field>)
    -> Result<Vec<Moments>, DeviceError>;

    /// For each pair of fields, which may be the same, the integral of their product over the
    /// velocities, summed over the distributions.
    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError>;
}

/// The collision operator, which treats each node alone.
pub trait Collisions {
    /// Sets `rate` to the collision term of `state`, and `frequency` to the loss of a sweep.
    /// The term is not yet conservative; its moments are returned, for each distribution.
    fn collide(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<Production>, DeviceError>;

    /// The same by [`Setup::linear`].
    fn collide_linearly(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<(), DeviceError>;

    /// The first half of the modal operator. It sets `deviation` to the departure d of `state` from its local
    /// equilibrium, and `frequency` to ν. For each distribution, it gives the [`Powers::integrals`] of d
    /// and then those of ν d.
    fn project(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        laws: &[Frequency],
        deviation: Field,
        frequency: Field,
    ) -> Result<Vec<f64>, DeviceError>;

    /// The second half. It turns the d in `rate` into −ν d, and does [`Powers::add`] to each distribution
    /// with its own shape and table.
    fn relax(&mut self, rate: Field, frequency: Field, shapes: &[Maxwellian], tables: &[f64]);

    /// Runs [`Self::collide`] and reports what each of its kernels cost.
    fn profile(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError>;
}

/// Upwind transport, which treats each velocity alone and knows no boundary law. Entries and outflow
/// have a node's values for each point of the boundaries. Only the velocities that enter there
/// count in the first, and only those that leave in the second.
pub trait Transport {
    /// The outflow of `state`.
    fn outflow(&mut self, state: Field) -> Result<Vec<f64>, DeviceError>;

    /// Their [`Walls::fluxes`] in a plane. Far less has to leave the device.
    fn fluxes(&mut self, state: Field, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError>;

    /// Subtracts the upwind derivative v·∇ of `state` from `rate`.
    fn advect(&mut self, state: Field, entries: &Entries, rate: Field);

    /// The outflow that [`Self::sweep`] would give.
    fn transmit(
        &mut self,
        field: Field,
        frequency: Field,
        shift: f64,
        entries: &[f64],
    ) -> Result<Transmitted, DeviceError>;

    /// The [`Walls::fluxes`] of the outflow of [`Self::transmit`], for the walls that make its entries.
    fn returned_fluxes(
        &mut self,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError>;

    /// Replaces `field` by δ, where (v·∇ + frequency + shift) δ = field.
    fn sweep(&mut self, field: Field, frequency: Field, shift: f64, entries: &Entries);
}

/// All that a solver needs of a device.
pub trait Backend: Fields + Collisions + Transport + Send {}

impl<T: Fields + Collisions + Transport + Send> Backend for T {}

/// A backend on one device, whose fields can be moved a few nodes at a time.
trait Local: Backend {
    /// Sets a field's values from the node `first` on.
    fn write_nodes(&mut self, field: Field, first: usize, values: &[f64]);

    /// Fetches those at some nodes.
    fn read_nodes(&mut self, field: Field, nodes: Range<usize>) -> Result<Vec<f64>, DeviceError>;
}
