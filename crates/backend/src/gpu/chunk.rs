//! Runs of nodes, each small enough that a field's part fits one storage binding. A slab's hold
//! whole elements.

use std::ops::Range;

use boltzmix_core::velocity::Maxwellian;
use wgpu::Buffer;

use super::banks::QUARTET;
use super::blocks;
use super::engine::Engine;
use super::types::UNIFORM_ALIGNMENT;
use crate::{DeviceError, Setup, Streaming};

/// The sums in a set, which holds the thirteen moments.
pub const SET: usize = 16;

/// The most workgroups that share the sum over one distribution. The host reads back what each leaves,
const MOST_GROUPS: usize = 8;
/// so there are only enough to make this many in all,
const ENOUGH_GROUPS: usize = 512;
/// and to leave each this many values, of which one invocation adds 64 in f32.
const GROUP_VALUES: usize = 4096;

/// A run of nodes, with everything the kernels need to know of them.
pub struct Chunk {
    /// Its nodes.
    pub nodes: Range<usize>,
    /// Its nodes times the species.
    pub distributions: Range<usize>,
    /// Its part of each field.
    pub fields: Vec<Buffer>,
    /// The deviation, the collision term and the frequency on the collision grid.
    pub coarse: [Buffer; 3],
    /// By species and quartet, the Maxwellians that the collision kernels subtract.
    pub bases: Buffer,
    /// See shaders/prolong.wgsl.
    pub scales: Buffer,
    /// See shaders/deviate.wgsl.
    pub excesses: Buffer,
    /// See shaders/add_modes.wgsl.
    pub shapes: Buffer,
    /// See shaders/add_modes.wgsl.
    pub polynomials: Buffer,
    /// The species. Each workgroup of a reduction has room for one more set of sums than that.
    pub species: usize,
    /// The workgroups of a reduction for each distribution, which are as many in every chunk.
    pub groups: usize,
    /// What the reductions leave.
    pub sums: Buffer,
}

impl Chunk {
    /// Splits the nodes of a set-up within the device's limits.
    pub fn split(engine: &mut Engine, setup: &Setup) -> Result<Vec<Self>, DeviceError> {
        // Beams are no distributions, and need nothing but their fields.
        let (grid, species) = (
            &setup.grid,
            setup.layout().distributions() * usize::from(setup.collides),
        );
        let order = match &setup.streaming {
            Some(Streaming::Slab(slab)) => slab.mesh.order(),
            _ => 1,
        };
        let of_modes =
            (setup.powers.as_ref()).map_or(0, |powers| 2 * powers.listed.ncols() * grid.kept.len());
        let node_bytes = size_of::<f32>()
            * setup
                .held()
                .max(species * grid.collision.volume().max(of_modes));
        let most_nodes =
            (engine.buffer_limit() / node_bytes).min(engine.group_limit() / species.max(1));
        let size = (most_nodes / order).max(1) * order;
        let groups = (ENOUGH_GROUPS / (setup.nodes * species).max(1))
            .max(
                grid.len()
                    .max(grid.collision.volume())
                    .div_ceil(GROUP_VALUES),
            )
            .min(MOST_GROUPS);
        let chunk = |first: usize| {
            let nodes = first..setup.nodes.min(first + size);
            let distributions = nodes.start * species..nodes.end * species;
            let bases = species * nodes.len().div_ceil(QUARTET) * UNIFORM_ALIGNMENT;
            let bases = engine.uniforms(&vec![0; bases + blocks::BYTES])?;
            let floats =
                |each: usize| engine.storage(size_of::<f32>() * each * distributions.len());
            let coarse = || floats(grid.collision.volume());
            let factors = grid.listed.len() + grid.kept.len();
            Ok(Self {
                fields: Vec::new(),
                coarse: [coarse()?, coarse()?, coarse()?],
                bases,
                scales: floats(2)?,
                excesses: engine
                    .storage(size_of::<f32>() * factors * (distributions.len() + species))?,
                shapes: floats(4)?,
                polynomials: floats(SET)?,
                sums: floats(groups * SET * (species + 1))?,
                species,
                groups,
                nodes,
                distributions,
            })
        };
        (0..setup.nodes).step_by(size).map(chunk).collect()
    }

    /// Uploads its own of the `shapes` of all distributions.
    pub fn write_shapes(&self, engine: &mut Engine, shapes: &[Maxwellian]) {
        let narrowed = |&Maxwellian {
                            mean: [x, y, z],
                            beta,
                            ..
                        }| [x, y, z, beta].map(|value| value as f32);
        engine.write(
            &self.shapes,
            &Vec::from_iter(shapes[self.distributions.clone()].iter().map(narrowed)),
        );
    }

    /// The uniform block of one species' `bases`, from the quartet of a node on.
    pub fn bases_of(&self, species: usize, node: usize) -> (Buffer, usize) {
        let quartet = species * self.nodes.len().div_ceil(QUARTET) + node / QUARTET;
        (self.bases.clone(), quartet * UNIFORM_ALIGNMENT)
    }
}
