//! The narrow trait that the solvers are written against, and its two implementations.

pub mod cpu;
pub mod device;
pub mod gpu;

pub use device::{Device, DeviceError};

use std::sync::Arc;

use crate::collision::{Equilibria, Plan};
use crate::mesh::Mesh;
use crate::velocity::moments::{Moments, PlaneSums};

/// An array on the device with a value for each node, species and velocity, in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field(usize);

/// Free flight across a slab.
#[derive(Clone, Debug)]
pub struct Transport {
    /// The elements.
    pub mesh: Mesh,
    /// The speed along x of each species' planes of constant ξ_x.
    pub speeds: Vec<f64>,
}

/// What enters a slab, as an affine function of what leaves it.
///
/// Each velocity enters at one end: the left one if its speed is positive. Its value there is
/// `fixed + emission · (the flux leaving at that end) + mirrored · (its mirror image's value)`.
#[derive(Clone, Debug)]
pub struct Ends {
    /// By species and velocity.
    pub fixed: Vec<f64>,
    /// By species and velocity. The flux is the plain sum of |speed| times the values.
    pub emission: Vec<f64>,
    /// By species, at the left and right end.
    pub mirrored: Vec<[f64; 2]>,
    /// Whether each velocity instead enters with the value it leaves with.
    pub periodic: bool,
}

/// What a backend is opened for.
#[derive(Clone, Debug)]
pub struct Setup {
    /// The collision operator.
    pub plan: Arc<Plan>,
    /// The number of nodes.
    pub nodes: usize,
    /// `None` where only the collision operator is wanted.
    pub transport: Option<Transport>,
}

impl Setup {
    /// Values in a field.
    pub fn field_len(&self) -> usize {
        self.nodes * self.plan.node_len()
    }
}

/// The time and traffic of one kernel.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct KernelCost {
    /// The kernel's name.
    pub kernel: &'static str,
    /// Dispatches on a GPU; calls on the CPU.
    pub calls: u64,
    /// Bytes of whole grids read and written.
    pub bytes: u64,
    /// Device time, where the adapter has timestamps; on the CPU, summed over threads.
    pub seconds: Option<f64>,
}

/// Operations on fields. Work may be queued: a failure shows at the next call that returns values.
/// The fields passed to one call are distinct, unless it says otherwise.
pub trait Backend {
    /// The relative rounding error of stored values.
    fn epsilon(&self) -> f64;

    /// A new field of zeros.
    fn allocate(&mut self) -> Result<Field, DeviceError>;

    /// Sets a field's values.
    fn write(&mut self, field: Field, values: &[f64]);

    /// Fetches a field's values.
    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError>;

    /// Sets the Maxwellians that [`Self::collide`] and [`Self::add_modes`] use.
    fn set_equilibria(&mut self, equilibria: &Equilibria);

    /// Sets the boundaries that [`Self::advect`] and [`Self::sweep`] use.
    fn set_ends(&mut self, ends: &Ends);

    /// Sets `rate` to the collision term of `state`, and `frequency` to its collision frequency.
    fn collide(&mut self, state: Field, rate: Field, frequency: Field);

    /// Subtracts the upwind derivative v_x ∂ₓ of `state` from `rate`.
    fn advect(&mut self, state: Field, rate: Field);

    /// Replaces `field` by δ, where (v_x ∂ₓ + frequency + shift) δ = field and the ends have no
    /// fixed part.
    fn sweep(&mut self, field: Field, frequency: Field, shift: f64);

    /// Adds, per node and species, a polynomial times the local Maxwellian at unit density.
    fn add_modes(&mut self, field: Field, polynomials: &[Moments]);

    /// Sets `sum` to `keep` times itself plus the weighted terms. Zero `keep` discards it.
    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]);

    /// The sums of each plane of `field`, followed by those of `field` times `weight` if given.
    fn plane_sums(
        &mut self,
        field: Field,
        weight: Option<Field>,
    ) -> Result<Vec<PlaneSums>, DeviceError>;

    /// The dot product of each pair of fields, which may be the same.
    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError>;

    /// Runs [`Self::collide`] and reports what each of its kernels cost.
    fn profile(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError>;
}
